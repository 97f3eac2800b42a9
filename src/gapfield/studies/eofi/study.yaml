title: EOF interpolation of PM2.5 in Tianjin
citation: >-
  H. Zhou, H. Pan, S. Li and X. Lv (2020). Application of Empirical Orthogonal Function
  Interpolation to Reconstruct Hourly Fine Particulate Matter Concentration Data in Tianjin, China.
  Complexity 2020, article 9724367.
notice: The paper was retracted in January 2024.
finding: >-
  Its lead over IDW survives a fair test, but is under 1%; a regression gains six times as much.
  With forensic readings, Table 4's winners agree in 18 of the 20 cases that our copy shares.
summary: >-
  EOFI estimates a silent station from the leading modes of its five neighbours, with loadings
  interpolated by IDW. With all modes it is IDW, so choosing their number on the scored hours
  means that it cannot lose. We run it that way, and again choosing on other weeks.
departures:
  - >-
    The paper's 2015 record was not deposited. Ours has the same stations from May 2014 to April
    2015, so we decompose that year and score 2 January to 30 April 2015, where the paper scores
    January to June. The setting eofi.feed takes the paper's year from the user's files instead.
  - Our 21 sub-periods run from November 2014 to April 2015; only the paper's ten are judged.
  - >-
    In our copy several stations repeat one value for nine days of April 2015, and for a day in May
    2014. Those hours are removed everywhere, by a rule that uses no printed number.
  - >-
    Three readings are forensic: we took them because they match Table 4, so the match confirms
    nothing. Station 1 is column 6003, although 6028 bears its name; the surface spline has d/R²
    where d²/R² is printed; the thin plate spline works in degrees. Each alternative is run too.
  - Stations were matched to the data's columns by position; 7 and 12 are the least certain.
  - A neighbour's gaps are pre-filled from its own group of five, and no estimate is clipped.

tables:
  table1: {caption: The methods' parameters., data: [tianjin]}
  table2:
    caption: >-
      Distances and IDW weights by neighbour; loadings and cumulative variance (%) by mode, the
      last also with each station's mean removed. A mode's sign is arbitrary.
    data: [tianjin, cnemc_sites]
  table3:
    caption: >-
      EOFI's RMSE (µg/m³) for each number of modes, with five neighbours and with four. The last
      columns score the whole year, and take the other record at station 1's place.
    data: [tianjin]
  table4:
    caption: >-
      RMSE (µg/m³) in each sub-period, with the best method and EOFI's choice of modes. The splines
      are read forensically; the last columns have them as printed.
    data: [tianjin]
  readings:
    caption: >-
      How near each reading comes to the paper's Table 4 in the shared sub-periods: winners matched,
      and each method's mean distance from the printed RMSE (µg/m³).
    data: [tianjin]
  frozen_hours:
    caption: The spells in which two or more stations repeat one value, and the values removed.
    data: [tianjin]
  station_1_column:
    caption: IDW's monthly RMSE (µg/m³) at the two records that stand where station 1 does.
    data: [tianjin]
  metrics:
    caption: All six metrics for both powers and both readings of each spline, in the main experiment.
    data: [tianjin]
  variants:
    caption: >-
      EOFI's best RMSE (µg/m³) with other neighbours, and with a wider pre-fill. The coastal
      station is number 10; 11 and 13 are on the coast too.
    data: [tianjin]
  period_modes:
    caption: Each mode's loading, share of variance (%) and RMSE (µg/m³) in each sub-period.
    data: [tianjin]
  selection:
    caption: >-
      RMSE (µg/m³) with modes, power and coefficients chosen on the scored hours, as written, and
      on other weeks. The leak is the difference. Intervals are 95%, by resampling weeks.
    data: [tianjin]
  every_station:
    caption: The same RMSE (µg/m³) with each station in turn as the target.
    data: [tianjin]
  held_out:
    caption: The main experiment's six metrics, with every choice made on other weeks.
    data: [tianjin]
  held_out_periods:
    caption: RMSE (µg/m³) in each sub-period, with every choice made on its other weeks.
    data: [tianjin]
  dineof_network:
    caption: >-
      Our own trial of EOFI, DINEOF, and DINEOF started from EOFI, on hidden values of the target
      (µg/m³). DINEOF validates its rank on runs of cells, unless the row says scattered.
      Intervals are 95%, by resampling three days at a time.
    data: [tianjin]
  dineof_alboran:
    caption: >-
      Our DINEOF's cross-validation error (°C), beside the Fortran program's on the real data.
      `unshrunk_rmse` is with the singular values of the unfiltered data.
    data: [alboran_sst]

figures:
  fig01:
    draw: figures.station_map
    caption: The region, and the paper's stations as targets, neighbours or unused.
    data: [tianjin, cnemc_sites]
  fig02:
    draw: figures.raw_series
    caption: Hourly PM2.5 at the targets (orange) and their neighbours, with the shares missing.
    data: [tianjin]
  fig03:
    draw: figures.coefficients
    caption: The five time coefficients of each target's neighbours.
    data: [tianjin]
  fig04:
    draw: figures.station_1
    caption: Estimates and residuals of the four methods at station 1.
    data: [tianjin]
  fig05:
    draw: figures.station_8
    caption: Estimates and residuals of the four methods at station 8.
    data: [tianjin]
  fig06:
    draw: score_figures.errors_by_modes
    caption: >-
      MAE, RMSE and correlation against the number of modes. At five modes EOFI is IDW. Two splines
      lie off the scale, and are given as numbers.
    data: [tianjin]
  fig07:
    draw: score_figures.agreement_by_modes
    caption: Likewise for bias, Nash-Sutcliffe efficiency and index of agreement.
    data: [tianjin]
  fig08:
    draw: score_figures.sub_periods
    caption: Loadings, best RMSE and shares of variance in the 21 sub-periods, by their length.
    data: [tianjin]
  fair_selection:
    draw: score_figures.fair_selection
    caption: EOFI and regression against IDW, choosing on the scored hours and on other weeks.
    data: [tianjin]
  numbers:
    draw: figures.numbers
    caption: Each printed number against ours. Table 4's splines and station 1 are read forensically.
    data: [tianjin]
