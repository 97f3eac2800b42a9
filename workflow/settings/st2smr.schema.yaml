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
