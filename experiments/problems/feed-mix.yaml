# The cheapest tonne of feed. Soy is usually cheap, with a long upper tail; fishmeal the reverse.
notation: spreads
minimize:
  maize:    [200, 220, 20, 30]
  soy:      [330, 350, 20, 260]
  fishmeal: [560, 600, 280, 40]
subject_to:
  weight:  maize + soy + fishmeal = 1
  protein: 0.09 maize + 0.44 soy + 0.65 fishmeal >= 0.22
bounds:
  fishmeal: [0, 0.15]
