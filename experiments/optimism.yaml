name: optimism
description: How far a decision maker's optimism moves the decision from the neutral one.
baseline: nasseri
rankings:
  - nasseri
  - mean-value: {optimism: {from: 0, to: 1, steps: 11}, spread: [0, 0.5, 1]}
problems:
  - generate: production
    rows: 10
    columns: 20
    count: 200
    fuzzify: &costs {core: 0.1, spread: 0.4}
  - {generate: transportation, rows: 4, columns: 6, count: 200, fuzzify: *costs}
