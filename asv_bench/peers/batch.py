"""Batches against a batched FFT, against themselves, and single fits at every length."""

import warnings
from functools import partial

import numpy as np
from benchmarks.batch import many_series
from benchmarks.common import long_memory_series

import cepfast as cf
from peers.report import compare


def fit(rows, workers=1):
    return partial(cf.fit_many, rows, order=10, workers=workers)


def run():
    warnings.simplefilter("ignore", cf.CepfastWarning)
    rows = many_series(10_000, 1000)
    costs = {
        "batched numpy.fft.rfft": (partial(np.fft.rfft, rows), 3.5),
        "a tenth of the series": (fit(rows[:1000]), 11),
    }
    compare("FEXP(10), 10,000 series of 1000", fit(rows), costs=costs, seconds=5)
    assert np.array_equal(fit(rows)().params, fit(rows, 2)().params)
    peers = {"one worker": (fit(rows), 1.7)}
    compare("The same on two workers", fit(rows, 2), peers=peers, seconds=5)
    costs = {"a tenth of the length": (fit(rows[:1000]), 14)}
    compare("FEXP(10), 1000 series of 10,000", fit(rows.reshape(1000, -1)), costs=costs)
    for n in (100, 1000, 10**4, 10**5, 10**6):
        y = long_memory_series(n)
        costs = {"numpy.fft.rfft (a goal)": (partial(np.fft.rfft, y), 2)}
        compare(f"One FEXP(10), n={n}", partial(cf.fit_fexp, y, 10), costs=costs)
