"""Fits of many series at once."""
