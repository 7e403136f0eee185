description: >
  From github.com/sergioddcar1/fuzzy_transportation_problem_monografia_ud (Type I.py), after the
  method of Kaur and Kumar. There each cost has a height, and all are ranked at the least one.
  That only scales Yager's index, so the heights are left out here.
notation: corners
transportation: |
  from    D1                D2              D3              supply
  S1      (1, 4, 9, 19)     (1, 2, 5, 9)    (2, 5, 8, 18)   10
  S2      (8, 9, 12, 26)    (3, 5, 8, 12)   (7, 9, 13, 28)  14
  S3      (11, 12, 20, 27)  (0, 5, 10, 15)  (4, 5, 8, 11)   15
  demand  15                14              10
