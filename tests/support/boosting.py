"""Boosting's rule, with every candidate's deviance evaluated at every step."""

import numpy as np


def boost(z, power, steps, rate, start):
    """Return the path, df and deviance, for a design whose first column is the constant."""
    path, df = np.zeros((steps + 1, z.shape[1])), np.ones(steps + 1)
    path[0, 0] = start
    rows, totals, squares = np.ascontiguousarray(z.T), z.sum(axis=0), np.ascontiguousarray(z.T**2)
    ratio = power * np.exp(-start)
    for m in range(steps):
        curvature = squares @ ratio
        alpha = (rows @ ratio - totals) / curvature
        with np.errstate(over="ignore"):
            best = np.argmin(alpha * totals + np.exp(-alpha[:, None] * rows) @ ratio)
        path[m + 1] = path[m]
        path[m + 1, best] += rate * alpha[best]
        df[m + 1] = df[m] + rate * squares[best].sum() / curvature[best]
        ratio = ratio * np.exp(-rate * alpha[best] * rows[best])
    eta = path @ rows
    return path, df, 2 * np.sum(eta + power * np.exp(-eta), axis=1)
