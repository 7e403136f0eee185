"""Numbers as a paper prints them: one with decimals stands for all that round to it."""

from collections.abc import Mapping
from dataclasses import dataclass
from fractions import Fraction
from typing import NamedTuple, Self, TypeAlias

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


NOT_PRINTED = Printed(Trapezoid.from_corners(0), (Fraction(0),) * TRAPEZOID.size)


@dataclass(frozen=True, eq=False)
class PrintedPlan:
    """A printed amount for each variable of a problem."""

    amounts: FuzzyArray  # (variables,)
    radii: Numbers  # (variables, values of each)

    @classmethod
    def of(cls, problem: Problem, amounts: Mapping[str, Printed]) -> Self:
        """Return the plan that has these amounts. A variable that is left out is exactly 0."""
        in_order = [amounts.get(name, NOT_PRINTED) for name in problem.variables]
        numbers = FuzzyArray.of([each.number for each in in_order], problem.notation)
        return cls(numbers, np.array([each.radii for each in in_order]))
