"""Proietti and Luati (2013), section 7; see docs/papers.md."""

import numpy as np
import pytest

import cepfast as cf

from support import dense
from support.data import shared
from support.printed import printed

TABLE_1 = {
    -2.50: "-3.131 -3.121 -3.118 -3.108 -3.099 -3.089 -3.079",
    -2.29: "-3.133 -3.124 -3.118 -3.108 -3.100 -3.090 -3.080",
    -2.00: "-3.128 -3.126 -3.117 -3.108 -3.100 -3.093 -3.084",
    -1.50: "-3.095 -3.119 -3.109 -3.100 -3.094 -3.091 -3.091",
    -1.00: "-3.049 -3.104 -3.097 -3.090 -3.083 -3.082 -3.091",
    -0.50: "-3.000 -3.083 -3.085 -3.079 -3.071 -3.070 -3.087",
    0.00: "-2.955 -3.055 -3.072 -3.069 -3.061 -3.056 -3.077",
    0.50: "-2.918 -3.024 -3.057 -3.062 -3.053 -3.045 -3.063",
    1.00: "-2.888 -2.994 -3.037 -3.053 -3.048 -3.038 -3.049",
}
# c_1, the log-likelihood, sigma2 and b_1.
TABLE_2 = {
    -2.50: "124.952 309.399 0.100 -1.000",
    -2.29: "84.230 309.609 0.100 -1.000",
    -2.25: "78.112 309.602 0.101 -1.000",
    -2.00: "48.654 309.070 0.101 -1.000",
    -1.50: "16.878 305.880 0.103 -0.840",
    -1.00: "5.363 301.346 0.108 -0.578",
    -0.50: "1.631 296.491 0.113 -0.274",
    0.00: "0.496 292.102 0.117",  # printed as 292.100; see the test below
    0.50: "0.154 288.432 0.122 0.221",
    1.00: "0.049 285.433 0.126 0.393",
}


@pytest.mark.parametrize("power", TABLE_1)
def test_table_1(power):
    fits = [cf.fit_gcm(shared("series_a"), order, power=power) for order in range(1, 8)]
    assert tuple((2 * fit.order - 2 * fit.loglike) / 197 for fit in fits) == printed(
        TABLE_1[power], 1
    )


@pytest.mark.parametrize("power", TABLE_2)
def test_table_2(power):
    fit = cf.fit_gcm(shared("series_a"), 1, power=power)
    row = (fit.model.cepstrum(1, power=power)[1], fit.loglike, fit.model.sigma2)
    assert (*row, *(fit.model.b[1:] if power else ())) == printed(TABLE_2[power], 1)


def test_table_2_at_power_zero_by_a_dense_solver():
    assert (dense.fit(shared("series_a"), 1, d=0).loglike,) == printed("292.102")


@pytest.mark.parametrize("criterion", ["aic", "bic"])
def test_series_a_picks_fractional_noise(criterion):
    fit = cf.fit_gcm(shared("series_a"), criterion)
    assert (fit.order, fit.model.b.tolist()) == (1, [1, -1])
    assert (fit.power, fit.loglike, fit.model.d) == printed("-2.29 309.6095 0.4371")


def test_tapered_ar4():
    y = cf.periodogram(shared("ar4_percival_walden"), taper=("dpss", 2))
    fits = [cf.fit_gcm(y, order, power=-1) for order in (4, 6, 7)]
    assert tuple(fits[0].model.b[1:]) == printed("-2.7487 3.7900 -2.6354 0.9204")
    assert tuple(fit.loglike for fit in fits) == printed("412.2665 414.4014 415.1615")


def test_southern_oscillation():
    fit = cf.fit_gcm(shared("soi_monthly"), 7)
    periods = np.arange(12, 200, 0.1)
    peak = periods[fit.model.spectrum(2 * np.pi / periods).argmax()]
    assert (fit.power, fit.loglike, peak) == printed("-2.52 -2713.207 47")


def test_a_maximum_at_the_level_of_rounding_has_converged():
    fit = cf.fit_gcm(shared("ar4_percival_walden"), 11, power=-3, taper=("dpss", 2))
    assert fit.converged
    assert fit.loglike == pytest.approx(367.838235, abs=1e-5)
