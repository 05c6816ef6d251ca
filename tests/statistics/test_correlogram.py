import pickle

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy.special import digamma

import cepfast as cf

from support import dense, generalized, recursions
from support.data import noise, persistent, shared, without_seasonal_means
from support.optimize import jacobian
from support.printed import printed

Y = persistent(500, d=0.1)


@pytest.mark.kernel
def test_every_short_length():
    for n in range(9, 150):
        power, pool = [(0.5, 1), (2, 2), (-1, 3), (1, 1)][n % 4]
        nlags = (n - 1) // 2 // pool - 1
        expected = generalized.gacv(noise(n), nlags, power, pool)
        assert_allclose(
            cf.gacv(noise(n), nlags, power=power, pool=pool), expected, atol=1e-12 * expected[0]
        )


@pytest.mark.kernel
@pytest.mark.parametrize("nlags", [0, 41, 600, 601])
@pytest.mark.parametrize(("power", "pool"), [(0.5, 1), (-1.2, 4), (3, 3)])
def test_long_series(nlags, power, pool):
    y = persistent(30_000)
    expected = generalized.gacv(y, nlags, power, pool)
    assert_allclose(
        cf.gacv(y, nlags, power=power, pool=pool).values, expected, atol=1e-11 * expected[0]
    )


def test_series_a():
    y = shared("series_a")
    assert tuple(cf.gacv(y, 2, power=0.5)) == printed("0.349754 0.089454 0.071554")
    assert tuple(cf.gacv(y, 2, power=-1)) == printed("11.646834 -3.422199 -2.113955")


@pytest.mark.parametrize(("power", "pool"), [(1, 1), (-0.4, 1), (-0.5, 2), (-1, 3), (-2.2, 5)])
def test_the_default_pool(power, pool):
    assert cf.gacf(Y, 3, power=power).pool == pool


def test_covariances_within_and_across_powers():
    first, second = (cf.gacv(Y, 4, power=power, pool=4) for power in (-1, 0.5))
    assert_allclose(first.cov, generalized.gacv_cov(Y, 4, -1, -1, 4))
    assert_allclose(first.cross_cov(second), generalized.gacv_cov(Y, 4, -1, 0.5, 4))
    with pytest.raises(ValueError, match="same pool"):
        first.cross_cov(cf.gacv(Y, 4))


@pytest.mark.parametrize(
    ("function", "transform"),
    [
        (cf.gacv, lambda x: x),
        (cf.gacf, lambda x: x / x[0]),
        (cf.gpacf, lambda x: np.r_[1, recursions.durbin(x)[1]]),
    ],
)
def test_standard_errors_are_the_delta_method(function, transform):
    result, acov = pickle.loads(pickle.dumps(function(Y, 5, power=0.7))), cf.gacv(Y, 5, power=0.7)
    rows = jacobian(transform, acov.values)
    assert_allclose(result.values, transform(acov.values))
    assert_allclose(result.cov, rows @ acov.cov @ rows.T, atol=1e-10)
    assert_allclose(result.stderr**2, np.diag(result.cov), atol=1e-15)
    assert function.__name__ in repr(result)


@pytest.mark.parametrize("power", [-1, 0.5, 2])
@pytest.mark.parametrize("function", [cf.gacv, cf.gacf, cf.gpacf, cf.variance_profile])
def test_standard_errors_match_the_simulated_spread(function, power):
    paths = cf.ARFIMA([0.5]).simulate(4096, size=1500, rng=1)
    if function is cf.variance_profile:
        results = [function(y, [power]) for y in paths]
    else:
        results = [function(y, 3, power=power) for y in paths]
    lags = slice(function in (cf.gacf, cf.gpacf), None)
    reported = np.mean([result.stderr for result in results], axis=0)
    assert_allclose(reported[lags], np.std(results, axis=0)[lags], rtol=0.15)


def test_variance_profile():
    profile = cf.variance_profile(Y, [-1, 0, 1e-9, 1e-3, 2], pool=4)
    logs = np.log(2 * np.pi * 4 * dense.periodogram(Y, pool=4)[1])
    assert profile[1] == pytest.approx(np.exp(logs.mean() - digamma(4)), rel=1e-12)
    assert profile[2] == pytest.approx(profile[1], rel=1e-8)
    assert profile.stderr[1:3] == pytest.approx(profile.stderr[3], rel=5e-3)
    assert profile[4] ** 2 == pytest.approx(generalized.gacv(Y, 0, 2, 4)[0])
    slopes = [-(profile[0] ** 2), 0.5 / profile[4]]
    assert profile.cov[0, 4] == pytest.approx(
        np.prod(slopes) * generalized.gacv_cov(Y, 0, -1, 2, 4)[0, 0]
    )


def test_power_zero_is_the_limit():
    assert_allclose(cf.gacv(Y, 3, power=0), cf.gacv(Y, 3, power=1e-9), atol=1e-8)
    assert not cf.gacv(Y, 3, power=0).stderr.any()


def test_the_jackknife_pools_flat_spectra_and_spares_peaked_ones():
    def pools(model, power):
        paths = model.simulate(2000, size=25, rng=2)
        return np.median([cf.gacv(y, 5, power=power, pool="jackknife").pool for y in paths])

    assert pools(cf.ARFIMA(), -1) > 6
    assert pools(cf.ARFIMA([0.95]), 0.5) <= 2
    assert cf.variance_profile(Y, [-1, 0, 1], pool="jackknife").pool >= 3


@pytest.mark.parametrize("scale", [1e-120, 1e120])
@pytest.mark.parametrize("power", [-5, 20])
def test_large_powers_of_large_data(scale, power):
    plain, scaled = (cf.gacf(k * Y, 4, power=power) for k in (1, scale))
    assert_allclose([scaled.values, scaled.stderr], [plain.values, plain.stderr], rtol=1e-8)
    assert cf.variance_profile(scale * Y, [power])[0] == pytest.approx(
        scale**2 * cf.variance_profile(Y, [power])[0]
    )
    with pytest.raises(ValueError, match="use gacf"):
        cf.gacv(scale * Y, 4, power=power)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: cf.gacv(Y, 3, power=-1, pool=2), "least that works is pool=3"),
        (lambda: cf.variance_profile(Y, [1, -2], pool=1), "least that works is pool=5"),
        (lambda: cf.gacf(Y, 83, pool=3), "at most 82"),
        (
            lambda: cf.gacf(without_seasonal_means(Y, 4), 3, power=-1),
            "zero up to rounding at j = 125",
        ),
        (lambda: cf.gacf(np.tile([1, -1], 20), 3), "Every ordinate"),
        (lambda: cf.gacf(Y, 3, pool="auto"), "'jackknife'"),
        (lambda: cf.gacf(cf.periodogram(Y, taper="hann"), 3), "without a taper"),
        (lambda: cf.gpacf(Y + 99 * np.cos(np.arange(500)), 30, power=30), "singular from lag"),
        (lambda: cf.variance_profile(Y, []), "number of powers"),
    ],
)
def test_bad_input(call, message):
    with pytest.raises(ValueError, match=message):
        call()


def test_errors_near_power_zero_warn_of_the_bias():
    with pytest.warns(cf.CepfastWarning, match="leaving out frequencies 0 and pi"):
        cf.gacf(Y, 3, power=0.01).interval()


def test_a_dict_is_a_batch_and_so_is_a_list_that_starts_badly():
    expected = cf.gacf(Y, 3).values
    assert_allclose(cf.gacf({"a": Y, "b": -Y}, 3).values, [expected] * 2)
    with pytest.warns(cf.CepfastWarning, match="1 of 2 series failed"):
        assert_allclose(cf.gacf([None, Y], 3).values[1], expected)
