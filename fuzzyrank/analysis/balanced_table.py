"""A crisp transportation table in the form that textbooks compute with.

It is balanced by a dummy, its costs are to be minimised, and a forbidden route costs M. The methods
that build a first plan work on it, and so does MODI.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction
from typing import Self, TypeAlias

from fuzzyrank.fuzzy.arithmetic import as_python_integers

Cell: TypeAlias = tuple[int, int]  # a row and a column


@dataclass(frozen=True, kw_only=True)
class BalancedTable:
    """The costs and the margins, scaled to whole numbers. Those are much quicker than fractions."""

    costs: list[list[int]]  # (rows, columns): a profit is negated
    supply: list[int]  # (rows,)
    demand: list[int]  # (columns,)
    unit: int  # the margins were multiplied by this
    big_m: int

    @classmethod
    def of(
        cls,
        costs: Sequence[Sequence[int | None]],
        supply: Sequence[Fraction],
        demand: Sequence[Fraction],
        sense: str,
    ) -> Self:
        """Return the balanced form of a table with whole costs, in which None forbids a route."""
        # No rule compares sums of more costs than the table has rows and columns. So with this M,
        # two sums are always in the order of their multiples of M first, as if M were a symbol.
        largest = max(abs(cost or 0) for row in costs for cost in row)
        big_m = 4 * (len(supply) + len(demand) + 1) * largest + 1
        sign = -1 if sense == "max" else 1
        to_minimise = [[big_m if cost is None else sign * cost for cost in row] for row in costs]

        margins, unit = as_python_integers([*supply, *demand])
        whole_supply = margins[: len(supply)]
        whole_demand = margins[len(supply) :]

        # A dummy comes last, and costs 0.
        surplus = sum(whole_supply) - sum(whole_demand)
        if surplus > 0:
            whole_demand.append(surplus)
            to_minimise = [[*row, 0] for row in to_minimise]
        elif surplus < 0:
            whole_supply.append(-surplus)
            to_minimise.append([0] * len(demand))
        return cls(
            costs=to_minimise, supply=whole_supply, demand=whole_demand, unit=unit, big_m=big_m
        )

    def split(self, value: int) -> tuple[int, int]:
        """Return a sum of costs as its multiple of M, and the rest."""
        multiple = round(Fraction(value, self.big_m))
        return multiple, value - multiple * self.big_m
