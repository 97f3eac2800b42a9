# The real workflow, made small enough for the tests.

eofi:
  folds: 2
  dineof_modes: 1

placement:
  folds: 2
  noise: [0.2]
  coarse: &tiny
    modes: 8
    sweep_modes: [2, 4, 6]
    sweep_sensors: [4, 6, 16]
    draws: 2
    sweep_draws: 2
    sweep_folds: 1
    mcn_draws: 1
    splits: [shuffled, contiguous]
    caqra_shape: [18, 24, 40]
    lghap_shape: [16, 28, 24]
  paper: *tiny

st2smr:
  design: {hours: 200, test_share: 0.1, block_hours: 6}
  neighbour_counts: [5, 10]
  reaches: [1, 4, 14]
  repeats: 2

aws_repair:
  thinning: 10
  radius: 1.5
  sweep_stations: 4
  gap_hours: [1, 3]
  fault_values: 1
  paper_stations: 60

pca_raster:
  thresholds: [0.8]
  sst_draws: 1
  campus_holes: 24
  open_holes: 2
  sweep_holes: 4
  patch_sizes: [5, 7]
  stripe_angles: [0, 45, 90]
  designed_holes: 2

benchmark:
  station_limits:
    beijing_aqi36: [36, 4]
    tianjin: [20, 5]
    beijing_pollutants: [10, 5]
    amedas: [4, 12]
  variable_limits: [200, 4]
  raster_stride: 5
  landsat_cases_to_a_run: 20
  placement_folds: 2
  placement_counts: [4, 8]
  placement_example_count: 6
  placement_planned_folds: 2
  placement_planned_count: 4
  placement_grid_folds: 2
  placement_grid_counts: [4, 8]
