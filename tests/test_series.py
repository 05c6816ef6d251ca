from decimal import Decimal

import numpy as np
import pandas as pd
import polars as pl
import pytest
from numpy.testing import assert_array_equal

import cepfast as cf

from support.data import persistent

Y = np.round(100 * persistent(200, ar=0))


def locked(y):
    y = y.copy()
    y.flags.writeable = False
    return y


def unaligned(y):
    return np.frombuffer(b"\0" + y.tobytes(), offset=1)


FORMS = {
    "list": list,
    "tuple": tuple,
    "int": lambda y: y.astype(np.int32),
    "float32": lambda y: y.astype(np.float32),
    "longdouble": lambda y: y.astype(np.longdouble),
    "big-endian": lambda y: y.astype(">f8"),
    "strided": lambda y: np.repeat(y, 2)[::2],
    "reversed": lambda y: y[::-1].copy()[::-1],
    "read-only": locked,
    "unaligned": unaligned,
    "object": lambda y: y.astype(object),
    "decimal": lambda y: [Decimal(value) for value in y],
    "unmasked": np.ma.array,
    "pandas": pd.Series,
    "nullable": lambda y: pd.Series(y).astype("Int64"),
    "polars": pl.Series,
}


@pytest.mark.parametrize("form", FORMS)
def test_every_form_gives_the_same_fit_and_is_left_alone(form):
    given = FORMS[form](Y.copy())
    assert_array_equal(cf.fit_fexp(given, 2).params, cf.fit_fexp(Y, 2).params)
    assert_array_equal(np.asarray(given, float), Y)


def test_a_fit_does_not_follow_later_changes_to_its_input():
    y = Y.copy()
    fit = cf.fit_fexp(y, 2)
    y[:] = 0
    assert_array_equal(fit.stderr, cf.fit_fexp(Y, 2).stderr)


def with_value(value, *positions):
    return [value if t in positions else y for t, y in enumerate(Y)]


@pytest.mark.parametrize("function", [cf.periodogram, cf.fit_exp, cf.fit_fexp])
@pytest.mark.parametrize(
    ("y", "error", "message"),
    [
        ([], ValueError, "empty"),
        ([1.0, 2.0], ValueError, "too short"),
        (np.full(50, 0.1), ValueError, "constant"),
        (with_value(np.nan, 17), ValueError, "NaN.* position 17"),
        (with_value(np.nan, 0, 199), ValueError, "NaN.* positions 0 and 199"),
        (with_value(-np.inf, 3), ValueError, "infinite at position 3"),
        (with_value(10**400, 3), ValueError, "infinite at position 3"),
        (with_value(None, 5), ValueError, "missing.* position 5"),
        (pd.Series(with_value(pd.NA, 5), dtype="Float64"), ValueError, "missing.* position 5"),
        (pl.Series(with_value(None, 5)), ValueError, "missing.* position 5"),
        (np.ma.array(Y, mask=np.arange(200) == 9), ValueError, "missing.* position 9"),
        (Y + 0j, TypeError, "complex"),
        (Y.astype(str), TypeError, "text"),
        (pd.Series(with_value("1.5", 4)), TypeError, "text at position 4"),
        ("data.csv", TypeError, "text"),
        (np.arange(50).astype("datetime64[D]"), TypeError, "dates"),
        ({"a": 1}, TypeError, "not a dict"),
        (Y.reshape(2, -1), ValueError, r"one-dimensional.*\(2, 100\)"),
        (pd.DataFrame({"y": Y}), ValueError, "one-dimensional"),
        (3.0, ValueError, "one-dimensional"),
        ([[1, 2], [3]], ValueError, "unequal length"),
        (Y * 1e200, ValueError, "Rescale"),
        (Y * 1e-200, ValueError, "Rescale"),
        (np.tile([1e308, -1e308], 20), ValueError, "Rescale"),
    ],
)
def test_bad_series_name_their_fault(function, y, error, message):
    with pytest.raises(error, match=message):
        function(y)
