"""Spectral models. A model is a spectrum, and all else follows from it."""
