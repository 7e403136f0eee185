shape: hexagonal
maximize: (1, 2, 6, 7, 8, 9) x + (3, 4, 5, 6, 9, 14) y
subject_to:
  - x + y <= 10
