"""EXP and FEXP fits, from the raw series."""

from functools import partial

import numpy as np

import cepfast as cf

from .common import Jobs, long_memory_series, ratio_of_times

CASES = {
    "n=1000, K=10": (1000, 10),
    "n=1000, AIC to 30": (1000, "aic"),
    "n=10^5, K=30": (10**5, 30),
    "n=10^6, K=50": (10**6, 50),
    "n=100003 (prime), K=30": (100_003, 30),
}
VARIANTS = {
    "exp": lambda y: cf.fit_exp(y, 10),
    "with stderr": lambda y: cf.fit_fexp(y, 10).stderr,
    "with a cycle": lambda y: cf.fit_fexp(y, 10, periods=[12.5]),
    "regression": lambda y: cf.fit_fexp(y, 10, method="regression"),
    "cp": lambda y: cf.fit_fexp(y, "cp", method="regression"),
    "cv, 10 steps": lambda y: cf.fit_fexp(y, "cv", method="regression", horizon=10),
}


class Fit:
    params = (list(CASES),)
    param_names = ("case",)

    def setup(self, case):
        n, self.order = CASES[case]
        self.y = long_memory_series(n)

    def time_whittle(self, case):
        cf.fit_fexp(self.y, self.order)

    def peakmem_whittle(self, case):
        cf.fit_fexp(self.y, self.order)

    def track_time_over_rfft(self, case):
        return ratio_of_times(lambda: cf.fit_fexp(self.y, self.order), lambda: np.fft.rfft(self.y))

    track_time_over_rfft.unit = "ratio"

    def track_iterations(self, case):
        return cf.fit_fexp(self.y, self.order).iterations

    track_iterations.unit = "iterations"


class Variant(Jobs):
    params = (list(VARIANTS), (1000, 10**5))
    param_names = ("variant", "n")

    def setup(self, name, n):
        self.job = partial(VARIANTS[name], long_memory_series(n))


class Pieces(Jobs):
    params = (("periodogram", "fit to periodogram", "cosine_lstsq", "spectrum"), (1000, 10**6))
    param_names = ("piece", "n")

    def setup(self, name, n):
        y = long_memory_series(n)
        periodogram = cf.periodogram(y)
        freq, density = periodogram.freq, periodogram.density
        self.job = {
            "periodogram": partial(cf.periodogram, y),
            "fit to periodogram": partial(cf.fit_fexp, periodogram, 30),
            "cosine_lstsq": partial(cf.kernels.cosine_lstsq, freq, density, freq, 30),
            "spectrum": partial(cf.fit_fexp(y[:1000], 30).model.spectrum, freq),
        }[name]


def timeraw_import():
    return "import cepfast"
