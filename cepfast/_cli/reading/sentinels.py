"""Numbers that publishers write in place of missing values."""

from __future__ import annotations

import numpy as np

from cepfast._types import Floats

_ALWAYS = [-999.0, -999.9, -999.99, -999.999, -9999.0, -9999.9, -9999.99, -99999.0, -999999.0]
_IF_APART = [99.0, 99.9, 99.99, 9.99, 9.999, 99.999, 888.0, 8888.0, 32767.0, 32768.0, 65535.0]
_IF_APART += [9999999.0, 99999999.0, *(-value for value in _ALWAYS)]
_FILL_VALUES = 1e20  # netCDF's and GRIB's start here


def likely_sentinel(values: Floats) -> float | None:
    """Return a value that probably stands for "missing", if there is one."""
    for value in values[np.isin(values, _ALWAYS)][:1]:
        return float(value)
    distinct = np.unique(values[~np.isnan(values)])
    if len(distinct) < 4:
        return None
    for end, rest in ((distinct[0], distinct[1:]), (distinct[-1], distinct[:-1])):
        distance, spread = np.abs(rest / 2 - end / 2).min(), np.ptp(rest / 2)
        repeated = np.count_nonzero(values == end) > 2
        if (abs(end) in _IF_APART or abs(end) >= _FILL_VALUES) and distance > spread / 2:
            return float(end)
        only_negative = end < 0 <= rest[0] and len(rest) > 20
        if only_negative and (-end in _IF_APART or (end in (-1, -9) and repeated)):
            return float(end)
    return None
