name: linear-rankings
description: How often the linear rankings of the literature disagree, by kind of problem and size of spread.
baseline: nasseri
rankings: [nasseri, core-midpoint, magnitude, graded-mean, three-point, support-midpoint]
problems:
  - generate: production
    rows: 10
    columns: 20
    count: 100
    fuzzify: &spreads {core: 0.05, spread: [0.05, 0.1, 0.2, 0.4, 0.8]}
  - {generate: transportation, rows: 4, columns: 6, count: 100, fuzzify: *spreads}
  - {generate: assignment, rows: 6, count: 100, fuzzify: *spreads}
  - {generate: diet, rows: 8, columns: 15, count: 100, fuzzify: *spreads}
atlas: line
