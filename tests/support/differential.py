"""Runs a drop-in beside its peer, and compares all that a caller can observe."""

import inspect
import pickle
import warnings

import numpy as np
import pandas as pd
import pytest
import scipy
from hypothesis import given, settings
from hypothesis import strategies as st
from numpy.testing import assert_allclose

generators = st.integers(0, 2**32).map(np.random.default_rng)
# Older ones refuse batches and empty systems, and their lfiltic does not divide by a[0].
needs_recent_scipy = pytest.mark.skipif(
    np.lib.NumpyVersion(scipy.__version__) < "1.17.0",
    reason="the peer itself behaves differently on this SciPy",
)


def for_all(**strategies):
    """Try the same examples on every run, each with a random generator `rng`."""
    repeatable = settings(max_examples=40, derandomize=True, database=None, deadline=None)
    return lambda test: repeatable(given(rng=generators, **strategies)(test))


def stable_polynomial(rng, order):
    """Return 1, a1..ap, with every root well outside the unit circle."""
    tail = rng.standard_normal(order)
    return np.append(1, 0.9 * tail / np.abs(tail).sum())


def ma_autocovariances(rng, order):
    ma = stable_polynomial(rng, order)
    return rng.uniform(0.1, 10) * np.correlate(ma, ma, "full")[order:]


def assert_same_signature(ours, theirs):
    def outline(function):
        parameters = inspect.signature(function).parameters.values()
        return [(parameter.name, parameter.kind, parameter.default) for parameter in parameters]

    assert outline(ours) == outline(theirs)


def assert_same(ours, theirs, tolerance=1e-10):
    """Compare types, shapes, dtypes, and values relative to the largest."""
    assert type(ours) is type(theirs)
    if isinstance(theirs, tuple):
        for our_item, their_item in zip(ours, theirs, strict=True):
            assert_same(our_item, their_item, tolerance)
    elif isinstance(theirs, pd.DataFrame):
        pd.testing.assert_frame_equal(ours, theirs, rtol=100 * tolerance, atol=1e-300)
    elif theirs is not None:
        ours, theirs = np.asarray(ours), np.asarray(theirs)
        if theirs.dtype in (np.float32, np.complex64):
            tolerance = 1e-5
        largest = np.abs(theirs[np.isfinite(theirs)]).max(initial=0)
        assert_allclose(ours, theirs, rtol=0, atol=tolerance * largest, strict=True)
        assert ours.flags.writeable


def _observe(function, arguments, options):
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        return function(*arguments, **options), {warning.category for warning in caught}


class Pair:
    """Calling it checks that both give the same result and warnings, and change no argument."""

    def __init__(self, module, peer_function):
        self.ours, self.theirs = getattr(module, peer_function.__name__), peer_function

    def __call__(self, *arguments, tolerance=1e-10, **options):
        before = pickle.dumps(arguments)
        ours, our_warnings = _observe(self.ours, arguments, options)
        assert pickle.dumps(arguments) == before
        theirs, their_warnings = _observe(self.theirs, arguments, options)
        assert_same(ours, theirs, tolerance)
        assert our_warnings == their_warnings
        return ours, theirs

    def assert_both_refuse(self, *arguments, **options):
        kinds = []
        for function in (self.ours, self.theirs):
            try:
                _observe(function, arguments, options)
            except Exception as error:
                kinds.append(type(error))
        assert len(kinds) == 2
        assert kinds[0] is kinds[1]
