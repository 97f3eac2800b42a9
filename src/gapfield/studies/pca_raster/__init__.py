"""PCA interpolation of rasters with missing cells: an unpublished course report."""
