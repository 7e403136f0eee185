description: >
  The supply chain of github.com/Torry7/fuzzy-supply-chain-optimization, which ranks a triangle by
  (a + b + c)/3. Each hub is two nodes here, and the arc between them has its capacity.
notation: corners
network: |
  from   to     cost               capacity
  S1     H1in   (1, 2, 3)          -
  S1     H2in   (6.8, 8, 8.6)      -
  S2     H1in   (1, 3, 5)          -
  S2     H2in   (4.2, 5, 5.5)      -
  S3     H1in   (0.65, 1.05, 1.2)  -
  S3     H2in   (3.5, 4, 4.4)      -
  H1in   H1out  0                  (2400, 2500, 2600)
  H2in   H2out  0                  (1100, 1200, 1300)
  H1out  D1     (1, 2.5, 3)        -
  H1out  D2     (3, 4.5, 5)        -
  H1out  D3     (6, 7.5, 8)        -
  H1out  D4     (4, 5.5, 6)        -
  H1out  D5     (3, 4.5, 5)        -
  H2out  D1     (2, 3.5, 4)        -
  H2out  D2     (3, 4.5, 5)        -
  H2out  D3     (4, 5.5, 6)        -
  H2out  D4     (3, 4.5, 5)        -
  H2out  D5     (2, 3.5, 4)        -
  S1     D2     (1.5, 3.2, 4.5)    -
  S3     D4     (2, 4.5, 6)        -
supply:
  S1: (950, 1000, 1050)
  S2: (1400, 1500, 1600)
  S3: (1100, 1200, 1300)
demand:
  D1: (850, 900, 950)
  D2: (630, 680, 730)
  D3: (950, 1000, 1050)
  D4: (450, 500, 550)
  D5: (570, 620, 670)
