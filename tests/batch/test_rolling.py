import pickle
import tracemalloc

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

import cepfast as cf

from support.data import noise


def test_each_window_is_its_own_fit():
    y = pd.Series(noise(500), pd.date_range("2020-01-01", periods=500))
    rolling = pickle.loads(pickle.dumps(cf.fit_rolling(y, 200, step=37, order=1)))
    assert (rolling.start.tolist(), rolling.end[-1]) == (list(range(0, 301, 37)), 496)
    assert rolling.to_frame().index.equals(y.index[rolling.end - 1])
    for k, (start, end) in enumerate(zip(rolling.start, rolling.end, strict=True)):
        fit = cf.fit_fexp(y.iloc[start:end], 1)
        assert_allclose([rolling.params[k], rolling.stderr[k]], [fit.params, fit.stderr])
        assert rolling[k].forecast(1).mean.index[0] == y.index[end]


def test_it_follows_a_change_of_memory():
    y = np.r_[noise(5000), cf.FEXP([0], d=0.4).simulate(5000, rng=1)]
    rolling = cf.fit_rolling(y, 2000, step=1000, order=0)
    assert_allclose(rolling.d[[0, 3, 5, 8]], [0, 0, 0.4, 0.4], atol=0.05)
    assert_allclose(rolling.cepstrum(2)[:, 2], rolling.d / 2)
    assert rolling.spectrum([0.01, 1, 3]).shape == (9, 3)


def test_windows_are_not_copied():
    y = noise(12_000)
    tracemalloc.start()
    rolling = cf.fit_rolling(y, 2000, order=0)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert max(peak, len(pickle.dumps(rolling))) < 10_001 * 2000 * 8 / 20


def test_a_gap_fails_only_its_windows():
    y = np.where(np.arange(1000) == 450, np.nan, noise(1000))
    with pytest.warns(cf.CepfastWarning, match="2 of 9"):
        assert list(cf.fit_rolling(y, 200, step=100, order=0).errors) == [3, 4]
    assert cf.fit_rolling(y, 200, step=100, order=0, missing="model").ok.all()


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"window": 101}, "longer than y"),
        ({"window": 50, "step": 0}, "step"),
        ({"window": 4}, "too short"),
    ],
)
def test_bad_windows(options, message):
    with pytest.raises(ValueError, match=message):
        cf.fit_rolling(noise(100), **options)
