import numpy as np
import pandas as pd
import polars as pl
import pytest
from numpy.testing import assert_allclose
from scipy.cluster.hierarchy import fcluster, linkage
from scipy.integrate import quad
from sklearn.discriminant_analysis import LinearDiscriminantAnalysis

import cepfast as cf

from support import generalized

MODELS = cf.ARFIMA([0.7]), cf.FEXP([0.5, -0.4])
SERIES = [model.simulate(n, rng=n) for model in MODELS for n in (500, 777, 1000)]


@pytest.mark.parametrize("normalize", [True, False])
def test_the_definition(normalize):
    first, last = (generalized.gacv(y, 9, -0.5, 2) for y in (SERIES[0], SERIES[-1]))
    gap = first / first[0] - last / last[0] if normalize else first - last
    found = cf.pdist(SERIES, 9, power=-0.5, normalize=normalize)
    assert (len(found), found[4] ** 2) == (15, pytest.approx(2 * gap @ gap - gap[0] ** 2))


def test_between_models_it_is_the_integral():
    def squared_gap(w):
        return np.subtract(*((2 * np.pi * model.spectrum(w)) ** 0.5 for model in MODELS)) ** 2

    found = cf.pdist(MODELS, 200, power=0.5, normalize=False)
    assert found[0] ** 2 == pytest.approx(quad(squared_gap, 0, np.pi)[0] / np.pi)
    assert cf.pdist([MODELS[0], cf.fit_exp(SERIES[2]), SERIES[2]], 5, power=0.5).max() < 0.15


def test_clustering():
    labels = fcluster(linkage(cf.pdist(SERIES, 10, power=0.5), "ward"), 2, "maxclust")
    assert len(set(labels[:3])) == len(set(labels[3:])) == 1 < len(set(labels))


def test_forms_and_scales():
    rows = np.array([y[:500] for y in SERIES])
    for form in (
        list(rows),
        pd.DataFrame(rows.T),
        pl.DataFrame(rows.T, orient="row"),
        1e120 * rows,
    ):
        assert_allclose(cf.pdist(form, 5, power=6), cf.pdist(rows, 5, power=6))
    assert_allclose(
        cf.pdist(1e100 * rows, 5, normalize=False), 1e200 * cf.pdist(rows, 5, normalize=False)
    )


def test_a_negative_power_discriminates_better():
    # A short run of asv_bench/studies/discriminant.py.
    rng = np.random.default_rng(0)
    models = [cf.ARFIMA([x]) for x in rng.uniform(0.1, 0.9, 600)]
    models += [cf.ARFIMA(ma=[x]) for x in rng.uniform(0.1, 0.9, 300)]
    models += [cf.ARFIMA(d=x) for x in rng.uniform(0.1, 0.4, 150)]
    series, labels = (
        [model.simulate(1000, rng=rng) for model in models],
        np.repeat([0, 1, 2], [600, 300, 150]),
    )
    test, errors = np.arange(1050) % 3 == 0, {}
    for power in (-0.7, 2):
        features = np.array([cf.gacf(y, 30, power=power, pool=6)[1:] for y in series])
        rule = LinearDiscriminantAnalysis(priors=[1 / 3] * 3).fit(features[~test], labels[~test])
        errors[power] = 1 - rule.score(features[test], labels[test])
    assert errors[-0.7] < min(0.25, errors[2])


def test_bad_input():
    with pytest.raises(ValueError, match=r"Series 1: .*constant"):
        cf.pdist([SERIES[0], np.ones(50)], 3)
    with pytest.raises(ValueError, match="many series"):
        cf.pdist(SERIES[0], 3)
