"""One column of numbers from a plain CSV file: UTF-8, commas, and at most one header row."""

from __future__ import annotations

import csv
import math
from pathlib import Path

import numpy as np

from cepfast._checks import listing
from cepfast._types import Floats


def read_column(path: str, wanted: str | None) -> Floats:
    """Return the column named, or else the only one that holds values."""
    lines, rows = _rows(path)
    named = any(cell and _number(cell) is None for cell in rows[0][-1:])
    names = rows[0] if named else [str(k + 1) for k in range(len(rows[0]))]
    lines, columns = lines[named:], list(zip(*rows[named:], strict=True))
    if not columns:
        raise ValueError(f"{path} has a header but no values.")
    chosen = _only_values(names, columns) if wanted is None else _find(names, wanted)
    values = [_number(cell) for cell in columns[chosen]]
    for line, cell, value in zip(lines, columns[chosen], values, strict=True):
        if value is None or not math.isfinite(value):
            raise ValueError(f"{path}, line {line}: {cell!r} is not a finite number.")
    return np.array(values)


def _rows(path: str) -> tuple[list[int], list[list[str]]]:
    try:
        with Path(path).open(encoding="utf-8-sig", newline="") as file:
            reader = csv.reader(file)
            numbered = [(reader.line_num, [cell.strip() for cell in row]) for row in reader if row]
    except (UnicodeDecodeError, csv.Error):
        raise ValueError(f"{path} is not a CSV file in UTF-8; save it as one.") from None
    if not numbered:
        raise ValueError(f"{path} is empty.")
    for line, row in numbered:
        if len(row) != len(numbered[0][1]) or any(mark in row[0] for mark in ";\t"):
            raise ValueError(f"{path}, line {line}: expected the same columns, split by commas.")
    return [line for line, _ in numbered], [row for _, row in numbered]


def _number(cell: str) -> float | None:
    try:
        return float(cell)
    except ValueError:
        return None


def _find(names: list[str], wanted: str) -> int:
    if names.count(wanted) == 1:
        return names.index(wanted)
    if wanted.isdecimal() and 1 <= int(wanted) <= len(names):
        return int(wanted) - 1
    raise ValueError(f"--column {wanted} names no single column; there are {listing(names)}.")


def _only_values(names: list[str], columns: list[tuple[str, ...]]) -> int:
    candidates = [k for k, column in enumerate(columns) if len(columns) == 1 or _is_values(column)]
    if len(candidates) != 1:
        raise ValueError(f"Choose one of the columns {listing(names)} with --column.")
    return candidates[0]


def _is_values(column: tuple[str, ...]) -> bool:
    """Tell measurements from labels, dates and counters."""
    numbers = [
        value for value in map(_number, column) if value is not None and math.isfinite(value)
    ]
    steps = set(np.diff(numbers))
    return 2 * len(numbers) > len(column) and not (len(steps) == 1 and steps != {0})
