"""Rasters and stacks, read from and written back to their own formats."""
