from collections.abc import Sequence

from cepfast._native.whittle import Problem
from cepfast._types import Floats

class Solver:
    def __init__(self, problem: Problem, max_degree: int) -> None: ...
    def maximize(
        self,
        degrees: Sequence[int],
        exponents: Sequence[float],
        start: Floats,
        tolerance: float,
        max_iterations: int,
    ) -> tuple[Floats, float, int, bool]: ...
    def evaluate(
        self, degrees: Sequence[int], exponents: Sequence[float], start: Floats
    ) -> tuple[Floats, float, Floats]: ...
