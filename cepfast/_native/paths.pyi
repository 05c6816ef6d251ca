from cepfast._native.whittle import Problem
from cepfast._types import Floats

def boost(
    problem: Problem, order: int, steps: int, rate: float, log_bias: float
) -> tuple[Floats, Floats, Floats]: ...
def boost_rows(
    problem: Problem,
    order: int,
    steps: int,
    rate: float,
    log_bias: float,
    stop: int,
    penalty: float,
) -> Floats: ...
def loglikes(problem: Problem, path: Floats) -> Floats: ...
def penalized(
    problem: Problem, order: int, smoothness: float, penalties: Floats, max_iterations: int
) -> tuple[Floats, Floats, Floats, Floats]: ...
