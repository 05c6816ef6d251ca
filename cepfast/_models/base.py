"""What every model gives, written once in terms of its poles and its short-memory part."""

from __future__ import annotations

import math
from abc import ABC, abstractmethod
from typing import TYPE_CHECKING, Any, ClassVar

import numpy as np

from cepfast._checks import whole_number
from cepfast._frozen import Frozen
from cepfast._models.poles import Cycle, Pole
from cepfast._series import finite_array
from cepfast._types import Floats

if TYPE_CHECKING:
    from numpy.typing import ArrayLike

FORMAT = 1


class Model(Frozen, ABC):
    """A spectral density, and all that follows from it. The base of `FEXP`.

    Attributes
    ----------
    d : float
        The memory at frequency zero.
    cycles : tuple of Cycle
        The other poles.
    """

    _kind: ClassVar[str]
    d: float
    cycles: tuple[Cycle, ...]

    @abstractmethod
    def _arguments(self) -> dict[str, Any]:
        """Return the constructor's arguments, as plain JSON."""

    @abstractmethod
    def _short_log_spectrum(self, freq: Floats) -> Floats:
        """Return ln 2 pi f without the poles, at a vector of frequencies."""

    @abstractmethod
    def _short_cepstrum(self, nlags: int) -> Floats:
        """Return the cepstrum without the poles, in a new array."""

    @property
    def _poles(self) -> list[Pole]:
        return [pole for pole in (Pole(0.0, self.d), *map(Pole.of, self.cycles)) if pole.d]

    def _log_spectrum(self, freq: Floats) -> Floats:
        """Return ln 2 pi f at a vector of frequencies."""
        total = self._short_log_spectrum(freq)
        for pole in self._poles:
            total += pole.d * pole.regressor(freq)
        return total

    def spectrum(self, freq: ArrayLike) -> Floats:
        """Return the spectral density f, whose integral over (-pi, pi) is the variance.

        Parameters
        ----------
        freq : array_like
            Frequencies in radians per observation, of any shape. On a pole the density is
            ``inf``, or 0 if its memory is negative.
        """
        freq = finite_array(freq, "freq")
        return density_from_log(self._log_spectrum(freq.ravel()), freq.shape)

    def cepstrum(self, nlags: int) -> Floats:
        """Return the Fourier coefficients of ln 2 pi f at lags 0..nlags, poles included."""
        nlags = whole_number(nlags, "nlags")
        total = self._short_cepstrum(nlags)
        for pole in self._poles:
            total += pole.d * pole.unit_cepstrum(nlags)
        return total

    @property
    def sigma2(self) -> float:
        """The variance of the one-step prediction error, exp(c0)."""
        with np.errstate(over="ignore"):
            return float(np.exp(self._short_cepstrum(0)[0]))

    def to_dict(self) -> dict[str, Any]:
        """Return plain JSON: ``"format"``, ``"kind"``, and the arguments by name."""
        return {"format": FORMAT, "kind": self._kind, **self._arguments()}

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Model) and self.to_dict() == other.to_dict()

    def __hash__(self) -> int:
        return hash((self._kind, self.d, self.cycles))

    def __repr__(self) -> str:
        shown = (f"{name}={_brief(value)}" for name, value in self._arguments().items())
        return f"{type(self).__name__}({', '.join(shown)})"


def density_from_log(log_power: Floats, shape: tuple[int, ...]) -> Floats:
    """Turn ln 2 pi f into f, in the shape of the frequencies asked for."""
    with np.errstate(over="ignore"):
        return np.exp(log_power.reshape(shape) - math.log(2 * math.pi))


def _brief(value: Any) -> str:
    if not isinstance(value, list):
        return f"{value:.6g}"
    items = [_brief(item) for item in value[:9]]
    if len(value) > 9:
        items[8] = f"... {len(value) - 8} more"
    return f"[{', '.join(items)}]"
