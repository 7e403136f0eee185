name: method-or-ranking
description: Does the method that builds a plan matter more than the ranking? Random tables, with narrow and wide spreads.
baseline: yager
rankings: [yager, core-midpoint, support-midpoint, graded-mean, magnitude, three-point]
methods: [north-west-corner, least-cost, vogel, russell]
problems:
  - generate: transportation
    rows: 5
    columns: 8
    count: 100
    seed: 1
    fuzzify: &spreads {core: 0.05, spread: [0.2, 0.8]}
  - {generate: assignment, rows: 6, count: 100, seed: 1, fuzzify: *spreads}
expect:
  - status: optimal
