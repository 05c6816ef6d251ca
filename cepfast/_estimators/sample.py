"""From a series and the options common to all estimators, to the ordinates that are fitted."""

from __future__ import annotations

import math
from collections.abc import Iterable, Sequence
from typing import Any, NamedTuple, TypedDict

import numpy as np

from cepfast._checks import listing, whole_number
from cepfast._series import center, real_vector
from cepfast._statistics.periodogram import NO_INDICES, Periodogram, transform
from cepfast._statistics.taper import Taper
from cepfast._types import Indices
from cepfast._warnings import CepfastWarning, ZeroOrdinateWarning

# In Fourier spacings: a period that was computed from a Fourier frequency lands well within it.
_ON_THE_POLE = 1e-6


class CommonOptions(TypedDict, total=False):
    """The keywords that every estimator takes."""

    max_order: int | None
    taper: Taper
    pool: int
    exclude: Iterable[int] | None


class Sample(NamedTuple):
    """A periodogram, and which of its ordinates are left out."""

    periodogram: Periodogram
    omitted: Indices  # positions in periodogram.density
    notes: tuple[str | CepfastWarning, ...]  # for the summary; the warnings are also given

    @property
    def count(self) -> int:  # type: ignore[override]
        """The ordinates, or blocks of them, that are fitted."""
        return len(self.periodogram.density) - len(self.omitted)


def prepare(y: Any, periods: Sequence[float], options: CommonOptions) -> Sample:
    """Apply the common options, other than `max_order`."""
    if not options.keys() <= CommonOptions.__optional_keys__:
        unknown = min(options.keys() - CommonOptions.__optional_keys__)
        known = listing(CommonOptions.__annotations__, most=20)
        raise TypeError(f"Unknown option {unknown!r}. Beside its own, an estimator takes {known}.")
    taper = options.get("taper")
    if not isinstance(y, Periodogram):
        y = transform(center(real_vector(y, "y")), taper)
    elif taper is not None:
        raise ValueError("A periodogram cannot be tapered; give taper to periodogram() instead.")
    if "pool" in options:
        y = y._pooled(options["pool"])
    exclude = options.get("exclude")
    if exclude is None and not periods and not len(y._zeros):
        return Sample(y, NO_INDICES, ())
    return _leave_out(y, periods, _fourier_indices(exclude, y.nobs))


def _fourier_indices(exclude: Any, nobs: int) -> Indices:
    if exclude is None:
        return NO_INDICES
    last = (nobs - 1) // 2
    listed = exclude if np.iterable(exclude) else [exclude]
    indices = [whole_number(j, "Each index in exclude", -(2**62), 2**62) for j in listed]
    if outside := [j for j in indices if not 1 <= j <= last]:
        raise ValueError(
            f"exclude holds {listing(outside)}, but the Fourier frequencies of {nobs} values "
            f"are j = 1..{last}."
        )
    return np.unique(np.array(indices, np.intp))


def _leave_out(periodogram: Periodogram, periods: Sequence[float], excluded: Indices) -> Sample:
    """Drop every block that holds an excluded ordinate, a pole or a zero."""
    pool, blocks = periodogram.pool, len(periodogram.density)
    with_blocks = "" if pool == 1 else f", with the rest of each block of {pool}"
    notes: list[str | CepfastWarning] = []
    if len(excluded):
        notes.append(f"Left out on request: j = {listing(excluded)}{with_blocks}.")
    left_out = [excluded]
    for period in periods:
        position = periodogram.nobs / period
        below, above = math.floor(position + _ON_THE_POLE), math.ceil(position - _ON_THE_POLE)
        if 1 <= below <= blocks * pool and (below - 1) // pool == (above - 1) // pool:
            left_out.append(np.array([below]))
            notes.append(f"Left out: j = {below}, at the pole of period {period:g}{with_blocks}.")
    zeros = np.setdiff1d(periodogram._zeros, np.concatenate(left_out))
    if len(zeros):
        left_out.append(zeros)
        notes.append(
            ZeroOrdinateWarning(
                f"Left out: j = {listing(zeros)}, where the periodogram is zero up to rounding, "
                f"as it is after removing seasonal means{with_blocks}. Name them in exclude if "
                "that is expected."
            )
        )
    omitted = np.unique((np.concatenate(left_out) - 1) // pool)
    return Sample(periodogram, omitted[omitted < blocks], tuple(notes))
