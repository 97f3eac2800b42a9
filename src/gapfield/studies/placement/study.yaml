title: Placing PM2.5 monitors by gappy POD
citation: >-
  Zhou, Gao, Li, Bai, Tang, Lu, Liu, Wang and Guo (2022). Optimal Planning of Air
  Quality-Monitoring Sites for Better Depiction of PM2.5 Pollution across China. ACS Environmental
  Au 2, 314-323. doi:10.1021/acsenvironau.1c00051
finding: TODO
summary: >-
  The paper learns spatial modes from a year of gridded PM2.5, places sensors by five algorithms,
  and rebuilds held-out maps from their readings. It concludes that QR pivoting with about twice as
  many sensors as modes is best, and far better than China's existing network.
departures:
  - The two gridded products could not be obtained, so claims are decided on the same reanalysis averaged to 451 cities, with a tenth of the paper's modes and sensors.
  - Results on PM2.5 grids, at a coarse size or the paper's, come from a synthetic field unless you supply the grids, and decide no claim.
  - Beyond K sensors, QR grows the determinant greedily, because the paper's N x N pivoting is then decided by rounding error; both are run where that matrix fits.
  - The MCN shortcut is undefined as printed, so each site is judged as an addition to K random sensors.
  - Extrema are drawn from the pooled 8-neighbour maxima and minima of the modes; the paper gives no rule.
  - R2 is the squared correlation, since the printed formula is not one.
  - Among cities and on coarse grids, the existing network is the P places with the most national sites.

tables:
  table1:
    caption: Five algorithms on the cities, with P = K, 1.5K and 2K sensors. Low and high bound the RMSE less QR's, at 95%.
    data: [caqra_cities]
  table2:
    caption: QR against the existing network, on the cities and on two coarse grids.
    data: &china [caqra_cities, cnemc_sites, SYNTHETIC PM2.5 field]
  coarse_table1:
    caption: Table 1 on a coarse grid.
    data: &grid [SYNTHETIC PM2.5 field]
  splits:
    caption: Table 1 with shuffled and contiguous folds, from earlier years, and from only K training days.
    data: &all [caqra_cities, era5_uk, SYNTHETIC PM2.5 field]
  mode_sweep:
    caption: The mean and median relative error behind Figure 2. DEIM always has as many sensors as modes.
    data: *all
  variants:
    caption: Other readings of QR, MCN and Extrema, with the determinant and condition number of M.
    data: *all
    unstable: ["method == 'qr_literal' and setting == 'P=2K'"]
  noisy_sensors:
    caption: Errors when readings carry white noise, as a share of a typical site's standard deviation.
    data: *all
  networks:
    caption: Table 2 again, with the modes and the ridge that suit each network on training days.
    data: *china
  seasons:
    caption: The scores of Table 2 by season.
    data: *china
  layouts:
    caption: Where sensors go, as ratios to all sites, and the regional bias of the rebuilt annual mean.
    data: *china
  spectrum:
    caption: Singular values as shares of the first, for the cities and for the synthetic field at the same places.
    data: [caqra_cities, SYNTHETIC PM2.5 field]
  paper_table1: {scale: paper, caption: Table 1 at the paper's size., data: *grid}
  paper_table2: {scale: paper, caption: Table 2 at the paper's size., data: &sited [SYNTHETIC PM2.5 field, cnemc_sites]}
  paper_splits: {scale: paper, caption: Table 1 at the paper's size for each kind of fold that was asked for., data: *grid}
  paper_mode_sweep: {scale: paper, caption: The errors behind Figure 2 at the paper's size., data: *grid}
  paper_variants: {scale: paper, caption: Other readings of MCN and Extrema at the paper's size., data: *grid}
  paper_noisy_sensors: {scale: paper, caption: Noisy readings at the paper's size., data: *grid}
  paper_networks: {scale: paper, caption: Each network with the modes and ridge that suit it at the paper's size., data: *sited}
  paper_seasons: {scale: paper, caption: Scores by season at the paper's size., data: *sited}
  paper_layouts: {scale: paper, caption: Where sensors go at the paper's size., data: *sited}

figures:
  fig01: {draw: figures_maps.fig01, caption: Four layouts of 2K sensors and the annual means that they rebuild., data: [caqra_cities]}
  fig02: {draw: figures_scores.fig02, caption: Relative error against the number of modes for six numbers of sensors., data: [caqra_cities]}
  fig03: {draw: figures_maps.fig03, caption: The existing network and QR on the held-out days of one fold., data: [caqra_cities, cnemc_sites]}
  fig04: {draw: figures_maps.fig04, caption: The same on a coarse grid that stands for the second product., data: *sited}
  fig05: {draw: figures_maps.fig05, caption: Both networks in northern and north-eastern China., data: [caqra_cities, cnemc_sites]}
  coarse_fig01: {draw: figures_maps.coarse_fig01, caption: Figure 1 on a coarse grid., data: *grid}
  coarse_fig02: {draw: figures_scores.coarse_fig02, caption: Figure 2 on a coarse grid., data: *grid}
  coarse_fig03: {draw: figures_maps.coarse_fig03, caption: Figure 3 on a coarse grid., data: *sited}
  coarse_fig05: {draw: figures_maps.coarse_fig05, caption: Figure 5 on a coarse grid., data: *sited}
  era5_fig01: {draw: figures_maps.era5_fig01, caption: Figure 1 on a real grid of temperature., data: [era5_uk]}
  era5_fig02: {draw: figures_scores.era5_fig02, caption: Figure 2 on a real grid of temperature., data: [era5_uk]}
  robustness: {draw: figures_scores.robustness, caption: "Seasons, noisy sensors, kinds of fold, and each network at its best.", data: [caqra_cities, cnemc_sites]}
  paper_fig01: {draw: figures_maps.paper_fig01, caption: Figure 1 at the paper's size., data: *grid, scale: paper}
  paper_fig02: {draw: figures_scores.paper_fig02, caption: Figure 2 at the paper's size., data: *grid, scale: paper}
  paper_fig03: {draw: figures_maps.paper_fig03, caption: Figure 3 at the paper's size., data: *sited, scale: paper}
  paper_fig04: {draw: figures_maps.paper_fig04, caption: Figure 4 at the paper's size., data: *sited, scale: paper}
  paper_fig05: {draw: figures_maps.paper_fig05, caption: Figure 5 at the paper's size., data: *sited, scale: paper}
  numbers:
    draw: gapfield.harness.agreement.against_published
    caption: Each printed number against ours.
    data: [cnemc_sites]
