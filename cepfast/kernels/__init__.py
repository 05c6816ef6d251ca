"""Numerical building blocks, for other libraries."""

from cepfast.kernels._cosines import cosine_lstsq

__all__ = ["cosine_lstsq"]
