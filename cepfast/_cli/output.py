"""Results as CSV."""

from __future__ import annotations

import csv
import sys
from collections.abc import Mapping
from typing import Any

import numpy as np


def write_csv(columns: Mapping[str, Any]) -> None:
    """Print named columns, with every digit that a double holds."""
    writer = csv.writer(sys.stdout, lineterminator="\n")
    writer.writerow(columns)
    writer.writerows(
        zip(*(np.asarray(column).tolist() for column in columns.values()), strict=True)
    )
