placement:
  folds: 10
  noise: [0.1, 0.2, 0.4]  # added to readings, as shares of a typical site's standard deviation

  # Your own copies replace the synthetic grids and decide the claims. Each is a folder or pattern of
  # the files as delivered, or one NetCDF file with dates. Maps are averaged in blocks to the shapes
  # below; for a smaller grid, or fewer snapshots of CAQRA, every K and P is scaled down.
  caqra_file: null
  lghap_file: null
  caqra_hours: [8, 20]  # which hourly files to read; null for all
  caqra_hour_shift: 0  # first added to the hour in each name: 8 turns UTC into Beijing time

  coarse:  # the default run: a tenth of the paper's modes and sensors
    modes: 66  # K of Table 1 and Figure 1
    sweep_modes: [10, 20, 30, 40, 50, 60]  # Figure 2; Table 2 takes the largest K and P
    sweep_sensors: [10, 30, 60, 90, 120, 150]
    draws: 50  # of Random and Extrema in each fold of Table 1
    sweep_draws: 20  # the same everywhere else
    sweep_folds: 10  # how many of the folds Figure 2, the variants and the noise use
    mcn_draws: 3  # random bases for our variants of MCN
    # Fields on which MCN is run as written, with a K x K decomposition for each cell. On the others
    # one random draw stands in. The fourth kind is `synthetic`.
    literal_mcn: [cities, era5, supplied]
    splits: [shuffled, contiguous]  # the first gives the numbered tables and the figures
    caqra_shape: [68, 86, 730]  # rows, columns and snapshots; the last only for a synthetic grid
    lghap_shape: [68, 113, 365]

  paper:  # the same settings for scale=paper
    modes: 657
    sweep_modes: [100, 200, 300, 400, 500, 600]
    sweep_sensors: [100, 300, 600, 900, 1200, 1500]
    draws: 50
    sweep_draws: 5
    sweep_folds: 3
    mcn_draws: 1
    literal_mcn: []  # it would take hours for each fold
    splits: [shuffled, contiguous]
    caqra_shape: [339, 432, 730]
    lghap_shape: [410, 680, 365]
