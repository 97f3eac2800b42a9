eofi:
  type: object
  additionalProperties: false
  properties:
    station_1: {enum: [6003, 6028]}
    radius_km: {type: number, exclusiveMinimum: 0}
    folds: {type: integer, minimum: 2, maximum: 17}
