"""FEXP fits against the FFT, a dense Newton solver and three gamma regressions.

Each peer starts from the raw series, builds its design once, starts each order of a search from
the one before, and stops at the loosest tolerance that still matches cepfast to 1e-5.
"""

from functools import partial

import glum
import numpy as np
import scipy.linalg
import sklearn
import statsmodels.api as sm
from benchmarks.common import long_memory_series
from benchmarks.fexp import CASES
from sklearn.linear_model import GammaRegressor

import cepfast as cf
from peers.report import compare

# Time over the FFT's, at most; speed over scikit-learn's, at least.
TARGETS = dict(zip(CASES, [(4, 35), (60, 90), (3, 12), (3, 25), (None, None)], strict=True))


def design(y, order):
    """Return 2 pi I, and the columns 1, d's regressor, 2 cos w, ..., 2 cos Kw."""
    n = len(y)
    transform = np.fft.rfft(y)[1 : (n + 1) // 2]
    freq = 2 * np.pi / n * np.arange(1, (n + 1) // 2)
    rows = np.empty((order + 2, len(freq)))
    rows[0], rows[1], rows[2] = 1, -2 * np.log(2 * np.sin(freq / 2)), 2 * np.cos(freq)
    for k in range(2, order + 1):
        np.multiply(rows[2], rows[k], out=rows[k + 1])
        rows[k + 1] -= rows[k - 1] if k > 2 else 2
    return (transform.real**2 + transform.imag**2) / n, rows.T


def dense_newton(z, power, theta, tol):
    total = z.sum(axis=0)
    if theta is None:
        theta = np.linalg.solve(z.T @ z, z.T @ (np.log(power) + np.euler_gamma))
    for _ in range(50):
        root = np.sqrt(power * np.exp(z @ -theta))
        scaled = z * root[:, None]
        step = scipy.linalg.lapack.dposv(scaled.T @ scaled, root @ scaled - total)[1]
        theta = theta + step
        if np.abs(step).max() < tol:
            break
    return theta


def scikit_learn(solver, z, power, theta, tol):
    model = GammaRegressor(alpha=0, solver=solver, tol=tol, max_iter=1000, warm_start=True)
    if theta is not None:
        model.intercept_, model.coef_ = theta[0], theta[1:]
    with sklearn.config_context(assume_finite=True, skip_parameter_validation=True):
        model.fit(z[:, 1:], power)
    return np.r_[model.intercept_, model.coef_]


def with_glum(z, power, theta, tol):
    model = glum.GeneralizedLinearRegressor(
        family="gamma", link="log", alpha=0, solver="irls-ls", gradient_tol=tol, start_params=theta
    ).fit(z[:, 1:], power)
    return np.r_[model.intercept_, model.coef_]


def with_statsmodels(z, power, theta, tol):
    model = sm.GLM(power, z, family=sm.families.Gamma(sm.families.links.Log()), hasconst=True)
    return model.fit(start_params=theta, tol=tol, tol_criterion="params", scale=1.0).params


def fit_with(solve, y, order, tol):
    """Return c0, d, c1, ..., cK."""
    power, z = design(y, 30 if order == "aic" else order)
    if order != "aic":
        return solve(z, power, None, tol)
    theta, candidates = None, []
    for size in range(2, z.shape[1] + 1):
        theta = solve(z[:, :size], power, None if theta is None else np.append(theta, 0), tol)
        eta = z[:, :size] @ theta
        candidates.append((np.sum(eta + power * np.exp(-eta)) + size, theta))
    return min(candidates, key=lambda candidate: candidate[0])[1]


def tuned(solve, y, order):
    """Return the peer's job at its loosest adequate tolerance."""
    params = cf.fit_fexp(y, order).params
    expected = np.r_[params[0], params[-1], params[1:-1]]
    for tol in 10.0 ** -np.arange(2, 12):
        found = fit_with(solve, y, order, tol)
        if found.shape == expected.shape and np.abs(found - expected).max() < 1e-5:
            return partial(fit_with, solve, y, order, tol)
    raise AssertionError(f"{solve} does not reach cepfast's estimates")


def run():
    for title, (n, order) in CASES.items():
        y = long_memory_series(n)
        over_fft, over_sklearn = TARGETS[title]
        solvers = [partial(scikit_learn, name) for name in ("newton-cholesky", "lbfgs")]
        compare(
            f"FEXP, {title}",
            partial(cf.fit_fexp, y, order),
            costs={"numpy.fft.rfft": (partial(np.fft.rfft, y), over_fft)},
            peers={
                "dense NumPy Newton": (tuned(dense_newton, y, order), None),
                "scikit-learn": ([tuned(solve, y, order) for solve in solvers], over_sklearn),
                "glum": (tuned(with_glum, y, order), None),
                "statsmodels GLM": (tuned(with_statsmodels, y, order), None),
            },
        )
