"""EXP and FEXP fits, from the raw series."""

import numpy as np

import cepfast as cf

from .common import long_memory_series, ratio_of_times

CASES = {
    "n=1000, K=10": (1000, 10),
    "n=1000, AIC to 30": (1000, "aic"),
    "n=10^5, K=30": (10**5, 30),
    "n=10^6, K=50": (10**6, 50),
    "n=100003 (prime), K=30": (100_003, 30),
}


class Fit:
    params = (list(CASES),)
    param_names = ("case",)

    def setup(self, case):
        n, self.order = CASES[case]
        self.y = long_memory_series(n)

    def time_whittle(self, case):
        cf.fit_fexp(self.y, self.order)

    def time_with_stderr(self, case):
        _ = cf.fit_fexp(self.y, self.order).stderr

    def time_regression(self, case):
        cf.fit_fexp(self.y, self.order, method="regression")

    def time_with_cycle(self, case):
        cf.fit_fexp(self.y, self.order, periods=[12.5])

    def peakmem_whittle(self, case):
        cf.fit_fexp(self.y, self.order)

    def track_time_over_rfft(self, case):
        return ratio_of_times(lambda: cf.fit_fexp(self.y, self.order), lambda: np.fft.rfft(self.y))

    track_time_over_rfft.unit = "ratio"

    def track_iterations(self, case):
        return cf.fit_fexp(self.y, self.order).iterations

    track_iterations.unit = "iterations"


class Pieces:
    params = ((1000, 10**6),)
    param_names = ("n",)

    def setup(self, n):
        self.y = long_memory_series(n)
        self.periodogram = cf.periodogram(self.y)
        self.freq, self.density = self.periodogram.freq, self.periodogram.density
        self.model = cf.fit_fexp(self.y, 30).model

    def time_periodogram(self, n):
        cf.periodogram(self.y)

    def time_fit_to_periodogram(self, n):
        cf.fit_fexp(self.periodogram, 30)

    def time_cosine_lstsq(self, n):
        cf.kernels.cosine_lstsq(self.freq, self.density, self.freq, 30)

    def time_spectrum(self, n):
        self.model.spectrum(self.freq)


def timeraw_import():
    return "import cepfast"
