"""Table 3 of Proietti and Luati (2013): FEXP and boosting on (1 - 0.9B)(1 - B)^0.4 y = e, n = 1000.

As in the paper, the AR filter starts from zero. The paper's BIC for FEXP charges ln n for each
parameter, where cepfast's charges ln N for N = 499 ordinates; both are shown.
"""

import argparse
import time
import warnings

import numpy as np
from scipy.signal import lfilter

import cepfast as cf
from studies.data import print_table

N, TOP = 1000, 30
TRUTH = cf.ARFIMA([0.9], d=0.4)
TRUE_VALUES = np.array([0, 0.9, 0.405, 0.243, 0.4])
FREQ = 2 * np.pi * np.arange(1, N // 2) / N
# Mean, standard deviation and 100 MSE of c0..c3 and d; then of the order or step, and the distance.
PAPER = {
    "FEXP, AIC": (
        "0.090 0.609 0.266 0.152 0.670 6.2 31.5",
        "0.128 0.220 0.112 0.080 0.218 3.5 31.4",
        "2.44 13.30 3.17 1.47 12.05",
    ),
    "FEXP, BIC with ln n": (
        "0.110 0.232 0.074 0.024 1.052 1.4 43.4",
        "0.128 0.182 0.095 0.055 0.169 1.2 35.6",
        "2.84 47.94 11.86 5.10 45.40",
    ),
    "boosting, AIC": (
        "-0.001 0.853 0.343 0.192 0.460 163.6 32.4",
        "0.012 0.050 0.035 0.034 0.027 16.4 34.3",
        "0.02 0.47 0.51 0.37 0.44",
    ),
    "boosting, BIC": (
        "0.001 0.884 0.326 0.171 0.459 106.8 43.9",
        "0.004 0.051 0.035 0.034 0.027 10.0 37.3",
        "0.00 0.28 0.74 0.63 0.42",
    ),
}


def summaries(params, sizes):
    """Take rows of c0..c30 and d to the table's three rows."""
    design = np.cos(np.outer(np.arange(TOP + 1), FREQ)) * np.r_[1, [2] * TOP][:, None]
    design = np.vstack([design, -2 * np.log(2 * np.sin(FREQ / 2))])
    distance = np.sum((params @ design - np.log(2 * np.pi * TRUTH.spectrum(FREQ))) ** 2, axis=1)
    shown = params[:, [0, 1, 2, 3, -1]]
    for reduce in (np.mean, np.std):
        yield [f"{v:.3f}" for v in reduce(shown, axis=0)] + [
            f"{reduce(v):.1f}" for v in (sizes, distance)
        ]
    yield [f"{v:.2f}" for v in 100 * np.mean((shown - TRUE_VALUES) ** 2, axis=0)] + ["", ""]


def estimates(paths):
    for criterion in ("aic", "bic"):
        batch = cf.fit_many(paths, order=criterion, max_order=TOP)
        yield f"FEXP, {criterion.upper()}", batch.params, batch.order
    batches = [cf.fit_many(paths, order=order) for order in range(TOP + 1)]
    orders = np.argmin(
        [np.log(N) * k - 2 * batch.loglike for k, batch in enumerate(batches)], axis=0
    )
    rows = [np.insert(batches[k].params[i], -1, np.zeros(TOP - k)) for i, k in enumerate(orders)]
    yield "FEXP, BIC with ln n", np.array(rows), orders
    # One path serves both stopping rules.
    stops = {"aic": [], "bic": []}
    for fit in (cf.fit_boost(y, TOP) for y in paths):
        for criterion, found in stops.items():
            step = fit.selection[criterion].argmin()
            found.append([*fit.path[step], step])
    for criterion, found in stops.items():
        yield f"boosting, {criterion.upper()}", np.array(found)[:, :-1], np.array(found)[:, -1]


def main(replications):
    warnings.simplefilter("ignore", cf.CepfastWarning)
    start = time.perf_counter()
    paths = lfilter([1], [1, -0.9], cf.ARFIMA(d=0.4).simulate(N, size=replications, rng=0))
    rows = []
    for name, params, sizes in estimates(paths):
        published = [row.split() for row in PAPER.get(name, ("", "", ""))]
        for label, ours, theirs in zip(
            ("mean", "s.d.", "100 MSE"), summaries(params, sizes), published, strict=True
        ):
            cells = [f"{a} ({b})" for a, b in zip(ours, theirs, strict=False)]
            rows.append([name * (label == "mean"), label, *cells, *ours[len(cells) :]])
    print_table(["estimator", "", "c0", "c1", "c2", "c3", "d", "K or step", "distance"], rows)
    print(
        f"{replications} series in {time.perf_counter() - start:.0f} s; the paper's values in "
        "brackets."
    )


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--replications", type=int, default=10_000)
    main(parser.parse_args().replications)
