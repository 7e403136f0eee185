"""The public functions, and the classes that they return.

Each class is a thin view of a record from `analysis/`. The commands call the functions whose names
end in `_of`, which take arguments that are already checked.

Methods and measures receive these classes, so they are called from here: see `proposing.py` and
`measuring.py`.
"""
