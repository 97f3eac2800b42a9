"""Rasters and stacks: every method on the same hidden cells of three data sets."""
