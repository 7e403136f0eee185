notation: corners
minimize: (8, 10, 30) north + (13, 14, 15) south + x + y
subject_to: [x + y >= 3, x <= 5 north, y <= 5 south]
binary: [north, south]
integer: [x]
