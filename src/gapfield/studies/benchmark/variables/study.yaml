tables:
  variable_summary:
    caption: >-
      `auto` against the best rival, with a tenth of the cells hidden in runs. `blind` is `auto`
      told neither the quantity nor the covariates. `coverage` is that of the 90% bounds, and
      `sum_coverage` that of the sums over `runs` hidden runs of six steps or more.
    data: &records [trentino, molene, hyytiala, french_rivers, beijing_aqi36, beijing_pollutants]
    scale: paper
    tolerance: &trained 0.05  # trees and networks magnify a processor's rounding
    scales: {gain: "1"}
  variable_scores:
    caption: >-
      Every method on each of those tasks. Intervals are at 95%, from resampling 48 spans of time;
      `behind` is the paired difference from `auto`. `total` and `wet_days` (0.2 mm or more) are
      the fills' over the hidden cells'.
    data: *records
    scale: paper
    timings: [cpu_seconds]
    tolerance: *trained
    scales: {behind: error}
    keys: [task, method]
