title: "ST-2SMR: two-step reconstruction of missing space-time data"
citation: >-
  S. Cheng and F. Lu (2017). A Two-Step Method for Missing Spatio-Temporal Data Reconstruction.
  ISPRS International Journal of Geo-Information 6(7), 187.
finding: TODO
summary: >-
  Gaps in Beijing's hourly air quality are filled coarsely, estimated again from correlated stations
  and hours within a window, and the two estimates are fused by a small network. The paper does not
  say that test cells were hidden, so every comparison is run as written and with them hidden first.
departures:
  - The dynamic window reaches at least 12 hours each side, since the paper's rule gives too few hours for ten neighbours.
  - Covariances get a ridge of 0.1% of the mean variance, and more where gaps make them indefinite.
  - The baselines are our readings of methods that the paper only cites; ST-HC has one region.
  - As written, the network learns from a tenth of the cells, not 80%; readings.csv has both.
  - The other pollutants are available for 30 of the 36 stations.
tables:
  leak:
    caption: MAE (µg/m³) as written and with the same test cells hidden first; leak is the difference. Intervals are 95%, resampling weeks.
    data: [beijing_aqi36]
    <<: &trained
      tolerance: 0.02  # rounding can change when the network stops, as another start does
      scales: {excess: mae, leak: clean}
  table1:
    caption: Missing values by pollutant. Shares are per cent; a complete case is an hour with no gap.
    data: [beijing_aqi36, beijing_pollutants]
  table2:
    caption: The sixteen variants.
    data: [beijing_aqi36]
  baselines:
    caption: x
    data: [beijing_aqi36]
  coverage:
    caption: x
    data: [beijing_aqi36]
  table3:
    caption: >-
      Four methods under four conditions, on the cells that all estimate (own_mae: on all that one
      does). Excess is MAE above ST-2SMR's. RC is the per cent answered of the test cells (rc) and of
      a tenth of the record's own gaps (rc_gaps).
    data: [beijing_aqi36]
    <<: *trained
  table4:
    caption: Each method after each coarse fill, with no window. Excess is MAE above that after IDW + SES.
    data: [beijing_aqi36]
    <<: *trained
  table5:
    caption: ST-2SMR with ms neighbours in space and nt in time. Excess is MAE above that with 10 and 10.
    data: [beijing_aqi36]
    <<: *trained
  table6:
    caption: Each method with an extra pass after IDW + SES, and no window. Excess is MAE above that with none.
    data: [beijing_aqi36]
    <<: *trained
  readings:
    caption: >-
      The full ST-2SMR under every listed reading of the paper. baselines_off_by is the larger
      relative distance of P-BSHADE's and ST-HC's MAE from the published ones, in the same reading.
    data: [beijing_aqi36]
    <<: *trained
    unstable_columns: [covers_published]
  gains:
    caption: What the window and the coarse fill add. Excess is MAE under `condition` less MAE under `against`.
    data: [beijing_aqi36]
    <<: *trained
  starts:
    caption: The full ST-2SMR from several random starts of its network. Excess is MAE above the first's.
    data: [beijing_aqi36]
    <<: *trained
  reach:
    caption: The coarse fill and ST-2SMR as the reach wc varies (Figures 10 and 11). Excess is MAE above that at 14.
    data: [beijing_aqi36]
    <<: *trained
  completeness:
    caption: The record's own gaps that are left unfilled at each reach wc.
    data: [beijing_aqi36]
  windows:
    caption: ST-2SMR under each reading of the window, with its size (Figure 12). Excess is MAE above the fixed window's.
    data: [beijing_aqi36]
    <<: *trained
    unstable_columns: [longest_hours]  # within an outage, correlations tie
  pollutants:
    caption: The full ST-2SMR and plain baselines on other gases (Figure 13); CO in mg/m³, the rest in µg/m³. Excess is MAE above ST-2SMR's.
    data: [beijing_pollutants]
    <<: *trained
  timing:
    caption: CPU time to estimate a tenth of all cells, with coarse fill and window (Figure 14).
    data: [beijing_aqi36]
    timings: [training_seconds, seconds]
figures:
  protocols:
    draw: figures_protocols.protocols
    caption: Table 3 as published, as written and with test cells hidden first.
    data: [beijing_aqi36]
  readings:
    draw: figures_protocols.readings
    caption: ST-2SMR's error under every listed reading of the paper, against the published figure.
    data: [beijing_aqi36]
  fig08:
    draw: figures.station_map
    caption: The stations, and the share of hours that each lacks.
    data: [beijing_aqi36]
  fig09:
    draw: figures.missing_patterns
    caption: Combinations of missing stations in the first 48 hours of PM2.5.
    data: [beijing_aqi36]
  fig10:
    draw: figures.coarse_reach
    caption: Error and completeness of the coarse fill as its reach grows.
    data: [beijing_aqi36]
  fig11:
    draw: figures.full_reach
    caption: Error and completeness of ST-2SMR as the coarse fill's reach grows.
    data: [beijing_aqi36]
  fig12:
    draw: figures.windows
    caption: ST-2SMR with four readings of the dynamic window, and with the fixed one.
    data: [beijing_aqi36]
  fig13:
    draw: figures.pollutants
    caption: The full ST-2SMR and its plain baselines on four other pollutants.
    data: [beijing_pollutants]
  fig14:
    draw: figures.run_times
    caption: CPU time to estimate the test sample.
    data: [beijing_aqi36]
  numbers:
    draw: gapfield.harness.agreement.against_published
    caption: Each printed number against ours.
    data: [beijing_aqi36]
