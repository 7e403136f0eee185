# Needs Netlib models in a folder called netlib, beside this file: see docs/performance.md.
name: netlib
description: Netlib models with fuzzified costs, under 24 rankings.
baseline: mean-value(optimism=0.5, spread=0.5)
rankings:
  - mean-value: {optimism: [0, 0.1, 0.3, 0.5, 0.7, 1], spread: [0.25, 0.5, 0.75, 1]}
problems:
  - {model: netlib/*.mps*, fuzzify: {core: 0.05, spread: 0.3, seed: 1}}
time_limit: 600
