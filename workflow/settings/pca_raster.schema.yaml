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
