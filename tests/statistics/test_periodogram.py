import pickle

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from scipy import signal

import cepfast as cf

from support import dense
from support.data import noise


@pytest.mark.kernel
def test_every_short_length_matches_the_defining_sum():
    for n in range(3, 140):
        y, freq = noise(n, n) + 5, 2 * np.pi * np.arange(1, (n - 1) // 2 + 1) / n
        sums = np.exp(-1j * np.outer(freq, np.arange(n))) @ (y - y.mean())
        found = cf.periodogram(y)
        assert found.nobs == n
        assert_allclose(found.freq, freq, rtol=1e-15)
        assert_allclose(found.density, np.abs(sums) ** 2 / (2 * np.pi * n), rtol=1e-10)


@pytest.mark.parametrize("window", ["hann", ("dpss", 2), ["tukey", 0.2]])
def test_named_tapers_match_scipy(window):
    y = noise(201) + 3
    weights = signal.get_window(window if window == "hann" else tuple(window), 201, fftbins=False)
    expected = signal.periodogram(y, fs=2 * np.pi, window=weights)[1][1:] / 2
    assert_allclose(cf.periodogram(y, taper=window).density, expected, rtol=1e-10)
    assert_allclose(cf.periodogram(y, taper=1e200 * weights).density, expected, rtol=1e-10)


@pytest.mark.parametrize("pool", [2, 3, 7, 49])
def test_pooling_averages_whole_blocks(pool):
    freq, density = dense.periodogram(noise(100), pool=pool)
    found = cf.periodogram(noise(100), pool=pool)
    assert found.pool == pool
    assert_allclose(found.freq, freq)
    assert_allclose(found.density, density)


def test_it_is_frozen_and_picklable():
    original = cf.periodogram(noise(64), taper="hann", pool=2)
    copy = pickle.loads(pickle.dumps(original))
    assert_array_equal(copy.density, original.density)
    assert repr(copy) == "<Periodogram of 64 values: 15 ordinates, tapered, pooled by 2>"
    with pytest.raises(AttributeError, match="read-only"):
        copy.nobs = 3
    with pytest.raises(ValueError, match="read-only"):
        copy.density[0] = 0


@pytest.mark.parametrize(
    ("options", "error", "message"),
    [
        ({"pool": 0}, ValueError, "pool must be at least 1"),
        ({"pool": 1.5}, TypeError, "pool must be a whole number"),
        ({"pool": 32}, ValueError, "too short for pool=32"),
        ({"taper": "hanning window"}, ValueError, "not a window"),
        ({"taper": np.ones(10)}, ValueError, "10 weights"),
        ({"taper": np.zeros(64)}, ValueError, "all zeros"),
        ({"taper": np.full(64, np.nan)}, ValueError, "taper is NaN"),
    ],
)
def test_bad_options(options, error, message):
    with pytest.raises(error, match=message):
        cf.periodogram(noise(64), **options)
