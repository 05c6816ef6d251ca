import numpy as np
import pytest
from numpy.testing import assert_allclose

import cepfast as cf

from support import dense
from support.data import noise, persistent

Y = persistent(800, d=0.1, ar=0.7)


@pytest.mark.kernel
@pytest.mark.filterwarnings("ignore::cepfast.NonstationaryWarning")
@pytest.mark.parametrize(("d", "pool", "smoothness"), [(0, 1, 2), (None, 1, 1), (0.2, 3, 0.5)])
@pytest.mark.parametrize("penalty", [1e-3, 2, 1e7])
def test_it_minimises_the_penalised_likelihood(d, pool, smoothness, penalty):
    fit = cf.fit_penalized(Y, 25, penalty=penalty, smoothness=smoothness, d=d, pool=pool)
    z = dense.design(fit.periodogram.freq, 25, d)
    ridge = np.diag(2 * penalty * np.r_[0, np.arange(1, 26) ** (2 * smoothness), [0] * (d is None)])
    hessian = pool * z.T @ (z * (1 + fit.residuals)[:, None])
    cov = np.linalg.inv(hessian + ridge)
    assert np.abs(cov @ (pool * z.T @ fit.residuals - ridge @ fit.params)).max() < 1e-8
    assert_allclose(fit.cov, cov, atol=1e-10)
    assert fit.df == pytest.approx(np.trace(cov @ hessian), rel=1e-4)
    spectrum = fit.model.spectrum(fit.periodogram.freq)
    assert fit.loglike == pytest.approx(-pool * np.sum(np.log(spectrum) + 1 + fit.residuals))
    assert fit.aic == pytest.approx(-2 * fit.loglike + 2 * fit.df)


def test_wahbas_filter():
    shrink = 1 / (1 + 0.01 * np.arange(21) ** 4)
    fit = cf.fit_penalized(Y, 20, penalty=0.01, method="regression")
    assert_allclose(fit.params, shrink * dense.fit(Y, 20, d=0, method="regression").params)
    assert fit.df == pytest.approx(shrink.sum())


def test_wahbas_filter_with_memory_is_a_partial_spline():
    freq, density = dense.periodogram(Y)
    x, z, target = dense.cosines(freq, 20), dense.memory_column(freq), np.log(2 * np.pi * density)
    smoother = x / (1 + 0.01 * np.arange(21) ** 4) @ np.linalg.pinv(x)
    left = np.eye(len(z)) - smoother
    fit = cf.fit_penalized(Y, 20, penalty=0.01, method="regression", d=None)
    assert fit.model.d == pytest.approx(z @ left @ target / (z @ left @ z))
    assert fit.df == pytest.approx(
        np.trace(smoother + left @ np.outer(z, z) @ left / (z @ left @ z))
    )


@pytest.mark.parametrize("method", ["whittle", "regression"])
def test_no_penalty_is_the_plain_fit(method):
    fit = cf.fit_penalized(Y, 6, penalty=0, method=method, d=None)
    plain = cf.fit_fexp(Y, 6, method=method)
    assert_allclose([fit.params, fit.stderr], [plain.params, plain.stderr], atol=1e-8)
    assert fit.df == pytest.approx(8)


@pytest.mark.parametrize("method", ["whittle", "regression"])
def test_the_chosen_penalty_is_nearly_the_best(method):
    truth = cf.ARFIMA([1.2, -0.6])
    freq = np.linspace(0, np.pi, 100)

    def error(fit):
        return np.mean(np.log(fit.model.spectrum(freq) / truth.spectrum(freq)) ** 2)

    paths = truth.simulate(1000, size=30, rng=0)
    fits = [cf.fit_penalized(y, 40, method=method) for y in paths]
    fixed = [
        np.mean([error(cf.fit_penalized(y, 40, penalty=penalty, method=method)) for y in paths])
        for penalty in fits[0].selection["penalty"][::3]
    ]
    assert np.mean([error(fit) for fit in fits]) < 1.35 * min(fixed)
    assert np.median([cf.fit_penalized(noise(500, k), method=method).df for k in range(21)]) < 2
    assert f"{fits[0].df:.1f} degrees of freedom" in fits[0].summary()


def test_scale_moves_only_c0():
    assert_allclose(
        cf.fit_penalized(1e50 * Y).params[1:], cf.fit_penalized(Y).params[1:], atol=1e-10
    )


@pytest.mark.parametrize("options", [{"penalty": -1}, {"smoothness": -1}, {"method": "ridge"}])
def test_bad_options_are_named(options):
    with pytest.raises(ValueError, match=next(iter(options))):
        cf.fit_penalized(Y, **options)
