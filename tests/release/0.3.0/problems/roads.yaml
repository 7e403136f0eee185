notation: corners
network: |
  from  to  length
  A     B   (1, 2, 12)
  B     C   (2, 3, 4)
  A     C   (5, 6, 7)
path: [A, C]
