eofi:
  station_1: 6003  # or 6028: the two records at that station's place
  radius_km: 15  # of the surface spline
  folds: 5  # groups of weeks, for choosing modes on held-out hours
  dineof_modes: 5  # the most that DINEOF tries
  feed: null  # a folder of the national feed's china_sites_2015MMDD.csv, in place of our copy
