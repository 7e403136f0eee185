"""Numbers as a paper prints them: one with decimals stands for all that round to it."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from fractions import Fraction
from functools import cached_property
from typing import NamedTuple, TypeAlias

import numpy as np

from fuzzyrank.arrays import Numbers
from fuzzyrank.fuzzy.array import FuzzyArray
from fuzzyrank.fuzzy.number import Fuzzy
from fuzzyrank.fuzzy.shape import TRAPEZOID
from fuzzyrank.fuzzy.trapezoid import Trapezoid
from fuzzyrank.model.problem import Problem

PlanText: TypeAlias = str | tuple[tuple[str, str], ...]  # a plan's text, or its names and amounts


class Printed(NamedTuple):
    """A number as it was printed, and how far its true values may be from the printed ones."""

    number: Fuzzy
    radii: tuple[Fraction, ...]  # for each of its values, in the problem's notation
    text: str = ""  # as it was typed, if it came as a text

    @property
    def is_fuzzy(self) -> bool:
        return min(self.number.corners) < max(self.number.corners)

    def corner_radius(self, notation: str | None) -> Fraction:
        """Return the most by which a corner may be off. In spreads, one is a sum of two values."""
        if notation == "corners" or not isinstance(self.number, Trapezoid):
            return max(self.radii)
        lower, upper, alpha, beta = self.radii
        return max(lower + alpha, upper + beta)


NOT_PRINTED = Printed(Trapezoid.from_corners(0), (Fraction(0),) * TRAPEZOID.size)


@dataclass(frozen=True, eq=False)
class PrintedPlan:
    """The printed amounts of a plan. A variable that is left out is exactly 0."""

    problem: Problem
    by_variable: Mapping[str, Printed]
    # The amounts in a table's dummy, by the row of the supply or the demand that they complete. An
    # assignment may have several dummies.
    dummy: Mapping[int, Sequence[Printed]] = field(default_factory=dict)

    @cached_property
    def amounts(self) -> FuzzyArray:
        """The amount of each variable. No amount may be among those that are `to_rank`."""
        return FuzzyArray.of([each.number for each in self._in_order], self.problem.notation)

    @cached_property
    def radii(self) -> Numbers:
        """The radii, with the axes (variables, values of each)."""
        return np.array([each.radii for each in self._in_order])

    @property
    def _in_order(self) -> list[Printed]:
        return [self.by_variable.get(name, NOT_PRINTED) for name in self.problem.variables]

    @property
    def has_decimals(self) -> bool:
        """Whether some amount was printed with decimals."""
        return any(any(amount.radii) for amount in self.by_variable.values())

    @cached_property
    def to_rank(self) -> dict[str, Fuzzy]:
        """The fuzzy amounts of crisp variables. A ranking must make them crisp first."""
        fuzzy_variables = set(self.problem.fuzzy_variables)
        return {
            name: amount.number
            for name, amount in self.by_variable.items()
            if amount.is_fuzzy and name not in fuzzy_variables
        }

    @property
    def depends_on_the_ranking(self) -> bool:
        """Whether some amount must be ranked, in a variable or in the dummy."""
        in_dummy = (amount for amounts in self.dummy.values() for amount in amounts)
        return bool(self.to_rank) or any(amount.is_fuzzy for amount in in_dummy)
