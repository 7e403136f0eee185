description: >
  From github.com/sergioddcar1/fuzzy_transportation_problem_monografia_ud (Type II.py): crisp
  costs, with fuzzy supplies, demands and amounts.
notation: corners
fuzzy_variables: all
transportation: |
  from    D1         D2         D3            supply
  S1      8          6          12            (13, 15, 17)
  S2      5          7          10            (8, 11, 11)
  demand  (3, 5, 7)  (7, 9, 9)  (11, 12, 12)
