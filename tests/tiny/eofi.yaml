eofi:
  folds: 2
