"""Ranking functions: the built-in ones, and what kind of function each ranking is.

`registry.py` turns a user's label into a `Ranking`, which `ranking.py` defines. `nature.py` finds
out whether it is additive, and `ranking_set.py` groups the rankings of a comparison for the solver.
"""
