import io

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_array_equal

import cepfast as cf

from support.cli import cepfast, refusal
from support.data import noise


def table(*arguments):
    run = cepfast(*arguments)
    assert run.status == 0, run.err
    return pd.read_csv(io.StringIO(run.out), dtype=str).map(float)


def test_forecast_differences_by_itself(tmp_path):
    y = (0.5 + noise(300)).cumsum()
    np.savetxt(tmp_path / "walk.csv", y)
    found = table("forecast", tmp_path / "walk.csv", "--steps", 5, "--level", 0.8)
    expected = cf.fit_fexp(y, differences=1).forecast(5)
    assert list(found) == ["step", "mean", "stderr", "low", "high"]
    assert_array_equal(
        found.iloc[:, 1:].T, [expected.mean, expected.stderr, *expected.interval(0.8)]
    )


def test_forecast_takes_the_estimators_flags():
    found = table("forecast", "--example=nile", "--model=arfima", "--order=1,0", "--trend=linear")
    fit = cf.fit_arfima(cf.datasets.nile(), (1, 0), trend="linear")
    assert_array_equal(found["mean"], fit.forecast(12).mean)


@pytest.mark.parametrize(
    ("flags", "model"),
    [
        ("--d 0.3", cf.ARFIMA(d=0.3)),
        ("--ar -0.5,0.2 --sigma2 2", cf.ARFIMA([-0.5, 0.2], sigma2=2)),
        ("--c 0,0.5 --cycles 12:0.3,4:0.1", cf.FEXP([0, 0.5], cycles=[(12, 0.3), (4, 0.1)])),
    ],
)
def test_simulate_from_flags(flags, model):
    found = table("simulate", *flags.split(), "-n", 20, "--rng", 1)
    assert_array_equal(found["value"], model.simulate(20, rng=1))


def test_simulate_from_a_saved_fit(tmp_path):
    (tmp_path / "fit.json").write_text(cepfast("fit", "--example", "nile", "--json").out)
    found = table("simulate", tmp_path / "fit.json", "-n", 9, "--size", 3, "--rng", 2)
    assert_array_equal(
        found.iloc[:, 1:].T, cf.fit_fexp(cf.datasets.nile()).model.simulate(9, size=3, rng=2)
    )
    assert "not both" in refusal("simulate", tmp_path / "fit.json", "--d", 0.1)


def test_refusals():
    assert "explosive" in refusal("simulate", "--ar", 1.5)
    assert "--ar does not apply" in refusal("simulate", "--c", 0, "--ar", 0.5)
    assert "not JSON" in refusal("simulate", __file__)
    assert "past the limit" in refusal("simulate", "-n", 10**10)
    assert "steps must be at least 1" in refusal("forecast", "--example", "nile", "--steps", 0)
