aws_repair:
  thinning: 10
  radius: 1.5
  sweep_stations: 4
  gap_hours: [1, 3]
  fault_values: 1
  paper_stations: 60
