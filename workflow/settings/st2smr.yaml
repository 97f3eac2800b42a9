st2smr:
  design:
    hours: null  # use only the record's first hours; null is all of it
    test_share: 0.1  # of the observed cells; the paper's split is 80:10:10
    block_hours: 12  # the length of a block gap
  neighbour_counts: [5, 10, 15]  # Table 5 tries every pair as ms and nt
  reaches: [1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14]  # wc, for Figures 10 and 11
  repeats: 5  # random starts of the network
