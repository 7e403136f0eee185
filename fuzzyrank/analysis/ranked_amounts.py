"""A printed plan with fuzzy amounts for crisp variables, as each ranking reads it.

Papers that allocate fuzzy supplies print such plans. Each amount is ranked as the constraints are,
so the plan meets a ranked supply if the ranks of its amounts add up to that supply.
"""

from dataclasses import replace
from fractions import Fraction

from fuzzyrank.errors import InputError
from fuzzyrank.fuzzy.arithmetic import as_simple_fraction
from fuzzyrank.fuzzy.shape import TRAPEZOID
from fuzzyrank.fuzzy.trapezoid import Trapezoid
from fuzzyrank.model.printed import Printed, PrintedPlan
from fuzzyrank.model.problem import Problem, style_of
from fuzzyrank.model.unscaled import is_unscaled
from fuzzyrank.rankings.crisp_scale import rank_in_constraints
from fuzzyrank.rankings.ranking import Ranking
from fuzzyrank.rankings.ranking_set import RankingSet
from fuzzyrank.rankings.undefined import Undefined
from fuzzyrank.status import Refusal, Status


def plans_by_ranking(printed: PrintedPlan, ranking_set: RankingSet) -> list[PrintedPlan | Refusal]:
    """Return the plan with crisp amounts that each ranking judges, or why it has none.

    Rankings that give the same amounts share one object.
    """
    if not printed.depends_on_the_ranking:
        return [printed] * len(ranking_set.rankings)
    distinct: dict[object, PrintedPlan] = {}
    plans: list[PrintedPlan | Refusal] = []
    for ranking in ranking_set.rankings:
        try:
            plan = _ranked_plan(printed, ranking_set.row_ranking or ranking)
        except Undefined as error:
            plans.append(Refusal(Status.UNSUPPORTED, error.text(style_of(printed.problem))))
        except InputError as error:
            plans.append(Refusal(Status.ERROR, str(error)))
        else:
            key = tuple(plan.by_variable.values()), tuple(map(tuple, plan.dummy.values()))
            plans.append(distinct.setdefault(key, plan))
    return plans


def _ranked_plan(printed: PrintedPlan, ranking: Ranking) -> PrintedPlan:
    problem = printed.problem
    by_variable = {
        name: amount if name in problem.fuzzy_variables else _ranked(amount, ranking, problem)
        for name, amount in printed.by_variable.items()
    }
    dummy = {
        row: [_ranked(amount, ranking, problem) for amount in amounts]
        for row, amounts in printed.dummy.items()
    }
    return replace(printed, by_variable=by_variable, dummy=dummy)


def _ranked(amount: Printed, ranking: Ranking, problem: Problem) -> Printed:
    """Return the crisp amount that a ranking sees in a printed one, with its radius."""
    unscaled = is_unscaled(problem)
    # A paper that prints fuzzy amounts means a crisp one among them as a fuzzy number too.
    if not (amount.is_fuzzy or (unscaled and amount.number.lower)):
        return amount
    rank_of = ranking.on(amount.number.shape) if amount.is_fuzzy else ranking
    rank_of(amount.number)  # this raises if the ranking has no value for the amount
    rank = as_simple_fraction(rank_in_constraints(rank_of, amount.number, unscaled))
    weights = (ranking.weights if unscaled else ranking.direction) or [Fraction(1)]
    radius = sum(map(abs, weights)) * amount.corner_radius(problem.notation)
    return Printed(Trapezoid.from_corners(rank), (radius,) * TRAPEZOID.size)
