eofi:
  type: object
  additionalProperties: false
  properties:
    station_1: {enum: [6003, 6028]}
    radius_km: {type: number, exclusiveMinimum: 0}
    folds: {type: integer, minimum: 2, maximum: 17}
    dineof_modes: {type: integer, minimum: 1}
    feed: {type: [string, integer, "null"], minLength: 1}  # a folder may be named 2015
