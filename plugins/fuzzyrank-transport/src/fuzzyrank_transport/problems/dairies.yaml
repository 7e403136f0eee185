description: A made-up table that has supply to spare, and one forbidden route.
notation: corners
transportation: |
  from    North       East        South       supply
  Hill    (2, 3, 12)  (4, 5, 6)   -           30
  Vale    (3, 4, 5)   (4, 5, 9)   (2, 3, 4)   45
  demand  20          30          20
