"""The mean d of boosting and of Whittle's FEXP, for series of 1000 with an AR root and memory."""

import warnings

import cepfast as cf
from studies.data import print_table

TRUTHS = [(0.9, 0.4), (0.9, 0.0), (0.0, 0.4), (0.5, 0.2), (-0.5, 0.4)]
ESTIMATORS = {"boosting": ("boost", {"order": 30}), "`fit_fexp`": ("fexp", {})}

if __name__ == "__main__":
    warnings.simplefilter("ignore", cf.CepfastWarning)
    samples = [cf.ARFIMA([ar], d=d).simulate(1000, size=1000, rng=0) for ar, d in TRUTHS]
    rows = [
        [name, *(f"{cf.fit_many(paths, model, **options).d.mean():.2f}" for paths in samples)]
        for name, (model, options) in ESTIMATORS.items()
    ]
    print_table(["true AR root, d", *(f"{ar:g}, {d:g}" for ar, d in TRUTHS)], rows)
