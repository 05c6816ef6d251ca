import importlib.util
import re
import sysconfig
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

import cepfast as cf

from support.building import CLIENTS, meson
from support.data import ROOT, fractional_noise_acov, persistent

PROJECT = """
project('client', 'c', 'cython', default_options: ['buildtype=plain'])
import('python').find_installation().extension_module('cython_client', 'cython_client.pyx')
"""
NOBS = 600
DENSITY = cf.periodogram(persistent(NOBS)).density


@pytest.fixture(scope="module")
def client(tmp_path_factory):
    folder = tmp_path_factory.mktemp("cython")
    page = (ROOT / "docs" / "native.md").read_text(encoding="utf-8")
    example = re.search(r"^```cython\n(.*?)^```", page, re.M | re.S)[1]
    source = (CLIENTS / "cython_client.pyx").read_text()
    (folder / "cython_client.pyx").write_text(f"{source}\n{example}")
    (folder / "meson.build").write_text(PROJECT)
    meson("setup", folder / "build", folder)
    meson("compile", "-C", folder / "build")
    path = folder / "build" / f"cython_client{sysconfig.get_config_var('EXT_SUFFIX')}"
    spec = importlib.util.spec_from_file_location("cython_client", path)
    module = importlib.util.module_from_spec(spec)
    spec.loader.exec_module(module)
    return module


@pytest.mark.parametrize(
    ("name", "arguments"),
    [
        ("cepstrum_to_ma", ([9, 0.5, -0.2], 40)),
        ("cepstrum_to_ar", ([9, 0.5, -0.2], 40)),
        ("cepstrum_to_ar", ([9], 0)),
        ("ma_to_cepstrum", ([-2, 0.5, 0.3], 40)),
        ("series_power", ([2, -1, 0.3], -0.4, 40)),
        ("series_power", ([-2, 1], -3, 40)),
        ("series_power", ([0.1, 3, 1], 5, 40)),
        ("series_power", ([0, 1, 2], 6, 8)),
        ("series_power", ([0, 1], 0, 3)),
        ("pacf_to_ar", ([0.5, -0.3, 1],)),
        ("pacf_to_ar", ([],)),
        ("ar_to_pacf", ([0.5, -0.3, 0.1],)),
        ("ar_to_pacf", ([],)),
    ],
)
def test_recursions_match_python(client, name, arguments):
    status, values = getattr(client, name)(*arguments)
    assert status == client.OK
    assert_allclose(values, getattr(cf.kernels, name)(*arguments), rtol=1e-14)


def test_levinson_finds_the_pacf_of_fractional_noise(client):
    acov = fractional_noise_acov(0.3, 50)
    status, ar, pacf, variances = client.levinson(acov)
    assert status == client.OK
    assert_allclose(pacf, 0.3 / (np.arange(1, 51) - 0.3), rtol=1e-11)
    assert_array_equal(ar, cf.kernels.levinson(acov).ar)
    assert_array_equal(variances, cf.kernels.levinson(acov).variances)


@pytest.mark.parametrize("poles", [{}, {"d": 0.0}, {"d": 0.2}, {"periods": [12, 7.3]}])
@pytest.mark.parametrize(
    ("order", "search"),
    [(3, (3, 3, 2)), ("aic", (0, 30, 2)), ("bic", (0, 30, np.log(len(DENSITY))))],
)
def test_the_fit_matches_python(client, order, search, poles):
    fit = cf.fit_fexp(persistent(NOBS), order, **poles)
    status, chosen, params, loglike = client.fit_fexp(DENSITY, NOBS, *search, **poles)
    assert (status, chosen, loglike) == (client.OK, fit.order, fit.loglike)
    assert_array_equal(params, fit.params)


def test_the_manuals_example(client):
    assert client.memory(DENSITY, NOBS) == cf.fit_fexp(persistent(NOBS)).model.d


def test_zeros_are_left_out(client):
    density = DENSITY.copy()
    density[[4, 100]] = 0
    fit = cf.fit_fexp(persistent(NOBS), 2, exclude=[5, 101])
    assert_allclose(client.fit_fexp(density, NOBS, 2, 2)[2], fit.params, rtol=1e-10)


@pytest.mark.parametrize("unit", [1e-290, 1e290])
def test_units_move_the_intercept_alone(client, unit):
    expected = client.fit_fexp(DENSITY, NOBS, 2, 2)[2] + [np.log(unit), 0, 0, 0]
    assert_allclose(client.fit_fexp(DENSITY * unit, NOBS, 2, 2)[2], expected, rtol=1e-10)


@pytest.mark.parametrize(
    ("status", "name", "arguments"),
    [
        ("INVALID", "cepstrum_to_ma", ([], 3)),
        ("INVALID", "cepstrum_to_ma", ([0, 1], -1)),
        ("INVALID", "cepstrum_to_ar", ([0, np.nan], 3)),
        ("INVALID", "ma_to_cepstrum", ([0, 1], 3)),
        ("INVALID", "series_power", ([-1, 1], 0.5, 3)),
        ("INVALID", "series_power", ([0, 1], -1, 3)),
        ("INVALID", "series_power", ([1, 1], np.inf, 3)),
        ("INVALID", "levinson", ([1, np.inf],)),
        ("INVALID", "pacf_to_ar", ([1.01],)),
        ("INVALID", "ar_to_pacf", ([np.nan],)),
        ("INVALID", "fit_fexp", (np.zeros(299), NOBS)),
        *[
            ("INVALID", "fit_fexp", (np.r_[value, DENSITY[1:]], NOBS))
            for value in (-1, np.nan, np.inf, 1e-250)
        ],
        ("INVALID", "fit_fexp", (DENSITY[:7], 15)),
        ("INVALID", "fit_fexp", ([], 1)),
        ("INVALID", "fit_fexp", (DENSITY, NOBS, -1, 2)),
        ("INVALID", "fit_fexp", (DENSITY, NOBS, 3, 2)),
        ("INVALID", "fit_fexp", (np.ones(5000), 10001, 0, 1001)),
        ("INVALID", "fit_fexp", (DENSITY, NOBS, 0, 2, np.nan)),
        ("INVALID", "fit_fexp", (DENSITY, NOBS, 0, 2, 2, 5.5)),
        ("INVALID", "fit_fexp", (DENSITY, NOBS, 0, 2, 2, None, [1.9])),
        ("SINGULAR", "fit_fexp", (DENSITY, NOBS, 0, 2, 2, None, [7.3, 7.3])),
        ("SINGULAR", "fit_fexp", (DENSITY * (np.arange(299) < 40), NOBS, 0, 20)),
        ("SINGULAR", "levinson", ([0, 0],)),
        ("SINGULAR", "levinson", ([1, 0.9, 0],)),
        ("SINGULAR", "ar_to_pacf", ([0.6, 0.6],)),
        ("OVERFLOW", "cepstrum_to_ma", ([0, 1e200], 3)),
        ("OVERFLOW", "ma_to_cepstrum", ([1, 10], 400)),
        ("OVERFLOW", "series_power", ([10, 1], 400, 3)),
    ],
)
def test_failures_are_statuses(client, status, name, arguments):
    assert getattr(client, name)(*arguments)[0] == getattr(client, status)


def test_each_status_has_its_own_message(client):
    assert len({client.status_message(status) for status in range(client.NOT_CONVERGED + 2)}) == 7


def test_threads_do_not_disturb_each_other(client):
    def fit(seed):
        return client.fit_fexp(cf.periodogram(persistent(4000, seed=seed)).density, 4000, 0, 30)[3]

    with ThreadPoolExecutor(4) as pool:
        assert list(pool.map(fit, range(40))) == list(map(fit, range(40)))
