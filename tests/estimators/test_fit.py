import json
import pickle

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from scipy.stats import norm

import cepfast as cf

from support import dense
from support.data import fractional_noise_acov, gaussian_paths, noise, persistent

Y = persistent(800)
FIT = cf.fit_fexp(Y, 2, periods=[12.5])


@pytest.fixture(scope="module")
def paths():
    return gaussian_paths(fractional_noise_acov(0.3, 1023), 3000)


@pytest.mark.filterwarnings("ignore::cepfast.NonstationaryWarning")
@pytest.mark.parametrize("order", [0, 2])
@pytest.mark.parametrize(
    "options",
    [
        {},
        {"taper": np.hanning(1024)},
        {"taper": ("tukey", 0.2)},
        {"pool": 2},
        {"method": "regression"},
        {"method": "regression", "taper": np.hanning(1024)},
    ],
    ids=["plain", "hann", "tukey", "pooled", "regression", "tapered regression"],
)
def test_intervals_for_d_cover(paths, order, options):
    low, high = np.array([cf.fit_fexp(y, order, **options).conf_int()[-1] for y in paths]).T
    assert 0.92 <= np.mean((low < 0.3) & (high > 0.3)) <= 0.97


@pytest.mark.parametrize("taper", [None, "hann"])
@pytest.mark.parametrize("pool", [1, 4])
def test_regression_removes_the_bias_of_the_logarithm(taper, pool):
    fit = cf.fit_exp(noise(400_000), 0, method="regression", taper=taper, pool=pool)
    assert abs(fit.params[0]) < 0.025


def test_names_follow_the_parameters():
    assert FIT.param_names == ["c0", "c1", "c2", "d", "d[12.5]"]
    assert_array_equal(FIT.params, [*FIT.model.c, FIT.model.d, FIT.model.cycles[0].d])
    assert cf.fit_fexp(Y, 0, d=0.2).param_names == ["c0"]


@pytest.mark.parametrize(("n", "last"), [(50, 4), (200, 19), (800, 30)])
def test_default_search_range(n, last):
    assert_array_equal(cf.fit_exp(Y[:n]).selection["order"], np.arange(last + 1))


def test_a_periodogram_stands_for_its_series():
    direct = cf.fit_fexp(Y, taper="hann", pool=2, exclude=[3])
    for fit in (
        cf.fit_fexp(cf.periodogram(Y, taper="hann", pool=2), exclude=[3]),
        cf.fit_fexp(cf.periodogram(Y, taper="hann"), pool=2, exclude=[3]),
    ):
        assert_array_equal(fit.params, direct.params)
        assert_array_equal(fit.cov, direct.cov)


def test_conf_int():
    expected = np.column_stack(norm.interval(0.8, FIT.params, FIT.stderr))
    assert_allclose(FIT.conf_int(0.8), expected)
    with pytest.raises(ValueError, match="level must lie between 0 and 1"):
        FIT.conf_int(95)


def test_spectrum_interval_is_the_delta_method():
    freq = np.linspace(0.01, 3, 5000)
    z = dense.design(freq, 2, periods=[12.5])
    expected = norm.interval(0.9, z @ FIT.params, np.sqrt(np.sum(z @ FIT.cov * z, axis=1)))
    assert_allclose(FIT.spectrum_interval(freq, 0.9), np.exp(expected) / (2 * np.pi))


def test_spectrum_interval_on_a_pole_is_its_limit():
    assert FIT.conf_int()[3, 0] > 0 > FIT.conf_int()[4, 0]
    low, high = FIT.spectrum_interval([0, 2 * np.pi / 12.5])
    assert (low.tolist(), high.tolist()) == ([np.inf, 0], [np.inf, np.inf])
    assert cf.fit_fexp(Y, 1, d=0.3).spectrum_interval(0) == (np.inf, np.inf)


def test_cepstrum_interval_includes_the_poles():
    low, high = FIT.cepstrum_interval(5, 0.95)
    assert_allclose((low + high) / 2, FIT.model.cepstrum(5))
    for lag in (1, 5):
        gradient = np.array([0, lag == 1, 0, 1 / lag, 2 * np.cos(2 * np.pi * lag / 12.5) / lag])
        assert high[lag] - low[lag] == pytest.approx(
            3.919928 * (gradient @ FIT.cov @ gradient) ** 0.5
        )
    assert len(FIT.cepstrum_interval(0).low) == 1


def test_summary_shows_the_numbers():
    text = FIT.summary()
    row = next(line for line in text.splitlines() if line.startswith("d ")).split()[1:]
    d, stderr = FIT.params[3], FIT.stderr[3]
    expected = [d, stderr, d / stderr, 2 * norm.sf(d / stderr), *FIT.conf_int()[3]]
    assert [float(cell) for cell in row] == pytest.approx(expected, abs=5e-4)
    assert all(part in text for part in ("FEXP(2)", "std err", f"{FIT.aic:.3f}", "800"))
    assert max(map(len, text.splitlines())) <= 78
    assert repr(text) == str(text)


def test_to_dict_is_plain_json():
    saved = json.loads(json.dumps(FIT.to_dict(), allow_nan=False))
    assert saved["model"] == FIT.model.to_dict()
    assert (saved["nobs"], saved["order"], saved["converged"]) == (800, 2, True)
    assert saved["stderr"] == FIT.stderr.tolist()


def test_it_is_frozen_and_pickles_before_any_inference():
    copy = pickle.loads(pickle.dumps(cf.fit_fexp(Y, 2, periods=[12.5])))
    assert isinstance(copy, cf.Fit)
    assert copy.summary() == FIT.summary()
    with pytest.raises(AttributeError, match="read-only"):
        copy.order = 3
    for array in (copy.params, copy.stderr, copy.cov, copy.residuals):
        assert not array.flags.writeable


def test_what_a_fit_lacks_is_explained():
    with pytest.raises(TypeError, match="use fit_fexp"):
        cf.fit_exp(noise(200), 1, periods=[12])
    with pytest.raises(ValueError, match="power was given"):
        cf.fit_gcm(noise(200), 1, power=0).power_interval()
