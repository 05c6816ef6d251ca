"""Sample statistics, tests and estimates of memory."""

from functools import partial

import cepfast as cf

from .common import long_memory_series

TESTS = ("portmanteau", "milhoj", "score", "lr", "ljung_box", "bartlett")
MEMORIES = ("local_whittle", "exact_local_whittle", "gph", "cepstral", "gacf")
JOBS = {
    "gacv with errors": lambda y: cf.gacv(y, 40, power=-1).stderr,
    "gacf": lambda y: cf.gacf(y, 40, power=0.5),
    "gpacf": lambda y: cf.gpacf(y, 40, power=0.5),
    "variance_profile": lambda y: cf.variance_profile(y, [-1, 0, 1]),
    "fit_yule_walker": lambda y: cf.fit_yule_walker(y, power=2),
    "pdist": lambda y: cf.pdist(y.reshape(10, -1), 10),
    "fracdiff": lambda y: cf.fracdiff(y, 0.3),
    **{f"test {name}": partial(cf.white_noise_test, method=name) for name in TESTS},
    **{f"memory {name}": partial(cf.estimate_memory, method=name) for name in MEMORIES},
}


class Statistic:
    params = (list(JOBS), (1000, 10**5))
    param_names = ("statistic", "n")

    def setup(self, name, n):
        self.job, self.y = JOBS[name], long_memory_series(n)

    def time_statistic(self, name, n):
        self.job(self.y)

    def peakmem_statistic(self, name, n):
        self.job(self.y)
