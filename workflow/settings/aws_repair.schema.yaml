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
