"""Forecasts, interpolation and likelihoods by dense Gaussian algebra."""

import numpy as np
from scipy.linalg import cho_factor, cho_solve, toeplitz


def condition(acov, y):
    """Return the means and standard errors at the NaNs of a zero-mean y."""
    covariance, gaps = toeplitz(acov[: len(y)]), np.isnan(y)
    cross = covariance[~gaps][:, gaps]
    weights = cho_solve(cho_factor(covariance[~gaps][:, ~gaps]), cross)
    return weights.T @ y[~gaps], np.sqrt(acov[0] - np.sum(weights * cross, axis=0))


def condition_integrated(acov, filter_, y, drift=0.0):
    """Do the same where filter(B) y has these autocovariances and a mean, and y[0..] is known."""
    known, n = len(filter_) - 1, len(y)
    matrix = toeplitz(np.pad(filter_, (0, n - len(filter_))), np.zeros(n))
    matrix[:known] = np.eye(known, n)
    integral = np.linalg.inv(matrix)[known:]
    mean = integral @ np.r_[y[:known], np.full(n - known, drift)]
    covariance = integral[:, known:] @ toeplitz(acov[: n - known]) @ integral[:, known:].T
    gaps = np.isnan(y[known:])
    weights = np.linalg.solve(covariance[~gaps][:, ~gaps], covariance[~gaps][:, gaps])
    variances = np.diag(covariance[gaps][:, gaps] - covariance[gaps][:, ~gaps] @ weights)
    return mean[gaps] + weights.T @ (y[known:] - mean)[~gaps], np.sqrt(variances)
