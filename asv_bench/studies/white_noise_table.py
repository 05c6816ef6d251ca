"""Table 1 and the power curve of Proietti and Luati (2012): rejection rates in percent."""

import argparse

import numpy as np

import cepfast as cf
from studies.data import print_table

POWERS = {"1/3": 1 / 3, "1/2": 1 / 2, "2/3": 2 / 3, "3/4": 3 / 4, "1": 1}
LAGS = {128: (8, 13, 21), 512: (11, 20, 37)}
# The paper's rates at the 5% level: the portmanteau at each of LAGS, then Milhoj's at pools 1, 3,
# 5.
PUBLISHED = {
    (128, "1/3"): (7.95, 8.30, 9.40, 5.27, 4.97, 4.70),
    (128, "1/2"): (6.05, 6.12, 6.41, 5.29, 4.84, 4.63),
    (128, "2/3"): (5.26, 5.43, 5.84, 5.23, 4.63, 4.44),
    (128, "3/4"): (5.09, 5.32, 5.69, 5.10, 4.57, 4.32),
    (128, "1"): (4.73, 5.31, 5.92, 4.61, 4.17, 3.85),
    (512, "1/3"): (5.66, 5.97, 6.45, 5.16, 5.21, 5.24),
    (512, "1/2"): (5.19, 5.41, 5.60, 5.17, 5.19, 5.14),
    (512, "2/3"): (5.05, 5.16, 5.37, 5.37, 5.13, 5.00),
    (512, "3/4"): (4.97, 5.11, 5.48, 5.47, 5.19, 5.01),
    (512, "1"): (4.94, 5.22, 5.82, 5.37, 5.13, 4.85),
}


def rates(periodograms, levels, **options):
    pvalues = np.array([cf.white_noise_test(p, **options).pvalue for p in periodograms])
    return [100 * np.mean(pvalues < level) for level in levels]


def table_1(replications):
    print("Rates at the 10, 5 and 1% levels, and in brackets the paper's at 5%.\n")
    for n, lags in LAGS.items():
        sample = list(map(cf.periodogram, cf.ARFIMA().simulate(n, size=replications, rng=n)))
        tests = [{"nlags": k, "center": False} for k in lags]
        tests += [{"method": "milhoj", "pool": m} for m in (1, 3, 5)]
        rows = []
        for name, power in POWERS.items():
            found = [rates(sample, (0.1, 0.05, 0.01), power=power, **test) for test in tests]
            cells = zip(found, PUBLISHED[n, name], strict=True)
            rows.append(
                [name, *(f"{a:.1f} {b:.2f} {c:.1f} ({paper:.2f})" for (a, b, c), paper in cells)]
            )
        print_table(
            [f"n={n}, power", *(f"BP, K={k}" for k in lags), "M, m=1", "M, m=3", "M, m=5"], rows
        )


def power_curve(replications):
    print("Power of Milhoj's test at 5% against AR(1), n=128.\n")
    rows = []
    for ar in (-0.8, -0.6, -0.4, -0.2, 0, 0.2, 0.4, 0.6, 0.8):
        sample = list(map(cf.periodogram, cf.ARFIMA([ar]).simulate(128, size=replications, rng=0)))
        rows.append(
            [
                ar,
                *(
                    f"{rates(sample, [0.05], method='milhoj', power=p)[0]:.1f}"
                    for p in POWERS.values()
                ),
            ]
        )
    print_table(["AR root", *(f"p={name}" for name in POWERS)], rows)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--replications", type=int, default=50_000)
    count = parser.parse_args().replications
    table_1(count)
    power_curve(2 * count // 5)
