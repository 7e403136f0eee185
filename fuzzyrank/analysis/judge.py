"""The last stage of the pipeline: from each ranking's answer to the decisions of all of them.

It measures every plan under every ranking (`regret.py`), looks for plans that two rankings share
although neither reports them (`common_plans.py`), and numbers the distinct objectives and bases.
`Decisions` draws the verdicts from those facts.
"""

from collections.abc import Sequence

import numpy as np

from fuzzyrank.analysis.common_plans import common_integer_plans, common_plans
from fuzzyrank.analysis.crisp.equivalent import CrispEquivalent
from fuzzyrank.analysis.crisp.layout import ColumnLayout
from fuzzyrank.analysis.decisions import Decisions
from fuzzyrank.analysis.feasibility import one_basis
from fuzzyrank.analysis.plan import Numbering, Plan
from fuzzyrank.analysis.ranked_answers import RankedAnswers
from fuzzyrank.analysis.regret import ranked_total, regrets_of
from fuzzyrank.arrays import Floats, Indices, numbered
from fuzzyrank.fuzzy.arithmetic import as_float
from fuzzyrank.fuzzy.notation import values_of
from fuzzyrank.fuzzy.shape import TRAPEZOID
from fuzzyrank.simplex.selection import Settings


def judge(
    crisp: CrispEquivalent, answers: RankedAnswers, baseline: int, settings: Settings
) -> Decisions:
    """Return the decisions of the rankings.

    The baseline matters only if there are integers. A search for a common plan is slow then, so
    it is made only for the pairs that include the baseline.
    """
    layout = crisp.layout
    plans = answers.plans
    levels = crisp.level_of_rankings()
    level = np.array([np.nan if each is None else float(each) for each in levels])
    if not plans:
        return Decisions.without_solutions(answers.status, level, crisp.rows_vary)

    regrets = regrets_of(crisp, answers)
    if layout.problem.integer_variables:
        pairs = common_integer_plans(crisp, answers, regrets, baseline, settings)
    else:
        pairs = common_plans(crisp, answers, regrets, settings)

    if layout.shape == TRAPEZOID:
        totals = layout.signs.costs.like(np.array([plan.totals for plan in plans]).T)
        objectives = np.array(totals.shifted(layout.constant).spreads().T, dtype=float)
        typed_values = np.zeros((len(plans), 0))
    else:
        numbers = [plan.objective for plan in plans]
        objectives = np.array([list(a) for a in numbers], dtype=float)
        typed_values = np.array([values_of(a, "corners") for a in numbers], dtype=float)

    basis_keys = [
        (vertex.identity, plan.integers)
        for vertex, plan in zip(answers.vertices, plans, strict=True)
    ]
    return Decisions(
        rows_vary=crisp.rows_vary,
        status=answers.status,
        plan_of=answers.plan_of,
        ranks=answers.float_ranks,
        ranked_totals=_ranked_totals(crisp, answers),
        optimum=regrets.optimum,
        level=level,
        plan_regret=regrets.regret,
        optimal=regrets.optimal,
        fuzzy_objectives=objectives,
        typed_values=typed_values,
        objective_number=objective_numbers(layout, plans),
        basis_number=numbered(basis_keys),
        common=pairs.common,
        undecided=pairs.undecided,
        plan_violation=regrets.violation,
        one_basis=one_basis(layout, plans) if crisp.rows_vary else np.zeros((0, 0), dtype=bool),
    )


def objective_numbers(layout: ColumnLayout, plans: Sequence[Plan]) -> Indices:
    """Return a number for the fuzzy objective of each plan. Equal objectives share one."""
    numbering = Numbering(layout)
    numbers = [numbering.number(plan) for plan in plans]
    if layout.shape == TRAPEZOID:
        return numbered(numbers)
    # The cost rows hold no degrees, so objectives that they call equal may still differ.
    degrees = [tuple(plan.objective.degrees.values()) for plan in plans]
    return numbered(zip(numbers, degrees, strict=True))


def _ranked_totals(crisp: CrispEquivalent, answers: RankedAnswers) -> Floats:
    """Return the ranked total of each ranking's own plan, and NaN where there is none."""
    ranking_set = crisp.ranking_set
    if crisp.layout.steps:
        return np.full(len(ranking_set.rankings), np.nan)
    totals = answers.float_ranks.copy()  # under an additive ranking, the two are equal
    is_nonlinear = ranking_set.group_of >= ranking_set.first_nonlinear_group
    for k in np.flatnonzero(is_nonlinear & answers.has_plan).tolist():
        total = ranked_total(crisp, k, answers.plans[answers.plan_of[k]])
        totals[k] = np.nan if total is None else as_float(total)
    return totals
