"""The hooks that a plugin may implement, and the type of the `register` that each is given.

The signature of each `register` is declared only here. The manager checks a plugin's calls against
it when they are made, and a type checker does so before.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable
from typing import TYPE_CHECKING, Concatenate, Literal, Protocol

import pluggy

if TYPE_CHECKING:
    from fuzzyrank.api.solution import Solution

PROJECT = "fuzzyrank"  # also the entry-point group

hookspec = pluggy.HookspecMarker(PROJECT)
hookimpl = pluggy.HookimplMarker(PROJECT)


class RegisterRanking(Protocol):
    """The function that a plugin's hook is given, and calls once for each of its rankings."""

    def __call__(
        self,
        name: str,
        function: Callable[..., object] | str,
        *,
        aliases: Iterable[str] = (),
        of_set: bool = False,
        shapes: Iterable[str] = (),
    ) -> None:
        """Register `function`, from a Trapezoid to a number, as the ranking `name`.

        Its keyword-only arguments are the ranking's parameters. In place of a function, a text
        such as "yager then width" gives a name to a chain or to a formula.

        With `of_set`, the function takes a list of numbers and gives a list of ranks. Such a
        ranking orders numbers, and solves no problem.

        A function gets numbers of other shapes only if `shapes` names them, as in ["polygonal"].
        Each is then a FuzzyNumber.
        """


class RegisterMeasure(Protocol):
    """The function that a plugin's hook is given, and calls once for each of its measures."""

    def __call__(
        self,
        name: str,
        function: Callable[Concatenate[Solution, ...], object],
        *,
        better: Literal["lower", "higher", "objective"],
    ) -> None:
        """Register `function`, from a Solution to a number or None, as the measure `name`.

        The first paragraph of its docstring defines the measure for readers. `better` is
        "objective" for a measure that is better as the objective is: higher for a maximum, and
        lower for a minimum.
        """


@hookspec
def fuzzyrank_register_rankings(register: RegisterRanking) -> None:
    """Call `register(name, function)` once for each ranking."""


@hookspec
def fuzzyrank_register_measures(register: RegisterMeasure) -> None:
    """Call `register(name, function, better=...)` once for each measure."""
