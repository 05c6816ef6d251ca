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
