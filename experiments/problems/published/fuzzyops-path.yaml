description: >
  The shortest path example of the FuzzyOps library (github.com/Kotya2001/FuzzyOps,
  examples/fuzzy_graph_alg_example.py), which ranks by the mode.
notation: spreads
network: |
  from  to  cost
  0     2   (1, 1, 2)
  0     1   (2, 1, 1)
  1     3   (3, 2, 1)
  1     4   (1, 1, 1)
  2     5   (6, 1, 1)
  2     3   (5, 2, 1)
  3     6   (4, 1, 2)
  4     7   (4, 1, 1)
  5     6   (2, 1, 1)
  5     8   (2, 1, 2)
  6     7   (3, 1, 1)
  7     9   (4, 2, 1)
  8     9   (3, 1, 1)
path: [0, 9]
