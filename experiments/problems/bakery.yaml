# Trays of two products. Cakes will probably earn more, but may go stale unsold.
notation: corners
maximize:
  bread: [5, 6, 7, 12]
  cakes: [1, 9, 10, 11]
subject_to:
  oven:  bread + cakes <= 10
  flour: 2 bread + cakes <= 17
  sugar: bread + 3 cakes <= 24
