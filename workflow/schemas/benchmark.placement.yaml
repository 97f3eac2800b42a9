type: object
additionalProperties: false
properties:
  placement_year: {type: integer, minimum: 2013, maximum: 2018}
  placement_folds: &folds {type: integer, minimum: 2, maximum: 30}
  placement_counts: &counts
    type: array
    minItems: 1
    uniqueItems: true
    items: &count {type: integer, minimum: 2, maximum: 150}
  placement_example_count: *count
  placement_planned_folds: *folds
  placement_planned_count: {type: integer, minimum: 2, maximum: 30}
  placement_grid_folds: *folds
  placement_grid_counts: *counts
