type: object
additionalProperties: false
properties:
  raster_coverage: {type: number, exclusiveMinimum: 0, exclusiveMaximum: 1}
  raster_stride: {type: integer, minimum: 1, maximum: 8}
