"""How many ordinates to pool."""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import Any

import numpy as np

from cepfast._statistics.periodogram import Periodogram
from cepfast._statistics.power_moments import checked_pool, least_pool, raw_periodogram


def pooled_periodogram(y: Any, powers: Sequence[float], pool: Any, nlags: int = 0) -> Periodogram:
    """Pool as asked: by a number, by the least that every power allows, or by the jackknife."""
    periodogram = raw_periodogram(y, min(powers))
    if isinstance(pool, str):
        if pool != "jackknife":
            raise ValueError(f"pool must be a whole number, None or 'jackknife', not {pool!r}.")
        count, least = len(periodogram.density), least_pool(min(powers))
        most = min(least + math.isqrt(count) // 2, count // max(8, nlags + 1))
        pools = np.unique(np.geomspace(least, max(least, most), 12).round()).astype(int).tolist()
        pool = min(
            pools, key=lambda m: sum(_jackknife_error(periodogram._pooled(m), p) for p in powers)
        )
    if 1 < periodogram.pool < least_pool(min(powers)):  # it cannot be pooled again
        checked_pool(periodogram.pool, min(powers))
    return periodogram._pooled(checked_pool(pool, min(powers), periodogram.pool))


def _jackknife_error(periodogram: Periodogram, power: float) -> float:
    """Return the mean squared error of the log power mean, by leaving out one block at a time."""
    density, count = periodogram.density, len(periodogram.density)
    if abs(power) < 1e-6:
        logs = np.log(np.maximum(density, np.finfo(float).tiny))
        return float(logs.var()) / max(count - 1, 1)
    terms = (density / (density.max() if power > 0 else density.min())) ** power
    others = np.maximum(terms.sum() - terms, 1e-300) / max(count - 1, 1)
    changes = np.log(others / terms.mean()) / power
    return float((count - 1) * changes.var() + ((count - 1) * changes.mean()) ** 2)
