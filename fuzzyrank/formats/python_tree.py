"""Python data as the tree that a YAML file of them would give.

A dict that stands for a file then goes through the very readers of that file. Where a file has a
line number, a message about a dict has the way to the value, as in problem['subject_to'][1].
"""

import os
from collections.abc import Mapping
from decimal import Decimal
from numbers import Real
from typing import Any

import numpy as np

from fuzzyrank.errors import InputError, quoted
from fuzzyrank.formats.yaml_tree import MAX_DEPTH, Fields, Items, Node, Text
from fuzzyrank.fuzzy.number import Fuzzy


class PythonValue(Text):
    """An object that has no text in a file, such as a DataFrame. Its text is only a name for it."""

    value: Any

    @classmethod
    def of(cls, value: object, name: str, place: str) -> "PythonValue":
        node = cls(name)
        node.place = place
        node.value = value
        return node


def tree_of(value: object, place: str, *, is_indexed: bool = False, depth: int = 0) -> Node:
    """Return the tree of some Python data. Raises InputError.

    Every node has this `place`. If `is_indexed`, it is followed by the keys that lead to the node.
    """
    if depth > MAX_DEPTH:
        raise InputError(f"it nests deeper than {MAX_DEPTH} levels; flatten it", place)

    def inner(key: object, each: object) -> Node:
        inner_place = place_within(place, key) if is_indexed else place
        return tree_of(each, inner_place, is_indexed=is_indexed, depth=depth + 1)

    if isinstance(value, np.ndarray | np.generic):
        value = value.tolist()
    node: Items | Fields
    if isinstance(value, Mapping):
        node = Fields()
        for key, each in value.items():
            child = inner(key, each)
            name = key if isinstance(key, Text) else Text.at(child.place, str(key))
            if name in node:
                raise InputError(f"{quoted(name)} is given twice; keep one", child.place)
            node[name] = child
    elif isinstance(value, list | tuple | range):
        # In a list, such as the bounds [0, None], a file has a word for no value.
        node = Items(inner(k, "null" if each is None else each) for k, each in enumerate(value))
    else:
        return _single_value(value, place)
    node.place = place
    return node


def place_within(place: str, key: object) -> str:
    """Return the place of the value that has this key or position, in a dict or a list."""
    return f"{place}[{key!r}]"


def _single_value(value: object, place: str) -> Text:
    if isinstance(value, PythonValue):
        return value
    if isinstance(value, Fuzzy):
        # Its values as text could be read in the wrong notation. This name reads as no number.
        return PythonValue.of(value, f"a {type(value).__name__}", place)
    if isinstance(value, str | os.PathLike):
        return Text.at(place, str(value))
    if value is None:
        return Text.at(place, "")
    if isinstance(value, bool | Real | Decimal):
        return Text.at(place, str(value).lower())
    kinds = "texts, paths, numbers, lists and dicts"
    raise InputError(f"a {type(value).__name__} cannot stand here; use only {kinds}", place)


def given_keys(content: Mapping[Any, Any]) -> dict[Any, Any]:
    """Return a caller's dict without the keys whose value is None, which means "not given"."""
    return {key: value for key, value in content.items() if value is not None}
