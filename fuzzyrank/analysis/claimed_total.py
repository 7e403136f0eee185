"""The total that a paper claims, beside the total of a plan and beside the optimum.

Papers call several numbers "the total": the fuzzy objective, its rank, and the ranked total. A
claim agrees with a plan if it is any of these, to the digits that were printed.
"""

import itertools
import math
from collections.abc import Callable
from dataclasses import replace
from enum import StrEnum
from fractions import Fraction
from typing import NamedTuple

import numpy as np

from fuzzyrank.analysis.candidates import SUBOPTIMAL
from fuzzyrank.analysis.check import Checked
from fuzzyrank.analysis.crisp.layout import ColumnLayout
from fuzzyrank.fuzzy.arithmetic import Number, as_fraction, nearest_whole
from fuzzyrank.fuzzy.array import FuzzyArray
from fuzzyrank.fuzzy.number import Fuzzy, is_crisp
from fuzzyrank.fuzzy.shape import TRAPEZOID
from fuzzyrank.fuzzy.tolerances import CERTIFIED
from fuzzyrank.model.printed import Printed
from fuzzyrank.model.problem import Problem
from fuzzyrank.rankings.ranking import Ranking, rank_or_none
from fuzzyrank.status import Status

IMPOSSIBLE = "impossible"
USUAL_PLACES = (2, 1, 3, 4)  # to which papers round their ranked costs, with the commonest first


class ClaimIs(StrEnum):
    """What a claimed total has turned out to be. The values are those of the JSON."""

    OBJECTIVE = "objective"
    RANKED_TOTAL = "ranked_total"
    RANK = "rank"


class Match(NamedTuple):
    """How a claimed total compares with one plan under one ranking."""

    claim_is: ClaimIs | None = None  # None if it agrees with nothing
    value: Number | None = None  # the rank or the ranked total that it agrees with
    is_rounded: bool = False  # whether it agrees only because the amounts may be rounded
    # If it does not agree: the decimal places to which ranked costs must be cut to give it.
    places: int | None = None


def matched(
    claimed: Printed, plan: Checked, optimum: Checked, ranking: Ranking, layout: ColumnLayout
) -> Match:
    """Return which of a plan's totals a claim agrees with, if any.

    Both the claim itself and the amounts that it was summed from may have been rounded.
    """
    match = _matched(claimed, replace(plan, radii=None), ranking, layout)
    if match.claim_is:
        return match
    if plan.radii is not None:
        match = _matched(claimed, plan, ranking, layout)
        # No rounding of a feasible plan's amounts can give a total that beats the optimum.
        is_a_ranked_total = match.claim_is is ClaimIs.RANKED_TOTAL or (
            match.claim_is is ClaimIs.RANK and ranking.is_additive
        )
        is_impossible = total_verdict(claimed, optimum, ranking, layout) == IMPOSSIBLE
        if match.claim_is and not (is_a_ranked_total and is_impossible):
            return match._replace(is_rounded=True)
    return Match(places=_places_of_ranked_costs(claimed, plan, ranking, layout.given))


def matched_to_fuzzy_amounts(
    claimed: Printed, plan: Checked, product: Fuzzy | None, ranking: Ranking, layout: ColumnLayout
) -> Match:
    """Return which further total a claim agrees with, for a plan that has fuzzy amounts.

    It may be the `product` of the costs and those amounts, or the rank of that. Papers also use
    other products, which keep the rank. So a fuzzy claim agrees if its rank is the ranked total.
    """
    if product is not None:
        rank = rank_or_none(ranking, product)
        as_product = Checked(judgement=plan.judgement, objective=product, rank=rank)
        match = _matched(claimed, as_product, ranking, layout)
        if match.claim_is:
            return match
    ranked = _as_crisp(claimed, ranking, layout.given)
    if ranked is None or plan.total is None or not _is_within(*ranked, plan.total, layout):
        return Match()
    return Match(ClaimIs.RANKED_TOTAL, plan.total)


def _matched(claimed: Printed, plan: Checked, ranking: Ranking, layout: ColumnLayout) -> Match:
    """Return the first of a plan's totals that is near enough to the claim."""
    if plan.objective is None:
        return Match()
    if _is_objective(claimed, plan, plan.objective, layout):
        return Match(ClaimIs.OBJECTIVE)
    if claimed.is_fuzzy:
        return Match()
    radius = claimed.radii[0] + _from_rounded_amounts(plan, ranking, layout.given)
    for claim_is, found in ((ClaimIs.RANKED_TOTAL, plan.ranked_total), (ClaimIs.RANK, plan.rank)):
        if found is not None and _is_within(claimed.number.lower, radius, found, layout):
            return Match(claim_is, found)
    return Match()


def total_verdict(
    claimed: Printed, optimum: Checked, ranking: Ranking, layout: ColumnLayout
) -> str | None:
    """Return whether a claimed total is optimal, suboptimal or impossible; or None if unknown."""
    if optimum.objective is None or optimum.total is None:
        return None
    if claimed.is_fuzzy and not ranking.is_additive:
        # Such a ranking does not optimise the rank of the fuzzy total, so ranks would say nothing.
        is_reported = _is_objective(claimed, optimum, optimum.objective, layout)
        return Status.OPTIMAL.value if is_reported else None
    ranked = _as_crisp(claimed, ranking, layout.given)
    if ranked is None:
        return None
    value, radius = ranked
    if _is_within(value, radius, optimum.total, layout):
        return Status.OPTIMAL.value
    return IMPOSSIBLE if layout.sense * (value - optimum.total) > 0 else SUBOPTIMAL


def _as_crisp(claimed: Printed, ranking: Ranking, problem: Problem) -> tuple[Number, Number] | None:
    """Return a claim as a ranked total with its radius, or None if it has no such value."""
    if not claimed.is_fuzzy:
        return claimed.number.lower, claimed.radii[0]
    rank = rank_or_none(ranking, claimed.number)
    if rank is None or ranking.weights is None:
        return None
    return rank, sum(map(abs, ranking.weights)) * claimed.corner_radius(problem.notation)


def _is_within(claimed: Number, radius: Number, found: Number, layout: ColumnLayout) -> bool:
    if isinstance(found, float) or not layout.exact:
        radius += CERTIFIED * math.fabs(found)
    return found - radius <= claimed <= found + radius


def _from_rounded_amounts(plan: Checked, ranking: Ranking, problem: Problem) -> Number:
    """Return how far the rounding of the printed amounts may have moved the ranked total."""
    if plan.radii is None or not plan.radii.any():
        return Fraction(0)
    pairs = zip(problem.costs.values(), plan.radii.tolist(), strict=True)
    moves = [abs(rank_or_none(ranking, cost) or 0) * radius for cost, radius in pairs if radius]
    return sum(moves, Fraction(0))


def _places_of_ranked_costs(
    claimed: Printed, plan: Checked, ranking: Ranking, problem: Problem
) -> int | None:
    """Return the decimal places to which the ranked costs must be cut to give a claimed total.

    A paper often prints its ranked table to two places, and then sums those printed costs.
    """
    if claimed.is_fuzzy or plan.values is None or plan.ranked_total is None:
        return None
    lowest = claimed.number.lower - claimed.radii[0]
    highest = claimed.number.lower + claimed.radii[0]
    used = []  # each ranked cost with its amount
    for cost, amount in zip(problem.costs.values(), plan.values.values(), strict=True):
        if amount and not isinstance(amount, Fuzzy):
            used.append((as_fraction(rank_or_none(ranking, cost) or 0), amount))
    ways: list[Callable[[Fraction], int]] = [nearest_whole, math.trunc]
    for places, cut in itertools.product(USUAL_PLACES, ways):
        scale = 10**places
        change = sum((Fraction(cut(rank * scale), scale) - rank) * amount for rank, amount in used)
        if change and lowest <= plan.ranked_total + change <= highest:
            return places
    return None


def _is_objective(claimed: Printed, plan: Checked, objective: Fuzzy, layout: ColumnLayout) -> bool:
    """Return whether the claimed number is the plan's fuzzy objective, but for rounding."""
    notation = layout.given.notation
    from_amounts = 0
    if plan.radii is not None:
        largest_costs = abs(layout.given.cost_array.corners(exact=True)).max(axis=0)
        from_amounts = largest_costs @ plan.radii
    if notation != "corners":
        from_amounts *= 2  # a spread is the difference of two corners

    found, wanted = FuzzyArray.of([objective, claimed.number], notation).values
    from_engine = 0 if layout.exact else CERTIFIED * abs(found).max()
    from_claim = np.array(claimed.radii)
    if layout.shape != TRAPEZOID:
        # The radii are those of the typed values, and an array holds a peak twice.
        if is_crisp(claimed.number):
            from_claim = from_claim.max()
        else:
            from_claim = from_claim[claimed.number.shape.widened]
        for name, degree in claimed.number.degrees.items():
            if not math.isclose(degree, objective.degrees[name]):
                return False
    return bool((abs(found - wanted) <= from_claim + from_amounts + from_engine).all())
