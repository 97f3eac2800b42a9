benchmark:
  placement_year: 2017  # of caqra_cities; the method was developed on other years
  placement_folds: 10  # contiguous
  placement_counts: [10, 20, 25, 50, 100]  # sensors; 10, 25 and 50 are the halves of the others
  placement_example_count: 30  # sensors on the map
  placement_planned_folds: 4
  placement_planned_count: 20  # sensors under each constraint
  placement_grid_folds: 3  # of era5_uk
  placement_grid_counts: [10, 25, 50]
