import numpy as np
from numpy.typing import NDArray

from cepfast._types import Floats, Mask

def center(y: Floats) -> tuple[Floats, float, float]: ...
def ordinates(
    transform: NDArray[np.complex128], nobs: int, mean: float, variance: float
) -> tuple[Floats, Mask | None]: ...
def block_means(density: Floats, pool: int) -> Floats: ...
