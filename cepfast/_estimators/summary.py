"""A fit as text, laid out as statsmodels lays out its own."""

from __future__ import annotations

import math
import textwrap
from collections.abc import Sequence
from itertools import zip_longest
from typing import TYPE_CHECKING, Any

from cepfast._statistics.taper import variance_inflation

if TYPE_CHECKING:
    from cepfast._estimators.fit import Fit

WIDTH = 78


class Summary(str):
    """Text that also reads well unprinted, at a prompt."""

    __slots__ = ()

    def __repr__(self) -> str:
        return str(self)


def summarize(fit: Fit[Any]) -> Summary:
    """Lay out the measures, the estimates and the notes."""
    lines = [f"{fit._label} Results".center(WIDTH).rstrip(), "=" * WIDTH]
    for left, right in zip_longest(*_measures(fit), fillvalue=("", "")):
        lines.append(f"{_justify(left, 41)}   {_justify(right, WIDTH - 44)}".rstrip())
    head, *rows = _estimates(fit)
    lines += ["=" * WIDTH, _table_row(head), "-" * WIDTH, *map(_table_row, rows), "=" * WIDTH]
    for note in _notes(fit):
        lines += textwrap.wrap(note, WIDTH, subsequent_indent="  ")
    return Summary("\n".join(lines))


def _justify(measure: Sequence[str], width: int) -> str:
    name, value = measure
    return name and f"{name}: {value.rjust(width - len(name) - 2)}"


def _table_row(cells: list[str]) -> str:
    return cells[0].ljust(12) + "".join(f" {cell:>10}" for cell in cells[1:])


def _measures(fit: Fit[Any]) -> tuple[list[tuple[str, str]], list[tuple[str, str]]]:
    chosen = "given"
    if fit._criterion:
        chosen = f"by {fit._criterion.upper()} of {len(fit.selection['order'])} candidates"
    steps = f" ({fit.iterations} iterations)" if fit.iterations else ""
    left = [
        ("Model", fit._label),
        ("Method", fit._method),
        ("Order", chosen),
        ("Converged", ("yes" if fit.converged else "NO") + steps),
        ("sigma2", f"{fit.model.sigma2:.5g}"),
    ]
    right = [
        ("No. Observations", str(fit.nobs)),
        ("No. Frequencies", str(fit._sample.count * fit.periodogram.pool)),
        ("Log Likelihood", f"{fit.loglike:.3f}"),
        ("AIC", f"{fit.aic:.3f}"),
        ("BIC", f"{fit.bic:.3f}"),
    ]
    return left, right


def _number(value: float, decimals: int) -> str:
    fits = value == 0 or 10.0**-decimals <= abs(value) < 1e4
    return f"{value:.{decimals}f}" if fits else f"{value:.2e}"


def _estimates(fit: Fit[Any]) -> list[list[str]]:
    rows = [["", "coef", "std err", "z", "P>|z|", "[0.025", "0.975]"]]
    for name, value, stderr, bounds in zip(
        fit.param_names, fit.params, fit.stderr, fit.conf_int(), strict=True
    ):
        z = value / stderr
        p_value = f"{math.erfc(abs(z) / math.sqrt(2)):.3f}"
        cells = [_number(value, 4), _number(stderr, 4), _number(z, 3), p_value]
        rows.append([name, *cells, *(_number(bound, 3) for bound in bounds)])
    return rows


def _notes(fit: Fit[Any]) -> list[str]:
    memories = [
        f"{name} = {value:.3f} ({stderr:.3f})"
        for name, value, stderr in zip(fit.param_names, fit.params, fit.stderr, strict=True)
        if name.partition("[")[0] == "d"
    ]
    notes = [f"Memory (std err): {', '.join(memories)}"] if memories else []
    if fit.model.d and "d" not in fit.param_names:
        notes.append(f"Memory: d = {fit.model.d:.4g}.")
    if fit.periodogram._taper is not None:
        inflation = variance_inflation(fit.periodogram._taper)
        notes.append(f"The series was tapered, which multiplies variances by {inflation:.3f}.")
    if fit.periodogram.pool > 1:
        notes.append(f"Ordinates were pooled in blocks of {fit.periodogram.pool}.")
    return notes + [str(note) for note in fit._notes]
