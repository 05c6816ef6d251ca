"""Models that between them take every path through the algorithms."""

import cepfast as cf

STATIONARY = {
    "white": cf.FEXP([0.5]),
    "exp": cf.FEXP([0.1, 0.8, -0.4, 0.2]),
    "fexp": cf.FEXP([-0.3, 0.5, -0.2], d=0.3),
    "nearly nonstationary": cf.FEXP([0.0, 0.3], d=0.49),
    "antipersistent": cf.ARFIMA([0.4], d=-0.4),
    "arfima": cf.ARFIMA([1.6, -0.9], [0.4], d=0.3, sigma2=2),
    "persistent ar": cf.ARFIMA([0.999]),
    "unit ma root": cf.ARFIMA([0.3], [-1.0]),
    "seasonal ma": cf.ARFIMA(ma=[0] * 51 + [0.7]),
    "gcm": cf.GCM(0.4, [1, 0.5, -0.2], sigma2=0.5),
    "gcm with unit roots": cf.GCM(-2.5, [1, -1.7, 1.7, -1]),
    "cycle": cf.FEXP([0.0, 0.3], cycles=[(12, 0.4)]),
    "cycles": cf.ARFIMA([0.5], d=0.2, cycles=[(12, 0.3), (4, -0.2), (2, 0.15)]),
}
