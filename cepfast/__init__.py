"""Fast cepstral models of a time series' spectrum, with long memory.

>>> fit = cf.fit_fexp(cf.datasets.nile())
>>> print(f"{fit.model.d:.2f}")
0.42
"""

from cepfast import _native, datasets, kernels  # noqa: F401 (first, to explain a missing build)
from cepfast._config import show_config
from cepfast._estimators.fexp import fit_exp, fit_fexp
from cepfast._estimators.fit import Fit
from cepfast._models.base import Model
from cepfast._models.fexp import FEXP
from cepfast._native.runtime import VERSION as _VERSION
from cepfast._statistics.periodogram import Periodogram, periodogram
from cepfast._warnings import (
    CepfastWarning,
    ConvergenceWarning,
    NonstationaryWarning,
    ZeroOrdinateWarning,
)

__version__: str = _VERSION

__all__ = [
    "FEXP",
    "CepfastWarning",
    "ConvergenceWarning",
    "Fit",
    "Model",
    "NonstationaryWarning",
    "Periodogram",
    "ZeroOrdinateWarning",
    "datasets",
    "fit_exp",
    "fit_fexp",
    "kernels",
    "periodogram",
    "show_config",
]
