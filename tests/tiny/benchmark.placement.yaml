benchmark:
  placement_folds: 2
  placement_counts: [4, 8]
  placement_example_count: 6
  placement_planned_folds: 2
  placement_planned_count: 4
  placement_grid_folds: 2
  placement_grid_counts: [4, 8]
