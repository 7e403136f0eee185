# The example of Nasseri, Ardil, Yazdani and Zaefarian (2007).
notation: spreads          # (lower, upper, alpha, beta): the core, then the two spreads
maximize:
  x1: [5, 8, 2, 5]
  x2: [6, 10, 2, 6]
subject_to:
  - 2 x1 + 3 x2 <= 6
  - 5 x1 + 4 x2 <= 10
