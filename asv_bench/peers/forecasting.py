"""Recursions, forecasts and simulation against SciPy, pysptk and NumPy."""

import math
from functools import partial

import numpy as np
import pysptk
from benchmarks.common import long_memory_series
from benchmarks.forecasting import CEPSTRUM, MODEL, MODELS
from numpy.testing import assert_allclose
from scipy.linalg import solve_toeplitz

import cepfast as cf
from peers.report import compare


def levinson():
    for order in (200, 2000, 20_000):
        acov = MODEL.acov(order)
        jobs = [partial(solve_toeplitz, acov[:-1], acov[1:], False), partial(pysptk.levdur, acov)]
        assert_allclose(cf.kernels.levinson(acov).ar, -jobs[1]()[1:], atol=1e-10)
        compare(
            f"Durbin-Levinson, order {order}",
            partial(cf.kernels.levinson, acov),
            peers={"faster of solve_toeplitz, levdur": (jobs, 3)},
        )


def weights():
    for count in (10**3, 10**5):
        ours = partial(cf.kernels.cepstrum_to_ma, CEPSTRUM, count - 1)
        theirs = partial(pysptk.c2ir, np.r_[0, CEPSTRUM[1:]], count)
        assert_allclose(ours(), theirs(), atol=1e-12)
        compare(f"Cepstrum to MA, K=30, {count} weights", ours, peers={"pysptk.c2ir": (theirs, 3)})


def forecast():
    y, acov = long_memory_series(10**4), MODEL.acov(10**4 + 99)

    def by_toeplitz():
        """One solve serves every step, and the covariances come free."""
        return np.convolve(acov[1:], solve_toeplitz(acov[: len(y)], y, False), "valid")

    ours = partial(MODEL.forecast, y, 100, mean=0)
    assert_allclose(ours().mean, by_toeplitz(), atol=1e-8)
    peers = {"solve_toeplitz, means only": (by_toeplitz, 10)}
    compare("Exact forecast with errors, n=10^4, 100 steps", ours, peers=peers)


def davies_harte(d, n, size, paired):
    """Fractional noise, by one real transform a path or one complex transform for two."""
    lags = np.arange(1.0, n + 1)
    acov = np.cumprod(
        np.r_[math.gamma(1 - 2 * d) / math.gamma(1 - d) ** 2, 1 + (2 * d - 1) / (lags - d)]
    )
    sd = np.sqrt(np.fft.hfft(acov) / (2 * n))
    rng = np.random.default_rng(0)
    if paired:
        spectra = rng.standard_normal(((size + 1) // 2, 4 * n)).view(complex)
        spectra *= sd
        paths = np.fft.fft(spectra, out=spectra)[:, :n]
        return np.concatenate([paths.real, paths.imag])[:size]
    spectra = rng.standard_normal((size, 2 * n + 2)).view(complex)
    sd[1:n] *= math.sqrt(0.5)
    spectra *= sd[: n + 1]
    return np.fft.irfft(spectra, norm="forward")[:, :n]


def simulation():
    model = cf.FEXP([0.0], d=0.3)
    for n, size in ((10**6, 1), (1000, 1000)):
        jobs = [partial(davies_harte, 0.3, n, size, paired) for paired in (False, True)]
        ours = partial(model.simulate, n, size=size, rng=0)
        assert_allclose(np.diff(jobs[0]()).var(), np.diff(ours()).var(), rtol=0.02)
        compare(f"Simulation, {size} of {n}", ours, peers={"NumPy Davies-Harte": (jobs, 1.3)})


def growth():
    y = long_memory_series(10**6)
    gappy = np.where(np.random.default_rng(0).random(10**6) < 0.1, np.nan, y)
    jobs = {
        "Forecast": lambda n: MODEL.forecast(y[:n], 100),
        "Simulation": lambda n: MODEL.simulate(n, rng=0),
        "Simulation with a cycle": lambda n: MODELS["cycle"].simulate(n, rng=0),
        "Interpolation, 10% missing": lambda n: MODEL.interpolate(gappy[:n]),
    }
    for name, job in jobs.items():
        compare(f"{name}, n=10^6", partial(job, 10**6), costs={"n=10^5": (partial(job, 10**5), 20)})


def run():
    levinson()
    weights()
    forecast()
    simulation()
    growth()
