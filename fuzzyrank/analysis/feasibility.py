"""How far a plan is from feasible, under the constraints of any ranking.

The *violation* of a row must not depend on its units, or on the side where a term was written. So
all its terms are moved to one side, and split into the sum P of the positive ones and the size N of
the sum of the negative ones. For a row of the kind <=,

    violation = max(0, P - N) / max(P, N).

That is a share from 0 to 1. The violation of a plan is that of its worst row or bound. For an
integer variable, its distance from a whole number counts as a violation too.
"""

from collections.abc import Iterator, Sequence

import numpy as np

from fuzzyrank.analysis.crisp.layout import ColumnLayout
from fuzzyrank.analysis.plan import Plan
from fuzzyrank.arrays import Floats, Mask, Numbers, numbered
from fuzzyrank.fuzzy.arithmetic import as_floats, in_arithmetic, to_gmp
from fuzzyrank.fuzzy.tolerances import CERTIFIED
from fuzzyrank.model.integers import is_integer
from fuzzyrank.model.terms import Entries
from fuzzyrank.simplex.certificate import tight_bounds
from fuzzyrank.simplex.standard_form import Program

# The sides on which a row or a variable can have a limit.
UPPER_SIDE = 1
LOWER_SIDE = -1


def violations(layout: ColumnLayout, programs: Sequence[Program], plans: Sequence[Plan]) -> Floats:
    """Return the violation of each plan in each program, with the axes (programs, plans)."""
    worst_rows = [table.max(axis=0, initial=0) for table in row_violations(layout, programs, plans)]
    # All programs have the same bounds, and a vertex is certified to keep them.
    worst_bounds = [0.0 if plan.vertex else float(bound_violations(plan).max()) for plan in plans]
    return np.asarray(np.maximum(np.reshape(worst_rows, (-1, len(plans))), worst_bounds))


def row_violations(
    layout: ColumnLayout, programs: Sequence[Program], plans: Sequence[Plan]
) -> Iterator[Floats]:
    """Yield the violations in each program, as a table with the axes (rows, plans)."""
    x = to_gmp(np.array([plan.x[: len(layout.signs)] for plan in plans]).T)  # (columns, plans)
    float_x = as_floats(x)
    is_exact = np.array([layout.exact and not plan.is_rounded for plan in plans])
    matrix = None
    for program in programs:
        if program.matrix is not matrix:  # programs that follow each other often share it
            matrix = program.matrix
            positive, negative = _sums_of_terms(layout, matrix, float_x)

        table = np.zeros((len(layout.row_sign), len(plans)))
        limits = {UPPER_SIDE: program.rhs, LOWER_SIDE: program.rhs - program.slack_upper}
        for side, limit in limits.items():
            overshoot, size = overshoot_of(as_floats(limit)[:, None], side, positive, negative)
            is_doubtful = (abs(overshoot) <= CERTIFIED * size) & (size > 0)
            overshoot[is_doubtful] = 0
            # For an exact plan, what floats cannot tell from 0 is computed again in rationals.
            is_doubtful &= is_exact
            for i in np.flatnonzero(is_doubtful.any(axis=1)).tolist():
                left_side = _row_times(program.matrix, i, x[:, is_doubtful[i]])
                exactly = left_side - to_gmp(limit[i, None])
                overshoot[i, is_doubtful[i]] = side * as_floats(exactly)
            table = np.maximum(table, as_violation(overshoot, size))
        yield table


def _row_times(matrix: Entries, row: int, x: Numbers) -> Numbers:
    """Return one row of the matrix times each column of x."""
    is_in_row = matrix.row == row
    return np.asarray(to_gmp(matrix.value[is_in_row]) @ x[matrix.column[is_in_row]])


def bound_violations(plan: Plan) -> Floats:
    """Return how far each variable or step is outside its bounds, or from being whole.

    A bound counts as a row with one term.
    """
    layout = plan.layout
    problem = layout.problem
    x = layout.signs.invert(plan.x)
    positive = as_floats(x).clip(0)
    negative = as_floats(-x).clip(0)

    result = np.zeros(len(problem.variables))
    for side, given_bounds in ((UPPER_SIDE, problem.upper), (LOWER_SIDE, problem.lower)):
        bounds = in_arithmetic(given_bounds, layout.exact)
        overshoot = as_floats(side * (x - bounds))  # subtracted before it is rounded
        _, size = overshoot_of(as_floats(bounds), side, positive, negative)
        margin = 0 if layout.exact and not plan.is_rounded else CERTIFIED * size
        overshoot = np.where(overshoot > margin, overshoot, 0)
        result = np.maximum(result, as_violation(overshoot, size))
    if problem.integer_variables:
        result = np.maximum(result, distances_from_whole(plan))
    return result


def distances_from_whole(plan: Plan) -> Floats:
    """Return how far each integer variable is from a whole number, and 0 for the others."""
    values = plan.layout.signs.invert(plan.x).tolist()
    distances = as_floats(np.array([abs(value - round(value)) for value in values]))
    return np.where(is_integer(plan.layout.problem), distances, 0)


def overshoot_of(
    limit: Floats, side: int, positive: Floats, negative: Floats
) -> tuple[Floats, Floats]:
    """Return by how much rows pass their limits on one side, and the size max(P, N) of each.

    `positive` is the sum of a row's positive terms, and `negative` is the size of the sum of its
    negative terms. Both results are 0 for a row whose limit is infinite.
    """
    is_limited = abs(limit) != np.inf
    limit = np.where(is_limited, limit, 0)
    # The limit moves to the left side, where it has the opposite sign.
    positive = positive - limit.clip(max=0)
    negative = negative + limit.clip(0)
    overshoot = side * (positive - negative)
    size = np.maximum(positive, negative)
    return np.where(is_limited, overshoot, 0), np.where(is_limited, size, 0)


def as_violation(overshoot: Floats, size: Floats) -> Floats:
    """Return overshoot / size where the overshoot is positive, and 0 elsewhere."""
    result = np.zeros_like(overshoot)
    return np.asarray(np.divide(overshoot, size, out=result, where=overshoot > 0))


def _sums_of_terms(layout: ColumnLayout, matrix: Entries, x: Floats) -> tuple[Floats, Floats]:
    """Return the sum of each row's positive terms, and the size of the sum of its negative ones.

    x has the axes (columns, plans), and both results have the axes (rows, plans).
    """
    positive, negative = np.zeros((2, len(layout.row_sign), x.shape[1]))
    if not len(matrix.value):
        return positive, negative

    # The columns of one variable, such as the steps of a fuzzy one, make one term together.
    variable = layout.signs.source[matrix.column]
    if layout.steps:
        variable = layout.steps.variable[variable]
    term_of_entry = matrix.row * np.int64(len(layout.signs)) + variable

    # With the entries in order, each term is a run of entries, and each row is a run of terms.
    order = term_of_entry.argsort(kind="stable")
    products = as_floats(matrix.value)[order, None] * x[matrix.column[order]]
    _, first_entry = np.unique(term_of_entry[order], return_index=True)
    terms = np.add.reduceat(products, first_entry)
    rows, first_term = np.unique(matrix.row[order][first_entry], return_index=True)
    positive[rows] = np.add.reduceat(terms.clip(0), first_term)
    negative[rows] = -np.add.reduceat(terms.clip(max=0), first_term)
    return positive, negative


def one_basis(layout: ColumnLayout, plans: Sequence[Plan]) -> Mask:
    """Return whether one basis gives both plans of each pair, each in its own feasible region.

    That is so if they have the same integers, and every bound and row that is tight for one of
    them is tight for the other. The other may have more, if it is degenerate.
    """
    tight = np.array([_tight_bounds(layout, plan) for plan in plans], dtype=np.float32)
    only_in_first = tight @ (1 - tight.T)  # counts what is tight for plan i and not for plan j
    is_within = only_in_first == 0
    integers = numbered(plan.integers for plan in plans)
    return np.asarray((is_within | is_within.T) & (integers[:, None] == integers))


def _tight_bounds(layout: ColumnLayout, plan: Plan) -> Mask:
    """Return whether each column and slack is at its lower bound, and then at its upper one."""
    at_lower, at_upper = tight_bounds(plan.form, plan.x)
    n = len(layout.signs)

    # Zero is no bound of a split variable, but a basis can hold it there with both columns.
    first_columns = layout.signs.split
    second_columns = slice(len(layout.problem.variables), n)
    is_zero = at_lower[first_columns] & at_lower[second_columns]
    at_lower[first_columns] = is_zero
    at_lower[second_columns] = is_zero

    routes = layout.problem.routes
    if routes and routes.by_rank:
        # A supply or a demand that is used up is as tight as one that must be met in full.
        margins = slice(n, n + sum(routes.shape))
        at_upper[margins] &= ~at_lower[margins]
    return np.concatenate([at_lower, at_upper])
