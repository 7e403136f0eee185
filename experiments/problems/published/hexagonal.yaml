description: >
  From "An alpha-cut operation in a transportation problem using symmetric hexagonal fuzzy numbers",
  IJFLS 7(1), 2017, which we know from its slides. Its ranks are those of a3 + a4. That formula
  doubles a crisp number, so its amounts are those of --unscaled.
shape: hexagonal
transportation: |
  from    D1                     D2                      D3                       D4                      supply
  S1      (1, 2, 3, 4, 5, 6)     (1, 3, 5, 6, 8, 10)     (9, 11, 13, 16, 18, 20)  (2, 4, 6, 8, 10, 12)    (1, 3, 5, 6, 7, 10)
  S2      (1, 3, 5, 7, 8, 10)    (0, 2, 4, 6, 8, 10)     (2, 3, 4, 5, 6, 7)       (3, 6, 9, 10, 13, 16)   (2, 4, 6, 7, 9, 11)
  S3      (3, 5, 7, 8, 10, 12)   (4, 8, 12, 16, 20, 24)  (3, 4, 5, 6, 7, 8)       (6, 8, 10, 11, 13, 15)  (3, 6, 9, 17, 20, 23)
  demand  (5, 7, 9, 10, 12, 14)  (1, 3, 5, 6, 8, 10)     (1, 2, 3, 4, 5, 6)       (2, 4, 6, 7, 9, 11)
