"""The rankings of one comparison, sorted into groups of equivalent ones.

Two rankings are equivalent if their weights are proportional. They always pick the same plan, so a
group is solved only once. The functions after the class check and complete a user's list of
rankings.
"""

from collections.abc import Collection, Iterable, Sequence
from fractions import Fraction
from functools import lru_cache

import numpy as np

from fuzzyrank.arrays import Indices, Numbers
from fuzzyrank.errors import InputError, located
from fuzzyrank.fuzzy.arithmetic import in_arithmetic
from fuzzyrank.fuzzy.notation import DeclaredShape, Notation
from fuzzyrank.fuzzy.shape import TRAPEZOID, Shape
from fuzzyrank.rankings.notes import triangle_notes
from fuzzyrank.rankings.probe import Weights
from fuzzyrank.rankings.ranking import Ranking
from fuzzyrank.rankings.registry import DEFAULT, Registry


class RankingSet:
    """Some rankings, on numbers of one shape, as the weights that the crisp programs need.

    The additive groups come first, sorted by their weights. Each other ranking follows as a group
    of its own. So the order of the groups does not depend on the order of the rankings.

    If a `row_ranking` is given, it ranks the constraints for all of them. If `scale_matters`, as in
    an unscaled problem, then rankings are equivalent only if their weights are equal.
    """

    def __init__(
        self,
        rankings: Sequence[Ranking],
        row_ranking: Ranking | None = None,
        shape: Shape = TRAPEZOID,
        scale_matters: bool = False,
    ) -> None:
        self._given_rankings = rankings
        self._given_row_ranking = row_ranking
        self._variants: dict[tuple[Shape, bool], RankingSet] = {}  # the results of `on`

        self.shape = shape
        self.scale_matters = scale_matters
        self.rankings = tuple(ranking.on(shape) for ranking in rankings)
        self.labels = tuple(ranking.label for ranking in self.rankings)
        self.row_ranking = row_ranking.on(shape) if row_ranking else None
        # The rankings that rank the constraints.
        self.for_rows = RankingSet([self.row_ranking], None, shape) if self.row_ranking else self
        # The positions of the rankings that must be tested on each problem's own numbers.
        self.to_test = [k for k, ranking in enumerate(self.rankings) if ranking.needs_testing]
        self.triangle_notes = triangle_notes([*self.rankings, self.row_ranking])

        # A refused ranking is kept among the nonlinear ones, and its refusal comes out when it is
        # asked to rank a cost.
        key_of = {
            each: _group_key(each, scale_matters) for each in self.rankings if each.is_additive
        }
        additive = sorted(set(key_of.values()))
        others = dict.fromkeys(each for each in self.rankings if not each.is_additive)
        self.nonlinear = sorted(others, key=lambda ranking: ranking.label)
        self.first_nonlinear_group = len(additive)
        self.group_count = len(additive) + len(self.nonlinear)
        group_with = {key: group for group, key in enumerate([*additive, *self.nonlinear])}
        self.group_of: Indices = np.array(  # (rankings,)
            [group_with[key_of.get(each, each)] for each in self.rankings]
        )

        # An additive group weighs the parts. A nonlinear one weighs only its own cost row.
        longest_chain = max((len(directions) for directions, _ in additive), default=1)
        cost_rows = shape.size + len(self.nonlinear)
        chains = np.full((self.group_count, longest_chain, cost_rows), Fraction(0))
        for group, (directions, _) in enumerate(additive):
            on_parts = [shape.part_weights(direction) for direction in directions]
            chains[group, : len(directions), : shape.size] = on_parts
        np.fill_diagonal(chains[len(additive) :, 0, shape.size :], Fraction(1))
        scales = np.array([sum(each.weights or [Fraction(1)]) for each in self.rankings])

        # Both are kept in each arithmetic, under the value of `exact`.
        self._chains = {True: chains, False: in_arithmetic(chains, exact=False)}
        self._scales = {True: scales, False: in_arithmetic(scales, exact=False)}

    def on(self, shape: Shape, scale_matters: bool = False) -> "RankingSet":
        """Return the same rankings, grouped for numbers of this shape."""
        variant = shape, scale_matters
        if variant == (self.shape, self.scale_matters):
            return self
        if variant not in self._variants:
            given = self._given_rankings, self._given_row_ranking
            self._variants[variant] = RankingSet(*given, *variant)
        return self._variants[variant]

    def weights(self, exact: bool) -> Numbers:
        """Return the weights of each group's rank, with the axes (groups, cost rows).

        They are scaled so that a crisp number is its own rank: they give the objective's units.
        """
        return self._chains[exact][:, 0]

    def chains(self, exact: bool) -> Numbers:
        """Return the rank and the later criteria, with the axes (groups, criteria, cost rows).

        A chain that is shorter than the longest is filled up with criteria of zeros.
        """
        return self._chains[exact]

    def scales(self, exact: bool) -> Numbers:
        """Return each ranking's factor from the units of the objective to its own scale."""
        return self._scales[exact]


def _group_key(ranking: Ranking, scale_matters: bool) -> tuple[tuple[Weights, ...], Fraction]:
    """Return what equivalent rankings share: the directions of their criteria, and any scale."""
    scale = sum(ranking.weights or ()) if scale_matters else 1
    return ranking.directions, Fraction(scale)


@lru_cache(maxsize=16)
def ranking_set_of(rankings: tuple[Ranking, ...], row_ranking: Ranking | None) -> RankingSet:
    """Return the set of these rankings. It is cached, because a study uses one on many problems."""
    if not rankings:
        raise InputError("there are no rankings to compare; name at least one")
    require_for_solving([*rankings, row_ranking] if row_ranking else rankings)
    return RankingSet(rankings, row_ranking)


def row_ranking_of(label: str | None, registry: Registry) -> Ranking | None:
    """Return the ranking that a problem names for its constraints, or None if it names none.

    A label that was read from a file knows its line, and an error then gives that place.
    """
    if label is None:
        return None
    with located(getattr(label, "place", "--row-ranking")):
        return registry.resolve(str(label))


def require_for_solving(rankings: Sequence[Ranking]) -> None:
    """Raise InputError for a ranking that gives no objective, and for two that share a label."""
    for ranking in rankings:
        if ranking.rule.of_set:
            raise InputError(
                f"the ranking {ranking} ranks a whole set of numbers, so it gives no objective to "
                "optimise; use it in `order` or `assess`"
            )
    require_distinct_names(rankings)


def require_distinct_names(rankings: Sequence[Ranking]) -> None:
    """Raise InputError if two different rankings have one label."""
    sources: dict[str, str] = {}
    for each in rankings:
        if sources.setdefault(each.label, each.source) != each.source:
            raise InputError(f"two rankings are called {each}; rename one")


def require_additive(rankings: Iterable[Ranking], remedy: str) -> None:
    """Raise InputError for a refused ranking, or with this remedy for a nonlinear one."""
    for ranking in rankings:
        _require_not_refused(ranking)
        if ranking.is_nonlinear:
            raise InputError(
                f"the ranking {ranking} is nonlinear. "
                f"In corners, {ranking.why_not_additive}. {remedy}"
            )


def _require_not_refused(ranking: Ranking) -> None:
    if ranking.is_refused:
        raise InputError(f"the ranking {ranking}: {ranking.why_not_additive}")


def with_baseline(
    rankings: list[Ranking], baseline: Ranking | None, registry: Registry
) -> tuple[list[Ranking], int]:
    """Return the rankings with the baseline among them, and the position of the baseline.

    If none is given, the baseline is the first additive ranking, or else the default one.
    """
    if baseline is None:
        additive = [ranking for ranking in rankings if ranking.is_additive]
        baseline = additive[0] if additive else registry.resolve(DEFAULT)
    require_for_solving([baseline, *rankings])
    labels = [ranking.label for ranking in rankings]
    if baseline.label in labels:
        return rankings, labels.index(baseline.label)
    return [baseline, *rankings], 0


def on_declared_shape(ranking: Ranking, notation: Notation) -> Ranking:
    """Return the ranking on the shape that the user named. Refuse it if it has no value there."""
    shape = ranking.shape
    if isinstance(notation, DeclaredShape):
        # Where the name leaves the count of corners open, the ranking itself has a count.
        formula = ranking.rule.formula
        count = formula.last_corner if formula else shape.count
        shape = notation.shape if notation.is_settled else notation.with_count(count)
    ranking = ranking.on(shape)
    _require_not_refused(ranking)
    return ranking


def as_met(ranking: Ranking, shapes: Sequence[Shape]) -> Ranking:
    """Return the ranking on the one of these shapes where its kind is the least simple.

    A run describes each ranking once. This way it never calls one linear that was not so on some
    of its problems.
    """
    on_each = [each for each in map(ranking.on, shapes) if not each.is_refused]
    least_simple_first = ("nonlinear", "additive", "linear")
    return min(on_each, key=lambda each: least_simple_first.index(each.kind), default=ranking)


def equivalent_groups(
    rankings: Iterable[Ranking], shapes: Collection[Shape] = (), scale_matters: bool = False
) -> list[list[str]]:
    """Return the labels of each group of two or more rankings whose weights are proportional.

    The weights must agree on all these shapes. If none is given, each ranking's own shape counts.
    If `scale_matters`, the weights must be equal.
    """
    groups: dict[object, list[str]] = {}
    for ranking in rankings:
        on_shapes = [ranking.on(shape) for shape in shapes or [ranking.shape]]
        key: object = ranking.label
        if all(each.is_additive for each in on_shapes):
            key = tuple(_group_key(each, scale_matters) for each in on_shapes)
        labels = groups.setdefault(key, [])
        if ranking.label not in labels:
            labels.append(ranking.label)
    return [labels for labels in groups.values() if len(labels) > 1]
