from cepfast._native.whittle import Problem
from cepfast._types import Floats

def fit(
    problem: Problem,
    min_power: float,
    max_power: float,
    min_order: int,
    max_order: int,
    penalty: float,
    max_iterations: int,
) -> tuple[Floats, Floats, Floats, Floats, int, bool, bool]: ...
def fit_rows(
    problem: Problem,
    min_power: float,
    max_power: float,
    min_order: int,
    max_order: int,
    penalty: float,
    max_iterations: int,
) -> Floats: ...
