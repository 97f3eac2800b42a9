"""Methods for rasters and stacks of rasters."""
