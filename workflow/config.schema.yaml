type: object
additionalProperties: false
properties:
  data: {enum: [auto, real, synthetic]}
  scale: {enum: [default, paper]}
  seed: {type: integer, minimum: 0}
  studies:
    type: array
    minItems: 1
    uniqueItems: true
    items: {enum: [eofi, placement, st2smr, aws_repair, pca_raster, benchmark]}

  benchmark:
    type: object
    additionalProperties: false
    properties:
      station_limits:
        type: object
        additionalProperties: false
        properties:
          beijing_aqi36:  # must reach back to March, a test month
            type: array
            minItems: 2
            maxItems: 2
            prefixItems: [{type: integer, minimum: 32, maximum: 365}, {type: integer, minimum: 4}]
          tianjin: &limits
            type: array
            minItems: 2
            maxItems: 2
            prefixItems: [{type: integer, minimum: 4, maximum: 365}, {type: integer, minimum: 4}]
          beijing_pollutants: *limits
          amedas: *limits
      raster_coverage: {type: number, exclusiveMinimum: 0, exclusiveMaximum: 1}
      raster_stride: {type: integer, minimum: 1, maximum: 8}
      placement_year: {type: integer, minimum: 2013, maximum: 2018}
      placement_folds: &folds {type: integer, minimum: 2, maximum: 30}
      placement_counts: &sensor_counts
        type: array
        minItems: 1
        uniqueItems: true
        items: &sensors {type: integer, minimum: 2, maximum: 150}
      placement_example_count: *sensors
      placement_planned_folds: *folds
      placement_planned_count: {type: integer, minimum: 2, maximum: 30}
      placement_grid_folds: *folds
      placement_grid_counts: *sensor_counts
