"""Recursions, covariances, forecasts and simulation."""

from functools import partial

import numpy as np

import cepfast as cf

from .common import Jobs, long_memory_series

MODEL = cf.FEXP([0.0, 0.5, -0.2], d=0.3)
MODELS = {
    "short memory": cf.FEXP([0.0, 0.5, -0.2]),
    "long memory": MODEL,
    "cycle": cf.FEXP([0.0, 0.5], d=0.2, cycles=[(12, 0.3)]),
}
CEPSTRUM = np.random.default_rng(0).standard_normal(31) / np.arange(1, 32)
MEMBERS = {
    "acov": lambda model, y: model.acov(len(y)),
    "ma_weights": lambda model, y: model.ma_weights(len(y)),
    "forecast": lambda model, y: model.forecast(y, 100),
    "forecast by filter": lambda model, y: model.forecast(y, 100, method="ar"),
    "loglike": lambda model, y: model.loglike(y),
    "innovations": lambda model, y: model.innovations(y),
    "interpolate": lambda model, y: model.interpolate(y),
    "simulate": lambda model, y: model.simulate(len(y), rng=0),
}


class Levinson(Jobs):
    params = (("levinson", "pacf_to_ar", "ar_to_pacf"), (200, 2000, 20_000))
    param_names = ("kernel", "order")

    def setup(self, name, order):
        acov = MODEL.acov(order)
        solution = cf.kernels.levinson(acov)
        given = {"levinson": acov, "pacf_to_ar": solution.pacf, "ar_to_pacf": solution.ar}
        self.job = partial(getattr(cf.kernels, name), given[name])


class PowerSeries(Jobs):
    params = (
        ("cepstrum_to_ma", "cepstrum_to_ar", "ma_to_cepstrum", "series_power"),
        (10**3, 10**5),
    )
    param_names = ("kernel", "weights")

    def setup(self, name, count):
        polynomial = np.r_[1, -cf.kernels.levinson(MODEL.acov(30)).ar]
        given = {"ma_to_cepstrum": [polynomial], "series_power": [polynomial, -0.5]}
        self.job = partial(getattr(cf.kernels, name), *given.get(name, [CEPSTRUM]), count - 1)


class LongSeries(Jobs):
    params = (list(MEMBERS), list(MODELS), (10**4, 10**5))
    param_names = ("member", "model", "n")

    def setup(self, member, name, n):
        y = long_memory_series(n)
        if member == "interpolate":
            y[np.random.default_rng(0).random(n) < 0.1] = np.nan
        self.job = partial(MEMBERS[member], MODELS[name], y)


def time_simulate_1000_paths_of_1000():
    MODEL.simulate(1000, size=1000, rng=0)


def time_simulate_a_million():
    MODEL.simulate(10**6, rng=0)
