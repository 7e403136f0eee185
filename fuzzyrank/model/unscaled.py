"""Tables and networks whose amounts of goods are ranked by the formula as it is written.

The *goods* are the supplies, the demands and the capacities. Their ranks are usually scaled, so
that a crisp number is its own rank. Many papers do not scale them. Under the formula a3 + a4, such
a paper reads a supply of 5 as 10, and ships twice the goods. An *unscaled* problem does the same,
with the crisp goods too, but only if some of its goods are fuzzy.
"""

from __future__ import annotations

from dataclasses import replace
from typing import TYPE_CHECKING

import numpy as np

from fuzzyrank.arrays import Mask
from fuzzyrank.errors import InputError
from fuzzyrank.fuzzy.array import FuzzyArray
from fuzzyrank.model.network import Network, capacity_name
from fuzzyrank.model.terms import RIGHT_SIDE, UPPER_LIMIT, Entries

if TYPE_CHECKING:
    from fuzzyrank.model.problem import Problem


def with_unscaled(problem: Problem) -> Problem:
    """Return the problem with its goods unscaled. Raise InputError if that has no meaning."""
    reason = _why_not(problem)
    if reason:
        raise InputError(f"'unscaled' {reason}")
    problem = replace(problem, unscaled=True)
    if not (problem.routes and has_fuzzy_goods(problem)):
        return problem
    # A nonlinear formula may change which side is the smaller one, even between crisp totals.
    routes = replace(problem.routes, by_rank=True)
    problem = replace(problem, routes=routes)
    if isinstance(routes, Network):
        return _with_capacities_in_rows(problem, routes)
    return problem


def _why_not(problem: Problem) -> str:
    """Return why the problem cannot be unscaled, with the remedy, or "" if it can."""
    routes = problem.routes
    if routes is None:
        return "is for the supplies, demands and capacities of a table or a network; remove it"
    if problem.fuzzy_variables:
        return (
            "does not combine with fuzzy variables, because they meet each supply and demand "
            "corner by corner, and not by its rank; remove one of the two"
        )
    if problem.level is not None:
        return (
            "does not combine with tolerances, because it is not defined whether the formula "
            "multiplies those too; remove one of the two"
        )
    if routes.is_a_choice and has_fuzzy_goods(problem):
        return "is not for a path or an assignment, which always sends one unit; remove it"
    return ""


def is_unscaled(problem: Problem) -> bool:
    """Return whether the problem asks for unscaled goods, and has some that are fuzzy."""
    return problem.unscaled and has_fuzzy_goods(problem)


def could_be_unscaled(problem: Problem) -> bool:
    """Return whether the problem has fuzzy goods that are scaled now, and need not be."""
    return not problem.unscaled and has_fuzzy_goods(problem) and not _why_not(problem)


def has_fuzzy_goods(problem: Problem) -> bool:
    terms = problem.terms
    return bool(problem.routes and terms.fuzzy[terms_of_goods(problem)].any())


def terms_of_goods(problem: Problem) -> Mask:
    """Return whether each term of the constraints is a supply, a demand or a capacity."""
    terms = problem.terms
    rows = problem.routes.rows_of_goods if problem.routes else ()
    return np.isin(terms.column, (RIGHT_SIDE, UPPER_LIMIT)) & np.isin(terms.row, rows)


def goods(problem: Problem) -> FuzzyArray:
    """Return the limit of each of the problem's `rows_of_goods`, as the user wrote it."""
    assert problem.routes is not None
    return problem.terms.upper_limits(problem.row_upper, problem.routes.rows_of_goods)


def _with_capacities_in_rows(problem: Problem, network: Network) -> Problem:
    """Return a network in which each crisp capacity is a row, and no longer a bound.

    Each ranking has rows of its own, but all rankings share the bounds.
    """
    if not network.capacity_bounds:
        return problem
    columns = [j for j, _ in network.capacity_bounds]
    capacities = np.array([capacity for _, capacity in network.capacity_bounds], dtype=object)
    upper = problem.upper.astype(object)
    # A narrower bound is the user's own, and stays.
    upper[columns] = np.where(upper[columns] < capacities, upper[columns], np.inf)

    first_row = len(problem.rows)
    count = len(columns)
    new_rows = Entries(np.arange(count), np.array(columns), np.ones(count))
    names = [capacity_name(network.arcs[j]) for j in columns]
    capacity_rows = (*network.capacity_rows, *range(first_row, first_row + count))
    return replace(
        problem,
        rows=(*problem.rows, *names),
        matrix=problem.matrix.above(new_rows, first_row),
        row_lower=np.concatenate([problem.row_lower, np.full(count, -np.inf)]),
        row_upper=np.concatenate([problem.row_upper, capacities]),
        upper=upper,
        routes=replace(network, capacity_rows=capacity_rows, capacity_bounds=()),
    )
