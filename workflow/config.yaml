# Change any setting with `--config seed=1 'eofi={...}'` or `--configfile`.

data: auto  # real, synthetic, or auto: real if every data set can be had
scale: default  # paper adds the experiments that are slow at the paper's size
seed: 0
studies: [eofi, placement, st2smr, aws_repair, pca_raster, benchmark]  # what the reports cover

eofi:
  station_1: 6003  # or 6028: the two records at that station's place
  radius_km: 15  # of the surface spline
  folds: 5  # groups of weeks, for choosing modes on held-out hours
  dineof_modes: 5  # the most that DINEOF tries
  feed: null  # a folder of the national feed's china_sites_2015MMDD.csv, in place of our copy

placement:
  folds: 10
  noise: [0.1, 0.2, 0.4]  # added to readings, as shares of a typical site's standard deviation

  # Your own copies replace the synthetic grids and decide the claims. Each is a folder or pattern of
  # the files as delivered, or one NetCDF file with dates. Maps are averaged in blocks to the shapes
  # below; for a smaller grid, or fewer snapshots of CAQRA, every K and P is scaled down.
  caqra_file: null
  lghap_file: null
  caqra_hours: [8, 20]  # which hourly files to read; null for all
  caqra_hour_shift: 0  # first added to the hour in each name: 8 turns UTC into Beijing time

  coarse:  # the default run: a tenth of the paper's modes and sensors
    modes: 66  # K of Table 1 and Figure 1
    sweep_modes: [10, 20, 30, 40, 50, 60]  # Figure 2; Table 2 takes the largest K and P
    sweep_sensors: [10, 30, 60, 90, 120, 150]
    draws: 50  # of Random and Extrema in each fold of Table 1
    sweep_draws: 20  # the same everywhere else
    sweep_folds: 10  # how many of the folds Figure 2, the variants and the noise use
    mcn_draws: 3  # random bases for our variants of MCN
    # Fields on which MCN is run as written, with a K x K decomposition for each cell. On the others
    # one random draw stands in. The fourth kind is `synthetic`.
    literal_mcn: [cities, era5, supplied]
    splits: [shuffled, contiguous]  # the first gives the numbered tables and the figures
    caqra_shape: [68, 86, 730]  # rows, columns and snapshots; the last only for a synthetic grid
    lghap_shape: [68, 113, 365]

  paper:  # the same settings for scale=paper
    modes: 657
    sweep_modes: [100, 200, 300, 400, 500, 600]
    sweep_sensors: [100, 300, 600, 900, 1200, 1500]
    draws: 50
    sweep_draws: 5
    sweep_folds: 3
    mcn_draws: 1
    literal_mcn: []  # it would take hours for each fold
    splits: [shuffled, contiguous]
    caqra_shape: [339, 432, 730]
    lghap_shape: [410, 680, 365]

st2smr:
  design:
    hours: null  # use only the record's first hours; null is all of it
    test_share: 0.1  # of the observed cells; the paper's split is 80:10:10
    block_hours: 12  # the length of a block gap
  neighbour_counts: [5, 10, 15]  # Table 5 tries every pair as ms and nt
  reaches: [1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14]  # wc, for Figures 10 and 11
  repeats: 5  # random starts of the network

aws_repair:
  modes: 7  # as in the paper's worked example; it gives no number for its scores
  radius: 0.75  # Cressman's, in degrees
  thinning: 1  # keep every nth station
  sweep_stations: 150  # targets in the sweep of 1 to 24 modes, where iterations are many
  gap_hours: [1, 3, 6, 12]
  fault_values: 250000  # faults are planted afresh until each network has shown this many values
  paper_stations: 4983  # in the synthetic run at the paper's size

  # Your own hourly temperatures, in place of AMeDAS; see docs/studies/aws_repair.md.
  network:
    file: null  # a file, folder or pattern that `gapfield.read` reads
    variable: null
    stations: null  # ids, lon, lat and, if known, height
    options: {}  # more keywords of `gapfield.read`, such as {step: 1h}
    start: null  # the week's first day, as "2019-12-01"; by default the first whole one
    utc_offset: null  # of local standard time, in hours; needed if any file is in UTC
    times_in_utc: false  # for times that do not say so
    flags: null  # a table like `file`, or that file: non-zero where a value is faulty
    flags_variable: null
    background: null  # a model's values in UTC, such as an ERA5 file, for our checks
    background_variable: null
    papers_record: false  # true: also judge the paper's own figures

pca_raster:
  thresholds: [0.8, 0.9, 0.95, 0.99]  # shares of variance to keep, in the tables of readings
  sst_draws: 5  # shifts of the temperature raster's gap pattern, each hiding new cells
  campus_holes: 300  # new holes in the report's photograph
  open_holes: 40  # in each of five CC0 photographs
  sweep_holes: 100  # for the tables of readings and patch sizes
  patch_sizes: [3, 5, 7, 9, 11]
  stripe_angles: [0, 5, 10, 15, 22.5, 30, 37.5, 45, 52.5, 60, 67.5, 75, 80, 85, 90]  # degrees
  designed_holes: 16  # for each angle, slope and smoothness

benchmark:
  station_limits:  # each data set's last so many days and first so many stations
    beijing_aqi36: [365, 36]  # all of it
    tianjin: [365, 27]  # all of it
    beijing_pollutants: [60, 30]  # March and April 2015, since there are four gases to fill
    amedas: [7, 917]  # all of it
  variable_limits: [20000, 60]  # the first so many steps and stations of each task: all of it
  raster_coverage: 0.9  # that auto's intervals should have
  raster_stride: 1  # keep every nth row and column, for a quick trial
  landsat_cases_to_a_run: 10  # each on a scene of its own; 1 is the STFIT paper's design
  placement_year: 2017  # of caqra_cities; the method was developed on other years
  placement_folds: 10  # contiguous
  placement_counts: [10, 20, 25, 50, 100]  # sensors; 10, 25 and 50 are the halves of the others
  placement_example_count: 30  # sensors on the map
  placement_planned_folds: 4
  placement_planned_count: 20  # sensors under each constraint
  placement_grid_folds: 3  # of era5_uk
  placement_grid_counts: [10, 25, 50]
