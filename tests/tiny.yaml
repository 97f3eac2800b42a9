# The real workflow, made small enough for the tests.

benchmark:
  station_limits:
    beijing_aqi36: [36, 4]
    tianjin: [20, 5]
    beijing_pollutants: [10, 5]
    amedas: [4, 12]
  raster_stride: 5
  placement_folds: 2
  placement_counts: [4, 8]
  placement_example_count: 6
  placement_planned_folds: 2
  placement_planned_count: 4
  placement_grid_folds: 2
  placement_grid_counts: [4, 8]
