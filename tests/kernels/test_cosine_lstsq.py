import numpy as np
import pytest
from numpy.testing import assert_allclose

from cepfast.kernels import cosine_lstsq

from support import dense

pytestmark = pytest.mark.kernel


def problem(count, n_extra=0, band=np.pi):
    rng = np.random.default_rng(count)
    freq = rng.permutation(band * (np.arange(count) + rng.uniform(0.3, 0.7, count)) / count)
    extra = rng.standard_normal((count, n_extra))
    return freq, rng.standard_normal(count), rng.uniform(0.1, 3, count), extra


def expected(freq, target, weights, order, extra):
    root = np.sqrt(weights)
    z = np.column_stack([dense.cosines(freq, order), extra])
    return np.linalg.lstsq(z * root[:, None], target * root)[0]


def check(freq, target, weights, extra, order, rtol=0.0):
    found = cosine_lstsq(freq, target, weights, order, extra=extra)
    assert_allclose(found, expected(freq, target, weights, order, extra), rtol=rtol, atol=1e-10)


def test_every_short_length():
    for count in range(1, 140):
        check(*problem(count, n_extra=min(count // 8, count % 3)), order=min(count // 3, 7))


@pytest.mark.parametrize("order", [*range(42), 100, 500])
def test_every_small_order_and_some_large(order):
    check(*problem(1500, n_extra=order % 4), order)


def test_an_ill_conditioned_band_is_refined():
    check(*problem(500, band=np.pi / 2), order=6, rtol=1e-9)


def test_units_do_not_matter():
    freq, target, weights, extra = problem(100, n_extra=1)
    found = cosine_lstsq(freq, 1e150 * target, 1e-200 * weights, 2, extra=1e100 * extra[:, 0])
    assert_allclose(found / [1e150, 1e150, 1e150, 1e50], expected(freq, target, weights, 2, extra))


def test_zero_weights_drop_their_points():
    freq, target, weights, extra = problem(100)
    weights[::3] = 0
    check(freq, target, weights, extra, 4)


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"order": 20}, "collinear"),
        ({"order": -1}, "at least 0"),
        ({"order": 1001}, "limit of 1000"),
        ({"weights": np.zeros(20)}, "collinear"),
        ({"weights": -np.ones(20)}, "negative"),
        ({"extra": np.ones(20)}, "collinear"),
        ({"extra": np.ones((2, 20))}, "shape"),
        ({"target": np.ones(19)}, "one length"),
        ({"target": np.full(20, np.inf)}, "target is infinite"),
        ({"freq": np.linspace(0, 0.3, 20), "order": 8}, "collinear"),
    ],
)
def test_bad_input(change, message):
    freq, target, weights, _ = problem(20)
    with pytest.raises(ValueError, match=message):
        cosine_lstsq(**{"freq": freq, "target": target, "weights": weights, "order": 2, **change})
