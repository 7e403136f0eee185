"""The programs that look for ties among integer plans.

A vertex of an integer program belongs to the linear program with its integers fixed. Its reduced
costs show the ties among the other columns, but not those among the integers. Each of those
questions needs a search of its own.
"""

from dataclasses import replace

import numpy as np

from fuzzyrank.analysis.crisp.equivalent import CrispEquivalent
from fuzzyrank.analysis.plan import Plan
from fuzzyrank.arrays import Indices
from fuzzyrank.fuzzy.arithmetic import as_floats, in_arithmetic
from fuzzyrank.fuzzy.tolerances import ROUNDED_DATA
from fuzzyrank.model.terms import Entries
from fuzzyrank.simplex.certificate import Vertex
from fuzzyrank.simplex.standard_form import Program


def with_integers_fixed(program: Program, vertex: Vertex) -> Program:
    """Return the linear program that the vertex belongs to."""
    if not program.integers:
        return program
    columns = program.integers.columns
    lower = program.lower.copy()
    upper = program.upper.copy()
    lower[columns] = vertex.x[columns]
    upper[columns] = vertex.x[columns]
    return replace(program, lower=lower, upper=upper, integers=None)


def other_integers(crisp: CrispEquivalent, ranking: int, plan: Plan) -> list[Program]:
    """Return programs that together hold every rival of a ranking's optimal plan.

    A rival has other integer values, and is about as good under that ranking.
    """
    from fuzzyrank.simplex.integer_solver import other_values

    # With the ranked costs c and the optimal plan x*, each program is
    #     max c x   s.t.   x is a whole plan,   a x >= b,   c x >= c x* - margin,
    # where  a x >= b  is one of the ways to differ from x* that `other_values` lists.
    layout = crisp.layout
    signs = layout.signs
    objective = layout.sense * crisp.chains[ranking]
    program = replace(crisp.program_of(ranking), objectives=objective[None], least_x=False)
    cost = objective[0] @ program.costs
    x = plan.x[: len(signs)]

    # The last row only lets the search stop early. `regrets_of` decides whether a rival is as good.
    margin = (abs(cost) @ abs(x) + abs(cost).max()) / round(1 / ROUNDED_DATA)
    least_value = cost @ x - margin

    variables = np.unique(signs.source[layout.integer_columns])
    values = as_floats(signs.invert(x))
    lower = as_floats(layout.problem.lower)
    upper = as_floats(layout.problem.upper)
    programs = []
    for coefficients, limit in other_values(values, variables, lower, upper):
        a = in_arithmetic(coefficients[signs.source] * signs.sign, layout.exact)
        (b,) = in_arithmetic([limit], layout.exact)
        # A slack is never negative, so the rows  a x >= b  and  c x >= least_value  are negated.
        matrix = Entries.of(-np.array([a, cost]))
        rhs = -np.array([b, least_value])
        programs.append(program.with_rows(matrix, rhs))
    return programs


def best_for_both(crisp: CrispEquivalent, first: int, others: Indices) -> list[Program]:
    """Return programs that have an objective for each pair of the first ranking and another.

    If some plan is optimal for both rankings of a pair, the optimum of that objective is such a
    plan, because no other plan reaches the sum of their optima.
    """
    # With the ranked costs c1 and c2 of the pair, the program is
    #     max (c1 + c2) x   s.t.   x is a whole plan that is feasible for both rankings.
    own = replace(crisp.program_of(first), least_x=False)
    objectives = crisp.layout.sense * (crisp.chains[first] + crisp.chains[others])
    if len(crisp.programs) == 1:
        return [replace(own, objectives=objectives)]

    programs = []
    for ranking, objective in zip(others.tolist(), objectives, strict=True):
        other = crisp.program_of(ranking)
        both = own.with_rows(other.matrix, other.rhs, other.slack_upper)
        programs.append(replace(both, objectives=objective[None]))
    return programs
