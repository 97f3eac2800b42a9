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
