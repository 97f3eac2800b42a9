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
