st2smr:
  design: {hours: 200, test_share: 0.1, block_hours: 6}
  neighbour_counts: [5, 10]
  reaches: [1, 4, 14]
  repeats: 2
