"""Whittle's likelihood for any model, and numerical derivatives."""

import numpy as np


def whittle(model, fit):
    freq, density = fit.periodogram.freq[fit.used], fit.periodogram.density[fit.used]
    spectrum = model.spectrum(freq)
    return -fit.periodogram.pool * np.sum(np.log(spectrum) + density / spectrum)


def jacobian(function, x, step=1e-5):
    moves = step * np.eye(len(x))
    return np.array([(function(x + h) - function(x - h)) / (2 * step) for h in moves]).T


def hessian(function, x, step=1e-4):
    return jacobian(lambda at: jacobian(function, at, step), x, step)
