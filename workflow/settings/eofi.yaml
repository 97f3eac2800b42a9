eofi:
  station_1: 6003  # or 6028: the two records at that station's place
  radius_km: 15  # of the surface spline
  folds: 5  # groups of weeks, for choosing modes on held-out hours
