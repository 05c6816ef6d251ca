"""Slow, obvious twins of the kernels, and the data that tests share."""
