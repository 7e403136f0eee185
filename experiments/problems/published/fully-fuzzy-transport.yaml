description: >
  From github.com/sergioddcar1/fuzzy_transportation_problem_monografia_ud (Tipo IV.py), after the
  methods of Kaur and Kumar, and of Ebrahimnejad.
notation: corners
fuzzy_variables: all
transportation: |
  from    D1                        D2                        D3                        D4                        supply
  S1      (19, 20, 21, 22)          (59, 62, 63, 65)          (90, 95, 97, 99)          (150, 160, 165, 170)      (3500, 3555, 3580, 4000)
  S2      (97, 99, 103, 105)        (15, 17, 19, 21)          (110, 112, 115, 119)      (190, 210, 220, 240)      (3125, 3175, 3190, 3200)
  S3      (260, 262, 264, 270)      (240, 247, 249, 255)      (272, 274, 279, 290)      (320, 326, 332, 340)      (2475, 2995, 3275, 3400)
  demand  (2050, 2500, 2700, 3050)  (3000, 3050, 3100, 3200)  (2100, 2150, 2190, 2250)  (1950, 2025, 2055, 2100)
