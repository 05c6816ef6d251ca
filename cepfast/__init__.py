"""Fast cepstral models of a time series' spectrum, with long memory.

>>> fit = cf.fit_fexp(cf.datasets.nile())
>>> print(f"{fit.model.d:.2f}")
0.42
"""

from cepfast import _native, datasets, kernels  # noqa: F401 (first, to explain a missing build)
from cepfast._batch.fit_batch import FitBatch
from cepfast._batch.many import fit_many
from cepfast._batch.rolling import fit_rolling
from cepfast._config import show_config
from cepfast._estimators.arfima import fit_arfima
from cepfast._estimators.boost import fit_boost
from cepfast._estimators.comparisons import likelihood_ratio_test, link_test
from cepfast._estimators.distance import pdist
from cepfast._estimators.fexp import fit_exp, fit_fexp
from cepfast._estimators.fit import Fit
from cepfast._estimators.gcm import fit_gcm
from cepfast._estimators.penalized import fit_penalized
from cepfast._estimators.yule_walker import fit_yule_walker
from cepfast._models.arfima import ARFIMA
from cepfast._models.base import Model
from cepfast._models.fexp import FEXP
from cepfast._models.forecast import Forecast
from cepfast._models.gcm import GCM
from cepfast._native.runtime import VERSION as _VERSION
from cepfast._statistics.correlogram import Correlogram, gacf, gacv, gpacf
from cepfast._statistics.fracdiff import fracdiff
from cepfast._statistics.hypothesis import HypothesisTest
from cepfast._statistics.memory import MemoryEstimate, estimate_memory
from cepfast._statistics.periodogram import Periodogram, periodogram
from cepfast._statistics.variance_profile import VarianceProfile, variance_profile
from cepfast._statistics.white_noise import white_noise_test
from cepfast._warnings import (
    BoundaryWarning,
    CepfastWarning,
    ConvergenceWarning,
    NonstationaryWarning,
    PrecisionWarning,
    ZeroOrdinateWarning,
)

__version__: str = _VERSION

__all__ = [
    "ARFIMA",
    "FEXP",
    "GCM",
    "BoundaryWarning",
    "CepfastWarning",
    "ConvergenceWarning",
    "Correlogram",
    "Fit",
    "FitBatch",
    "Forecast",
    "HypothesisTest",
    "MemoryEstimate",
    "Model",
    "NonstationaryWarning",
    "Periodogram",
    "PrecisionWarning",
    "VarianceProfile",
    "ZeroOrdinateWarning",
    "datasets",
    "estimate_memory",
    "fit_arfima",
    "fit_boost",
    "fit_exp",
    "fit_fexp",
    "fit_gcm",
    "fit_many",
    "fit_penalized",
    "fit_rolling",
    "fit_yule_walker",
    "fracdiff",
    "gacf",
    "gacv",
    "gpacf",
    "kernels",
    "likelihood_ratio_test",
    "link_test",
    "pdist",
    "periodogram",
    "show_config",
    "variance_profile",
    "white_noise_test",
]


def __getattr__(name: str) -> object:
    """Load the integrations when they are first used."""
    if name in ("adapters", "compat"):
        return __import__(f"cepfast.{name}", fromlist=["*"])
    raise AttributeError(f"module 'cepfast' has no attribute {name!r}")
