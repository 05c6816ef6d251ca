import io
import pickle

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

import cepfast as cf
from cepfast._plots import figures, spectra

plt.switch_backend("Agg")
Y = cf.ARFIMA([0.6]).simulate(300, rng=0)
NAMED = pd.Series(Y, pd.period_range("1990-01", periods=300, freq="M"), name=r"<b>$\oops$")


def render(ax):
    figures.save(ax, file := io.BytesIO(), "png")
    assert file.getvalue().startswith(b"\x89PNG")


def test_the_spectrum_is_that_of_the_differences():
    fit = cf.fit_fexp(NAMED.cumsum(), 1, differences=1)
    ax = fit.plot()
    freq, density = ax.lines[-1].get_data()
    assert_allclose(ax.lines[0].get_ydata(), fit.periodogram.density)
    assert_allclose(density, fit.model.spectrum(freq) * 4 * np.sin(freq / 2) ** 2)
    render(ax)


@pytest.mark.parametrize("name", ["fexp", "arfima", "gcm", "boost", "penalized"])
def test_every_fit_draws_its_numbers(name):
    fit = getattr(cf, f"fit_{name}")(Y)
    ax = fit.plot_cepstrum(5)
    assert_allclose(ax.lines[0].get_ydata(), fit.model.cepstrum(5)[1:])
    panels = fit.plot_diagnostics()
    assert_allclose(panels[0].lines[0].get_ydata(), fit.residuals + 1)
    for drawn in (ax, panels, fit.plot(), fit.plot_selection()):
        render(drawn)


def test_the_fan_follows_the_past():
    forecast = cf.fit_fexp(NAMED, 1).forecast(5)
    ax = forecast.plot()
    assert_allclose(ax.lines[0].get_ydata(), Y[-50:])
    assert_allclose(ax.lines[1].get_ydata(), forecast.mean)
    assert ax.lines[1].get_xdata()[0] == np.datetime64("2015-01-01")
    render(ax)


def test_failed_windows_are_blank():
    ax = spectra.rolling(NAMED.index[:2], np.array([1, 2]), np.array([[1, 2], [np.nan] * 2]))
    assert ax.collections[0].get_array().mask.tolist() == [[False, True]] * 2
    render(ax)


def test_a_summary_escapes_the_name():
    summary = pickle.loads(pickle.dumps(cf.fit_fexp(NAMED, 1).summary()))
    assert "<b>" in summary
    assert "&lt;b&gt;" in summary._repr_html_()
