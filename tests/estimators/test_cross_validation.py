import numpy as np
import pytest
from numpy.testing import assert_allclose

import cepfast as cf

from support import dense, recursions
from support.data import persistent, shared
from support.printed import printed


def by_refitting(y, order, horizon, d=None, periods=(), pool=1, exclude=(), differences=0):
    options = {"d": d, "periods": periods, "pool": pool, "method": "regression"}
    total, lags = 0, np.arange(1, horizon)
    for block, (w, ordinate) in enumerate(zip(*dense.periodogram(y, pool=pool), strict=True)):
        if block + 1 in exclude:
            continue
        theta = dense.fit(y, order, exclude=[*exclude, block * pool + 1], **options).params
        memory = differences + (theta[order + 1] if d is None else d)
        c = np.pad(theta[1 : order + 1], (0, horizon))[: horizon - 1] + memory / lags
        for period, cycle_d in zip(periods, theta[::-1], strict=False):
            c += 2 * cycle_d * np.cos(2 * np.pi * lags / period) / lags
        gain = abs(
            recursions.series_exp(np.r_[0, c], horizon - 1) @ np.exp(1j * w * np.r_[0, lags])
        )
        at = np.array([w])
        log_power = dense.design(at, order, d, periods) @ theta + (d or 0) * dense.memory_column(at)
        total += gain**2 * ordinate * np.exp(theta[0] - log_power[0])
    return 4 * np.pi * pool / len(y) * total


@pytest.mark.kernel
@pytest.mark.parametrize("horizon", [1, 2, 19])
@pytest.mark.parametrize(
    "options",
    [{}, {"d": 0}, {"d": 0.3, "periods": [7.3]}, {"pool": 2}, {"exclude": [2, 9]}],
    ids=str,
)
def test_the_update_equals_refitting(horizon, options):
    y = persistent(120, d=0.1, ar=0.3)
    fit = cf.fit_fexp(y, "cv", method="regression", horizon=horizon, max_order=3, **options)
    expected = [by_refitting(y, order, horizon, **options) for order in range(4)]
    assert_allclose(fit.selection["cv"], expected, rtol=1e-9)
    assert expected[fit.order] == pytest.approx(min(expected), rel=1e-12)  # long horizons can tie
    assert_allclose(fit.params, cf.fit_fexp(y, fit.order, method="regression", **options).params)


@pytest.mark.parametrize(
    ("horizon", "numbers"), [(1, "0.10230 0.10318 0.10452"), (10, "0.15489 0.15994 0.15701")]
)
def test_series_a(horizon, numbers):
    fit = cf.fit_fexp(shared("series_a"), "cv", method="regression", horizon=horizon)
    assert tuple(fit.selection["cv"][:3]) == printed(numbers)


def test_mallows_criterion():
    y = persistent(900, d=0.1, ar=0.7)
    freq, density = dense.periodogram(y)
    squares = [np.linalg.lstsq(dense.design(freq, k), np.log(density))[1][0] for k in range(31)]
    expected = np.array(squares) * 6 / np.pi**2 - len(freq) + 2 * np.arange(2, 33)
    fit = cf.fit_fexp(y, "cp", method="regression")
    assert_allclose(fit.selection["cp"], expected, atol=1e-8)
    assert fit.order == np.argmin(expected) > 0


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"order": "cv"}, "needs method='regression'"),
        ({"horizon": 5}, "applies to order='cv'"),
        ({"order": "cv", "method": "regression", "horizon": 0}, "horizon must be at least 1"),
    ],
)
def test_bad_options(options, message):
    with pytest.raises(ValueError, match=message):
        cf.fit_fexp(persistent(100), **options)


def test_the_error_is_that_of_the_series_before_differencing():
    y = persistent(120, d=0.1, ar=0.3)
    options = {"method": "regression", "horizon": 7, "max_order": 3, "differences": 1}
    fit = cf.fit_fexp(np.r_[0, y].cumsum(), "cv", **options)
    expected = [by_refitting(y, order, 7, differences=1) for order in range(4)]
    assert_allclose(fit.selection["cv"], expected, rtol=1e-9)
