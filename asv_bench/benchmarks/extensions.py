"""GCM, ARFIMA, boosting and penalised fits."""

import warnings
from functools import partial

import cepfast as cf

from .common import Jobs, long_memory_series

JOBS = {
    "gcm(-0.5, 10)": lambda y: cf.fit_gcm(y, 10, power=-0.5),
    "gcm(-2, 10)": lambda y: cf.fit_gcm(y, 10, power=-2),
    "gcm(any power, to 5)": lambda y: cf.fit_gcm(y, max_order=5),
    "arfima(1, 1)": lambda y: cf.fit_arfima(y, (1, 1)),
    "arfima(aic)": cf.fit_arfima,
    "boost(42)": lambda y: cf.fit_boost(y, 42),
    "penalized": cf.fit_penalized,
    "penalized regression": lambda y: cf.fit_penalized(y, method="regression"),
}
SEARCHES = ("gcm(any power, to 5)", "arfima(aic)")


class Fit(Jobs):
    params = (list(JOBS), (1000, 2**17))
    param_names = ("estimator", "n")

    def setup(self, name, n):
        if n > 1000 and name in SEARCHES:
            raise NotImplementedError("asv's way to skip; these take many seconds")
        warnings.simplefilter("ignore", cf.CepfastWarning)
        self.job = partial(JOBS[name], long_memory_series(n))

    def track_iterations(self, name, n):
        return self.job().iterations

    track_iterations.unit = "iterations"
