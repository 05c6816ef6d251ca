"""Estimators: a series goes in, and a Fit that holds a model comes out."""
