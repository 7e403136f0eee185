"""Whether the order that a ranking gives has the properties that referees ask about.

The first three are among the axioms of Wang and Kerre (2001). If a ranking is proved to be a
weighted sum of the corners, its weights decide each property. For any other ranking, a property is
only searched for a counterexample: first among a few small numbers, and then widely.
"""

import math
from collections.abc import Callable, Iterable, Iterator
from fractions import Fraction
from functools import partial
from itertools import combinations, combinations_with_replacement, product
from operator import add, mul
from typing import NamedTuple

from fuzzyrank.fuzzy.arithmetic import Number, as_fraction, short_text
from fuzzyrank.fuzzy.drawing import samples_like
from fuzzyrank.fuzzy.number import Fuzzy
from fuzzyrank.fuzzy.style import IN_CORNERS
from fuzzyrank.fuzzy.trapezoid import Trapezoid
from fuzzyrank.rankings import probe
from fuzzyrank.rankings.ordering.order import Pairwise, once_for_each
from fuzzyrank.rankings.ordering.reversals import Pair, Reversals
from fuzzyrank.rankings.ranking import Ranking
from fuzzyrank.rankings.trial_numbers import sizes_near, zero_one_numbers

AXIOMS = ("disjoint supports", "addition", "scaling", "negation", "crisp numbers", "independence")
HOLDS = "no counterexample found"

_number = Trapezoid.from_corners
# The numbers that are tried first, with the simplest first.
_SMALL = sorted(
    {_number(*corners) for corners in combinations_with_replacement((0, 1, 3, 6), 4)}
    | {_number(*corners) for corners in [(-1,), (-4,), (-3, -1), (-1, 1), (-1, 0, 1), (-6, -1, 0)]}
    | {_number(*corners) for corners in [(2,), (4, 5), (7, 8), (1, 2, 4), (10, 20, 50), (51,)]},
    key=lambda a: (sum(map(math.fabs, a.corners)), a.corners),
)
# The numbers that are added to both numbers of a pair.
_ADDED = (_number(1), _number(-5), _number(0, 2), _number(0, 1, 5), _number(100))
_MORE_ADDED = (
    _number(0, 5, 10),
    _number(-100, 0, 0),
    _number(0, 0, 100),
    _number(-(10**4)),
    _number(10**6),
)
# A narrow number is set just beside a wide one, to test the gap between supports.
_WIDE = [
    _number(*corners) for corners in combinations_with_replacement((-91, -30, 0, 30, 40, 80), 4)
]
_NARROW = (_number(1), _number(1, 2, 3), _number(1, 2))
_CRISP = [_number(value) for value in (2, 1, Fraction(1, 4), 0, Fraction(-1, 4), -1, -2, -100)]
# A ranking of whole sets is given one of these beside a pair.
_FAR = (_number(10), _number(-10), _number(-1, 2, 20))
_FACTORS = (Fraction(2), Fraction(1, 2), Fraction(100), Fraction(1, 100))
_MORE_FACTORS = (Fraction(10**4), Fraction(1, 10**4))
_text = IN_CORNERS.text


class Axiom(NamedTuple):
    """What is known about one property of a ranking's order."""

    verdict: str  # "proved", "no counterexample found" or "fails"
    counterexample: str | None = None
    # The numbers of the counterexample: a and b, and then what is added or multiplied.
    numbers: tuple[Fuzzy | Number, ...] = ()


def axioms_of(ranking: Ranking) -> dict[str, Axiom]:
    """Return the verdict on each of AXIOMS, with the first counterexample that is found."""
    order = _Counterexamples(ranking)
    searches = (
        order.overlooks_gaps,
        order.changes_by_addition,
        order.changes_by_scaling,
        order.ignores_negation,
        order.disorders_crisp_numbers,
        order.depends_on_others,
    )
    axioms = {}
    for name, search in zip(AXIOMS, searches, strict=True):
        is_proved = order.is_decided_by_weights
        if name == "independence":  # a function of one number never sees the others
            is_proved = not ranking.rule.of_set
        axioms[name] = next(search(), Axiom("proved" if is_proved else HOLDS))
    return axioms


class _Counterexamples:
    """The searches for counterexamples to each axiom. Each yields the simplest ones first."""

    def __init__(self, ranking: Ranking) -> None:
        self.is_decided_by_weights = ranking.is_additive and not ranking.is_sampled
        self._ranking = ranking
        self._shape = ranking.shape
        self._small = samples_like(_SMALL, ranking.shape)
        self._reversals = Reversals(ranking)
        pairwise = Pairwise(ranking)
        self._scores = pairwise.scores
        self._sign = once_for_each(pairwise.sign)

    def overlooks_gaps(self) -> Iterator[Axiom]:
        """Yield each case in which a lies wholly above b, and does not rank above it."""
        for a, b in self._apart():
            if self._sign(a, b) in (0, -1):
                ranks = self._ranks(a, b, "a", "b")
                why = f"a = {_text(a)} lies wholly above b = {_text(b)}, yet {ranks}"
                yield Axiom("fails", why, (a, b))

    def _apart(self) -> Iterator[Pair]:
        """Yield pairs in which the first number lies wholly above the second."""
        if self._ranking.weights:
            yield from self._apart_by_weights(self._ranking.weights)
        if self.is_decided_by_weights:
            return
        for pair in combinations(self._small, 2):
            for a, b in (pair, pair[::-1]):
                if min(a.corners) > max(b.corners):
                    yield a, b
        # Here the form of a number may outweigh the gap.
        wide = samples_like(_WIDE, self._shape)
        for b, narrow in product(wide, samples_like(_NARROW, self._shape)):
            yield narrow + max(b.corners), b
            yield b, -narrow + min(b.corners)
        yield from self._reversals.across_a_gap()

    def _apart_by_weights(self, weights: probe.Weights) -> Iterator[Pair]:
        """Yield a pair with a gap that these weights put in the wrong order, if there is one."""
        # The property holds if, and only if, each number whose corners are 0 or 1 has a rank
        # between those of 0 and 1. If one does not, a large enough multiple of it jumps a gap of 1.
        rank_of_one = sum(weights)
        for a in zero_one_numbers(self._shape):
            below_one = rank_of_one - as_fraction(probe.weighted(weights, a.corners))
            zero = a * 0
            if below_one < 0:
                yield zero + 1, (a - 1) * math.floor(1 - rank_of_one / below_one)
            if below_one > rank_of_one:
                yield a * math.floor(1 + rank_of_one / (below_one - rank_of_one)) + 1, zero

    def changes_by_addition(self) -> Iterator[Axiom]:
        """Yield each case in which a + c and b + c are not in the order of a and b."""
        if self.is_decided_by_weights:
            return
        added = samples_like(_ADDED, self._shape)
        for c in added:
            yield from self._changes_by_adding(c, combinations(self._small, 2))

        largest = sizes_near(self._ranking.rule.constants)[-1:]
        more = [*_MORE_ADDED, *(_number(sign * size) for size in largest for sign in (1, -1))]
        added += samples_like(more, self._shape)
        # A sum takes the lowest degree, so an uncertain number may hide the degrees of others.
        added += [a for a in self._reversals.numbers if a.degrees][-3:]
        for c in added:
            yield from self._changes_by_adding(c, self._reversals.by_change(partial(add, c)))

    def _changes_by_adding(self, c: Fuzzy, pairs: Iterable[Pair]) -> Iterator[Axiom]:
        return self._changes(pairs, partial(add, c), "{} + c", f" and c = {_text(c)}", c)

    def changes_by_scaling(self) -> Iterator[Axiom]:
        """Yield each case in which k a and k b, for a k > 0, are not in the order of a and b."""
        if self.is_decided_by_weights:
            return
        for k in _FACTORS:
            yield from self._changes_by_factor(k, combinations(self._small, 2))
        for k in _FACTORS + _MORE_FACTORS:
            yield from self._changes_by_factor(k, self._reversals.by_change(partial(mul, float(k))))

    def _changes_by_factor(self, k: Fraction, pairs: Iterable[Pair]) -> Iterator[Axiom]:
        return self._changes(pairs, partial(mul, k), "k {}", f" and k = {k}", k)

    def ignores_negation(self) -> Iterator[Axiom]:
        """Yield each case in which -b and -a are not in the order of a and b."""
        negated = once_for_each(lambda a: -a)
        for a, b in self._pairs_to_negate():
            before = self._sign(a, b)
            after = self._sign(negated(b), negated(a))
            if before is not None and after not in (before, None):
                ranks = f"{self._ranks(a, b, 'a', 'b')}, but {self._ranks(-a, -b, '-a', '-b')}"
                yield Axiom("fails", f"for a = {_text(a)} and b = {_text(b)}, {ranks}", (a, b))

    def _pairs_to_negate(self) -> Iterator[Pair]:
        if self._ranking.is_additive:
            # A criterion is linear if, and only if, it gives 0 to these symmetric numbers.
            symmetric = [a - a for a in zero_one_numbers(self._shape)]
            for a in sorted(symmetric, key=lambda a: a.corners):
                yield a, a * 0
        if not self.is_decided_by_weights:
            yield from combinations(self._small, 2)
            yield from self._reversals.by_change(lambda a: -a, direction=-1)

    def disorders_crisp_numbers(self) -> Iterator[Axiom]:
        """Yield each case in which a greater crisp number does not rank higher."""
        for a, b in self._crisp_pairs():
            sign = self._sign(a, b)
            if sign != 1:
                ranks = "R has no value" if sign is None else self._ranks(a, b, "a", "b")
                yield Axiom("fails", f"a = {_text(a)} is above b = {_text(b)}, yet {ranks}", (a, b))

    def _crisp_pairs(self) -> Iterator[Pair]:
        if not self.is_decided_by_weights:
            yield from combinations(samples_like(_CRISP, self._shape), 2)
            yield from self._reversals.among_crisp_numbers()

    def depends_on_others(self) -> Iterator[Axiom]:
        """Yield each case in which a third number changes the order of a and b."""
        if not self._ranking.rule.of_set:
            return
        for c in samples_like(_FAR, self._shape):
            for a, b in combinations(self._small, 2):
                before = self._sign(a, b)
                after = self._sign(a, b, c)
                if before is not None and after not in (before, None):
                    alone = self._ranks(a, b, "a", "b")
                    beside = self._ranks(a, b, "a", "b", c)
                    why = f"for a = {_text(a)} and b = {_text(b)}, {alone}, but"
                    yield Axiom("fails", f"{why} beside c = {_text(c)}, {beside}", (a, b, c))

    def _changes(
        self,
        pairs: Iterable[Pair],
        change: Callable[[Fuzzy], Fuzzy],
        form: str,
        given: str,
        by: Fuzzy | Number,
    ) -> Iterator[Axiom]:
        """Yield a counterexample for each of the pairs whose order the change alters.

        For the message, `form` shows a changed number, as in '{} + c', and `given` names what is
        applied. `by` is that number itself.
        """
        changed = once_for_each(change)
        for a, b in pairs:
            before = self._sign(a, b)
            after = self._sign(changed(a), changed(b))
            if before is not None and after not in (before, None):
                now = self._ranks(changed(a), changed(b), form.format("a"), form.format("b"))
                ranks = f"{self._ranks(a, b, 'a', 'b')}, but {now}"
                why = f"for a = {_text(a)}, b = {_text(b)}{given}, {ranks}"
                yield Axiom("fails", why, (a, b, by))

    def _ranks(self, a: Fuzzy, b: Fuzzy, first: str, second: str, *others: Fuzzy) -> str:
        """Return a text such as 'R(a) = 1 < R(b) = 2', with enough digits to show a difference."""
        scores = self._scores(a, b, *others) or ()
        sign = self._sign(a, b, *others) or 0
        for digits in (6, 9, 13):
            left, right = (" then ".join(short_text(v, digits) for v in each) for each in scores)
            if sign == 0 or left != right:
                break
        relation = {-1: "<", 0: "equals", 1: ">"}[sign]
        return f"R({first}) = {left} {relation} R({second}) = {right}"
