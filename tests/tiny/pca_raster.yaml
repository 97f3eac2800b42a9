pca_raster:
  thresholds: [0.8]
  sst_draws: 1
  campus_holes: 24
  open_holes: 2
  sweep_holes: 4
  patch_sizes: [5, 7]
  stripe_angles: [0, 45, 90]
  designed_holes: 2
