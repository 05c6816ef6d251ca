"""The papers' identities, on drawn models."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from numpy.testing import assert_allclose
from scipy.signal import fftconvolve, lfilter
from scipy.special import iv

import cepfast as cf

from support.data import noise
from support.models import STATIONARY

seeded = settings(derandomize=True, deadline=None, max_examples=60, database=None)


def between(low, high):
    return st.floats(low, high, allow_subnormal=False)


polynomials = st.lists(between(-0.7, 0.7), max_size=3).map(cf.kernels.pacf_to_ar)
cepstra = st.lists(between(-0.7, 0.7), min_size=1, max_size=6)
cycles = st.lists(st.tuples(between(2, 50), between(-0.4, 0.4)), max_size=1)


def models(**poles):
    arma = st.builds(cf.ARFIMA, polynomials, polynomials.map(np.negative), **poles)
    return st.builds(cf.FEXP, cepstra, **poles) | arma


@seeded
@given(models())
def test_reflectrum(model):
    logs = np.log1p(-(model.pacf(2000)[1:] ** 2))
    assert 2 * model.mutual_information == pytest.approx(-np.arange(1, 2001) @ logs, abs=1e-9)
    assert np.log(model.sigma2) == pytest.approx(np.log(model.acov(0)[0]) + logs.sum(), abs=1e-9)


@seeded
@given(models(d=between(-1.2, 1.2), cycles=cycles))
def test_psi_times_pi_is_one_and_psi_follows_from_the_cepstrum(model):
    psi, pi = model.ma_weights(400), model.ar_weights(400)
    scale = np.abs(psi).max() * np.abs(pi).max()
    assert_allclose(np.convolve(psi, pi)[:401], np.eye(401)[0], atol=1e-11 * scale)
    assert_allclose(cf.kernels.cepstrum_to_ma(model.cepstrum(400), 400), psi, atol=1e-10 * scale)


@seeded
@given(models(), between(-2, 2), between(-2, 2))
def test_lemma_1_powers_add_under_convolution(model, p, q):
    first, second = (model.acov(3000, power=power) for power in (p, q))
    both = fftconvolve(np.r_[first[:0:-1], first], np.r_[second[:0:-1], second])[6000:6011]
    assert_allclose(both, model.acov(10, power=p + q), atol=1e-10 * first[0] * second[0])


@seeded
@given(between(-5, 5), between(-2, 2))
def test_exp_1_has_bessel_autocovariances(c1, power):
    expected = iv(np.arange(9), 2 * c1 * power) if abs(c1 * power) > 1e-100 else np.eye(9)[0]
    assert_allclose(cf.FEXP([0, c1]).acov(8, power=power), expected, atol=1e-12 * expected[0])


@seeded
@given(between(0, 0.99), between(0.1, 3), between(-1, 1))
def test_arma_cepstrum_from_its_roots(radius, angle, ma):
    k = np.arange(1, 31)
    expected = (2 * radius**k * np.cos(angle * k) - (-ma) ** k) / k
    model = cf.ARFIMA([2 * radius * np.cos(angle), -(radius**2)], [ma], sigma2=2)
    assert_allclose(model.cepstrum(30), np.r_[np.log(2), expected], atol=1e-12)


def test_arma_weights_and_spectrum():
    model, impulse = cf.ARFIMA([0.5, -0.3], [0.4], sigma2=2), np.eye(200)[0]
    assert_allclose(model.ma_weights(199), lfilter([1, 0.4], [1, -0.5, 0.3], impulse), rtol=1e-9)
    assert_allclose(model.ar_weights(199), lfilter([1, -0.5, 0.3], [1, 0.4], impulse), rtol=1e-9)
    z = np.exp(-1j * np.linspace(0, 3, 7))
    expected = np.abs((1 + 0.4 * z) / (1 - 0.5 * z + 0.3 * z * z)) ** 2 / np.pi
    assert_allclose(model.spectrum(np.linspace(0, 3, 7)), expected)


def test_growing_weights_keep_their_first_digits():
    model = cf.ARFIMA([0.999], d=2.4)
    assert_allclose(model.ma_weights(10**6)[:5], model.ma_weights(4), rtol=1e-11)


def test_named_variances():
    ar = cf.ARFIMA([0.6], sigma2=2)
    assert ar.variance_profile([1, 0, 1e-12, -1]) == pytest.approx([2 / 0.64, 2, 2, 2 / 1.36])
    assert ar.long_run_variance == pytest.approx(2 / 0.16)
    assert ar.interpolation_variance == pytest.approx(2 / 1.36)
    assert cf.ARFIMA([0.9999]).mutual_information == pytest.approx(-np.log(1 - 0.9999**2) / 2)
    long, short = cf.FEXP([0], d=0.3), cf.FEXP([0], d=-0.6)
    assert long.long_run_variance == long.mutual_information == long.variance_profile(2) == np.inf
    assert short.long_run_variance == short.interpolation_variance == 0


def test_generalised_cepstrum():
    model = STATIONARY["fexp"]
    assert_allclose(
        model.cepstrum(4, power=-0.5), (model.acov(4, power=-0.5) - np.eye(5)[0]) / -0.5
    )
    for power in (1e-7, 1e-12):
        assert_allclose(model.cepstrum(4, power=power), model.cepstrum(4), atol=1e-6)
    assert_allclose(model.acov(2, power=0), [1, 0, 0], atol=1e-15)


@pytest.mark.parametrize("d", [0.3, -0.45, 1, 1.7, 0])
@pytest.mark.parametrize("n", [1, 40, 3000])
def test_fracdiff(d, n):
    y, lags = noise(n), np.arange(1, n)
    weights = np.cumprod(np.r_[1, (lags - 1 - d) / lags])
    assert_allclose(cf.fracdiff(y, d), np.convolve(y, weights)[:n], atol=1e-11)
    assert_allclose(cf.fracdiff(cf.fracdiff(y, d), -d), y, atol=1e-9)
