"""Draw the README's picture: the sunspots' spectrum and forecast."""

from pathlib import Path

import matplotlib.pyplot as plt
import pandas as pd

import cepfast as cf

if __name__ == "__main__":
    sunspots = pd.Series(cf.datasets.sunspots(), range(1700, 2009))
    fit = cf.fit_fexp(sunspots, "bic", d=0, periods=11)
    figure, (left, right) = plt.subplots(1, 2, figsize=(10, 3.6), layout="constrained")
    fit.plot(ax=left)
    fit.forecast(25).plot(ax=right).set(xlabel="year", ylim=(-70, 330), ylabel="sunspot number")
    figure.savefig(Path(__file__).parents[2] / "docs" / "sunspots.png", dpi=85)
