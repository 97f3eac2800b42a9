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
