"""The dummy row and the dummy column, which papers add to the plan of an unbalanced table."""

import re
from collections.abc import Iterable, Mapping, Sequence
from fractions import Fraction
from typing import NamedTuple

import numpy as np

from fuzzyrank.errors import InputError, warn
from fuzzyrank.fuzzy.arithmetic import Number, in_arithmetic
from fuzzyrank.model.printed import NOT_PRINTED, Printed
from fuzzyrank.model.problem import Problem, table_of


class DummyCell(NamedTuple):
    """A cell outside the problem's own table. Its row and its column count from 0."""

    row: int
    column: int
    is_named: bool  # if not, only its position in a matrix says that it is a dummy's


class TableSide(NamedTuple):
    """The sources or the destinations of a table, and how many dummies may follow them."""

    names: Sequence[str]
    dummies: int

    @property
    def most(self) -> int:
        """The number of rows or columns that a plan may have on this side."""
        return len(self.names) + self.dummies

    def position(self, name: str) -> int | None:
        """Return the position of a name or of a dummy, or None if the name is unknown.

        A dummy is called "dummy", or its name continues a series, as D4 does after D1, D2 and D3.
        """
        count = len(self.names)
        if name in self.names:
            return self.names.index(name)
        word = re.fullmatch(r"(?i)(?:.*\W)?dummy(?:[ _]?([1-9])\b)?.*", name)
        if word:
            return count + int(word[1] or 1) - 1
        stem = name.rstrip("0123456789")
        series = [f"{stem}{k + 1}" for k in range(self.most)]
        is_next = name in series and list(self.names) == series[:count]
        return series.index(name) if is_next else None


def sides_of(problem: Problem) -> tuple[TableSide, TableSide]:
    """Return the sources and the destinations of a problem that is a table."""
    routes = table_of(problem)
    assert routes is not None
    if len(problem.terms):  # either side may be the smaller one, and some papers add both
        rows = columns = int(not problem.fuzzy_variables)
    else:
        limits = in_arithmetic(problem.row_upper, exact=True)
        surplus = limits[routes.supply_rows].sum() - limits[routes.demand_rows].sum()
        # An assignment is made square, which takes a dummy for each row or column that is missing.
        count = int(abs(surplus)) if routes.is_a_choice else 1
        rows = count if surplus < 0 else 0
        columns = count if surplus > 0 else 0
    return TableSide(routes.sources, rows), TableSide(routes.destinations, columns)


def amounts_by_margin(
    cells: Mapping[DummyCell, Printed], amounts: Mapping[str, Printed], problem: Problem
) -> dict[int, list[Printed]]:
    """Return the amounts for `PrintedPlan.dummy`. A cell of the dummy that is left out is 0."""
    routes = table_of(problem)
    if routes is None or not cells:
        return {}
    height, width = routes.shape
    in_column: dict[int, list[Printed]] = {i: [] for i in range(height)}
    in_row: dict[int, list[Printed]] = {height + j: [] for j in range(width)}
    for (i, j, _), amount in cells.items():
        if i < height:
            in_column[i].append(amount)
        elif j < width:
            in_row[height + j].append(amount)
        elif any(amount.number.corners):
            warn("the plan's amount from the dummy row to the dummy column is left out")

    if problem.fuzzy_variables:
        if any(any(amount.number.corners) for amount in cells.values()):
            raise InputError(
                "with fuzzy variables nothing is left over for a dummy; remove it from the plan, "
                "or add it to the problem's table"
            )
        return {}
    if not any(cell.is_named for cell in cells):
        _require_no_margins(in_column, amounts, problem, "column", "supply")
        _require_no_margins(in_row, amounts, problem, "row", "demand")
    sides = [side for side in (in_column, in_row) if any(side.values())]
    return {row: listed for side in sides for row, listed in side.items()}


def _require_no_margins(
    side: Mapping[int, Sequence[Printed]],
    amounts: Mapping[str, Printed],
    problem: Problem,
    line: str,
    margin: str,
) -> None:
    """Refuse a last row or column without a name, if it may hold the margins and be no dummy."""
    routes = table_of(problem)
    assert routes is not None
    given = [_middle(listed) for listed in side.values()]
    shipped = [_middle([amounts.get(name, NOT_PRINTED)]) for name in problem.variables]
    if not (any(given) and any(shipped)):
        return
    margins = routes.margins(problem.row_upper, problem.terms)
    likely = [[_middle([Printed(margins[row], ())]) for row in side]]
    if len(problem.terms):  # a paper prints ranked margins, and a plan uses most of them in full
        totals = routes.shipped(np.array(shipped))
        likely.append([totals[row] for row in side])
    if given in likely:
        raise InputError(
            f"the plan's last {line} may be the {margin} and not a dummy; remove that {line}, or "
            f"name the rows and columns, and call it '{margin}' or 'dummy'"
        )


def _middle(amounts: Iterable[Printed]) -> Number:
    """Return the sum of the middles of some numbers. That is enough to recognise a margin."""
    return sum((sum(each.number.core) / 2 for each in amounts), Fraction(0))
