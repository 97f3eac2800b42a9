benchmark:
  raster_stride: 5
