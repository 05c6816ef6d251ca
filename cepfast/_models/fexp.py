"""The exponential model (Bloomfield 1973) and its fractional form (Beran 1993)."""

from __future__ import annotations

from collections.abc import Iterable
from typing import TYPE_CHECKING, Any

import numpy as np

from cepfast._checks import real_number
from cepfast._frozen import read_only
from cepfast._models.base import Model
from cepfast._models.poles import checked_cycles
from cepfast._native import cosines
from cepfast._series import finite_vector
from cepfast._types import Floats

if TYPE_CHECKING:
    from numpy.typing import ArrayLike


class FEXP(Model):
    """A log-spectrum that is a short cosine series, plus poles.

    ``ln 2 pi f(w) = c0 + 2 sum_k c_k cos(k w) - 2 d ln|2 sin(w / 2)|``, and each cycle at
    frequency v adds ``-2 d ln|4 sin((w + v) / 2) sin((w - v) / 2)|``. With no pole it is EXP.

    Parameters
    ----------
    c : array_like
        The short-memory cepstrum c0..cK, where ``c0 = ln(sigma2)``.
    d : float
        The memory at frequency zero.
    cycles : sequence of (period, d)
        Gegenbauer cycles. A period is in observations, and at least 2.

    Examples
    --------
    >>> cf.FEXP([0.0, 0.5], d=0.3).cepstrum(3)
    array([0.  , 0.8 , 0.15, 0.1 ])
    """

    _kind = "fexp"
    c: Floats

    def __init__(
        self, c: ArrayLike, *, d: float = 0.0, cycles: Iterable[tuple[float, float]] = ()
    ) -> None:
        self.__dict__.update(
            c=read_only(finite_vector(c, "c").copy()),
            d=real_number(d, "d"),
            cycles=checked_cycles(cycles),
        )

    def _arguments(self) -> dict[str, Any]:
        return {"c": self.c.tolist(), "d": self.d, "cycles": [list(c) for c in self.cycles]}

    def _short_log_spectrum(self, freq: Floats) -> Floats:
        return cosines.series(np.cos(freq), np.concatenate([self.c[:1], 2 * self.c[1:]]))

    def _short_cepstrum(self, nlags: int) -> Floats:
        cepstrum = np.zeros(nlags + 1)
        cepstrum[: len(self.c)] = self.c[: nlags + 1]
        return cepstrum
