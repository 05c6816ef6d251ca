"""The real series of Proietti and Luati (2013) and Hurvich (2002); see docs/papers.md."""

import numpy as np
import pytest
from scipy.signal import lfilter

import cepfast as cf

from support.data import (
    fractional_noise_acov,
    gaussian_paths,
    shared,
    uk_inflation,
    without_seasonal_means,
)
from support.printed import printed


def test_series_a_fractional_noise():
    fit = cf.fit_fexp(shared("series_a"), 0)
    assert (fit.model.d, fit.stderr[-1]) == printed("0.4371 0.0584")
    assert (fit.model.sigma2, fit.loglike) == printed("0.10048 309.6095")


@pytest.mark.parametrize(
    ("criterion", "order", "numbers"),
    [("aic", 7, "0.0988 310.1386"), ("bic", 3, "0.1032 305.5857")],
)
def test_series_a_exponential(criterion, order, numbers):
    fit = cf.fit_exp(shared("series_a"), criterion)
    assert fit.order == order
    assert (fit.model.sigma2, fit.loglike) == printed(numbers)


def test_series_a_differences():
    y = np.diff(shared("series_a"))
    fit = cf.fit_fexp(y, 0)
    assert (fit.model.d, fit.stderr[-1]) == printed("-0.5643 0.0556")
    assert (cf.fit_exp(y, "aic").order, cf.fit_exp(y, "bic").order) == (5, 3)


@pytest.mark.parametrize(
    ("criterion", "order", "numbers"),
    [("aic", 26, "0.3959 0.0804 -4581.56 238.00"), ("bic", 3, "0.4551 0.0219 -4618.14 246.86")],
)
def test_sunspot_cycle(criterion, order, numbers):
    fit = cf.fit_fexp(shared("sunspots_monthly"), criterion, d=0, periods=[2 * np.pi / 0.048])
    assert fit.order == order
    assert (fit.model.cycles[0].d, fit.stderr[-1], fit.loglike, fit.model.sigma2) == printed(
        numbers
    )


def test_sunspot_cycle_on_a_fourier_frequency():
    low, high = (cf.fit_fexp(shared("sunspots_monthly"), k, d=0, periods=[132]) for k in (3, 26))
    assert (low.params[-1], low.loglike, high.params[-1]) == printed("0.4544 -4605.50 0.3742")
    assert "j = 15, at the pole of period 132" in low.summary()


def test_uk_inflation_by_regression():
    y = without_seasonal_means(uk_inflation()[:399], 12)
    fit = cf.fit_fexp(y, 1, method="regression", exclude=[133])
    assert (fit.model.d, 2 * fit.model.c[1]) == printed("0.4433 -0.1699")
    with pytest.warns(cf.ZeroOrdinateWarning, match="j = 133,"):
        assert cf.fit_fexp(y, 1, method="regression").model == fit.model


def test_nile_minima():
    fit = cf.fit_fexp(shared("more/nile_minima"), 0)
    assert (fit.model.d, fit.stderr[-1]) == printed("0.4055 0.0313")


@pytest.mark.filterwarnings("ignore::cepfast.NonstationaryWarning")
@pytest.mark.parametrize(
    ("criterion", "means", "spreads"),
    [
        ("aic", [0.090, 0.609, 0.670, 6.156], [0.128, 0.220, 0.218, 3.505]),
        ("bic", [0.110, 0.232, 1.052, 1.361], [0.128, 0.182, 0.169, 1.173]),
    ],
)
def test_table_3(criterion, means, spreads):
    # The table's AR filter starts from zero, and its BIC charges ln n where cepfast charges ln N.
    paths = lfilter([1], [1, -0.9], gaussian_paths(fractional_noise_acov(0.4, 999), 2000))
    charge = {"aic": 2, "bic": np.log(1000)}[criterion] * np.arange(31)
    orders = [np.argmin(charge - 2 * cf.fit_fexp(y).selection["loglike"]) for y in paths]
    fits = list(map(cf.fit_fexp, paths, orders))
    rows = [[*np.r_[fit.model.c, 0][:2], fit.model.d, fit.order] for fit in fits]
    standard_errors = np.array(spreads) * np.sqrt(1 / 2000 + 1 / 10_000)
    assert np.all(np.abs(np.mean(rows, axis=0) - means) < 3.5 * standard_errors)
    assert np.std(rows, axis=0) == pytest.approx(spreads, rel=0.15)
