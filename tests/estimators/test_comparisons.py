import numpy as np
import pytest
from scipy.stats import chi2

import cepfast as cf
from cepfast._statistics.hypothesis import chi_squared_tail

from support.data import noise

Y = cf.ARFIMA([0.5]).simulate(600, rng=0)


def test_chi_squared_tail():
    for df in (1, 2, 3, 10, 41, 200, 500, 2.5):
        for statistic in (0, 0.01, 3, 40, 900, 3000):
            assert chi_squared_tail(statistic, df) == pytest.approx(
                chi2.sf(statistic, df), rel=1e-10
            )


@pytest.mark.parametrize(
    ("small", "large", "df"),
    [
        (cf.fit_exp(Y, 1), cf.fit_fexp(Y, 3), 3),
        (cf.fit_fexp(Y, 1, d=0.2), cf.fit_fexp(Y, 1, periods=[7.7]), 2),
        (cf.fit_gcm(Y, 1, power=-1), cf.fit_arfima(Y, (1, 1), d=0), 1),
        (cf.fit_exp(Y, 1), cf.fit_gcm(Y, 1), 1),
        (cf.fit_fexp(Y, 0), cf.fit_arfima(Y, (1, 0)), 1),
    ],
)
def test_likelihood_ratio(small, large, df):
    statistic = 2 * (large.loglike - small.loglike)
    for test in (cf.likelihood_ratio_test(small, large), cf.likelihood_ratio_test(large, small)):
        assert (test.statistic, test.df, test.pvalue) == pytest.approx(
            (statistic, df, chi2.sf(statistic, df))
        )


@pytest.mark.parametrize(
    ("other", "message"),
    [
        (cf.fit_gcm(Y, 3, power=-1), "not nested"),
        (cf.fit_fexp(Y, 0), "not nested"),
        (cf.fit_exp(noise(600), 3), "different periodograms"),
        (cf.fit_exp(Y, 3, exclude=[1]), "different ordinates"),
        (cf.fit_exp(Y, 3, method="regression"), "maximum of the likelihood"),
        (cf.fit_boost(Y), "maximum of the likelihood"),
    ],
)
def test_fits_that_cannot_be_compared(other, message):
    with pytest.raises(ValueError, match=message):
        cf.likelihood_ratio_test(cf.fit_exp(Y, 1), other)


@pytest.mark.parametrize(
    "options", [{}, {"taper": np.hanning(1024)}, {"pool": 3}], ids=["plain", "taper", "pool"]
)
@pytest.mark.parametrize("power", [0, -1, 0.5])
def test_sizes(power, options):
    truth = cf.GCM(power, [1, 0.6 * power]) if power else cf.FEXP([0, 0.6])
    link, ratio = [], []
    for y in truth.simulate(1024, size=1000, rng=1):
        fit = cf.fit_gcm(y, 1, power=power, **options)
        link.append(cf.link_test(fit).pvalue)
        ratio.append(cf.likelihood_ratio_test(fit, cf.fit_gcm(y, 2, power=power, **options)).pvalue)
    assert 0.03 < np.mean(np.array(link) < 0.05) < 0.07
    assert 0.03 < np.mean(np.array(ratio) < 0.05) < 0.07


def test_the_link_test_is_close_to_the_likelihood_ratio():
    y = cf.GCM(-1.2, [1, -0.9, 0.4]).simulate(20_000, rng=2)
    fit = cf.fit_gcm(y, 2, power=-1)
    expected = cf.likelihood_ratio_test(fit, cf.fit_gcm(y, 2)).statistic
    assert cf.link_test(fit).statistic == pytest.approx(expected, rel=0.15)
    assert expected > 5


@pytest.mark.parametrize("fit", [cf.fit_exp(Y, 0), cf.fit_gcm(Y, 1), cf.fit_arfima(Y, (1, 0))])
def test_fits_without_a_given_link(fit):
    with pytest.raises(ValueError, match="at a given power"):
        cf.link_test(fit)
