from cepfast._native.whittle import Problem
from cepfast._types import Floats

def fit(
    problem: Problem,
    min_order: int,
    max_order: int,
    penalty: float,
    regression: bool,
    log_bias: float,
    max_iterations: int,
    horizon: int | None,
    differences: int = 0,
) -> tuple[int, Floats, Floats, Floats | None, int, bool, int]: ...
def fit_rows(
    problem: Problem,
    min_order: int,
    max_order: int,
    penalty: float,
    regression: bool,
    log_bias: float,
    max_iterations: int,
    horizon: int | None,
    differences: int = 0,
) -> Floats: ...
def information(problem: Problem, order: int, params: Floats | None) -> Floats: ...
