pca_raster:
  thresholds: [0.8, 0.9, 0.95, 0.99]  # shares of variance to keep, in the tables of readings
  sst_draws: 5  # shifts of the temperature raster's gap pattern, each hiding new cells
  campus_holes: 300  # new holes in the report's photograph
  open_holes: 40  # in each of five CC0 photographs
  sweep_holes: 100  # for the tables of readings and patch sizes
  patch_sizes: [3, 5, 7, 9, 11]
  stripe_angles: [0, 5, 10, 15, 22.5, 30, 37.5, 45, 52.5, 60, 67.5, 75, 80, 85, 90]  # degrees
  designed_holes: 16  # for each angle, slope and smoothness
