"""Whether two problems are the same problem, however each of them was made.

One problem can be held in many ways: in floats or in fractions, in corners or in spreads, and with
a crisp number in the matrix or in a term. The functions here bring each part to one form, in exact
numbers, and that form compares with ==.
"""

import math
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace
from fractions import Fraction
from typing import Any, NamedTuple

from fuzzyrank.errors import quoted
from fuzzyrank.fuzzy.arithmetic import as_fraction, in_arithmetic
from fuzzyrank.fuzzy.number import Fuzzy, is_crisp
from fuzzyrank.model.feasibility import as_stated
from fuzzyrank.model.objectives import MultiobjectiveProblem, with_each_objective
from fuzzyrank.model.problem import Problem
from fuzzyrank.model.routes import Routes
from fuzzyrank.model.terms import LOWER_LIMIT, RIGHT_SIDE, UPPER_LIMIT

# The fields that compare as they are, with the words by which a message calls each.
_PLAIN_FIELDS = {
    "name": "the name of the problem",
    "variables": "the name of a variable",
    "rows": "the name of a constraint",
    "integer_variables": "the list of integer variables",
    "fuzzy_variables": "the list of fuzzy variables",
    "level": "the level",
    "row_ranking": "the row_ranking",
    "unscaled": "the setting unscaled",
}


class _Sum(NamedTuple):
    """A coefficient, a limit or a tolerance: a crisp number, plus terms that stay apart."""

    crisp: Any
    terms: list[tuple[Any, ...]]  # each as its side, its corners and its degrees, in sorted order


def bounds_of(problem: Problem) -> dict[str, list[Any]]:
    """Return the lower and the upper bound of each variable, by its name."""
    bounds = in_arithmetic([problem.lower, problem.upper], exact=True).T.tolist()
    return dict(zip(problem.variables, bounds, strict=True))


def constraints_of(problem: Problem) -> dict[str, dict[str | int, _Sum]]:
    """Return each constraint by its name, as its sums that are not 0.

    The key of a sum is its variable, or else LOWER_LIMIT, UPPER_LIMIT or TOLERANCE.
    """
    crisp: dict[tuple[int, int], Any] = defaultdict(Fraction)  # by row and column
    apart: dict[tuple[int, int], list[tuple[Any, ...]]] = defaultdict(list)
    limits = in_arithmetic([problem.row_lower, problem.row_upper], exact=True).T.tolist()
    for i, (lower, upper) in enumerate(limits):
        crisp[i, LOWER_LIMIT] = lower
        crisp[i, UPPER_LIMIT] = upper

    fuzzy_variables = set(problem.fuzzy_variables)
    for i, j, side, values in _numbers_in_rows(problem):
        # The terms of a fuzzy variable never add up, because x̃ - x̃ is not 0.
        of_a_fuzzy_variable = j >= 0 and problem.variables[j] in fuzzy_variables
        for column in (LOWER_LIMIT, UPPER_LIMIT) if j == RIGHT_SIDE else (j,):
            if abs(crisp[i, column]) == math.inf or values == (0,):
                continue
            if len(values) > 1 or of_a_fuzzy_variable:
                apart[i, column].append((side, *values))
            else:
                crisp[i, column] += side * values[0]

    constraints: dict[str, dict[str | int, _Sum]] = {name: {} for name in problem.rows}
    for (i, j), value in crisp.items():
        if value or apart[i, j]:
            key = problem.variables[j] if j >= 0 else j
            constraints[problem.rows[i]][key] = _Sum(value, sorted(apart[i, j]))
    return constraints


def _numbers_in_rows(problem: Problem) -> Iterator[tuple[int, int, int, tuple[Any, ...]]]:
    """Yield the row, the column, the side and the values of each entry and each term."""
    matrix = problem.matrix
    for i, j, entry in zip(matrix.row, matrix.column, matrix.value.tolist(), strict=True):
        yield int(i), int(j), 1, (as_fraction(entry),)
    terms = problem.terms
    numbers = terms.numbers.in_parts(exact=True)
    for i, j, side, a in zip(terms.row, terms.column, terms.side, numbers, strict=True):
        yield int(i), int(j), int(side), _values(a)


def _values(a: Fuzzy) -> tuple[Any, ...]:
    """Return the corners and the degrees of a number, or the one value of a crisp number."""
    return (a.lower,) if is_crisp(a) else (*a.corners, *a.degrees.values())


def _layout(routes: Routes | None) -> Routes | None:
    """Return the routes of a table or a network, without the record of how they were read."""
    return routes and replace(routes, is_rebuilt=False, is_in_doubt=False, is_inferred=False)


def first_difference(first: Problem, second: Problem) -> str:
    """Return a few words on the first part in which two problems differ, or "" if none does.

    The notation in which their numbers are shown does not count.
    """
    parts = zip(_parts(first), _parts(second), strict=True)
    return next((words for (words, one), (_, other) in parts if one != other), "")


def _parts(problem: Problem) -> Iterator[tuple[str, object]]:
    """Yield each part of a problem after its words.

    The names come first. If those agree, two problems have the same number of parts.
    """
    yield "the rule of feasibility", problem.feasibility
    problem = as_stated(problem)
    yield "the layout of the table or the network", _layout(problem.routes)
    for field, words in _PLAIN_FIELDS.items():
        value = getattr(problem, field)
        yield words, str(value) if field == "name" else value
    shape = problem.cost_array.shape
    yield "the shape of the numbers", (shape.name, shape.levels if shape.count > 4 else None)

    yield "the name of an objective", list(with_each_objective(problem))
    if isinstance(problem, MultiobjectiveProblem):
        yield "the compromise", problem.compromise
        for each in problem.objectives:
            yield f"the objective {quoted(each.name)}", (each.weight, each.best, each.worst)
    for part in with_each_objective(problem).values():
        yield "the objective", (part.sense, as_fraction(part.constant))
        for name, cost in zip(part.variables, part.cost_array.in_parts(exact=True), strict=True):
            yield f"the cost of {quoted(name)}", _values(cost)

    for name, bounds in bounds_of(problem).items():
        yield f"the bounds of {quoted(name)}", bounds
    for name, constraint in constraints_of(problem).items():
        yield f"the constraint {quoted(name)}", constraint
