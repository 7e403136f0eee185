description: >
  The assignment example of the FuzzyOps library (github.com/Kotya2001/FuzzyOps,
  examples/fuzzy_sequencing_assignment.py), which ranks by the mode.
notation: spreads
assignment: |
  from  D1         D2         D3
  S1    (6, 1, 2)  (3, 1, 1)  (2, 1, 2)
  S2    (4, 2, 1)  (5, 1, 1)  (1, 1, 1)
  S3    (2, 1, 1)  (3, 2, 1)  (2, 1, 2)
