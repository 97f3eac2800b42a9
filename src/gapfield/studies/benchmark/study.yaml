title: Benchmark of every method
citation: ""
summary: >-
  The papers' methods, the usual outside tools and gapfield's own `auto`, scored on the same
  hidden cells of station records, rasters and sensor networks.
departures: []
