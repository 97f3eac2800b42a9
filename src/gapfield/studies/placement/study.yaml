title: Placing PM2.5 monitors by gappy POD
citation: >-
  Zhou, Gao, Li, Bai, Tang, Lu, Liu, Wang and Guo (2022). Optimal Planning of Air
  Quality-Monitoring Sites for Better Depiction of PM2.5 Pollution across China. ACS Environmental
  Au 2, 314-323. doi:10.1021/acsenvironau.1c00051
finding: >-
  On city means of the paper's reanalysis, QR pivoting leads the five algorithms and beats the
  existing network, in a fair test too. The printed figures need grids that we lack.
summary: >-
  The paper learns K spatial modes from a year of gridded PM2.5, places P sensors by five
  algorithms, and rebuilds held-out maps from their readings. We lack its grids, so we can test its
  orderings and none of its figures. On the same reanalysis averaged to cities the orderings hold,
  with contiguous folds too: errors collapse at P = K, more sensors cure that, QR pivoting leads,
  and it beats the whole national network with as many sensors. Two sizes differ there: QR is
  usable at P = K, and with ample sensors it gains more from K than the paper suggests. QR is not
  best on every field: on a smooth synthetic one of LGHAP's size, random sensors beat it.
departures:
  - The two gridded products could not be obtained. Unless you supply them, claims are decided on CAQRA averaged to 451 cities, with a tenth of the paper's modes and sensors, and its own figures and map features get no verdict.
  - The PM2.5 grids are otherwise synthetic, with the mask and roughness of ten real days, and decide no claim.
  - MCN's shortcut is run as written, though rounding error then picks its sensors. On synthetic grids and at the paper's size that is too dear, and one random draw stands in.
  - The paper names no solver for fewer sensors than modes. We use the basic solution because it fits the paper's account (forensic), and report two others.
  - The paper gives no K for the existing network. Giving it QR's is our assumption; the fair test lets each network choose its own.
  - The existing network is scored whole, against QR with as many sensors. Its 150 busiest places are shown too, and are our subsample.
  - Extrema cannot be rebuilt from the text. Ours draws from the modes' pooled 8-neighbour maxima and minima, and decides nothing.
  - Beyond K sensors, QR grows the determinant greedily, because the paper's N x N pivoting is then decided by rounding error; both are run where that matrix fits.
  - R2 is the squared correlation, since the printed formula is not one.

tables:
  table1:
    caption: Five algorithms on the cities, with P = K, 1.5K and 2K sensors. Low and high bound the RMSE less QR's, at 95%.
    data: [caqra_cities]
    unstable: &mcn ["method == 'mcn' and note == 'literal'"]
  table2:
    caption: QR against the existing network, whole and as our subsample, on the cities and two coarse grids. The existing network's K is our assumption.
    data: &china [caqra_cities, cnemc_sites, SYNTHETIC PM2.5 field, caqra_grid_sample]
  coarse_table1:
    caption: Table 1 on a coarse grid.
    data: &grid [SYNTHETIC PM2.5 field, caqra_grid_sample]
    unstable: *mcn
  splits:
    caption: Table 1 with shuffled and contiguous folds, from earlier years, and from only K training days.
    data: &all [caqra_cities, era5_uk, SYNTHETIC PM2.5 field, caqra_grid_sample]
    unstable: *mcn
  mode_sweep:
    caption: The mean and median relative error behind Figure 2, by the basic solution where P < K. DEIM always has as many sensors as modes.
    data: *all
    unstable_columns: [mcn, mcn_median]
  sweep_cases:
    caption: The same, and on a field that decides claims by two more solvers and with contiguous folds. It counts the layouts on which LU met a zero pivot, which are left out.
    data: *all
    unstable: &rounded ["method == 'mcn' and note == 'literal'", "solver == 'lu'"]
  variants:
    caption: Other readings of QR, MCN and Extrema, with the determinant and condition number of M.
    data: *all
    unstable: ["method == 'qr_literal' and setting == 'P=2K'", "method == 'mcn' and note == 'literal'"]
  noisy_sensors:
    caption: Errors when readings carry white noise, as a share of a typical site's standard deviation.
    data: *all
    unstable: *mcn
  networks:
    caption: Table 2 again, with the modes and the ridge that suit each network on training days. The setting as_published gives every network QR's K, which for the existing one is our assumption.
    data: *china
  north_west:
    caption: Each network's bias in the north-west, fold by fold, and its RMSE there and elsewhere.
    data: *china
    scales: &bias {north: "1"}
  seasons:
    caption: The scores of Table 2 by season.
    data: *china
  layouts:
    caption: Where sensors go, as ratios to all sites, and the regional bias of the rebuilt annual mean.
    data: *china
    unstable: ["layout == 'mcn'"]
  agreement:
    caption: The correlation between the two grids' counts of QR sensors in common boxes, and that of random layouts.
    data: *grid
  design:
    caption: The size of each field, where it came from, and how MCN was run on it.
    data: *all
  spectrum:
    caption: Singular values as shares of the first, for the cities and for the synthetic field at the same places.
    data: [caqra_cities, SYNTHETIC PM2.5 field, caqra_grid_sample]
  roughness:
    caption: Differences in log PM2.5 between cells, in ten real days and in the synthetic field, which is matched at the first distance only.
    data: *grid
  paper_table1: {scale: paper, caption: Table 1 at the paper's size., data: *grid}
  paper_table2: {scale: paper, caption: Table 2 at the paper's size., data: &sited [SYNTHETIC PM2.5 field, caqra_grid_sample, cnemc_sites]}
  paper_splits: {scale: paper, caption: Table 1 at the paper's size for each kind of fold that was asked for., data: *grid}
  paper_mode_sweep: {scale: paper, caption: The errors behind Figure 2 at the paper's size., data: *grid}
  paper_sweep_cases: {scale: paper, caption: The same case by case., data: *grid, unstable: *rounded}
  paper_variants: {scale: paper, caption: Other readings of MCN and Extrema at the paper's size., data: *grid}
  paper_noisy_sensors: {scale: paper, caption: Noisy readings at the paper's size., data: *grid}
  paper_networks: {scale: paper, caption: Each network with the modes and ridge that suit it at the paper's size., data: *sited}
  paper_north_west: {scale: paper, caption: Errors in the north-west by fold at the paper's size., data: *sited, scales: *bias}
  paper_seasons: {scale: paper, caption: Scores by season at the paper's size., data: *sited}
  paper_layouts: {scale: paper, caption: Where sensors go at the paper's size., data: *sited}
  paper_agreement: {scale: paper, caption: How alike the two grids' QR layouts are at the paper's size., data: *grid}
  paper_design: {scale: paper, caption: The two grids at the paper's size., data: *grid}

figures:
  fig01: {draw: figures_maps.fig01, caption: Four layouts of 2K sensors and the annual means that they rebuild., data: [caqra_cities]}
  fig02: {draw: figures_scores.fig02, caption: "Median relative error against the number of modes, for six numbers of sensors. The claims use means, as the paper does; where P < K some medians are under 1 though the means are not.", data: [caqra_cities]}
  solvers: {draw: figures_scores.solvers, caption: "With fewer sensors than modes, the solver decides whether the error exceeds 1.", data: [caqra_cities]}
  fig03: {draw: figures_maps.fig03, caption: "The existing network and QR on the held-out days of one fold, and their north-western errors in every fold.", data: [caqra_cities, cnemc_sites]}
  fig04: {draw: figures_maps.fig04, caption: "The same on a coarse grid: a synthetic stand-in for LGHAP unless you supply it.", data: *sited}
  fig05: {draw: figures_maps.fig05, caption: Our subsample of the existing network and QR in northern and north-eastern China., data: [caqra_cities, cnemc_sites]}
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
    caption: Each printed number against ours. Unless you supply the grids, ours are from the cities, a tenth of the size, and need not agree.
    data: [caqra_cities, cnemc_sites]

unstable_numbers: ["method == 'MCN'", "method == 'Random, MCN and Extrema'", "source == 'text 3.2'"]
