"""The base of every model and result."""

from __future__ import annotations

from typing import Any, NamedTuple, NoReturn, TypeVar

import numpy as np

Array = TypeVar("Array", bound=np.ndarray[Any, Any])


def read_only(array: Array) -> Array:
    """Lock an array that the caller owns."""
    array.flags.writeable = False
    return array


class Frozen:
    """Immutable and picklable. Subclasses write to ``__dict__``, as ``cached_property`` does.

    A frozen dataclass would take longer to build than a short series takes to fit.
    """

    def __setattr__(self, name: str, value: object) -> NoReturn:
        raise AttributeError(f"{type(self).__name__} is read-only; cannot set {name!r}.")

    def __delattr__(self, name: str) -> NoReturn:
        raise AttributeError(f"{type(self).__name__} is read-only; cannot delete {name!r}.")

    def __setstate__(self, state: dict[str, Any]) -> None:
        for value in state.values():
            if isinstance(value, np.ndarray):
                read_only(value)
        self.__dict__.update(state)


class Interval(NamedTuple):
    """Pointwise bounds, which unpack as ``low, high``."""

    low: Any
    high: Any
