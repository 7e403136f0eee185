"""The catalogue of what is installed, and of what each ranking is.

`list` and `rankings` print it.
"""

from fractions import Fraction
from itertools import cycle
from typing import Any

from fuzzyrank.api.json_values import json_number
from fuzzyrank.errors import InputError
from fuzzyrank.fuzzy.notation import Notation
from fuzzyrank.plugin.entry import REQUIRED, Entry
from fuzzyrank.plugin.label import parse_label, write_label
from fuzzyrank.rankings.notes import other_names
from fuzzyrank.rankings.ordering.properties import properties_of
from fuzzyrank.rankings.ranking import Ranking
from fuzzyrank.rankings.ranking_set import on_declared_shape
from fuzzyrank.rankings.registry import Registry

Description = dict[str, Any]  # of one ranking, in the plain values that --json prints

# A ranking that needs parameters is shown at these. They are in most ranges, and are no special
# case of any built-in family.
_EXAMPLE_VALUES = [Fraction(text) for text in ("0.2", "0.75", "0.1", "0.4")]


def describe(
    registry: Registry, label: str, notation: Notation, with_axioms: bool = True
) -> Description:
    """Return the description of a ranking, on the shape that `notation` declares or on its own."""
    description: Description = {
        "name": label,
        "aliases": [],
        "description": "",
        "parameters": [],
        "required": [],
    }
    example = {}
    if registry.is_name(label):
        name, given = parse_label(label)
        description |= _as_registered(registry, registry.entry(name))
        if not given:
            example = dict(zip(description["required"], cycle(_EXAMPLE_VALUES), strict=False))
        label = write_label(name, given | example)
    description["example"] = bool(example)

    try:
        ranking = registry.resolve(label)
    except InputError:
        if example:  # our example values do not suit it, and that is no fault of the ranking
            return description
        raise
    return description | _as_probed(registry, on_declared_shape(ranking, notation), with_axioms)


def _as_registered(registry: Registry, entry: Entry) -> Description:
    """Return what is known of a ranking without calling it."""
    entries = registry.entries + registry.other_names
    return {
        "name": entry.name,
        "aliases": [each.name for each in entries if each.alias_of == entry.name],
        "description": _description(entry),
        "parameters": list(entry.parameters),
        "required": [key for key, value in entry.parameters.items() if value is REQUIRED],
        "origin": str(entry.origin),
        "citation": entry.citation,
    }


def _as_probed(registry: Registry, ranking: Ranking, with_axioms: bool) -> Description:
    """Return the properties of a ranking, and its relations to the other installed ones."""
    others = registry.to_compare_with(ranking.shape)
    found = properties_of(ranking, registry, others, with_axioms)
    own_names = ranking.label, ranking.spelling.alias_of
    identical = [
        each.label
        for each in others
        if each.weights == ranking.weights
        and each.is_equivalent(ranking)
        and each.label not in own_names
    ]
    sampled = [each.label for each in others if each.is_sampled and each.label in found.equivalents]
    return {
        "shape": ranking.shape.name,
        "origin": str(ranking.origin),
        "other_names": other_names([ranking]),
        "same_as": identical,
        **vars(found),
        "sampled_equivalents": sampled,
        # These replace the fields of `found` that JSON cannot hold.
        "weights": None if found.weights is None else [float(weight) for weight in found.weights],
        "skew": json_number(found.skew),
        "exact_skew": json_number(found.skew, str),
        "axioms": {
            name: {"verdict": axiom.verdict, "counterexample": axiom.counterexample}
            for name, axiom in found.axioms.items()
        },
    }


def describe_all(registry: Registry, notation: Notation, with_axioms: bool) -> list[Description]:
    """Return the description of each registered ranking. A faulty one has only its `error`."""
    descriptions = []
    for name in dict.fromkeys(entry.name for entry in registry.entries if not entry.alias_of):
        try:
            descriptions.append(describe(registry, name, notation, with_axioms))
        except InputError as error:
            descriptions.append({"name": name, "error": str(error)})
    return descriptions


def registered(registry: Registry, kind: str) -> list[Description]:
    """Return what the plugins declare of each ranking, method, measure, generator or suite."""
    entries = registry.entries if kind == "ranking" else registry.plugins.entries(kind)
    descriptions = []
    for entry in entries:
        if entry.alias_of:
            continue
        defaults = {key: _json_default(value) for key, value in entry.parameters.items()}
        descriptions.append(
            {
                "name": entry.name,
                "description": _description(entry),
                "parameters": list(defaults),
                "defaults": {
                    key: value for key, value in defaults.items() if value is not REQUIRED
                },
                **({"better": entry.better} if entry.better else {}),
                "origin": str(entry.origin),
                "citation": entry.citation,
            }
        )
    return descriptions


def _json_default(value: object) -> object:
    """Return the default of a parameter as a plain value."""
    if value is REQUIRED or isinstance(value, bool | int | str | None):
        return value
    return json_number(value) if isinstance(value, Fraction | float) else type(value).__name__


def _description(entry: Entry) -> str:
    """Return the first paragraph of a docstring, or the label that a ranking's name stands for."""
    if isinstance(entry.function, Ranking):
        return entry.function.label
    if entry.kind == "ranking" and isinstance(entry.function, str):
        return entry.function
    return entry.description
