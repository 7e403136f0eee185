name: released
description: Every kind of input that release 0.3.0 added.
baseline: yager
rankings:
  - yager
  - core-midpoint
  - support-midpoint
problems:
  - problems/*.yaml
  - {generate: knapsack, rows: 1, columns: 5, seed: 1, fuzzify: {spread: 0.5}}
worst_case: true
simulate: {draws: 200, draw: cuts, seed: 1}
expect:
  - {problem: depots, ranking: core-midpoint, optimal_plan: {north: 1, x: 3}}
  - {problem: roads, ranking: yager, status: optimal}
