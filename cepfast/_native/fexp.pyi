from cepfast._types import Floats, Indices

class Problem:
    def __init__(
        self,
        density: Floats,
        nobs: int,
        pool: int,
        omitted: Indices,
        d: float | None,
        periods: Floats,
    ) -> None: ...
    def fit(
        self,
        min_order: int,
        max_order: int,
        penalty: float,
        regression: bool,
        log_bias: float,
        max_iterations: int,
    ) -> tuple[int, Floats, Floats, int, bool, int]: ...
    def information(self, order: int, params: Floats | None) -> Floats: ...
