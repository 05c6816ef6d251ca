"""The periodogram and the FEXP fits, with a full design matrix."""

from types import SimpleNamespace

import numpy as np
from scipy.special import digamma, polygamma


def periodogram(y, taper=None, pool=1):
    n = len(y)
    h = np.ones(n) if taper is None else taper * np.sqrt(n / np.sum(taper**2))
    j = np.arange(1, (n - 1) // 2 // pool * pool + 1)
    density = np.abs(np.fft.fft(h * (y - np.mean(y)))[j]) ** 2 / (2 * np.pi * n)
    return (2 * np.pi * j / n).reshape(-1, pool).mean(1), density.reshape(-1, pool).mean(1)


def cosines(freq, order):
    return np.cos(np.outer(freq, np.arange(order + 1))) * np.r_[1, np.full(order, 2)]


def memory_column(freq):
    return -2 * np.log(np.abs(2 * np.sin(freq / 2)))


def cycle_column(freq, period):
    pole = 2 * np.pi / period
    return -2 * np.log(np.abs(4 * np.sin((freq + pole) / 2) * np.sin((freq - pole) / 2)))


def design(freq, order, d=None, periods=()):
    poles = [memory_column(freq)] * (d is None) + [cycle_column(freq, p) for p in periods]
    return np.column_stack([cosines(freq, order), *poles])


def fit(y, order, *, d=None, periods=(), method="whittle", taper=None, pool=1, exclude=()):
    freq, density = periodogram(y, taper, pool)
    dropped = [(j - 1) // pool for j in exclude if (j - 1) // pool < len(freq)]
    freq, power = np.delete(freq, dropped), 2 * np.pi * np.delete(density, dropped)
    z, offset = design(freq, order, d, periods), (d or 0) * memory_column(freq)

    def loglike(theta):
        eta = z @ theta + offset
        return -pool * np.sum(eta - np.log(2 * np.pi) + power * np.exp(-eta))

    theta = np.linalg.lstsq(z, np.log(power) - offset - digamma(pool) + np.log(pool))[0]
    cov = polygamma(1, pool) * np.linalg.inv(z.T @ z)
    for _ in range(200 * (method == "whittle")):
        ratio = power * np.exp(-z @ theta - offset)
        cov = np.linalg.inv(pool * z.T @ (z * ratio[:, None]))
        step = pool * cov @ (z.T @ (ratio - 1))
        if np.abs(step).max() < 1e-11:
            break
        with np.errstate(over="ignore"):
            while np.abs(step).max() > 1e-4 and not loglike(theta + step) > loglike(theta):
                step /= 2
        theta = theta + step
    if taper is not None:
        cov *= len(y) * np.sum(taper**4) / np.sum(taper**2) ** 2
    residuals = power * np.exp(-z @ theta - offset) - 1
    return SimpleNamespace(params=theta, cov=cov, loglike=loglike(theta), residuals=residuals)
