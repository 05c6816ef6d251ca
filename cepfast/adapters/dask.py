"""Batches on a Dask cluster."""

from __future__ import annotations

from typing import Any

import numpy as np

import cepfast

__all__ = ["fit_many"]


def fit_many(series: Any, model: str = "fexp", **options: Any) -> Any:
    """Fit each row of a Dask array, lazily.

    Parameters
    ----------
    series : dask.array.Array
        Two-dimensional, with a series a row. Each block of rows becomes a partition.
    model, **options
        As in `cepfast.fit_many`. They are checked at once.

    Returns
    -------
    dask.dataframe.DataFrame
        What `FitBatch.to_frame` gives for the whole array.
    """
    try:
        import dask.array
        import dask.dataframe
    except ImportError:
        raise ImportError("This adapter needs Dask: install cepfast[dask].") from None
    from cepfast._batch.job import Job
    from cepfast._warnings import held_back

    if not isinstance(series, dask.array.Array):
        raise TypeError(f"series must be a Dask array, not a {type(series).__name__}.")
    if series.ndim != 2 or np.isnan(series.shape).any() or not series.size:
        raise ValueError(
            f"series has shape {series.shape}; give a series in each row, and known chunk sizes."
        )
    options = Job(model, options).options
    with held_back():
        noise = np.random.default_rng(0).standard_normal((1, series.shape[1]))
        meta = cepfast.fit_many(noise, model, **options).to_frame().iloc[:0]
    rows = series.rechunk({0: tuple(filter(None, series.chunks[0])), 1: -1})
    starts = np.cumsum([0, *rows.chunks[0]]).tolist()
    parts = [
        dask.delayed(_fit_block, pure=True)(
            block, start, model, dask.delayed(options, traverse=False), list(meta)
        )
        for block, start in zip(rows.to_delayed()[:, 0], starts, strict=False)
    ]
    return dask.dataframe.from_delayed(parts, meta, divisions=[*starts[:-1], starts[-1] - 1])


def _fit_block(
    block: Any, start: int, model: str, options: dict[str, Any], columns: list[str]
) -> Any:
    frame = cepfast.fit_many(block, model, **options).to_frame()
    frame.index += start
    return frame[columns]
