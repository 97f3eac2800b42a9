title: Iterative EOF repair of station temperatures
citation: >-
  Shen W., Li X., Qin Z. and Zhang B. (2021). Restoration method for automatic station temperature
  observation data based on EOF. Manuscript submitted to the Chinese Journal of Atmospheric Sciences
  (in Chinese).
finding: >-
  On another network it has a third of Cressman's error, as claimed, but a straight line in time
  does a little better.
summary: >-
  The paper repairs a faulty hourly temperature from the leading EOFs of that day's matrix of hours
  by stations, and finds it three times as accurate as Cressman interpolation. We repeat its tests
  on Japan's AMeDAS network, and add baselines that may also use the station's other hours.
departures:
  - The paper's 4,983 Chinese stations are not public, so a week of about 900 AMeDAS stations stands in.
  - The AMeDAS record lacks 09:00, so a day has 23 rows and at most 23 modes.
  - The paper only cites its quality control, so ours is a reconstruction, run on AMeDAS with no model background.
  - The paper does not say how many modes gave its scores; we use the 7 of its worked example.
  - Maps show station height in place of shaded terrain.
  - The two warm readings of Figures 10 and 11 are planted, so that the truth is known.

tables:
  screening: {caption: Stations kept and values flagged before the tests., data: [amedas]}
  scores:
    caption: >-
      Leave-one-out RMSE (°C) on the cells that every method reaches, and its excess over EOF
      repair's, with 95% block-bootstrap intervals. The paper compares only the first two methods.
    data: [amedas]
  error_shapes:
    caption: >-
      The full test's errors (°C): shares and percentiles of their size, and kurtosis (3 if normal).
      `no_estimate` counts values with no neighbour in reach.
    data: [amedas]
  error_strata:
    caption: RMSE (°C) in each quarter of the cells, by relief, station spacing and temperature.
    data: [amedas]
  error_patterns:
    caption: >-
      Correlation of the error with the nearest station's error, the temperature and the height of
      the neighbours above the station; RMSE (°C) at local extremes and elsewhere.
    data: [amedas]
  terrain_subsets:
    caption: >-
      The tests with all stations, without the highest, and below 100 m. That height is forensic: it
      was picked because Cressman's RMSE (°C) then nears the printed one. `lowland_targets` keeps
      neighbours of any height. A factor is Cressman's RMSE over EOF repair's.
    data: [amedas]
  patterns_by_scope:
    caption: >-
      The errors' patterns at hour 87, as in the paper's maps, and over the week without the highest
      station. Steep terrain is the quarter of the stations with the most relief.
    data: [amedas]
  hour_87_by_mode:
    caption: >-
      The worked example at every station. Percentiles of the absolute error (°C) and of the
      iterations; the stations with an error under 0.1, and those of them that had 0.3 to 0.7 at 7
      modes, like the paper's.
    data: [amedas]
  example_by_mode:
    caption: The worked example's iterations and error (°C) as each mode is added.
    data: [amedas]
  flagged_repairs: {caption: Both methods' repairs (°C) of the flagged values., data: [amedas]}
  valley_repairs:
    caption: >-
      Repairs (°C) at hour 87 for the tenth of the stations that lie furthest below their neighbours.
    data: [amedas, SYNTHETIC warm readings]
  mode_sweep:
    caption: >-
      1 to 24 modes at a sample of stations. One half chooses the number; `rmse` (°C) and its 95%
      interval come from the other.
    data: [amedas]
  readings:
    caption: RMSE (°C) of EOF repair from another start, and within a smaller region.
    data: [amedas]
    unstable: ["reading == 'adjacent_hours_start'"]  # it differs from the paper's by rounding error
  screens:
    caption: >-
      RMSE (°C) after each screen. `papers_share` lowers the EOF check's threshold until it flags
      the share that the paper reports.
    data: [amedas]
  gap_lengths:
    caption: >-
      RMSE (°C) in gaps of several hours at one station. `iterative_eof_tuned` keeps the number of
      modes, up to the default, that was best at the other half of the stations.
    data: [amedas]
  planted_faults:
    caption: >-
      Precision and recall of quality control, value by value, on SYNTHETIC faults planted in each
      record, with 95% intervals from resampling stations.
    data: [amedas, vlinder]
  fault_recall:
    caption: Recall by kind and size of the planted SYNTHETIC fault.
    data: [amedas, vlinder]
  vlinder_flags:
    caption: What quality control flags in raw five-minute readings, with and without ERA5-Land.
    data: [vlinder]
  paper_size:
    caption: Leave-one-out RMSE (°C) at the paper's size. Invented data show scale, not skill.
    data: [SYNTHETIC twin of amedas at the paper's size]

figures:
  fig01: {draw: figures_maps.stations, caption: The stations and their heights., data: [amedas]}
  fig02: {draw: figures.flags_by_hour, caption: Flagged values in each hour., data: [amedas]}
  fig03:
    draw: figures_maps.flagged_in_context
    caption: The flagged value that EOF repair changes most, among its neighbours and in its own series.
    data: [amedas]
  fig04:
    draw: figures_maps.worked_example
    caption: The worked example's stations, and the convergence of its first mode.
    data: [amedas]
  fig05:
    draw: figures.example_errors
    caption: The error as modes are added, in the worked example and at every station.
    data: [amedas]
  fig06:
    draw: figures_maps.flagged_stations
    caption: Stations flagged in the week, and at hour 87 or, if it has no flags, at the hour with most.
    data: [amedas]
  fig07:
    draw: figures_maps.single_hour
    caption: Observations, estimates and errors at hour 87, less remote stations.
    data: [amedas]
  fig08: {draw: figures.scatter, caption: Rebuilt against observed values., data: [amedas]}
  fig09: {draw: figures.densities, caption: Densities of the errors., data: [amedas]}
  fig10:
    draw: figures_maps.warm_readings
    caption: Two planted warm readings at hour 87, and their repairs.
    data: [amedas, SYNTHETIC warm readings]
  fig11:
    draw: figures.warm_series
    caption: The same two stations and their neighbours, from 10:00 to 20:00.
    data: [amedas, SYNTHETIC warm readings]
  fair_baselines:
    draw: figures_added.fair_baselines
    caption: EOF repair against baselines that also use the station's other hours.
    data: [amedas]
  mode_sweep:
    draw: figures_added.mode_sweep
    caption: Error and iterations against the number of modes.
    data: [amedas]
  error_strata:
    draw: figures_added.error_strata
    caption: Error by relief, station spacing and temperature.
    data: [amedas]
  quality_control:
    draw: figures_added.quality_control
    caption: Flags in raw VLINDER readings, and recall on planted faults.
    data: [vlinder, amedas, SYNTHETIC faults in panel c]
  numbers:
    draw: figures_added.numbers
    caption: Each printed number against ours.
    data: [amedas]
