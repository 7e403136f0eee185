"""The hooks that a plugin may implement, and the type of the `register` that each is given.

The signature of each `register` is declared only here. The manager checks a plugin's calls against
it when they are made, and a type checker does so before. In each one, the keyword-only arguments of
a registered function are its parameters, and `citation` says where it was published.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping, Sequence
from os import PathLike
from typing import TYPE_CHECKING, Concatenate, Literal, Protocol, TypeAlias

import pluggy

if TYPE_CHECKING:
    from numpy.random import Generator

    from fuzzyrank.api.crisp_problem import CrispProblem
    from fuzzyrank.api.solution import Solution
    from fuzzyrank.model.problem import Problem

Better: TypeAlias = Literal["lower", "higher", "objective"]

AnyPath: TypeAlias = str | PathLike[str]

PROJECT = "fuzzyrank"  # also the entry-point group

hookspec = pluggy.HookspecMarker(PROJECT)
hookimpl = pluggy.HookimplMarker(PROJECT)


class RegisterRanking(Protocol):
    """The function that `fuzzyrank_register_rankings` is given, and calls once for each ranking.

    Examples
    --------
    >>> @fr.hookimpl
    ... def fuzzyrank_register_rankings(register: fr.RegisterRanking) -> None:
    ...     register("pessimist", lambda a: a.lower - a.alpha)
    """

    def __call__(
        self,
        name: str,
        function: Callable[..., object] | str,
        *,
        aliases: Iterable[str] = (),
        of_set: bool = False,
        shapes: Iterable[str] = (),
        citation: str | None = None,
    ) -> None:
        """Register `function`, from a Trapezoid to a number, as the ranking `name`.

        In place of a function, a text such as "yager then width" gives a name to a chain or to a
        formula.

        With `of_set`, the function takes a list of numbers and gives a list of ranks. Such a
        ranking orders numbers, and solves no problem.

        A function gets numbers of other shapes only if `shapes` names them, as in ["polygonal"].
        Each is then a FuzzyNumber.
        """


class RegisterMethod(Protocol):
    """The function that `fuzzyrank_register_methods` is given, and calls once for each method.

    Examples
    --------
    >>> @fr.hookimpl
    ... def fuzzyrank_register_methods(register: fr.RegisterMethod) -> None:
    ...     register("do-nothing", lambda crisp: [0] * len(crisp.variables))
    """

    def __call__(
        self,
        name: str,
        function: Callable[Concatenate[CrispProblem, ...], object],
        *,
        citation: str | None = None,
    ) -> None:
        """Register `function`, from a CrispProblem to a plan, as the method `name`."""


class RegisterMeasure(Protocol):
    """The function that `fuzzyrank_register_measures` is given, and calls once for each measure.

    Examples
    --------
    >>> @fr.hookimpl
    ... def fuzzyrank_register_measures(register: fr.RegisterMeasure) -> None:
    ...     register("right-spread", lambda solution: solution.objective.beta, better="lower")
    """

    def __call__(
        self,
        name: str,
        function: Callable[Concatenate[Solution, ...], object],
        *,
        better: Better,
        citation: str | None = None,
    ) -> None:
        """Register `function`, from a Solution to a number or None, as the measure `name`.

        The first paragraph of its docstring defines the measure for readers. `better` is
        "objective" for a measure that is better as the objective is: higher for a maximum, and
        lower for a minimum.
        """


class RegisterGenerator(Protocol):
    """The function that `fuzzyrank_register_generators` is given, and calls once for each
    generator.

    Examples
    --------
    >>> @fr.hookimpl
    ... def fuzzyrank_register_generators(register: fr.RegisterGenerator) -> None:
    ...     register("jobs", lambda rng: fr.Problem.assignment(rng.integers(1, 9, (3, 3))))
    """

    def __call__(
        self,
        name: str,
        function: Callable[Concatenate[Generator, ...], Problem],
        *,
        citation: str | None = None,
    ) -> None:
        """Register `function`, from a seeded NumPy generator to a Problem, under this name."""


class RegisterSuite(Protocol):
    """The function that `fuzzyrank_register_suites` is given, and calls once for each suite.

    Examples
    --------
    >>> @fr.hookimpl
    ... def fuzzyrank_register_suites(register: fr.RegisterSuite) -> None:
    ...     register("diets", [{"generate": "diet", "count": 9, "fuzzify": {"spread": 0.3}}])
    """

    def __call__(
        self,
        name: str,
        problems: AnyPath | Sequence[AnyPath | Mapping[str, object]],
        *,
        citation: str | None = None,
    ) -> None:
        """Register a folder of problem files, or a list of entries as under `problems`.

        A relative path starts from the folder of the plugin's own file.
        """


@hookspec
def fuzzyrank_register_rankings(register: RegisterRanking) -> None:
    """Call `register(name, function)` once for each ranking."""


@hookspec
def fuzzyrank_register_methods(register: RegisterMethod) -> None:
    """Call `register(name, function)` once for each method."""


@hookspec
def fuzzyrank_register_measures(register: RegisterMeasure) -> None:
    """Call `register(name, function, better=...)` once for each measure."""


@hookspec
def fuzzyrank_register_generators(register: RegisterGenerator) -> None:
    """Call `register(name, function)` once for each generator."""


@hookspec
def fuzzyrank_register_suites(register: RegisterSuite) -> None:
    """Call `register(name, problems)` once for each suite."""
