eofi:
  folds: 2
  dineof_modes: 1
