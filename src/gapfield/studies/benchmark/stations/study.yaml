tables:
  station_summary:
    caption: >-
      `auto` against the best of the other methods, its own first stage `var` aside. `gain` is the
      share by which its MAE is lower; `lead_low` and `lead_high` bound the difference in MAE at 95%.
    data: &records [beijing_aqi36, tianjin, beijing_pollutants, amedas]
    tolerance: &trained 0.05  # training a network magnifies a processor's rounding
    scales: {lead: auto_mae, gain: "1"}
  station_scores:
    caption: >-
      Every station method with its defaults, on the same hidden cells. Where a method has no
      estimate (see `answered`) it is given linear interpolation's. Intervals are at 95%, from
      resampling days; `behind_auto` is the paired difference in MAE.
    data: *records
    timings: [cpu_seconds]
    tolerance: *trained
    scales: {behind: mae}
    keys: [task, method]
  station_intervals:
    caption: >-
      Coverage and mean width of the 90% interval, and the CRPS over the mean absolute value, by the
      length of the gap.
    data: *records
    tolerance: 0.1
    unstable: [cells < 1000]  # a few long gaps, each inside or outside as a whole
  aqi36_published:
    caption: >-
      MAE (µg/m³) on the standard AQI-36 mask, beside the figures published for neural models on the
      real record. Those were not rerun here.
    data: [beijing_aqi36]
    tolerance: *trained
    keys: [method]
  aqi36_breakdown:
    caption: >-
      MAE (µg/m³) on the standard AQI-36 mask in hours when no station reports, and otherwise by the
      length of the gap in hours. `share_of_error` is the share of `auto`'s total absolute error.
    data: [beijing_aqi36]
    tolerance: *trained
    keys: [gap]
  paper_station_effort:
    scale: paper
    caption: >-
      `auto` with `effort=4` against its default, on the same cells. `lead` is the paired difference
      in MAE, with its 95% interval from resampling days. `seconds` is the wall time on two threads.
    data: [beijing_aqi36, tianjin, beijing_pollutants]
    timings: [seconds, cpu_seconds]
    tolerance: *trained
    scales: {lead: mae, gain: "1"}
    keys: [task]
figures:
  station_ranking:
    draw: stations.figures.ranking
    caption: >-
      Each station method's mean absolute error over that of `auto`, on the same hidden cells.
      AQI-36 has its standard mask, the temperatures lose scattered hours, and the other records
      lose a copy of their own gaps.
    data: *records
  aqi36_published:
    draw: stations.figures.published_and_coverage
    caption: >-
      (a) Error on the standard AQI-36 mask, with 95% intervals. Light grey bars are published
      figures for the real record, not rerun; BRITS, GRIN and SPIN-H were scored over overlapping
      windows. (b) Coverage of `auto`'s 90% interval, for classes of gap with 200 cells or more.
    data: *records
