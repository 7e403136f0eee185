"""The labels of a pandas Series, a DataFrame or a dict, and how values are matched by them.

pandas sorts and filters freely, so the position of a value says little. Where two arguments both
have labels, the labels decide which values belong together.
"""

from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cache
from typing import Any, Literal

from fuzzyrank.errors import InputError, listing, quoted, warn

Side = Literal["index", "columns"]


def is_dict(values: Any) -> bool:
    """Return whether the argument is a dict. One of SciPy's sparse matrices only looks like one."""
    return isinstance(values, Mapping) and not hasattr(values, "tocoo")


def labels_of(values: Any, side: Side = "index") -> list[str] | None:
    """Return the labels along one side, or None for a list, an array or a number."""
    if is_dict(values):
        return [str(key) for key in values] if side == "index" else None
    if hasattr(values, "iloc") and hasattr(values, side):
        return [str(label) for label in getattr(values, side)]
    return None


def names_of(values: Any, side: Side = "index") -> list[str] | None:
    """Return the labels, unless they are the 0, 1, 2, … that pandas gives by default."""
    labels = labels_of(values, side)
    if labels is None or (_is_default(labels) and not isinstance(values, Mapping)):
        return None
    return labels


def _is_default(labels: Sequence[str]) -> bool:
    return list(labels) == [str(k) for k in range(len(labels))]


@dataclass(frozen=True)
class Axis:
    """The sources, the destinations, the variables or the rows of a problem, in their order."""

    what: str  # such as "the sources"
    names: Sequence[str]  # as the problem calls them
    is_named_by_user: bool  # if not, the names are our own, such as x1, x2, …
    labels: Sequence[str] | None = None  # the labels that an earlier argument has for them

    def aligned(self, values: Any, argument: str, side: Side = "index") -> Any:
        """Return the values in the order of this axis. A dict becomes a list."""
        given = labels_of(values, side)
        if given is None:
            return values
        order = self._order(given, argument, are_keys=isinstance(values, Mapping))
        if isinstance(values, Mapping):
            listed = list(values.values())
            return [listed[k] for k in order]
        return values.iloc[order] if side == "index" else values.iloc[:, order]

    def _order(self, given: list[str], argument: str, are_keys: bool) -> list[int]:
        """Return the position among the given labels of each item of this axis.

        The keys of a dict must match. Labels from pandas may also be meant as no more than an
        order.
        """
        in_turn = list(range(len(given)))
        for known in filter(None, (self.labels, self.names)):
            if given == list(known):
                return in_turn
            if sorted(given) == sorted(known) and len(set(given)) == len(given):
                position = {label: k for k, label in enumerate(given)}
                return [position[label] for label in known]

        has_labels = bool(self.labels) and not _is_default(self.labels or ())
        if not are_keys and (_is_default(given) or not (self.is_named_by_user or has_labels)):
            return in_turn  # only one of the two has labels, so there is nothing to match

        known = self.labels if self.labels and not self.is_named_by_user else self.names
        if not are_keys and set(given).isdisjoint([*self.names, *(self.labels or ())]):
            warn(
                f"{argument}: its labels ({listing(given, 4)}) are not those of {self.what} "
                f"({listing(known, 4)}), so its values are taken in their order. Use the same "
                "labels, or pass a list"
            )
            return in_turn
        raise InputError(
            f"its labels do not match {self.what}: {_differences(given, known)}. Use the same "
            "labels, or pass a list in the right order",
            argument,
        )


def _differences(given: Sequence[str], known: Sequence[str]) -> str:
    """Return a phrase that says which labels are missing, unknown or repeated."""
    faults = {
        "it lacks": [label for label in known if label not in given],
        "it has the unknown": [label for label in given if label not in known],
        "it repeats": [label for label, count in Counter(given).items() if count > 1],
    }
    return ", and ".join(
        f"{fault} {listing(map(quoted, labels), 4)}" for fault, labels in faults.items() if labels
    )


def axis_of(what: str, letter: str, *arguments: tuple[Any, Side]) -> Axis:
    """Return the axis that these arguments share. Its items are called x1, x2, … or the like.

    The first argument that has labels gives the order, and any list is in that order too. Labels
    such as x2, x1 are the names of the items themselves, so the items keep those names.
    """
    named = [names_of(values, side) for values, side in arguments]
    labelled = [labels_of(values, side) for values, side in arguments]
    labels = next(filter(None, named + labelled), [])
    # If the first argument has the same labels in the default order, that order comes first.
    if labelled[0] and sorted(labelled[0]) == sorted(labels):
        labels = labelled[0]
    names = [f"{letter}{k + 1}" for k in range(len(labels))]
    if sorted(labels) == sorted(names):
        return Axis(what, labels, is_named_by_user=bool(labels), labels=labels)
    return Axis(what, names, is_named_by_user=False, labels=labels)


@cache
def numbered_names(prefix: str, count: int) -> tuple[str, ...]:
    """Return names such as x1, x2, x3."""
    return tuple(f"{prefix}{number}" for number in range(1, count + 1))
