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
from fuzzyrank.plugin.entry import PYTHON_FUNCTION, Entry, Origin, bound_arguments
from fuzzyrank.plugin.label import Argument, write_label

FunctionLike: TypeAlias = str | Callable[..., object]  # a label, or a Python caller's function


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
        named = function.func if isinstance(function, partial) else function
        name = getattr(named, "__name__", type(named).__name__)
        entry = Entry(kind=kind, name=name, function=function, origin=Origin(PYTHON_FUNCTION))
        return cls.of(entry, {})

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
            raise self.fault(f"raised {type(error).__name__}{_place_of(error)}: {error}") from error

    def fault(self, what_it_did: str) -> PluginFault:
        """Return the error that names this function and its plugin, and says what it did."""
        # An address in memory differs from run to run, and the result tables must not.
        deed = re.sub(r" at 0x[0-9a-fA-F]+", "", what_it_did)
        origin = self.entry.origin.distribution
        source = "" if origin == PYTHON_FUNCTION else f" of {origin}"
        return PluginFault(f"the {self.entry.kind} {self.label}{source} {deed}")

    def __str__(self) -> str:
        return self.label


def _place_of(error: BaseException) -> str:
    """Return the line of a plugin's own file at which an error arose, as in " at mine.py:12"."""
    # The first frame is our own call. The second is the plugin's, and so names its file.
    frames = [
        (frame.f_code.co_filename, line) for frame, line in traceback.walk_tb(error.__traceback__)
    ]
    if len(frames) < 2:
        return ""
    file, _ = frames[1]
    last_line = [line for name, line in frames if name == file][-1]
    # The folder is left out, because it differs between workers. This class knows both slashes.
    return f" at {PureWindowsPath(file).name}:{last_line}"
