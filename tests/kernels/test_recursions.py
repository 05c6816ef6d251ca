import pickle

import mpmath
import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from scipy.linalg import cholesky, toeplitz

from cepfast import kernels
from cepfast.kernels import _lattice
from cepfast.kernels._convolve import fast_length, slide

from support import recursions
from support.data import fractional_noise_acov, noise
from support.process import interrupted

pytestmark = pytest.mark.kernel


def decaying(order, seed=0):
    return noise(order + 1, seed) / np.arange(2, order + 3) ** 1.5


@pytest.mark.parametrize("order", [*range(20), 30, 70])
def test_power_series_at_every_small_size(order):
    c = decaying(order)
    a = np.r_[2, c[1:]]
    psi, power = recursions.series_exp(c, 300), recursions.series_power(a, -0.7, 300)
    for nlags in [*range(40), 300]:
        assert_allclose(kernels.cepstrum_to_ma(c, nlags), psi[: nlags + 1], atol=1e-15)
        assert_allclose(kernels.cepstrum_to_ar(-c, nlags), psi[: nlags + 1], atol=1e-15)
        assert_allclose(kernels.series_power(a, -0.7, nlags), power[: nlags + 1], atol=1e-15)
        expected = np.pad(c[1:], (0, 300))[:nlags]
        assert_allclose(kernels.ma_to_cepstrum(psi, nlags), np.r_[0, expected], atol=1e-14)


def test_against_taylor_series_in_high_precision():
    with mpmath.workdps(40):
        psi = mpmath.taylor(lambda z: mpmath.exp(0.75 * z - 0.5 * z**3), 0, 40)
        power = mpmath.taylor(lambda z: (3 + z - 0.5 * z**2) ** mpmath.mpf(0.3), 0, 40)
    assert_allclose(
        kernels.cepstrum_to_ma([9, 0.75, 0, -0.5], 40), np.array(psi, float), rtol=1e-11
    )
    assert_allclose(kernels.series_power([3, 1, -0.5], 0.3, 40), np.array(power, float), rtol=1e-12)


def test_dying_weights_end_in_zeros_and_sparse_ones_do_not_end_early():
    psi = kernels.cepstrum_to_ma(decaying(30), 10**5)
    assert psi[1000] != 0
    assert not psi[10_000:].any()
    assert kernels.series_power(np.r_[1, np.zeros(499), -0.5], -1, 5000)[5000] == 0.5**10


def test_whole_powers_are_exact():
    assert_array_equal(kernels.series_power([0, -1, 3], 2, 200), np.pad([0, 0, 1, -6, 9], (0, 196)))
    assert_array_equal(kernels.series_power([5, 1], 0, 2), [1, 0, 0])
    assert_allclose(kernels.series_power([-2, 1], -1, 2), [-0.5, -0.25, -0.125])


def test_a_scaled_filter_moves_c0():
    assert_allclose(kernels.ma_to_cepstrum([-3, -1.5], 1), [np.log(9), 0.5])


def rough_acov(order):
    y = noise(3 * order + 9, order)
    return np.correlate(y, y, "full")[len(y) - 1 : len(y) + order]


def test_levinson_at_every_small_order():
    for order in range(70):
        found, (ar, pacf, variances) = (
            kernels.levinson(rough_acov(order)),
            recursions.durbin(rough_acov(order)),
        )
        assert_allclose(found.ar, ar, atol=1e-13)
        assert_allclose(found.pacf, pacf, atol=1e-13)
        assert_allclose(found.variances, variances, rtol=1e-13)
        assert_allclose(kernels.pacf_to_ar(pacf), ar, atol=1e-13)
        assert_allclose(kernels.ar_to_pacf(ar), pacf, atol=1e-12)


@pytest.mark.parametrize("order", [4999, 5000, 8193])
def test_levinson_by_halves(order):
    found = kernels.levinson(rough_acov(order))
    for ours, twin in zip(
        (found.ar, found.pacf), recursions.durbin(rough_acov(order)), strict=False
    ):
        assert_allclose(ours, twin, atol=1e-12)


@pytest.mark.parametrize("d", [-0.45, 0.3, 0.49])
def test_levinson_of_fractional_noise_in_closed_form(d):
    found = kernels.levinson(1e200 * fractional_noise_acov(d, 100_000))
    assert_allclose(found.pacf, d / (np.arange(1, 100_001) - d), rtol=0, atol=1e-11)
    assert found.variances[-1] == pytest.approx(1e200, rel=1e-5)
    assert "order 100000" in repr(pickle.loads(pickle.dumps(found)))


@pytest.mark.parametrize("n", [1, 2, 9, 1024, 1025, 1026, 2500])
def test_lattice_is_the_cholesky_factor(n):
    acov, normals = rough_acov(n - 1), noise(2 * n).reshape(2, n)
    factor = cholesky(toeplitz(acov), lower=True)
    pacf, filter_, innovations = _lattice.analyze(acov, factor @ normals[0])
    assert_allclose(innovations, normals[0] * np.diag(factor), atol=1e-10)
    assert_allclose(_lattice.color(acov, pacf, normals), normals @ factor.T, atol=1e-10)
    inverse = _lattice.ToeplitzInverse(filter_, factor[-1, -1] ** 2)
    assert_allclose(inverse(normals) @ toeplitz(acov), normals, atol=1e-10)


def test_fast_lengths():
    smooth = sorted(2**a * 3**b * 5**c for a in range(1, 13) for b in range(8) for c in range(6))
    for least in range(2000):
        assert fast_length(least) == next(length for length in smooth if length >= least)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: kernels.levinson([1, 0.9, 0.1]), "not positive definite.*lag 2"),
        (
            lambda: kernels.levinson(np.r_[1, np.zeros(7000), 1.1]),
            "not positive definite.*lag 7001",
        ),
        (lambda: kernels.levinson([0, 0]), r"acov\[0\] is not positive"),
        (lambda: kernels.levinson([]), "empty"),
        (lambda: kernels.ar_to_pacf([1.2]), "explosive"),
        (lambda: kernels.pacf_to_ar([0.5, 1.2]), "1.2 at lag 2"),
        (lambda: kernels.ma_to_cepstrum([0, 1], 3), r"psi\[0\] is 0"),
        (lambda: kernels.ma_to_cepstrum([1, 3], 1000), "inside the unit circle"),
        (lambda: kernels.series_power([-1, 1], 0.5, 3), "no real power series"),
        (lambda: kernels.series_power([1, -3], -1, 1000), "overflow at lag 64"),
        (lambda: kernels.cepstrum_to_ma([0, 1e5], 1000), "overflow"),
        (lambda: kernels.cepstrum_to_ma([0, np.nan], 3), "c is NaN"),
        (lambda: kernels.cepstrum_to_ar([0, 1], 10**12), "past the limit"),
    ],
)
def test_bad_input(call, message):
    with pytest.raises(ValueError, match=message):
        call()


@pytest.mark.parametrize("job", ["cepstrum_to_ma(a, len(a))", "pacf_to_ar(a)"])
def test_ctrl_c(job):
    assert interrupted("a = 0.1 / np.arange(1, 5_000_000)", f"cf.kernels.{job}")


@pytest.mark.parametrize(("terms", "outputs"), [(5, 90), (40_001, 1), (70_000, 30), (3000, 3000)])
def test_slide(terms, outputs):
    values, weights = np.split(np.random.default_rng(0).random(2 * terms + outputs - 1), [-terms])
    assert_allclose(slide(values, weights), np.convolve(values, weights, "valid"), rtol=1e-12)
