import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose
from sktime.utils.estimator_checks import check_estimator

import cepfast as cf
from cepfast.adapters.sktime import FEXPForecaster

from support.process import python

VALUES = 10 + cf.ARFIMA([0.4], d=0.2).simulate(240, rng=0)
Y = pd.Series(VALUES, pd.period_range("2000-01", periods=240, freq="M"), name="flow")


# sktime's own code warns freely, and its short trending series draw cepfast's warnings.
@pytest.mark.filterwarnings("ignore")
def test_sktimes_checks():
    results = check_estimator(FEXPForecaster, verbose=False)
    assert len(results) > 100
    assert {name: result for name, result in results.items() if result != "PASSED"} == {}


def test_forecasts_are_the_fits():
    forecaster = FEXPForecaster(order=2, trend="linear", sp=12).fit(Y)
    expected = cf.fit_fexp(Y, 2, trend="linear", season=12).forecast(7)
    steps, rows = [1, 3, 7], [0, 2, 6]
    pd.testing.assert_series_equal(forecaster.predict(steps), expected.mean.iloc[rows])
    assert_allclose(forecaster.predict_var(steps)["flow"], expected.stderr.iloc[rows] ** 2)
    bounds = np.transpose(list(expected.interval(0.8)))
    assert_allclose(forecaster.predict_interval(steps, coverage=0.8), bounds[rows])


def test_an_update_refits_to_the_whole_series():
    updated = FEXPForecaster().fit(Y[:200]).update(Y[190:])
    pd.testing.assert_series_equal(updated.predict([1, 2]), FEXPForecaster().fit(Y).predict([1, 2]))


def test_an_update_can_keep_the_model():
    forecaster = FEXPForecaster().fit(Y[:200])
    expected = forecaster.result_.model.forecast(Y, 2).mean
    forecaster.update(Y[200:], update_params=False)
    pd.testing.assert_series_equal(forecaster.predict([1, 2]), expected)


def test_a_straight_line_is_carried_on():
    with pytest.warns(cf.CepfastWarning, match="straight line"):
        forecaster = FEXPForecaster().fit(pd.Series(0.1 * np.arange(30)))
    assert_allclose(forecaster.predict_interval([1, 11]), [[3, 3], [4, 4]])
    forecaster.update(pd.Series(VALUES[30:], range(30, 240)), update_params=False)
    assert forecaster.predict_var([1, 11]).to_numpy().min() > 0.1


@pytest.mark.filterwarnings("ignore::cepfast.NonstationaryWarning")
def test_memory_is_held_to_what_can_be_forecast():
    y = pd.Series((VALUES - 10).cumsum().cumsum().cumsum())
    with pytest.warns(cf.BoundaryWarning, match="held to 2.5"):
        forecaster = FEXPForecaster(order=0).fit(y[:-1])
    assert forecaster.result_.model.d == 2.5
    assert forecaster.predict(1).item() == pytest.approx(y.iloc[-1], rel=1e-4)


def test_a_missing_extra_is_named():
    run = python("-c", "import sys; sys.modules['sktime'] = None; import cepfast.adapters.sktime")
    assert "cepfast[sktime]" in run.stderr
