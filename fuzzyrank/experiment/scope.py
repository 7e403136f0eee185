"""The rankings and the problems that a claim is about."""

from collections.abc import Sequence
from fnmatch import fnmatchcase

from fuzzyrank.errors import InputError, listing, located, quoted, unknown
from fuzzyrank.formats.yaml_tree import Text
from fuzzyrank.plugin.label import NAME, parse_label
from fuzzyrank.rankings.ranking import Ranking
from fuzzyrank.rankings.registry import Registry


def problems_named(pattern: Text | None, names: Sequence[str]) -> frozenset[str] | None:
    """Return the problems that a name or a glob selects. None stands for all of them."""
    if not pattern:
        return None
    matches = [pattern] if pattern in names else [n for n in names if fnmatchcase(n, pattern)]
    if not matches:
        raise unknown("problem", pattern, names[:10_000], pattern.place)
    return frozenset(matches)


def rankings_named(written: Text, registry: Registry, among: Sequence[Ranking]) -> list[int]:
    """Return the positions of the rankings that a text selects. Raise InputError if there is none.

    The text is tried as each of these in turn:

    1. one ranking of the experiment, such as liou-wang(optimism=0.5);
    2. the name of a grid, such as liou-wang;
    3. a glob, such as *-midpoint. A formula such as 2*a1 is a ranking, and so it is no glob.
    """
    text = str(written).strip()
    labels = [each.label for each in among]
    with located(written.place):
        try:
            label = registry.resolve_among(text, among).label
        except InputError:
            if NAME.fullmatch(text):  # it may lack only the parameters that a grid gives it
                return _grid_named(text, registry, labels)
            if any(sign in text for sign in "*?["):
                return _matching(text, labels)
            raise
        if label in labels:
            return [labels.index(label)]
        if NAME.fullmatch(text) and registry.is_name(text):
            return _grid_named(text, registry, labels)
        raise _not_among(label)


def _grid_named(name: str, registry: Registry, labels: Sequence[str]) -> list[int]:
    """Return the positions of the labels that are this name with some parameters."""
    registered = registry.entry(name).name
    positions = [k for k, label in enumerate(labels) if _name_in(label) == registered]
    if not positions:
        raise _not_among(registered)
    return positions


def _name_in(label: str) -> str | None:
    """Return the name in a label, or None if the label is no name with its parameters."""
    try:
        return parse_label(label)[0]
    except InputError:
        return None


def _matching(glob: str, labels: Sequence[str]) -> list[int]:
    """Return the positions of the labels that match a glob."""
    positions = [k for k, label in enumerate(labels) if fnmatchcase(label, glob)]
    if not positions:
        raise InputError(
            f"{quoted(glob)} matches no ranking; write a glob that matches some of "
            f"{listing(labels, 8)}"
        )
    return positions


def _not_among(label: str) -> InputError:
    return InputError(f"{label} is not among the rankings; add it there")
