description: A made-up table of profits, in which demand exceeds supply.
notation: corners
sense: max
transportation: |
  from    Harbour     Square      Station     supply
  Farm    (6, 9, 10)  (5, 8, 14)  (3, 4, 5)   25
  Garden  (7, 8, 9)   (1, 2, 3)   (2, 6, 7)   20
  demand  20          15          20
