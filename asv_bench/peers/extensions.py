"""Boosting and generalised cepstral models against NumPy, pysptk and SciPy."""

import warnings
from functools import partial

import numpy as np
import pysptk
from benchmarks.common import long_memory_series
from numpy.testing import assert_allclose
from scipy.optimize import minimize
from studies import data

import cepfast as cf
from peers.fexp import design
from peers.report import compare

POWERS = np.arange(-3, 1.01, 0.25)


def boost(y, order, steps=500, rate=0.1):
    """The same rule: one exponential for each candidate and frequency at each step."""
    power, z = design(y, order)
    rows, totals, squares = z.T, z.sum(axis=0), z.T**2
    theta, buffer = np.zeros(len(rows)), np.empty_like(rows)
    theta[0] = np.log(power).mean() + np.euler_gamma
    ratio = power * np.exp(-theta[0])
    for _ in range(steps):
        alpha = (rows @ ratio - totals) / (squares @ ratio)
        np.exp(np.multiply(rows, -alpha[:, None], out=buffer), out=buffer)
        best = np.argmin(alpha * totals + buffer @ ratio)
        theta[best] += rate * alpha[best]
        ratio *= np.exp(-rate * alpha[best] * rows[best])
    return np.r_[theta[0], theta[2:], theta[1]]


def boosting():
    y = long_memory_series(1000, d=0.4, ar=0.9)
    ours, twin = partial(cf.fit_boost, y, 42), partial(boost, y, 42)
    assert_allclose(ours().path[-1], twin(), atol=1e-8)
    compare(
        "Boosting, n=1000, K=42, 500 steps",
        ours,
        costs={"numpy.fft.rfft": (partial(np.fft.rfft, y), 200)},
        peers={"vectorised NumPy twin": (twin, 30)},
    )


def one_gcm():
    for n, target in ((1024, 2), (2**17, 10)):
        y = long_memory_series(n)
        # Its default threshold is far looser than ours. It also fits the ordinates at 0 and pi.
        ours, theirs = (
            partial(cf.fit_gcm, y, 10, power=-0.5),
            partial(pysptk.gcep, y, 10, -0.5),
        )
        assert_allclose(ours().model.b[1:], -0.5 * pysptk.gnorm(theirs(), -0.5)[1:], atol=0.02)
        compare(f"GCM(-0.5, 10), n={n}", ours, peers={"pysptk.gcep": (theirs, target)})


def by_quasi_newton(y, tuned, tolerance):
    """L-BFGS-B with the scale concentrated out.

    Tuned, it has exact gradients and starts each order from the one below. Otherwise it has the
    likelihood alone, and starts from white noise.
    """
    power, _ = design(y, 1)
    angles = np.outer(np.arange(1, 11), 2 * np.pi / len(y) * np.arange(1, len(power) + 1))
    cosines, sines = np.cos(angles), np.sin(angles)

    def objective(b, exponent):
        c, s = cosines[: len(b)], sines[: len(b)]
        real, imaginary = 1 + b @ c, b @ s
        square = real * real + imaginary * imaginary
        eta = 2 * (real - 1) if exponent == 0 else np.log(square) / exponent
        ratio = power * np.exp(-eta)
        mean = ratio.mean()
        value = eta.sum() + len(power) * (np.log(mean / (2 * np.pi)) + 1)
        if not tuned:
            return value
        u = 2 - 2 / mean * ratio
        if exponent:
            u /= exponent * square
        gradient = c @ (u * real) + s @ (u * imaginary) if exponent else c @ u
        return value, gradient

    table = []
    for exponent in POWERS:
        b = np.empty(0)
        for _ in range(10):
            start, options = np.append(b * tuned, 0), {"ftol": tolerance, "maxcor": 20}
            found = minimize(objective, start, (exponent,), "L-BFGS-B", tuned, options=options)
            b = found.x
            table.append(-found.fun)
    return np.reshape(table, (len(POWERS), 10))


def gcm_grid():
    if not data.FOLDER.is_dir():
        print(f"\nThe SOI grid is skipped: {data.FOLDER} is missing.")
        return
    y = data.load("soi_monthly")

    def ours():
        periodogram = cf.periodogram(y)
        fits = (cf.fit_gcm(periodogram, power=power, max_order=10) for power in POWERS)
        return np.array([fit.selection["loglike"][1:] for fit in fits])

    peers = {}
    for name, tuned in (
        ("L-BFGS-B, likelihood only", False),
        ("L-BFGS-B, gradient and warm starts", True),
    ):
        # The loosest tolerance that comes within 1e-3 of as many maxima as any does.
        jobs = [partial(by_quasi_newton, y, tuned, 10.0**-digits) for digits in (8, 9, 10, 11, 12)]
        shortfalls = [ours() - job() for job in jobs]
        assert np.min(shortfalls) > -1e-6
        misses = np.sum(np.array(shortfalls) > 1e-3, axis=(1, 2))
        peers[f"{name} (misses {misses.min()})"] = (jobs[misses.argmin()], 100)
    compare("SOI, 17 powers by 10 orders", ours, peers=peers)


def run():
    warnings.simplefilter("ignore", cf.CepfastWarning)
    boosting()
    one_gcm()
    gcm_grid()
