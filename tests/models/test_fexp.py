import json
import pickle

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy.integrate import quad

import cepfast as cf

from support import dense
from support.data import noise

MODEL = cf.FEXP([0.2, 0.5, -0.3], d=0.3, cycles=[(12, 0.2), (2, -0.1)])


@pytest.mark.kernel
@pytest.mark.parametrize("order", [*range(12), 300])
def test_spectrum_is_the_defining_formula(order):
    c = noise(order + 1) / np.arange(1, order + 2)
    model = cf.FEXP(c, d=0.3, cycles=[(12, 0.2)])
    for count in (1, 5, 23, 24, 25, 64, 131):
        freq = np.linspace(1e-4, 7, count)
        log_power = dense.design(freq, order, periods=[12]) @ np.r_[c, 0.3, 0.2]
        assert_allclose(model.spectrum(freq), np.exp(log_power) / (2 * np.pi), rtol=1e-11)


def test_spectrum_keeps_the_shape_and_is_even():
    assert np.ndim(MODEL.spectrum(1)) == 0
    assert MODEL.spectrum([]).shape == (0,)
    assert MODEL.spectrum(np.ones((2, 3))).shape == (2, 3)
    assert MODEL.spectrum(-1.0) == pytest.approx(MODEL.spectrum(1.0))


def test_spectrum_on_the_poles():
    assert MODEL.spectrum([0, 2 * np.pi / 12, np.pi]).tolist() == [np.inf, np.inf, 0]
    assert cf.FEXP([0.0]).spectrum(0) == pytest.approx(1 / (2 * np.pi))


def test_cepstrum_is_the_transform_of_the_log_spectrum():
    def integrand(w, k):
        return np.log(2 * np.pi * MODEL.spectrum(w)) * np.cos(k * w) / np.pi

    expected = [quad(integrand, 0, np.pi, (k,), points=[np.pi / 6], limit=200)[0] for k in range(6)]
    assert_allclose(MODEL.cepstrum(5), expected, atol=1e-8)
    assert_allclose(MODEL.cepstrum(1), expected[:2], atol=1e-8)
    assert MODEL.sigma2 == pytest.approx(np.exp(0.2))


def test_arguments_read_back_and_save():
    assert (MODEL.cycles[0].period, MODEL.cycles[0].d) == (12, 0.2)
    assert json.loads(json.dumps(MODEL.to_dict())) == {
        "format": 1,
        "kind": "fexp",
        "c": [0.2, 0.5, -0.3],
        "d": 0.3,
        "cycles": [[12, 0.2], [2, -0.1]],
    }
    assert pickle.loads(pickle.dumps(MODEL)) == MODEL == eval(repr(MODEL), vars(cf))


def test_it_owns_its_coefficients():
    c = np.zeros(2)
    model = cf.FEXP(c)
    c[0] = 1
    assert model.sigma2 == 1
    with pytest.raises(AttributeError, match="read-only"):
        model.d = 1


@pytest.mark.parametrize(
    ("make", "error", "message"),
    [
        (lambda: cf.FEXP([]), ValueError, "c is empty"),
        (lambda: cf.FEXP([0, np.nan]), ValueError, "c is NaN"),
        (lambda: cf.FEXP([0], d="0.3"), TypeError, "d must be a real number"),
        (lambda: cf.FEXP([0], cycles=(12, 0.3)), TypeError, "pairs"),
        (lambda: cf.FEXP([0], cycles=[(1, 0.3)]), ValueError, "under 2"),
        (lambda: MODEL.spectrum([1, np.nan]), ValueError, "freq is NaN"),
        (lambda: MODEL.cepstrum(-1), ValueError, "nlags must be at least 0"),
        (lambda: MODEL.cepstrum(10**12), ValueError, "past the limit"),
    ],
)
def test_bad_input(make, error, message):
    with pytest.raises(error, match=message):
        make()
