"""The notes that tell a user how their rankings read their numbers.

Each function takes a list in which None may stand for a missing `row_ranking`.
"""

from collections.abc import Callable, Iterable
from contextlib import suppress
from functools import lru_cache

from fuzzyrank.errors import InputError, listing
from fuzzyrank.fuzzy.array import FuzzyArray
from fuzzyrank.fuzzy.number import Fuzzy, number_of
from fuzzyrank.fuzzy.shape import TRAPEZOID
from fuzzyrank.rankings import probe
from fuzzyrank.rankings.ordering.order import scores_of
from fuzzyrank.rankings.ranking import Ranking
from fuzzyrank.rankings.trial_numbers import trial_numbers
from fuzzyrank.rankings.written import meant_for_triangles


def other_names(rankings: Iterable[Ranking | None]) -> dict[str, str]:
    """Return the main name for each other name that these rankings were called by."""
    names = {}
    for part in _parts_of(rankings):
        if part.spelling.alias_of:
            name, _, _ = part.label.partition("(")
            names[name] = part.spelling.alias_of
    return names


def triangle_notes(rankings: Iterable[Ranking | None]) -> list[str]:
    """Return the warnings that apply to these rankings if every fuzzy number is a triangle."""
    formulas = dict.fromkeys(
        text for part in _parts_of(rankings) for text in part.spelling.formulas
    )
    notes = []
    for text in formulas:
        meant = meant_for_triangles(text)
        if meant:
            notes.append(
                f"every fuzzy number is a triangle, whose last value is a4; so in {text}, a3 is "
                f"the middle value again. You probably mean {meant}"
            )
    return notes


def formula_notes(rankings: Iterable[Ranking | None]) -> list[str]:
    """Return 'label = formula' for each additive ranking on a shape other than the trapezoid.

    Papers give one name to different formulas for such a shape, so ours are shown.
    """
    by_label = {
        ranking.label: ranking
        for ranking in rankings
        if ranking and ranking.shape != TRAPEZOID and ranking.is_additive
    }
    notes = []
    for label, ranking in by_label.items():
        is_its_own_formula = ranking.spelling.formulas == (label,) and not ranking.is_chain
        if not is_its_own_formula:
            notes.append(f"{label} = {ranking.formula}")
    return notes


def ignoring_notes(rankings: Iterable[Ranking | None], numbers: FuzzyArray) -> list[str]:
    """Return a note on the rankings that ignore degrees, or a second block, that the numbers
    have.
    """
    removals: dict[str, Callable[[Fuzzy], Fuzzy]] = {}
    if numbers.is_uncertain.any():
        removals["degrees"] = _without_degrees
    if numbers.has_wider_block.any():
        removals["second block"] = _without_second_block

    by_label = {each.label: each for each in rankings if each and not each.is_refused}
    notes = []
    for what, remove in removals.items():
        labels = [label for label, ranking in by_label.items() if _ignores(ranking, remove)]
        if labels:
            verb = "ignore" if len(labels) > 1 else "ignores"
            notes.append(f"{listing(labels, 4)} {verb} the {what} of the numbers")
    return notes


def _parts_of(rankings: Iterable[Ranking | None]) -> list[Ranking]:
    return [part for ranking in rankings if ranking for part in ranking.parts]


def _without_degrees(a: Fuzzy) -> Fuzzy:
    return number_of(a.shape, a.corners)


def _without_second_block(a: Fuzzy) -> Fuzzy:
    """Return the number with a copy of its first block in place of its second."""
    return number_of(a.shape, a.corners[: a.shape.count] * 2)


@lru_cache(maxsize=256)
def _ignores(ranking: Ranking, remove: Callable[[Fuzzy], Fuzzy]) -> bool:
    """Return whether the ranking gives some samples the same scores after a part is removed."""
    samples = probe.samples(ranking.shape)[: len(probe.PLAIN_NUMBERS)]
    if ranking.is_nonlinear:  # it may read a degree only where that is low, or near a constant
        samples += trial_numbers(ranking.shape, ranking.rule.constants)
    with suppress(InputError):
        return scores_of(ranking, samples) == scores_of(ranking, [remove(a) for a in samples])
    return False
