aws_repair:
  modes: 7  # as in the paper's worked example; it gives no number for its scores
  radius: 0.75  # Cressman's, in degrees
  thinning: 1  # keep every nth station
  sweep_stations: 150  # targets in the sweep of 1 to 24 modes, where iterations are many
  gap_hours: [1, 3, 6, 12]
  fault_values: 250000  # faults are planted afresh until each network has shown this many values
  paper_stations: 4983  # in the synthetic run at the paper's size
