title: EOF interpolation of PM2.5 in Tianjin
citation: >-
  H. Zhou, H. Pan, S. Li and X. Lv (2020). Application of Empirical Orthogonal Function
  Interpolation to Reconstruct Hourly Fine Particulate Matter Concentration Data in Tianjin, China.
  Complexity 2020, article 9724367.
notice: The paper was retracted in January 2024.
finding: TODO
summary: >-
  EOFI estimates a silent station from the leading modes of its five neighbours, with loadings
  interpolated by IDW. With all modes it is IDW, so choosing their number on the scored hours
  means that it cannot lose.
departures:
  - >-
    The paper's 2015 record was not deposited. Ours has the same stations from May 2014 to April
    2015, so we decompose that year and score 2 January to 30 April 2015, where the paper scores
    January to June.
  - The 21 sub-periods run from November 2014 to April 2015; ten of them are also the paper's.
  - Stations were matched to the data's columns by position; 7 and 12 are the least certain.
  - >-
    Two records stand at station 1. Column 6028 bears its name, but 6003 gives the paper's monthly
    IDW errors for January to March, so we take 6003.
  - The splines use local planar kilometres, and no estimate is clipped.
  - A neighbour's gaps are pre-filled from its own group of five; a pool of six is a variant.

tables:
  table1: {caption: The methods' parameters., data: [tianjin]}
  table2:
    caption: >-
      Distances and IDW weights by neighbour; loadings and cumulative variance (%) by mode. A
      mode's sign is arbitrary, so compare the loadings' magnitudes.
    data: [tianjin, cnemc_sites]
  table3:
    caption: >-
      EOFI's RMSE (µg/m³) for each number of modes, with five neighbours and with four. The last
      columns score the whole year, and take the other record at station 1's place.
    data: [tianjin]
  table4:
    caption: RMSE (µg/m³) in each sub-period, with the best method and EOFI's choice of modes.
    data: [tianjin]
  station_1_column:
    caption: IDW's monthly RMSE (µg/m³) at the two records that stand where station 1 does.
    data: [tianjin]
  metrics:
    caption: All six metrics for both powers, in the main experiment.
    data: [tianjin]
  variants:
    caption: EOFI's best RMSE (µg/m³) with other neighbours, and with a wider pre-fill.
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
  dineof_network:
    caption: >-
      EOFI, DINEOF, and DINEOF started from EOFI, on hidden values of the target (µg/m³).
      DINEOF validates its rank on runs of cells, unless the row says scattered.
      Intervals are 95%, by resampling three days at a time.
    data: [tianjin]
  dineof_alboran:
    caption: Our DINEOF's cross-validation error (°C), beside the Fortran program's on the real data.
    data: [alboran_sst]

figures:
  fig01:
    draw: figures.station_map
    caption: The region, and the paper's stations as targets, neighbours or unused.
    data: [tianjin, cnemc_sites]
  fig02:
    draw: figures.raw_series
    caption: Hourly PM2.5 at the targets (orange) and their neighbours. The scored months are shaded.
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
    caption: MAE, RMSE and correlation against the number of modes. At five modes EOFI is IDW.
    data: [tianjin]
  fig07:
    draw: score_figures.agreement_by_modes
    caption: Bias, Nash-Sutcliffe efficiency and index of agreement against the number of modes.
    data: [tianjin]
  fig08:
    draw: score_figures.sub_periods
    caption: Loadings, best RMSE and shares of variance in the 21 sub-periods.
    data: [tianjin]
  fair_selection:
    draw: score_figures.fair_selection
    caption: EOFI and regression against IDW, choosing on the scored hours and on other weeks.
    data: [tianjin]
  numbers:
    draw: gapfield.harness.agreement.against_published
    caption: Each printed number against ours.
    data: [tianjin]
