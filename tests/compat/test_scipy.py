import numpy as np
import pytest
from hypothesis import strategies as st
from numpy.testing import assert_allclose
from scipy import linalg, sparse

from cepfast.compat import scipy as ours

from support.differential import Pair, assert_same_signature, for_all, needs_recent_scipy
from support.process import interrupted

solve_toeplitz = Pair(ours, linalg.solve_toeplitz)
dtypes = st.sampled_from([int, np.float32, float, ">f8", np.complex64, complex])
batches = st.sampled_from([(), (), (3,), (2, 1)])


def draw(rng, shape, dtype):
    real, imaginary = 3 * rng.standard_normal((2, *shape))
    return (real + 1j * imaginary if np.dtype(dtype).kind == "c" else real).astype(dtype)


def test_signature():
    assert_same_signature(solve_toeplitz.ours, solve_toeplitz.theirs)


@needs_recent_scipy
@for_all(
    n=st.integers(1, 40),
    types=st.tuples(dtypes, dtypes, dtypes),
    batch=st.tuples(batches, batches, batches),
    columns=st.none() | st.integers(0, 3),
)
def test_shapes_and_dtypes(rng, n, types, batch, columns):
    c, r = (draw(rng, (*batch[k], n), types[k]) for k in (0, 1))
    c[..., 0] += 10 * n
    b = draw(rng, (n,) if columns is None else (*batch[2], n, columns), types[2])
    solve_toeplitz((c, r), b)
    solve_toeplitz(c, np.asfortranarray(b), check_finite=False)


@pytest.mark.kernel
@pytest.mark.parametrize("dtype", [float, complex])
@pytest.mark.parametrize("scale", [1, 1e-200, 1e200])
def test_indefinite_systems_of_every_small_size(dtype, scale):
    rng = np.random.default_rng(0)
    for n in range(1, 20):
        c, r, b = draw(rng, (3, n), dtype)
        for row in (r, c):
            x = ours.solve_toeplitz((scale * c, scale * row), b)
            assert_allclose(linalg.toeplitz(c, row) @ (scale * x), b, rtol=0, atol=1e-9)


def test_nan_passes_if_unchecked():
    assert np.isnan(solve_toeplitz([2, np.nan], [1, 1], check_finite=False)).all()


@pytest.mark.parametrize(
    ("matrix", "b"),
    [
        ([0, 1], [1, 1]),
        ([1, 1], [1, 2]),
        ([2, 2, 1], [1, 2, 3]),
        ([1, 1j], [1, 2]),
        ([2, 1], [1, 2, 3]),
        (([2, 1], [2, 1, 0]), [1, 2]),
        ([2, np.inf], [1, 2]),
        (([2, 1], [np.nan, 1]), [1, 2]),
        ([2, 1], [1, np.nan]),
        ([2, 1], [1, None]),
        ([2, 1], sparse.eye_array(2)),
        (np.ones((0, 2)), [1, 2]),
        (np.ones((2, 2)), np.ones((3, 2, 1))),
    ],
)
def test_bad_input(matrix, b):
    solve_toeplitz.assert_both_refuse(matrix, b)


def test_ctrl_c_stops_it():
    setup = "from cepfast.compat.scipy import solve_toeplitz; c = 1 / np.arange(1, 10**6)"
    assert interrupted(setup, "solve_toeplitz(c, c[::-1])")
