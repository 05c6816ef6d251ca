"""Numerical building blocks, for other libraries."""

from cepfast.kernels._cosines import cosine_lstsq
from cepfast.kernels._levinson import Levinson, ar_to_pacf, levinson, pacf_to_ar
from cepfast.kernels._power_series import (
    cepstrum_to_ar,
    cepstrum_to_ma,
    ma_to_cepstrum,
    series_power,
)

__all__ = [
    "Levinson",
    "ar_to_pacf",
    "cepstrum_to_ar",
    "cepstrum_to_ma",
    "cosine_lstsq",
    "levinson",
    "ma_to_cepstrum",
    "pacf_to_ar",
    "series_power",
]
