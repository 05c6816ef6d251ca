"""Layouts that statistical offices, data libraries and spreadsheets hand out."""

import io

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_array_equal

import cepfast as cf

from support.cli import read
from support.data import noise

VALUES = noise(24).round(2)
MONTHS = pd.period_range("2005-01", periods=24, freq="M")


def rows(form, times=MONTHS):
    return "".join(form.format(t=t, y=y) + "\n" for t, y in zip(times, VALUES, strict=True))


def test_a_workbooks_numbers_need_no_decimal_mark():
    values = [98, 100, 99.125, 101.375] * 6
    pd.DataFrame({"price": values}).to_excel(book := io.BytesIO(), index=False)
    assert read(book.getvalue()).values.tolist() == values
    with pytest.raises(ValueError, match="--decimal"):
        read(book.getvalue(), decimal=",")
