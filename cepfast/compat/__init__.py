"""Drop-in replacements for functions of statsmodels, SciPy and pysptk.

Each submodule bears its peer's name and follows its conventions, and none imports it.
"""

from cepfast.compat import pysptk, scipy, statsmodels
from cepfast.compat._accelerate import accelerate

__all__ = ["accelerate", "pysptk", "scipy", "statsmodels"]
