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

  eofi:
    type: object
    additionalProperties: false
    properties:
      station_1: {enum: [6003, 6028]}
      radius_km: {type: number, exclusiveMinimum: 0}
      folds: {type: integer, minimum: 2, maximum: 17}
      dineof_modes: {type: integer, minimum: 1}
      feed: {type: [string, integer, "null"], minLength: 1}  # a folder may be named 2015

  placement:
    type: object
    additionalProperties: false
    properties:
      folds: {type: integer, minimum: 2, maximum: 50}
      noise: {type: array, items: {type: number, minimum: 0, maximum: 10}}
      caqra_file: &file {type: [string, "null"], minLength: 1}
      lghap_file: *file
      caqra_hours:
        {type: [array, "null"], minItems: 1, uniqueItems: true, items: {type: integer, minimum: 0, maximum: 23}}
      caqra_hour_shift: {type: integer, minimum: -23, maximum: 23}
      coarse: &size
        type: object
        additionalProperties: false
        properties:
          modes: &count {type: integer, minimum: 2, maximum: 10000}
          sweep_modes: &counts {type: array, minItems: 2, uniqueItems: true, items: *count}
          sweep_sensors: *counts
          draws: &draws {type: integer, minimum: 1, maximum: 1000}
          sweep_draws: *draws
          sweep_folds: {type: integer, minimum: 1, maximum: 50}
          mcn_draws: *draws
          literal_mcn: {type: array, uniqueItems: true, items: {enum: [cities, era5, supplied, synthetic]}}
          splits: {type: array, minItems: 1, uniqueItems: true, items: {enum: [shuffled, contiguous]}}
          caqra_shape: &shape
            {type: array, minItems: 3, maxItems: 3, items: {type: integer, minimum: 12, maximum: 10000}}
          lghap_shape: *shape
      paper: *size

  st2smr:
    type: object
    additionalProperties: false
    properties:
      design:
        type: object
        additionalProperties: false
        properties:
          hours: {type: [integer, "null"], minimum: 200}
          test_share: {type: number, minimum: 0.02, maximum: 0.3}
          block_hours: {type: integer, minimum: 2, maximum: 24}
      neighbour_counts:
        type: array
        minItems: 2
        uniqueItems: true
        contains: {const: 10}
        items: {type: integer, minimum: 1, maximum: 35}
      reaches:
        type: array
        uniqueItems: true
        allOf: [contains: {const: 1}, contains: {const: 14}]
        items: {type: integer, minimum: 1, maximum: 168}
      repeats: {type: integer, minimum: 1, maximum: 100}

  aws_repair:
    type: object
    additionalProperties: false
    properties:
      modes: {type: integer, minimum: 1, maximum: 24}
      radius: {type: number, minimum: 0.25, maximum: 10}
      thinning: {type: integer, minimum: 1, maximum: 10}
      sweep_stations: {type: integer, minimum: 2, maximum: 1000}
      gap_hours:
        type: array
        minItems: 1
        uniqueItems: true
        items: {type: integer, minimum: 1, maximum: 18}
      fault_values: {type: integer, minimum: 1, maximum: 10000000}
      paper_stations: {type: integer, minimum: 50, maximum: 20000}
      network:
        type: object
        additionalProperties: false
        properties:
          file: &aws_repair_text {type: [string, "null"], minLength: 1}
          variable: *aws_repair_text
          stations: *aws_repair_text
          options: {type: object}
          start: {type: [string, "null"], pattern: '^\d{4}-(0[1-9]|1[0-2])-(0[1-9]|[12]\d|3[01])$'}
          utc_offset: {type: [number, "null"], minimum: -12, maximum: 14}
          times_in_utc: {type: boolean}
          flags: *aws_repair_text
          flags_variable: *aws_repair_text
          background: *aws_repair_text
          background_variable: *aws_repair_text
          papers_record: {type: boolean}

  pca_raster:
    type: object
    additionalProperties: false
    properties:
      thresholds:
        type: array
        minItems: 1
        uniqueItems: true
        items: {type: number, exclusiveMinimum: 0, maximum: 1}
      sst_draws: {type: integer, minimum: 1, maximum: 100}
      campus_holes: {type: integer, minimum: 20, maximum: 576}  # all that the photograph has room for
      open_holes: {type: integer, minimum: 1, maximum: 289}
      sweep_holes: {type: integer, minimum: 2, maximum: 576}
      patch_sizes:
        type: array
        minItems: 1
        uniqueItems: true
        items: {type: integer, minimum: 3, maximum: 11}
      stripe_angles:
        type: array
        minItems: 2
        uniqueItems: true
        items: {type: number, minimum: 0, maximum: 90}
      designed_holes: {type: integer, minimum: 2, maximum: 1000}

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
      variable_limits:
        type: array
        minItems: 2
        maxItems: 2
        prefixItems: [{type: integer, minimum: 100}, {type: integer, minimum: 4}]
      raster_coverage: {type: number, exclusiveMinimum: 0, exclusiveMaximum: 1}
      raster_stride: {type: integer, minimum: 1, maximum: 8}
      landsat_cases_to_a_run: {type: integer, minimum: 1, maximum: 20}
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
