"""A fuzzy problem with all its spreads multiplied, for a study of how much they matter.

With the factor k, the number (lower, upper, alpha, beta) becomes (lower, upper, k alpha, k beta).
In any other shape, each corner moves to k times its distance from the core. Degrees stay.
"""

from dataclasses import replace
from fractions import Fraction

from fuzzyrank.errors import InputError, quoted, warn
from fuzzyrank.fuzzy.arithmetic import exact_text
from fuzzyrank.fuzzy.array import FuzzyArray
from fuzzyrank.fuzzy.shape import CORE
from fuzzyrank.model.problem import Problem
from fuzzyrank.model.terms import TOLERANCE

_SPREADS = slice(CORE + 1, None)  # among the parts of a number


def widened(problem: Problem, factor: Fraction | None) -> Problem:
    """Return the problem with every spread times the factor, or unchanged for None.

    The problem must have no rule of feasibility yet, because that has replaced its fuzzy terms.
    """
    if factor is None:
        return problem
    terms = problem.terms
    if not any(each.parts()[_SPREADS].any() for each in (problem.cost_array, terms.numbers)):
        warn(
            f"{quoted(str(problem.name))} has no spreads, so 'widen' does not change it; to give "
            "it some, add 'fuzzify' or 'costs'"
        )
    if factor == 1:
        return problem

    numbers = _widened(terms.numbers, factor)
    is_negative = (terms.column == TOLERANCE) & (numbers.corners() < 0).any(axis=0)
    if is_negative.any():
        row = problem.rows[terms.row[is_negative.argmax()]]
        raise InputError(
            f"with widen {exact_text(factor)}, the tolerance of {quoted(row)} would reach below 0; "
            "use a smaller factor, or make that tolerance crisp"
        )
    costs = _widened(problem.cost_array, factor)
    return replace(problem, cost_array=costs, terms=replace(terms, numbers=numbers))


def _widened(numbers: FuzzyArray, factor: Fraction) -> FuzzyArray:
    # In floats, 3 times 0.1 is not 0.3, and that would break the ties of the problem.
    exact = numbers.in_parts(exact=True)
    parts = exact.parts().copy()
    parts[_SPREADS] *= factor
    return exact.like(parts, exact.degrees)
