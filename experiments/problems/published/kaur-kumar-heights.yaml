description: >
  From github.com/sergioddcar1/fuzzy_transportation_problem_monografia_ud (Type I.py), after the
  method of Kaur and Kumar. There all costs are ranked at the least height, which only scales
  Yager's index.
shape: generalized
transportation: |
  from    D1                     D2                   D3                   supply
  S1      (1, 4, 9, 19; 0.5)     (1, 2, 5, 9; 0.4)    (2, 5, 8, 18; 0.5)   10
  S2      (8, 9, 12, 26; 0.5)    (3, 5, 8, 12; 0.2)   (7, 9, 13, 28; 0.4)  14
  S3      (11, 12, 20, 27; 0.5)  (0, 5, 10, 15; 0.8)  (4, 5, 8, 11; 0.6)   15
  demand  15                     14                   10
