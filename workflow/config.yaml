# Change any setting with `--config seed=1 'eofi={...}'` or `--configfile`.

data: auto  # real, synthetic, or auto: real if every data set can be had
scale: default  # paper adds the experiments that are slow at the paper's size
seed: 0
studies: [eofi, placement, st2smr, aws_repair, pca_raster, benchmark]  # what the reports cover

benchmark:
  station_limits:  # each data set's last so many days and first so many stations
    beijing_aqi36: [365, 36]  # all of it
    tianjin: [365, 27]  # all of it
    beijing_pollutants: [60, 30]  # March and April 2015, since there are four gases to fill
    amedas: [7, 917]  # all of it
  raster_coverage: 0.9  # that auto's intervals should have
  raster_stride: 1  # keep every nth row and column, for a quick trial
  placement_year: 2017  # of caqra_cities; the method was developed on other years
  placement_folds: 10  # contiguous
  placement_counts: [10, 20, 25, 50, 100]  # sensors; 10, 25 and 50 are the halves of the others
  placement_example_count: 30  # sensors on the map
  placement_planned_folds: 4
  placement_planned_count: 20  # sensors under each constraint
  placement_grid_folds: 3  # of era5_uk
  placement_grid_counts: [10, 25, 50]
