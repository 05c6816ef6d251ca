"""Recursions, covariances, forecasts and simulation."""

import numpy as np

import cepfast as cf

from .common import long_memory_series

MODEL = cf.FEXP([0.0, 0.5, -0.2], d=0.3)
MODELS = {
    "short memory": cf.FEXP([0.0, 0.5, -0.2]),
    "long memory": MODEL,
    "cycle": cf.FEXP([0.0, 0.5], d=0.2, cycles=[(12, 0.3)]),
}
CEPSTRUM = np.random.default_rng(0).standard_normal(31) / np.arange(1, 32)


class Levinson:
    params = ((200, 2000, 20_000),)
    param_names = ("order",)

    def setup(self, order):
        self.acov = MODEL.acov(order)
        self.solution = cf.kernels.levinson(self.acov)

    def time_levinson(self, order):
        cf.kernels.levinson(self.acov)

    def time_pacf_to_ar(self, order):
        cf.kernels.pacf_to_ar(self.solution.pacf)

    def time_ar_to_pacf(self, order):
        cf.kernels.ar_to_pacf(self.solution.ar)

    def peakmem_levinson(self, order):
        cf.kernels.levinson(self.acov)


class PowerSeries:
    params = ((10**3, 10**5),)
    param_names = ("weights",)

    def setup(self, count):
        self.polynomial = np.r_[1, -cf.kernels.levinson(MODEL.acov(30)).ar]

    def time_cepstrum_to_ma(self, count):
        cf.kernels.cepstrum_to_ma(CEPSTRUM, count - 1)

    def time_cepstrum_to_ar(self, count):
        cf.kernels.cepstrum_to_ar(CEPSTRUM, count - 1)

    def time_ma_to_cepstrum(self, count):
        cf.kernels.ma_to_cepstrum(self.polynomial, count - 1)

    def time_series_power(self, count):
        cf.kernels.series_power(self.polynomial, -0.5, count - 1)

    def peakmem_series_power(self, count):
        cf.kernels.series_power(self.polynomial, -0.5, count - 1)


class LongSeries:
    params = (list(MODELS), (10**4, 10**5))
    param_names = ("model", "n")

    def setup(self, name, n):
        self.model, self.y = MODELS[name], long_memory_series(n)
        self.gappy = np.where(np.random.default_rng(0).random(n) < 0.1, np.nan, self.y)

    def time_acov(self, name, n):
        self.model.acov(n)

    def time_ma_weights(self, name, n):
        self.model.ma_weights(n)

    def time_forecast(self, name, n):
        self.model.forecast(self.y, 100)

    def time_forecast_by_filter(self, name, n):
        self.model.forecast(self.y, 100, method="ar")

    def time_loglike(self, name, n):
        self.model.loglike(self.y)

    def time_interpolate(self, name, n):
        self.model.interpolate(self.gappy)

    def time_simulate(self, name, n):
        self.model.simulate(n, rng=0)

    def peakmem_forecast(self, name, n):
        self.model.forecast(self.y, 100)

    def peakmem_interpolate(self, name, n):
        self.model.interpolate(self.gappy)

    def peakmem_simulate(self, name, n):
        self.model.simulate(n, rng=0)


def time_simulate_1000_paths_of_1000():
    MODEL.simulate(1000, size=1000, rng=0)


def time_simulate_a_million():
    MODEL.simulate(10**6, rng=0)
