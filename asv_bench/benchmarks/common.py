"""The series and the timer that asv and `make peers` share."""

import time
from abc import ABC, abstractmethod

import numpy as np


class Jobs(ABC):
    """Time and peak memory of the `job` that `setup` makes. asv passes over abstract classes."""

    @abstractmethod
    def setup(self, *case): ...

    def time_job(self, *case):
        self.job()

    def peakmem_job(self, *case):
        self.job()


def long_memory_series(n, d=0.3, ar=0.5, seed=0):
    """Return an ARFIMA(1, d, 0) path, made without cepfast so that every commit gets the same."""
    lag = np.exp(-2j * np.pi * np.arange(1, n + 1) / (2 * n))
    noise = np.fft.rfft(np.random.default_rng(seed).standard_normal(2 * n))
    noise[1:] /= (1 - lag) ** d * (1 - ar * lag)
    return np.fft.irfft(noise)[:n].copy()


def _time(job, calls):
    start = time.perf_counter()
    for _ in range(calls):
        job()
    return (time.perf_counter() - start) / calls


def best_times(jobs, seconds=1.0):
    """Return each job's least time. They take turns, so that a noisy spell hits them all."""
    for job in jobs:
        job()
    best = [_time(job, 1) for job in jobs]
    calls = [max(1, int(0.005 / once)) for once in best]
    spent = list(best)
    for turn in range(200):
        for k, job in enumerate(jobs):
            if spent[k] < seconds or (turn < 2 and best[k] < seconds):
                once = _time(job, calls[k])
                best[k] = min(best[k], once)
                spent[k] += once * calls[k]
    return best


def ratio_of_times(job, reference):
    ours, theirs = best_times([job, reference], seconds=0.3)
    return ours / theirs
