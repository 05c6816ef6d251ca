"""Real and simulated series."""

import os
from pathlib import Path

import numpy as np
import pytest
from scipy.linalg import cholesky, toeplitz
from scipy.signal import fftconvolve, lfilter
from scipy.special import gamma

ROOT = Path(__file__).resolve().parents[2]
SHARED = ROOT.parent / "shared" / "data"


def shared_path(name):
    """Locate a series whose terms keep it out of the repository."""
    if not SHARED.is_dir():
        reason = "the reference series in ../shared/data are not here"
        if os.environ.get("CEPFAST_REQUIRE_DATA"):
            pytest.fail(reason)
        pytest.skip(reason)
    return SHARED / name


def shared(name):
    return np.loadtxt(shared_path(f"{name}.csv"), delimiter=",", skiprows=1, usecols=1)


def uk_inflation():
    return np.diff(np.log(shared("uk_cpi_monthly")))


def without_seasonal_means(y, season):
    months = np.arange(len(y)) % season
    return y - (np.bincount(months, y) / np.bincount(months))[months]


def noise(n, seed=0):
    return np.random.default_rng(seed).standard_normal(n)


def persistent(n, d=0.3, ar=0.5, seed=0):
    """Return ARFIMA(1, d, 0) by its truncated filter."""
    lags = np.arange(1, 2 * n)
    weights = np.cumprod(np.r_[1, (lags - 1 + d) / lags])
    return lfilter([1], [1, -ar], fftconvolve(weights, noise(2 * n, seed))[: 2 * n])[n:]


def fractional_noise_acov(d, nlags):
    lags = np.arange(1, nlags + 1)
    return gamma(1 - 2 * d) / gamma(1 - d) ** 2 * np.cumprod(np.r_[1, (lags - 1 + d) / (lags - d)])


def gaussian_paths(acov, count, seed=0):
    """Return exact paths, one a row."""
    return np.random.default_rng(seed).standard_normal((count, len(acov))) @ cholesky(
        toeplitz(acov)
    )
