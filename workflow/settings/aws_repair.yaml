aws_repair:
  modes: 7  # as in the paper's worked example; it gives no number for its scores
  radius: 0.75  # Cressman's, in degrees
  thinning: 1  # keep every nth station
  sweep_stations: 150  # targets in the sweep of 1 to 24 modes, where iterations are many
  gap_hours: [1, 3, 6, 12]
  fault_values: 250000  # faults are planted afresh until each network has shown this many values
  paper_stations: 4983  # in the synthetic run at the paper's size

  # Your own hourly temperatures, in place of AMeDAS; see docs/studies/aws_repair.md.
  network:
    file: null  # a file, folder or pattern that `gapfield.read` reads
    variable: null
    stations: null  # ids, lon, lat and, if known, height
    options: {}  # more keywords of `gapfield.read`, such as {step: 1h}
    start: null  # the week's first day, as "2019-12-01"; by default the first whole one
    utc_offset: null  # of local standard time, in hours; needed if any file is in UTC
    times_in_utc: false  # for times that do not say so
    flags: null  # a table like `file`, or that file: non-zero where a value is faulty
    flags_variable: null
    background: null  # a model's values in UTC, such as an ERA5 file, for our checks
    background_variable: null
    papers_record: false  # true: also judge the paper's own figures
