"""Sample statistics, tests and estimates of memory."""

from functools import partial

import cepfast as cf

from .common import Jobs, long_memory_series

TESTS = ("portmanteau", "milhoj", "score", "lr", "ljung_box", "bartlett")
MEMORIES = ("local_whittle", "exact_local_whittle", "gph", "cepstral", "gacf")
JOBS = {
    "gacv with errors": lambda y: cf.gacv(y, 40, power=-1).stderr,
    "gacf": lambda y: cf.gacf(y, 40, power=0.5),
    "gpacf": lambda y: cf.gpacf(y, 40, power=0.5),
    "variance_profile": lambda y: cf.variance_profile(y, [-1, 0, 1]),
    "fit_yule_walker": lambda y: cf.fit_yule_walker(y, power=2),
    "fit_yule_walker, any power": lambda y: cf.fit_yule_walker(y, 3, power=None),
    "gacf of ten": lambda y: cf.gacf(y.reshape(10, -1), 10),
    "pdist": lambda y: cf.pdist(y.reshape(10, -1), 10),
    "fracdiff": lambda y: cf.fracdiff(y, 0.3),
    **{f"test {name}": partial(cf.white_noise_test, method=name) for name in TESTS},
    **{f"memory {name}": partial(cf.estimate_memory, method=name) for name in MEMORIES},
}


class Statistic(Jobs):
    params = (list(JOBS), (1000, 10**5))
    param_names = ("statistic", "n")

    def setup(self, name, n):
        self.job = partial(JOBS[name], long_memory_series(n))


class OfAFit(Jobs):
    params = ((*TESTS, "link", "nested"), (1000, 10**5))
    param_names = ("test", "n")

    def setup(self, name, n):
        small, fit = (cf.fit_exp(long_memory_series(n, d=0), order) for order in (2, 5))
        self.job = {
            "link": partial(cf.link_test, fit),
            "nested": partial(cf.likelihood_ratio_test, small, fit),
        }.get(name, partial(cf.white_noise_test, fit, method=name))
