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


def test_the_profile_and_the_path():
    gcm, boosted = cf.fit_gcm(Y, 1), cf.fit_boost(Y, 5)
    profile, path = gcm.plot_profile(), boosted.plot_path()
    assert_allclose(profile.lines[0].get_ydata(), gcm.profile["loglike"])
    assert profile.lines[-1].get_ydata()[0] == pytest.approx(gcm.loglike - 1.920729)
    assert_allclose(path.lines[0].get_ydata(), boosted.path[:, 1])
    assert path.lines[-1].get_xdata()[0] == boosted.step
    render(profile)
    render(path)


@pytest.mark.parametrize("statistic", [cf.gacv, cf.gacf, cf.gpacf])
def test_correlograms_draw_on_the_given_axes(statistic):
    found, ax = statistic(Y, 5, power=0.5), plt.subplots()[1]
    assert found.plot(ax=ax) is ax
    assert_allclose(ax.lines[0].get_ydata(), found.values)
    render(ax)


def test_ordinates_left_out_are_crossed():
    ax = cf.fit_fexp(Y, 1, exclude=[7]).plot()
    assert_allclose(ax.lines[1].get_xdata(), [2 * np.pi * 7 / 300])
    render(ax)
    ax = cf.periodogram(Y).plot()
    assert [len(line.get_xdata()) for line in ax.lines] == [149]
    render(ax)


def test_gaps():
    y = np.where(np.arange(300) % 7 == 3, np.nan, Y)
    fit = cf.fit_exp(y, 3, missing="model")
    ax, filled = fit.plot(), fit.model.interpolate(y)
    assert_allclose(ax.lines[0].get_ydata() / ax.lines[-1].get_ydata(), fit.residuals + 1)
    render(ax)
    ax = filled.plot()
    assert_allclose(ax.lines[1].get_ydata(), filled.mean[3::7])
    render(ax)


def test_the_rolling_spectrum_has_a_column_for_each_window():
    ax = cf.fit_rolling(NAMED, 100, step=50, order=1).plot()
    assert ax.collections[0].get_array().shape == (200, 5)
    render(ax)


def test_failed_windows_are_blank():
    ax = spectra.rolling(NAMED.index[:2], np.array([1, 2]), np.array([[1, 2], [np.nan] * 2]))
    assert ax.collections[0].get_array().mask.tolist() == [[False, True]] * 2
    render(ax)


def test_a_summary_escapes_the_name():
    summary = pickle.loads(pickle.dumps(cf.fit_fexp(NAMED, 1).summary()))
    assert "<b>" in summary
    assert "&lt;b&gt;" in summary._repr_html_()


def test_a_crowded_path_names_its_largest_coefficients():
    fit = cf.fit_boost(cf.datasets.sunspots(), 30)
    ax = fit.plot_path()
    sizes = dict(zip(fit.param_names[1:], abs(fit.path[:, 1:]).max(axis=0), strict=True))
    named = {text.get_text() for text in ax.get_legend().get_texts()}
    assert named == {*sorted(sizes, key=sizes.get)[-10:], "chosen"}
    render(ax)


def test_the_fans_legend_keeps_off_a_falling_series():
    ax = cf.fit_exp(Y - np.arange(300), 1, trend="linear").forecast(5).plot()
    ax.figure.draw_without_rendering()
    past = ax.transData.transform(ax.lines[0].get_xydata())
    assert not ax.get_legend().get_window_extent().count_contains(past)
    render(ax)
