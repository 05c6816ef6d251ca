"""The generalised autocovariances as the paper defines them."""

import numpy as np
from scipy.special import gamma

from support import dense


def unbiased_powers(y, power, pool):
    freq, density = dense.periodogram(y, pool=pool)
    return freq, (2 * np.pi * pool * density) ** power * gamma(pool) / gamma(pool + power)


def gacv(y, nlags, power, pool):
    freq, terms = unbiased_powers(y, power, pool)
    return np.cos(np.outer(np.arange(nlags + 1), freq)) @ terms / len(freq)


def excess(pool, p, q):
    return gamma(pool + p + q) * gamma(pool) / gamma(pool + p) / gamma(pool + q) - 1


def gacv_cov(y, nlags, p, q, pool):
    freq, terms = unbiased_powers(y, p + q, pool)
    cosines = np.cos(np.outer(np.arange(nlags + 1), freq))
    return excess(pool, p, q) * (cosines * terms) @ cosines.T / len(freq) ** 2
