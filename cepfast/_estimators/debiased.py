"""EXP and FEXP for a series with gaps, by the debiased Whittle likelihood."""

from __future__ import annotations

import math
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from cepfast._estimators.cepstral_fit import CepstralFit
from cepfast._estimators.doubts import convergence_doubts
from cepfast._estimators.fit import inverse
from cepfast._estimators.gaps import Sampling, structure
from cepfast._estimators.orders import Orders, penalty
from cepfast._estimators.sample import Sample
from cepfast._frozen import read_only
from cepfast._models.fexp import FEXP
from cepfast._plots.figures import Axes
from cepfast._statistics.residuals import Residuals
from cepfast._types import Floats

MAX_ITERATIONS = 100
_MEMORY_STEP = 1e-5


class _Point(NamedTuple):
    params: Floats  # of the differenced series, with c0 at its best
    loglike: float
    covariances: Floats  # at c0 = 0, to the order's lags beyond the series
    expected: Floats
    iterations: int = 0
    converged: bool = False


class _Likelihood:
    """Whittle's likelihood with the periodogram's expectation in place of the spectrum."""

    def __init__(self, sample: Sample, d: float | None, periods: tuple[float, ...]) -> None:
        periodogram = sample.periodogram
        used = ~np.isin(np.arange(len(periodogram.density)), sample.omitted)
        self.sampling = Sampling(periodogram, np.asarray(sample.observed), used)
        self.density, self.periods = periodogram.density[used], periods
        self.d = d - sample.differences if d else d
        self.n_poles = (d is None) + len(periods)

    def model(self, params: Floats) -> FEXP:
        """Return the model of the differenced series, with unit innovation variance."""
        c, memories = np.split(params, [len(params) - self.n_poles])
        cycles = zip(self.periods, memories[self.d is None :], strict=True)
        return FEXP(np.append(0, c[1:]), d=memories[0] if self.d is None else self.d, cycles=cycles)

    def _covariances(self, params: Floats) -> Floats:
        return structure(self.model(params)._shape, self.sampling.nobs + len(params))

    def at(self, params: Floats) -> _Point | None:
        """Evaluate a point; None if its expectation does not exist or is lost in rounding."""
        shape = self.model(params)._shape
        limits = [(pole.exponent, 0.499 if pole.freq else 1.499) for pole in shape.poles]
        if np.abs(params[1:]).sum() > 100 or any(not -3 < d < limit for d, limit in limits):
            return None
        covariances = self._covariances(params)
        expected = self.sampling.expected(covariances[None, : self.sampling.nobs])[0]
        if not expected.min() > 0:
            return None
        scale = float(np.mean(self.density / expected))
        loglike = -self.sampling.pool * float(np.sum(np.log(scale * expected) + 1))
        return _Point(
            np.append(math.log(scale), params[1:]), loglike, covariances, scale * expected
        )

    def gradient(self, point: _Point) -> Floats:
        """Return the derivatives of the expectation's logarithm, a row for each parameter."""
        nobs, size = self.sampling.nobs, len(point.params)
        lags, covariances = np.arange(nobs), point.covariances

        def derivative(k: int) -> Floats:
            if k < size - self.n_poles:  # the spectrum times 2 cos kw
                return covariances[np.abs(lags - k)] + covariances[lags + k]
            step = _MEMORY_STEP * np.eye(size)[k]
            change = self._covariances(point.params + step) - self._covariances(point.params - step)
            return change[:nobs] / (2 * _MEMORY_STEP)

        rows, at_once = np.ones((size, len(point.expected))), max(1, 2**17 // nobs)
        for start in range(1, size, at_once):
            some = range(start, min(start + at_once, size))
            rows[some] = self.sampling.expected(np.array([derivative(k) for k in some]))
        rows[1:] *= math.exp(point.params[0]) / point.expected
        return rows

    def maximize(self, point: _Point, tolerance: float) -> _Point:
        """Climb by Fisher scoring, halving each step until it is an improvement."""
        for iteration in range(1, MAX_ITERATIONS + 1):
            rows, ratios = self.gradient(point), self.density / point.expected
            score = rows @ (ratios - 1)
            # Near the top, weighting by the ratios comes closer to the observed Hessian.
            step = inverse(rows * (ratios if iteration > 2 else 1) @ rows.T) @ score
            if step @ score < tolerance:
                return point._replace(iterations=iteration, converged=True)
            step /= max(1, np.abs(step[1:]).max(initial=0))
            for _ in range(25):
                trial = self.at(point.params + step)
                if trial and trial.loglike > point.loglike + 0.1 * (step @ score) - 1e-9:
                    break
                step /= 2
            else:
                break
            point = trial
        return point._replace(iterations=iteration, converged=False)


class DebiasedFit(CepstralFit):
    """The fit to a series with gaps. Its standard errors are sandwich ones, for Gaussian data."""

    _likelihood: _Likelihood
    _point: _Point
    _loglikes: dict[int, float]

    def __init__(
        self, sample: Sample, orders: Orders, d: float | None, periods: tuple[float, ...]
    ) -> None:
        likelihood = _Likelihood(sample, d, periods)
        points: dict[int, _Point] = {}
        start = np.zeros(orders.least + 1 + likelihood.n_poles)
        for order in range(orders.least, orders.most + 1):
            if (first := likelihood.at(start)) is None:
                raise ValueError(
                    "With gaps, the memory after differencing must lie between -3 and 1.5; "
                    "change d or differences."
                )
            points[order] = likelihood.maximize(first, 1e-6)
            start = np.insert(points[order].params, order + 1, 0)
        charge = penalty(orders.criterion, sample)
        order = min(points, key=lambda order: charge * order - 2 * points[order].loglike)
        best = likelihood.maximize(points[order], 1e-9)
        iterations = points[order].iterations + best.iterations
        failures = sum(not point.converged for key, point in points.items() if key != order)
        self._store(sample, order, best.params.copy(), d, periods)
        missing = np.count_nonzero(~likelihood.sampling.observed)
        self.__dict__.update(
            loglike=best.loglike,
            converged=best.converged and not failures,
            iterations=iterations,
            _criterion=orders.criterion,
            _likelihood=likelihood,
            _point=best,
            _loglikes={key: point.loglike for key, point in points.items()} | {order: best.loglike},
        )
        note = f"{missing} of the {sample.periodogram.nobs} values fitted are modelled as gaps."
        doubts = self._memory_doubts() + convergence_doubts(best.converged, iterations, failures)
        self.__dict__["_notes"] = (*sample.notes, note, *doubts)

    @property
    def selection(self) -> dict[str, np.ndarray[Any, Any]]:
        """A row for each order."""
        orders, loglikes = np.array(list(self._loglikes)), np.array(list(self._loglikes.values()))
        criteria = self._criteria(loglikes, orders + len(self.params) - self.order)
        return {"order": orders, "loglike": loglikes, **criteria}

    @property
    def _method(self) -> str:
        return "debiased Whittle likelihood"

    def plot(self, *, ax: Axes = None) -> Axes:
        """Draw the spectrum, and what the gaps make of it: the curve that the ordinates follow."""
        ax = super().plot(ax=ax)
        ax.plot(self.periodogram.freq[self.used], self._point.expected, lw=1, label="with the gaps")
        ax.legend(loc="upper right")
        return ax

    def _spectral_residuals(self) -> Residuals:
        ratios = self._likelihood.density / self._point.expected
        return super()._spectral_residuals()._replace(ratios=ratios)

    def _untapered_cov(self) -> Floats:
        """Gaps correlate the ordinates, so the score's covariance is simulated (seeded)."""
        likelihood, point = self._likelihood, self._point
        nobs, rows = likelihood.sampling.nobs, likelihood.gradient(point)
        model, rng = likelihood.model(point.params), np.random.default_rng(0)
        weights = rows * (math.exp(point.params[0]) / point.expected)
        draws, at_once = min(1000, max(200, 10**7 // nobs)), max(1, 2**21 // nobs)
        sizes = np.diff([*range(0, draws, at_once), draws])
        scores = [
            likelihood.sampling.observe(model.simulate(nobs, size=size, rng=rng)) @ weights.T
            for size in sizes
        ]
        errors = (np.vstack(scores) - rows.sum(axis=1)) @ inverse(rows @ rows.T)
        return errors.T @ errors / draws  # type: ignore[no-any-return]

    @cached_property
    def cov(self) -> Floats:
        """The covariance matrix of `params`. The simulation already includes any taper."""
        return read_only(self._untapered_cov())
