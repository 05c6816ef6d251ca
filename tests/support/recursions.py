"""The recursions, a term at a time."""

import numpy as np


def series_exp(c, nlags):
    psi = [1.0]
    for j in range(1, nlags + 1):
        psi.append(sum(k * c[k] * psi[j - k] for k in range(1, min(j + 1, len(c)))) / j)
    return np.array(psi)


def series_power(a, power, nlags):
    y = [a[0] ** power]
    for j in range(1, nlags + 1):
        terms = ((k * (power + 1) - j) * a[k] * y[j - k] for k in range(1, min(j + 1, len(a))))
        y.append(sum(terms) / (j * a[0]))
    return np.array(y)


def durbin(acov):
    ar, pacf, variances = np.empty(0), [], [acov[0]]
    for k in range(1, len(acov)):
        pacf.append((acov[k] - ar @ acov[k - 1 : 0 : -1]) / variances[-1])
        ar = np.append(ar - pacf[-1] * ar[::-1], pacf[-1])
        variances.append(variances[-1] * (1 - pacf[-1] ** 2))
    return ar, np.array(pacf), np.array(variances)
