"""Statistics of a sample, which assume no model."""
