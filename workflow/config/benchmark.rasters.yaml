benchmark:
  raster_coverage: 0.9  # that auto's intervals should have
  raster_stride: 1  # keep every nth row and column, for a quick trial
