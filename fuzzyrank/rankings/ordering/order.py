"""The order in which a ranking puts fuzzy numbers, and what all rankings agree on."""

import math
from collections.abc import Callable, Sequence
from fractions import Fraction
from itertools import pairwise
from typing import NamedTuple, TypeVar

from fuzzyrank.errors import InputError
from fuzzyrank.fuzzy.arithmetic import Number, as_fraction
from fuzzyrank.fuzzy.number import Fuzzy
from fuzzyrank.fuzzy.shape import TRAPEZOID
from fuzzyrank.fuzzy.tolerances import EQUAL_RANKS
from fuzzyrank.fuzzy.trapezoid import Trapezoid, in_gmp
from fuzzyrank.rankings import probe
from fuzzyrank.rankings.classic import is_classic
from fuzzyrank.rankings.ranking import Ranking, rank_or_none, ranks_of

T = TypeVar("T")
Score = tuple[Number, ...]  # the rank, and then the value of each later criterion


def scores_of(ranking: Ranking, numbers: Sequence[Fuzzy]) -> list[Score | None]:
    """Return the score of each number, or None where the ranking has no value.

    The score under an additive ranking is exact, even if its function works in floats.
    """
    weights = ranking.weights
    if weights is None:
        return [None if rank is None else (rank,) for rank in ranks_of(ranking, numbers)]

    criteria = [weights, *(criterion.weights for criterion in ranking.later)]
    scores: list[Score | None] = []
    for a in numbers:
        corners = tuple(map(as_fraction, a.corners))
        score: Score = tuple(_weighted_sum(each, corners) for each in criteria)
        # The function itself is called only if it may have no value, or may leave its weights.
        if ranking.needs_testing:
            rank = rank_or_none(ranking, a)
            if rank is None:
                scores.append(None)
                continue
            if probe.deviates(ranking, weights, a):
                score = rank, *score[1:]
        scores.append(score)
    return scores


def _weighted_sum(weights: probe.Weights, corners: Sequence[Fraction]) -> Fraction:
    """Return Σ weight × corner. It is reduced only once, which is most of the cost of fractions."""
    numerator = 0
    denominator = 1
    for weight, corner in zip(weights, corners, strict=True):
        below = weight.denominator * corner.denominator
        numerator = numerator * below + weight.numerator * corner.numerator * denominator
        denominator *= below
    return Fraction(numerator, denominator)


def once_for_each(function: Callable[..., T]) -> Callable[..., T]:
    """Return the function with a cache that knows each fuzzy number by its identity.

    To hash the fractions of a number would take longer than most rankings do.
    """
    # Each entry keeps its numbers alive, so that no other number can get the same id.
    known: dict[tuple[int, ...], tuple[T, tuple[Fuzzy, ...]]] = {}

    def cached(*numbers: Fuzzy) -> T:
        key = tuple(map(id, numbers))
        if key not in known:
            known[key] = function(*numbers), numbers
        result, _ = known[key]
        return result

    return cached


class Pairwise:
    """The order that a ranking gives to two numbers a and b.

    A ranking of whole sets also sees any `others` that are passed with them.
    """

    def __init__(self, ranking: Ranking) -> None:
        self._ranking = ranking
        self._score_of = once_for_each(lambda a: self._scores_of([a])[0])
        self._is_classic = is_classic(ranking.rule.function)

    def _scores_of(self, numbers: list[Fuzzy]) -> list[Score | None]:
        # The classic indices are ours, so we know that they also work in the rationals of gmpy2.
        # Those are as exact as Fractions, and several times quicker.
        if self._is_classic:
            numbers = [in_gmp(a) if isinstance(a, Trapezoid) else a for a in numbers]
        return scores_of(self._ranking, numbers)

    def scores(self, a: Fuzzy, b: Fuzzy, *others: Fuzzy) -> tuple[Score, Score] | None:
        """Return both scores, or None if the ranking has no value for one, or fails on it."""
        try:
            if self._ranking.rule.of_set:
                first, second, *_ = self._scores_of([a, b, *others])
            else:
                first = self._score_of(a)
                second = self._score_of(b)
        except InputError:
            return None
        return (first, second) if first and second else None

    def sign(self, a: Fuzzy, b: Fuzzy, *others: Fuzzy) -> int | None:
        """Return 1 if a is above b, -1 if it is below, 0 for a tie, and None without scores."""
        scores = self.scores(a, b, *others)
        return None if scores is None else sign_of(*scores, size=1)


def sign_of(first: Score, second: Score, size: float) -> int:
    """Return 1 if the first score is greater, -1 if the second is, and 0 if they are equal.

    Floats are equal within their rounding. Near zero, that depends on the `size` of the corners.
    """
    near_zero = EQUAL_RANKS * min(size, 1)
    for a, b in zip(first, second, strict=True):
        is_rounded = isinstance(a, float) or isinstance(b, float)
        is_close = is_rounded and math.isclose(a, b, rel_tol=EQUAL_RANKS, abs_tol=near_zero)
        if a != b and not is_close:
            return 1 if a > b else -1
    return 0


def places_of(scores: Sequence[Score | None], numbers: Sequence[Fuzzy]) -> list[int | None]:
    """Return the place of each number, where 1 is the greatest, or None if it has no score.

    Equal numbers share the better place, as in 1, 3, 1.
    """
    known = {k: score for k, score in enumerate(scores) if score}
    descending = sorted(known, key=lambda k: known[k], reverse=True)
    places: list[int | None] = [1 if score else None for score in scores]
    for place, (before, k) in enumerate(pairwise(descending), start=2):
        size = max(map(math.fabs, numbers[k].support + numbers[before].support))
        is_tied = sign_of(known[before], known[k], size) == 0
        places[k] = places[before] if is_tied else place
    return places


class PairOrder(NamedTuple):
    """How a first number stands to a second, as one of >, >=, =, <= and <.

    The last three fields describe the line of linear rankings, which only trapezoids have.
    """

    monotone: str | None  # under every monotone additive ranking; None if those disagree
    low_skew: str | None  # under the linear rankings from skew 0 up to `turn`
    turn: Fraction | None  # the skew, from 0 to 1/2, at which both numbers rank equally
    high_skew: str | None  # under those from there up to skew 1/2


def pair_order(a: Fuzzy, b: Fuzzy) -> PairOrder:
    """Return how a stands to b under whole families of rankings at once."""
    # A weighted mean of the gaps between the corners has a sure sign only if they all agree.
    gaps = [as_fraction(x) - as_fraction(y) for x, y in zip(a.corners, b.corners, strict=True)]
    relations = set(map(_relation, gaps))
    monotone = None
    if not {"<", ">"} <= relations:
        monotone = "".join(sign for sign in "<>=" if sign in relations)
    if a.shape != TRAPEZOID:
        return PairOrder(monotone, None, None, None)

    # Twice the gap in rank is linear in the skew t:  (1 - 2t) at_core + 2t at_support.
    at_core = gaps[1] + gaps[2]
    at_support = gaps[0] + gaps[3]
    turn = None
    if at_core * at_support <= 0 and at_core != at_support:
        turn = at_core / (at_core - at_support) / 2
    return PairOrder(monotone, _relation(at_core), turn, _relation(at_support))


def _relation(gap: Fraction) -> str:
    if gap > 0:
        return ">"
    return "<" if gap < 0 else "="
