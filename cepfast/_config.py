"""What this build is."""

import platform

import numpy as np

from cepfast._native import runtime


def show_config() -> None:
    """Print the version, the compiler and the instruction set in use.

    The best instruction set of the processor is chosen at import. The environment variable
    ``CEPFAST_SIMD`` (``baseline``, ``avx2`` or ``avx512``) caps it.
    """
    facts = {
        "cepfast": runtime.VERSION,
        "compiler": runtime.COMPILER,
        "instruction set": f"{runtime.INSTRUCTION_SET} ({runtime.LANES} doubles a vector)",
        "processor": f"{platform.machine()}, runs {len(runtime.SUPPORTED)} of the builds",
        "python": platform.python_version(),
        "numpy": np.__version__,
    }
    for name, value in facts.items():
        print(f"{name + ':':17}{value}")
