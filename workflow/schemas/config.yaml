# Each study's schema joins these properties under the study's name.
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
