description: >
  The Knox product mix, after Lai and Hwang, with the tolerances of Report.md in
  github.com/ketanraj15/The-Knox-Production-Mix-Selection-Problem.
maximize: 4 x1 + 5 x2 + 9 x3 + 11 x4
subject_to:
  labour: x1 + x2 + x3 + x4 <= 15
  material_y: 7 x1 + 5 x2 + 3 x3 + 2 x4 <= 120
  material_z: 3 x1 + 5 x2 + 10 x3 + 15 x4 <= 100
tolerances: {labour: 4, material_y: 30, material_z: 25}
