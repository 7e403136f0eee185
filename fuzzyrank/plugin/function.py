"""A method, a measure or a generator with its parameters bound, and the guard around each call.

The function may be a third party's. Whatever goes wrong in it becomes a `PluginFault` that names
it, so that the caller can spoil just the rows that it was asked for.
"""

import re
import traceback
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property, partial
from pathlib import PureWindowsPath
from typing import Any, Self, TypeAlias

from fuzzyrank.errors import FuzzyrankError, Unsupported
from fuzzyrank.fuzzy.shape import FAMILIES
from fuzzyrank.plugin.entry import PYTHON_FUNCTION, Entry, Origin, bound_arguments
from fuzzyrank.plugin.label import Argument, write_label

FunctionLike: TypeAlias = str | Callable[..., object]  # a label, or a Python caller's function

_CALLERS = ("fuzzyrank.plugin.", "pluggy.", "importlib")  # the modules that call a plugin's code


class PluginFault(FuzzyrankError):
    """A plugin's function raised an error, or returned something that makes no sense."""


@dataclass(frozen=True, eq=False)
class PluginFunction:
    """A registered function, with a value for each of its parameters."""

    entry: Entry
    arguments: Mapping[str, Argument]

    @classmethod
    def of(cls, entry: Entry, given: Mapping[str, object]) -> Self:
        """Bind the given parameters, and the defaults of the others. Raises InputError."""
        return cls(entry, bound_arguments(entry.kind, entry.name, entry.function, given))

    @classmethod
    def of_python(cls, kind: str, function: Callable[..., object]) -> Self:
        """Return a function that a Python caller passes directly, under its own name."""
        return cls.of(entry_of_python(kind, function), {})

    @cached_property
    def label(self) -> str:
        return write_label(self.entry.name, self.arguments)

    @cached_property
    def _keywords(self) -> dict[str, object]:
        """The arguments as the function gets them.

        A label holds exact fractions, but NumPy wants floats. So a parameter is only a Fraction if
        its default is one.
        """
        defaults = self.entry.parameters
        keywords: dict[str, object] = dict(self.arguments)
        for key, value in keywords.items():
            if isinstance(value, Fraction) and not isinstance(defaults[key], Fraction):
                keywords[key] = float(value)
        return keywords

    def __call__(self, subject: object) -> Any:
        """Return what the function gives for its one subject. Raises Unsupported or PluginFault."""
        try:
            return self.entry.function(subject, **self._keywords)
        except Unsupported:
            raise
        except (Exception, SystemExit) as error:
            if self.entry.origin.is_built_in and isinstance(error, FuzzyrankError):
                raise PluginFault(str(error)) from error
            raise self.fault(f"raised {type(error).__name__}{place_of(error)}: {error}") from error

    def fault(self, what_it_did: str) -> PluginFault:
        """Return the error that names this function and its plugin, and says what it did."""
        # An address in memory differs from run to run, and the result tables must not.
        deed = re.sub(r" at 0x[0-9a-fA-F]+", "", what_it_did)
        origin = self.entry.origin.distribution
        source = "" if origin == PYTHON_FUNCTION else f" of {origin}"
        return PluginFault(f"the {self.entry.kind} {self.label}{source} {deed}")

    def __str__(self) -> str:
        return self.label


def entry_of_python(kind: str, function: Callable[..., object]) -> Entry:
    """Return the entry of a function that a Python caller passes directly, under its own name.

    A measure may say which way is good in its attribute `better`.
    """
    named = function.func if isinstance(function, partial) else function
    name = getattr(named, "__name__", type(named).__name__)
    better = getattr(function, "better", getattr(named, "better", None))
    return Entry(
        kind=kind,
        name=name,
        function=function,
        origin=Origin(PYTHON_FUNCTION),
        better=better if kind == "measure" else None,
        # Whoever passes a ranking together with hexagons means it for them.
        shapes=frozenset(FAMILIES if kind == "ranking" else ()),
    )


def place_of(error: BaseException) -> str:
    """Return the line of a plugin's own code at which an error arose, as in " at mine.py:12".

    It is empty if the error arose before any of that code ran.
    """
    # This class of path knows both slashes, so a plugin file may come from another system.
    places = [
        (PureWindowsPath(frame.f_code.co_filename), line)
        for frame, line in traceback.walk_tb(error.__traceback__)
        if not str(frame.f_globals.get("__name__")).startswith(_CALLERS)
    ]
    if not places:
        return ""
    # The first of them is the plugin's. Later ones may be those of a library that it calls.
    first_file, _ = places[0]
    file, line = [place for place in places if place[0].parent == first_file.parent][-1]
    # The folder is left out, because it differs between workers.
    return f" at {file.name}:{line}"
