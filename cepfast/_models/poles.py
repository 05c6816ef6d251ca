"""The long-memory factors of a spectrum: a pole at frequency zero, and Gegenbauer cycles."""

from __future__ import annotations

import math
from collections.abc import Iterable
from typing import Any, NamedTuple

import numpy as np

from cepfast._checks import distinct_periods, real_number
from cepfast._types import Floats


class Cycle(NamedTuple):
    """A pole of the spectrum at a period, in observations, with memory ``d``."""

    period: float
    d: float


def checked_cycles(cycles: Iterable[Any]) -> tuple[Cycle, ...]:
    """Check a sequence of (period, d) pairs."""
    try:
        pairs = [(period, d) for period, d in cycles]
    except (TypeError, ValueError):
        raise TypeError(
            f"cycles must be (period, d) pairs, such as [(12, 0.3)], not {cycles!r}."
        ) from None
    periods = distinct_periods(period for period, _ in pairs)
    memories = [real_number(d, "A cycle's d") for _, d in pairs]
    return tuple(map(Cycle, periods, memories))


class Pole(NamedTuple):
    """The factor ``|1 - B|**(-2d)`` at frequency 0, else ``|1 - 2 cos(freq) B + B**2|**(-2d)``."""

    freq: float
    d: float

    @classmethod
    def of(cls, cycle: Cycle) -> Pole:
        """Place a cycle on the frequency axis."""
        return cls(2 * math.pi / cycle.period, cycle.d)

    @property
    def exponent(self) -> float:
        """The spectrum goes as distance**(-2 exponent); at period 2 a cycle's two roots meet."""
        return 2 * self.d if self.freq == math.pi else self.d

    def regressor(self, freq: Floats) -> Floats:
        """Return the derivative of the log-spectrum in d, which is infinite on the pole."""
        gain = 2 * np.sin((freq - self.freq) / 2)
        if self.freq:
            gain *= 2 * np.sin((freq + self.freq) / 2)
        with np.errstate(divide="ignore"):
            regressor: Floats = -2 * np.log(np.abs(gain))
        return regressor

    def unit_cepstrum(self, nlags: int) -> Floats:
        """Return the derivative of the cepstrum in d."""
        lags = np.arange(1.0, nlags + 1)
        return np.concatenate([[0.0], (2 * np.cos(self.freq * lags) if self.freq else 1) / lags])
