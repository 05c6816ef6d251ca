"""The result of forecasting and of interpolating."""

from __future__ import annotations

from typing import Any

import numpy as np

from cepfast._checks import normal_quantile
from cepfast._frozen import Frozen, Interval
from cepfast._index import Labels
from cepfast._types import Floats


class Forecast(Frozen):
    """Conditional means and their standard errors, which take the model as known.

    Attributes
    ----------
    mean, stderr : ndarray, or pandas.Series if the series was one
    """

    mean: Any
    stderr: Any

    def __init__(self, mean: Floats, stderr: Floats, labels: Labels) -> None:
        if not (np.isfinite(mean).all() and np.isfinite(stderr).all()):
            raise ValueError("The result overflows; rescale y, or check the model's coefficients.")
        self.__dict__.update(mean=labels.on_frozen(mean), stderr=labels.on_frozen(stderr))

    def interval(self, level: float = 0.95) -> Interval:
        """Return pointwise normal bounds, which unpack as ``low, high``."""
        margin = normal_quantile(level) * self.stderr
        return Interval(self.mean - margin, self.mean + margin)

    def __repr__(self) -> str:
        mean, stderr = (
            np.array2string(np.asarray(values), precision=4, threshold=6, max_line_width=200)
            for values in (self.mean, self.stderr)
        )
        return f"<Forecast of {len(self.mean)} values: mean {mean}, stderr {stderr}>"
