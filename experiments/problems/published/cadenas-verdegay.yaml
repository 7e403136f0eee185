description: >
  Section 3.2 of the vignette of FuzzyLP 0.1-7, by Villacorta, Rabelo, Pelta and Verdegay (2017),
  which cites Cadenas and Verdegay (1999).
notation: corners
maximize: (0, 2, 2, 3) x1 + (1, 3, 4, 5) x2
subject_to:
  - x1 + 3 x2 <= 6
  - x1 + x2 <= 4
