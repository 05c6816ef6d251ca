"""Sample statistics against the FFT, pyelw and statsmodels."""

from functools import partial

import numpy as np
import pyelw
from benchmarks.common import long_memory_series
from numpy.testing import assert_allclose
from statsmodels.stats.diagnostic import acorr_ljungbox

import cepfast as cf
from peers.report import compare


def run():
    y = long_memory_series(10**5)
    costs = {"numpy.fft.rfft": (partial(np.fft.rfft, y), 2)}
    compare("gacf, power 0.5, 40 lags, n=10^5", partial(cf.gacf, y, 40, power=0.5), costs=costs)

    for n, target in ((10**3, 10), (10**5, 1.8)):
        ours, theirs = partial(cf.estimate_memory, y[:n]), partial(pyelw.LW().fit, y[:n])
        assert_allclose(ours().d, theirs().d_hat_, atol=1e-5)
        compare(f"Local Whittle, n={n}", ours, peers={"pyelw": (theirs, target)})

    for n in (10**3, 10**5):
        ours = partial(cf.estimate_memory, y[:n], method="exact_local_whittle", mean="sample")
        theirs = partial(pyelw.ELW(mean_est="mean", n_grid=0).fit, y[:n])  # without its safety grid
        assert_allclose(ours().d, theirs().d_hat_, atol=1e-5)
        compare(f"Exact local Whittle, n={n}", ours, peers={"pyelw": (theirs, 5)})

    ours = partial(cf.white_noise_test, y, method="ljung_box", nlags=40)
    theirs = partial(acorr_ljungbox, y, [40])
    assert_allclose(ours().statistic, theirs()["lb_stat"].iloc[0])
    compare("Ljung-Box, n=10^5, 40 lags", ours, peers={"statsmodels": (theirs, 300)})
