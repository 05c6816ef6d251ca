"""EXP and FEXP by Whittle's likelihood or by log-periodogram regression."""

from __future__ import annotations

import math
from collections.abc import Iterable
from functools import cached_property
from typing import TYPE_CHECKING, Any, Unpack

import numpy as np

from cepfast._checks import distinct_periods, one_of, real_number
from cepfast._estimators.doubts import NONSTATIONARY, memory_doubts, not_converged
from cepfast._estimators.fit import Fit, inverse
from cepfast._estimators.orders import Orders, candidate_orders, penalty
from cepfast._estimators.sample import CommonOptions, Sample, prepare
from cepfast._models.fexp import FEXP
from cepfast._models.poles import Cycle, Pole
from cepfast._native.fexp import Problem
from cepfast._native.runtime import SingularError
from cepfast._statistics.periodogram import Periodogram
from cepfast._statistics.taper import gamma_shape
from cepfast._types import Floats
from cepfast._warnings import CepfastWarning, ConvergenceWarning

if TYPE_CHECKING:
    from numpy.typing import ArrayLike

MAX_ITERATIONS = 200
MAX_FIXED_D = 5
_NO_PERIODS = np.empty(0)


def fit_exp(
    y: ArrayLike | Periodogram,
    order: int | str = "aic",
    *,
    method: str = "whittle",
    **common: Unpack[CommonOptions],
) -> Fit[FEXP]:
    """Fit a short-memory spectrum whose logarithm is a cosine series: `fit_fexp` with ``d=0``.

    Examples
    --------
    >>> cf.fit_exp(cf.datasets.sunspots(), "bic").param_names[:3]
    ['c0', 'c1', 'c2']
    """
    return fit_fexp(y, order, d=0.0, periods=(), method=method, **common)


def fit_fexp(
    y: ArrayLike | Periodogram,
    order: int | str = "aic",
    *,
    d: float | None = None,
    periods: Iterable[float] | float = (),
    method: str = "whittle",
    **common: Unpack[CommonOptions],
) -> Fit[FEXP]:
    """Fit the long-memory exponential model `FEXP`.

    Parameters
    ----------
    y : array_like or Periodogram
        A real series without gaps.
    order : int, "aic" or "bic"
        The number K of cosines, at most 1000, or the criterion that chooses it.
    d : float, optional
        Fixes the memory at frequency zero, between -5 and 5. By default it is estimated.
    periods : sequence of float
        Adds a Gegenbauer cycle at each period, and estimates its memory.
    method : "whittle" or "regression"
        Maximise Whittle's likelihood, or regress the log-periodogram by least squares.
    **common
        max_order : int, optional
            The highest order searched; by default min(30, N // 5) for N ordinates.
        taper, pool
            As in `periodogram`.
        exclude : sequence of int
            Indices j, from 1, of Fourier frequencies to leave out.

    Returns
    -------
    Fit
        Its `params` are c0..cK, then d if it was estimated, then each cycle's d.

    Warns
    -----
    NonstationaryWarning, ZeroOrdinateWarning, ConvergenceWarning

    Examples
    --------
    >>> fit = cf.fit_fexp(cf.datasets.nile(), 0)
    >>> print(f"d = {fit.model.d:.2f} ({fit.stderr[-1]:.2f})")
    d = 0.42 (0.09)
    """
    regression = one_of(method, "method", ("whittle", "regression")) == "regression"
    d, periods = fixed_memory(d), cycle_periods(periods)
    sample = prepare(y, periods, common)
    orders = candidate_orders(
        order, common.get("max_order"), sample, 1 + (d is None) + len(periods)
    )
    return FexpFit(sample, orders, d, periods, regression)._warned()


def fixed_memory(d: Any) -> float | None:
    """Check the option `d`."""
    if d is not None and abs(d := real_number(d, "d")) > MAX_FIXED_D:
        raise ValueError(f"d must lie between -{MAX_FIXED_D} and {MAX_FIXED_D}, not {d:g}.")
    return d  # type: ignore[no-any-return]


def cycle_periods(periods: Any) -> tuple[float, ...]:
    """Check the option `periods`, which may be a single number."""
    if periods is None or (type(periods) is tuple and not periods):
        return ()
    several = np.iterable(periods) and not isinstance(periods, str)
    return distinct_periods(periods if several else [periods])


def log_moments(periodogram: Periodogram) -> tuple[float, float]:
    """Return the mean of ln(I / f), and its variance before a taper's inflation."""
    if periodogram.pool == 1:
        return -np.euler_gamma, math.pi**2 / 6
    from scipy.special import digamma, polygamma

    shape = gamma_shape(periodogram._taper, periodogram.pool)
    return float(digamma(shape)) - math.log(shape), float(polygamma(1, periodogram.pool))


class FexpFit(Fit[FEXP]):
    """Runs the fit. Only what C returns is stored; even the model is built on demand."""

    _fixed_d: float | None
    _periods: tuple[float, ...]
    _regression: bool
    _least_order: int
    _loglikes: Floats

    def __init__(
        self,
        sample: Sample,
        orders: Orders,
        d: float | None,
        periods: tuple[float, ...],
        regression: bool,
    ) -> None:
        least, most, criterion = orders
        # Whittle's iteration resets the intercept of its start, and so needs no bias.
        bias = log_moments(sample.periodogram)[0] if regression else 0.0
        try:
            order, params, loglikes, iterations, converged, failures = _problem(
                sample, d, periods
            ).fit(least, most, penalty(criterion, sample), regression, bias, MAX_ITERATIONS)
        except SingularError:
            raise ValueError(
                f"The {sample.count} ordinates in use cannot tell apart the parameters of order "
                f"{least}. Lower the order, exclude fewer frequencies, or drop a cycle that is "
                "close to another or longer than the series."
            ) from None
        self.__dict__.update(
            order=order,
            params=params,
            loglike=loglikes.item(order - least),
            converged=converged and not failures,
            iterations=iterations,
            _sample=sample,
            _criterion=criterion,
            _notes=sample.notes,
            _fixed_d=d,
            _periods=periods,
            _regression=regression,
            _least_order=least,
            _loglikes=loglikes,
        )
        troubled = failures or not converged or len(loglikes) <= most - least
        if troubled or periods or (d is None and params.item(-1) >= NONSTATIONARY):
            self.__dict__["_notes"] += tuple(self._doubts(most, converged, failures))

    def _doubts(self, max_order: int, converged: bool, failures: int) -> list[CepfastWarning]:
        doubts = memory_doubts(self.model.d if self._fixed_d is None else None, self.model.cycles)
        if not converged:
            doubts.append(not_converged(self.iterations))
        elif failures:
            doubts.append(
                ConvergenceWarning(
                    f"The fit did not converge at {failures} of the other orders, so their "
                    "likelihoods are too low and the order chosen may not be the best."
                )
            )
        if (last := self._least_order + len(self._loglikes) - 1) < max_order:
            doubts.append(
                ConvergenceWarning(
                    f"The search stopped at order {last}: the frequencies in use cannot tell "
                    f"higher ones apart. Set max_order={last}, or leave out fewer frequencies."
                )
            )
        return doubts

    @cached_property
    def model(self) -> FEXP:
        """The fitted `FEXP`."""
        memories = self.params[self.order + 1 :].tolist()
        d = memories.pop(0) if self._fixed_d is None else self._fixed_d
        return FEXP(self.params[: self.order + 1], d=d, cycles=map(Cycle, self._periods, memories))

    @property
    def param_names(self) -> list[str]:
        """c0..cK, then d if it was estimated, then d[period] for each cycle."""
        memory = ["d"] if self._fixed_d is None else []
        cycles = [f"d[{period:g}]" for period in self._periods]
        return [f"c{k}" for k in range(self.order + 1)] + memory + cycles

    @property
    def selection(self) -> dict[str, np.ndarray[Any, Any]]:
        """A row for each order."""
        orders = self._least_order + np.arange(len(self._loglikes))
        criteria = self._criteria(self._loglikes, orders + len(self.params) - self.order)
        return {"order": orders, "loglike": self._loglikes.copy(), **criteria}

    @property
    def _label(self) -> str:
        return f"{'EXP' if self._fixed_d == 0 and not self._periods else 'FEXP'}({self.order})"

    @property
    def _method(self) -> str:
        return "log-periodogram regression" if self._regression else "Whittle likelihood"

    @property
    def _free_poles(self) -> list[Pole]:
        at_zero = [Pole(0.0, self.model.d)] if self._fixed_d is None else []
        return at_zero + [Pole.of(cycle) for cycle in self.model.cycles]

    def _untapered_cov(self) -> Floats:
        problem = _problem(self._sample, self._fixed_d, self._periods)
        if self._regression:
            return log_moments(self.periodogram)[1] * inverse(problem.information(self.order, None))
        return inverse(self.periodogram.pool * problem.information(self.order, self.params))

    def _log_spectrum_gradient(self, freq: Floats) -> Floats:
        cosines = 2 * np.cos(np.outer(freq, np.arange(1, self.order + 1)))
        poles = [pole.regressor(freq) for pole in self._free_poles]
        return np.column_stack([np.ones(len(freq)), cosines, *poles])

    def _cepstrum_gradient(self, nlags: int) -> Floats:
        poles = [pole.unit_cepstrum(nlags) for pole in self._free_poles]
        return np.column_stack([np.eye(nlags + 1, self.order + 1), *poles])


def _problem(sample: Sample, d: float | None, periods: tuple[float, ...]) -> Problem:
    periodogram = sample.periodogram
    return Problem(
        periodogram.density,
        periodogram.nobs,
        periodogram.pool,
        sample.omitted,
        d,
        np.array(periods) if periods else _NO_PERIODS,
    )
