"""Rasters and stacks of any size, filled in overlapping pieces. All but `budget` needs dask."""
