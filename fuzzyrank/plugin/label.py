"""The names and the labels of whatever a plugin registers.

A label is a name with its parameters, such as adamo(level=0.5). It reads back as exactly the same
function with the same arguments, so it can stand for that in files and in other processes.
"""

import json
import math
import re
import unicodedata
from collections.abc import Mapping
from fractions import Fraction
from numbers import Real
from typing import TypeAlias

from fuzzyrank.errors import InputError, quoted
from fuzzyrank.fuzzy.arithmetic import as_fraction, exact_text, parse_number

Argument: TypeAlias = Fraction | int | bool | str | None

NAME = re.compile(r"[^\W\d][\w.-]*")
_CALL = re.compile(r"([^()]+)(?:\((.*)\))?", re.DOTALL)  # a name, and perhaps (arguments)
# One  key=value  up to its comma. The value may be in double or in single quotes.
_ARGUMENT = re.compile(r"""\s*(\w+)\s*=\s*("(?:[^"\\]|\\.)*"|'[^']*'|[^,"'=]+)\s*(?:,|$)""")
_WORDS = {"true": True, "false": False, "none": None}


def parse_label(label: str, kind: str = "ranking") -> tuple[str, dict[str, Argument]]:
    """Return the name and the arguments in a label. Raises InputError."""
    example = "mean-value(optimism=0.2, spread=0.75)" if kind == "ranking" else "name(size=2)"
    misformed = InputError(
        f"cannot read the {kind} {quoted(label)}; write a name, or a name with named parameters "
        f"such as {example}"
    )
    call = _CALL.fullmatch(label.strip())
    if not call:
        raise misformed
    name, inside = call.groups(default="")
    text = inside.strip()

    arguments: dict[str, Argument] = {}
    position = 0
    while position < len(text):
        match = _ARGUMENT.match(text, position)
        if not match:
            raise misformed
        key, value = match.groups()
        if key in arguments:
            raise InputError(f"{quoted(label)} gives {key} twice; keep one")
        arguments[key] = parse_argument(value.strip())
        position = match.end()
    return name.strip(), arguments


def parse_argument(text: str) -> Argument:
    """Return the value of one argument: a text in quotes, a word, true, false, none or a number."""
    is_quoted = len(text) > 1 and text[0] == text[-1] and text[0] in "'\""
    if is_quoted:
        inside = text[1:-1]
        # Only double quotes know the backslash as an escape.
        return re.sub(r"\\(.)", r"\1", inside) if text[0] == '"' else inside
    if NAME.fullmatch(text):
        return _WORDS.get(text.lower(), text)
    return as_argument(parse_number(text))


def as_argument(value: object) -> Argument:
    """Return a parameter's value in the form that a label can hold, or raise InputError.

    A number becomes exact, so that a label names one ranking and not its rounded neighbours.
    """
    if value is None or isinstance(value, bool | str):
        return value
    if not isinstance(value, Real) or not math.isfinite(value):
        raise InputError(f"a parameter is a finite number, a word, true or false, not {value!r}")
    fraction = as_fraction(value)
    return int(fraction) if fraction.denominator == 1 else fraction


def write_label(name: str, arguments: Mapping[str, Argument]) -> str:
    listed = ", ".join(f"{key}={write_argument(value)}" for key, value in arguments.items())
    return f"{name}({listed})" if arguments else name


def write_argument(value: Argument) -> str:
    """Return the text that `parse_argument` reads back as this value."""
    if isinstance(value, str):
        plain = NAME.fullmatch(value) and value.lower() not in _WORDS
        return value if plain else json.dumps(value, ensure_ascii=False)
    if value is None or isinstance(value, bool):
        return str(value).lower()
    return exact_text(value)


def folded(name: str) -> str:
    """Return a name without its case, accents, spaces, underscores, hyphens and possessive 's."""
    letters = unicodedata.normalize("NFKD", re.sub(r"['’]s?\b|['’]", "", name).casefold())
    return re.sub(r"[\s_\-‐-―\u0300-\u036f]", "", letters)


def with_arguments(
    label: str, more: Mapping[str, object], kind: str = "ranking"
) -> tuple[str, dict[str, object]]:
    """Return the name in a label, and its arguments together with some more."""
    name, arguments = parse_label(label, kind)
    given_twice = arguments.keys() & more.keys()
    if given_twice:
        raise InputError(f"{label} is given {min(given_twice)} twice; keep one")
    return name, {**arguments, **more}
