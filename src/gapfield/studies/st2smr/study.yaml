title: "ST-2SMR: two-step reconstruction of missing space-time data"
citation: >-
  S. Cheng and F. Lu (2017). A Two-Step Method for Missing Spatio-Temporal Data Reconstruction.
  ISPRS International Journal of Geo-Information 6(7), 187.
finding: >-
  It beats the paper's baselines in scattered gaps, but not a straight line in time, and loses its
  lead in 12-hour gaps. We recover the baselines' errors, but not the headline 7.23.
summary: >-
  Gaps in Beijing's hourly air quality are filled coarsely, estimated again from correlated stations
  and hours within a window, and the two estimates are fused by a small network. The paper gives two
  orders for splitting off its test cells, so each comparison is run with them never hidden (protocol
  "literal" in the tables) and hidden first ("clean"). Hiding them in blocks of 12 hours is our
  addition, and decides only whether a claim is robust.
departures:
  - The paper only cites its baselines. Our ST-kriging and P-BSHADE without a window, and our RC on raw data, are forensic readings, picked because they give Table 3's numbers.
  - Those baselines count a missing neighbour as zero. On a raw record with cells hidden, they take the best neighbours that have a value instead.
  - ST-HC has one region.
  - Covariances get a ridge of 0.1% of the mean variance, and more where gaps make them indefinite.
  - The network learns from a tenth of the cells, not 80%; readings.csv has both.
  - The other pollutants are available for 30 of the 36 stations.
tables:
  leak:
    caption: MAE (µg/m³) with test cells never hidden (literal) and with the same cells hidden first (clean); leak is the difference. Intervals are 95%, resampling weeks.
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
    caption: >-
      The spatial baselines of Tables 3, 4 and 6 on every observed cell, with nothing hidden. The
      reading is forensic: it was picked to match Table 3, then applied unchanged to the others.
    data: [beijing_aqi36]
  coverage:
    caption: >-
      Table 3's RC, which the paper does not define, as a per cent of the observed cells, of all cells
      and of the gaps. The rule for which cells are answered on raw data is forensic.
    data: [beijing_aqi36]
    tolerance: 0.005  # on raw data many correlations tie
  table3:
    caption: >-
      Four methods under four conditions, on the cells that all estimate (own_mae: on all that one
      does). Excess is MAE above ST-2SMR's. RC is the per cent answered of the test cells (rc) and of
      a tenth of the record's own gaps (rc_gaps); coverage.csv has the RC to compare with the paper's.
      The yardsticks meet the full ST-2SMR; all but ST-kriging-C are our additions.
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
    caption: The record's own gaps that are left unfilled at each reach wc, and the hours that the coarse fill leaves wholly empty.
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
    caption: >-
      Table 3 as published, with test cells never hidden, and with them hidden first. ST-kriging and
      P-BSHADE are forensic in (c), and in (a) where never hidden. With a window we do not recover them.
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
    caption: Combinations of missing stations from 18:00 on 30 May 2014. The 48 hours are a forensic choice, the only ones that fit the paper's account.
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
    caption: ST-2SMR with the paper's dynamic and fixed windows, and with two variants of ours.
    data: [beijing_aqi36]
  fig13:
    draw: figures.pollutants
    caption: Error and completeness of the full ST-2SMR and its plain baselines on four other pollutants. Where never hidden, ST-kriging and P-BSHADE are forensic.
    data: [beijing_pollutants]
  fig14:
    draw: figures.run_times
    caption: CPU time of our programs to estimate the test sample.
    data: [beijing_aqi36]
  numbers:
    draw: gapfield.harness.agreement.against_published
    caption: Each printed number against ours.
    data: [beijing_aqi36]
