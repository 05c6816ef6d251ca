"""The discriminant experiment of Proietti and Luati (2012, section 8), repeated 20 times.

600 AR(1), 300 MA(1) and 150 fractional noise series of 1000 values are classified by the nearest
group mean of 30 generalised autocorrelations, in Mahalanobis distance. Two thirds train the rule.
"""

import numpy as np
from sklearn.discriminant_analysis import LinearDiscriminantAnalysis

import cepfast as cf
from studies.data import print_table

POWERS = (-2, -1.5, -1, -0.7, -0.4, -0.2, 0.2, 0.5, 1, 1.5, 2)


def error_rates(rng):
    models = [cf.ARFIMA([x]) for x in rng.uniform(0.1, 0.9, 600)]
    models += [
        cf.ARFIMA(ma=[x]) for x in rng.uniform(0.1, 0.9, 300)
    ]  # the paper writes 1 - theta B
    models += [cf.ARFIMA(d=x) for x in rng.uniform(0.1, 0.4, 150)]
    sample = [cf.periodogram(model.simulate(1000, rng=rng)) for model in models]
    labels, test = np.repeat([0, 1, 2], [600, 300, 150]), np.arange(1050) % 3 == 0
    for power in POWERS:
        features = np.array([cf.gacf(p, 30, power=power, pool=6).values[1:] for p in sample])
        rule = LinearDiscriminantAnalysis(priors=[1 / 3] * 3).fit(features[~test], labels[~test])
        yield 100 * (1 - rule.score(features[test], labels[test]))


if __name__ == "__main__":
    rates = np.array([list(error_rates(np.random.default_rng(seed))) for seed in range(20)])
    wins = np.bincount(rates.argmin(axis=1), minlength=len(POWERS))
    rows = [
        ["misclassified, %", *(f"{rate:.1f}" for rate in rates.mean(axis=0))],
        ["times best", *wins],
    ]
    print_table(["power", *POWERS], rows)
