"""The constraints that a plan breaks, each with the two numbers that show it."""

from enum import Enum, auto
from typing import NamedTuple

import numpy as np

from fuzzyrank.analysis.candidates import Judgement
from fuzzyrank.analysis.crisp.by_variable import ByVariable
from fuzzyrank.analysis.crisp.equivalent import CrispEquivalent
from fuzzyrank.analysis.feasibility import bound_violations, distances_from_whole, row_violations
from fuzzyrank.analysis.plan import Plan
from fuzzyrank.fuzzy.arithmetic import Number, as_float, as_simple_fraction
from fuzzyrank.fuzzy.tolerances import CERTIFIED
from fuzzyrank.model.printed import PrintedPlan


class BreachKind(Enum):
    ROW = auto()
    BOUND = auto()
    NOT_WHOLE = auto()
    DUMMY = auto()  # the `value` is in the dummy, and the `limit` is what the plan leaves for it


class Breach(NamedTuple):
    """A value on the wrong side of its limit."""

    kind: BreachKind
    position: int  # of the row or the variable, after any fuzzy variables became steps
    name: str
    value: Number
    limit: Number
    violation: float
    is_equality: bool = False


def breaches_of(crisp: CrispEquivalent, judgement: Judgement) -> list[Breach]:
    """Return the rows and then the bounds that a judged plan breaks."""
    k = judgement.candidate.ranking
    plan = judgement.candidate.plan
    if plan is None or not judgement.broken:
        return []
    return [*_of_rows(crisp, k, plan), *_of_variables(plan)]


def _of_rows(crisp: CrispEquivalent, k: int, plan: Plan) -> list[Breach]:
    layout = crisp.layout
    program = crisp.program_of(k)
    matrix = program.matrix
    lower, upper = ByVariable(crisp).limits(k)
    (violations,) = row_violations(layout, [program], [plan])
    breaches = []
    for i in np.flatnonzero(violations[:, 0]).tolist():
        is_in_row = matrix.row == i
        terms = matrix.value[is_in_row] * plan.x[matrix.column[is_in_row]]
        value = layout.row_sign.item(i) * sum(terms.tolist())
        limit = upper.item(i) if value > upper[i] else lower.item(i)
        name = layout.problem.rows[i]
        violation = violations.item(i, 0)
        is_equality = bool(lower[i] == upper[i])
        breaches.append(Breach(BreachKind.ROW, i, name, value, limit, violation, is_equality))
    return breaches


def _of_variables(plan: Plan) -> list[Breach]:
    problem = plan.layout.problem
    values = plan.layout.signs.invert(plan.x).tolist()
    violations = bound_violations(plan)
    is_fractional = distances_from_whole(plan) > 0
    breaches = []
    for j in np.flatnonzero(violations).tolist():
        value = values[j]
        kind = BreachKind.NOT_WHOLE if is_fractional[j] else BreachKind.BOUND
        limit = problem.upper.item(j) if value > problem.upper[j] else problem.lower.item(j)
        breaches.append(Breach(kind, j, problem.variables[j], value, limit, violations.item(j)))
    return breaches


def dummy_breaches(crisp: CrispEquivalent, k: int, printed: PrintedPlan) -> list[Breach]:
    """Return each margin of ranking k at which the dummy does not have what the plan leaves."""
    problem = printed.problem
    routes = problem.routes
    assert routes is not None
    _, margins = ByVariable(crisp).limits(k)
    shipped = routes.shipped(printed.amounts.in_parts(exact=True).crisp_values)
    shipped_radii = routes.shipped(printed.radii[:, 0])

    breaches = []
    for row, amounts in printed.dummy.items():
        margin = as_simple_fraction(margins.item(row))
        left = margin - shipped[row]
        in_dummy = sum(amount.number.lower for amount in amounts)
        allowed = shipped_radii[row] + sum(amount.radii[0] for amount in amounts)
        if not crisp.layout.exact:
            allowed += CERTIFIED * margin
        if abs(in_dummy - left) > allowed:
            size = max(margin, abs(shipped[row]) + abs(in_dummy))
            violation = min(1.0, as_float(abs(in_dummy - left) / size))
            name = problem.rows[row]
            breaches.append(Breach(BreachKind.DUMMY, row, name, in_dummy, left, violation))
    return breaches
