"""The warnings given for doubtful results."""

import sys
import warnings

# Whittle's and the log-periodogram's estimates of d are asymptotically normal only below this.
NONSTATIONARY = 0.75


class CepfastWarning(UserWarning):
    """Base of every warning that cepfast gives."""


class BoundaryWarning(CepfastWarning):
    """An estimate lies on the edge of its range, where its standard error does not apply."""


class ConvergenceWarning(CepfastWarning):
    """An iteration or a search stopped short of its goal."""


class NonstationaryWarning(CepfastWarning):
    """The estimated memory says that the series needs differencing."""


class PrecisionWarning(CepfastWarning):
    """Rounding may show in the result."""


class ZeroOrdinateWarning(CepfastWarning):
    """Periodogram ordinates that are zero up to rounding were left out."""


def warn(warning: CepfastWarning) -> None:
    """Give the warning at the user's line, however deep the call."""
    frame, level = sys._getframe(), 1
    while frame.f_back and frame.f_globals.get("__name__", "").partition(".")[0] == "cepfast":
        frame, level = frame.f_back, level + 1
    warnings.warn(warning, stacklevel=level)
