"""The MODI method, or method of potentials, step by step as textbooks do it by hand.

It is only for a reader. The answer to a problem always comes from the certified simplex.

The *basic cells* of a plan for m rows and n columns are m + n - 1 cells that close no loop. Each
step finds the potentials and the reduced costs,

    u_i + v_j = c_ij   on each basic cell, with u_1 = 0,
    d_ij = c_ij - u_i - v_j   on each other cell.

If no d_ij is negative, the plan is optimal. Otherwise the cell with the least d_ij enters. It
closes one loop with the basic cells. The cells of that loop gain and lose the amount θ in turn, and
θ is the least amount on a cell that loses.
"""

from collections.abc import Collection, Mapping
from dataclasses import dataclass
from fractions import Fraction
from itertools import product
from typing import NamedTuple, TypeAlias

from fuzzyrank.analysis.balanced_table import Cell

Costs: TypeAlias = list[list[int]]  # (rows, columns): they are to be minimised
Amounts: TypeAlias = Mapping[Cell, Fraction]  # a cell that is left out is empty


class Shift(NamedTuple):
    """An amount that moves round a closed loop."""

    loop: list[Cell]  # the first cell gains, the second loses, and so on in turn
    theta: Fraction
    leaving: Cell  # the first cell of the table that the shift empties


@dataclass(frozen=True, kw_only=True)
class ModiTable:
    """One basic plan with its prices, and the step that follows it."""

    amounts: Amounts  # of the basic cells; one that is 0 is written ε
    u: list[int]  # (rows,)
    v: list[int]  # (columns,)
    reduced_costs: dict[Cell, int]  # of the other cells, row by row
    shift: Shift | None  # None if the plan is optimal
    by_bland: bool  # whether Bland's rule chose the cell that enters


@dataclass(frozen=True, kw_only=True)
class Modi:
    """The way from a first plan to an optimal one."""

    first_plan: Amounts
    repairs: list[Shift]  # these make the first plan basic; there are none if it is
    epsilons: list[Cell]  # the empty cells that complete the first basis
    tables: list[ModiTable]

    @property
    def steps(self) -> int:
        """The number of times that a cell entered the basis."""
        return len(self.tables) - 1


def improved(costs: Costs, first_plan: Amounts, tolerance: int = 0) -> Modi:
    """Return every step of MODI from a plan that meets the margins of a balanced table.

    Reduced costs that differ by no more than `tolerance` count as equal.
    """
    amounts, repairs = _without_loops(costs, first_plan)
    epsilons = _epsilons(costs, amounts)
    amounts |= dict.fromkeys(epsilons, Fraction(0))

    tables: list[ModiTable] = []
    seen: set[frozenset[Cell]] = set()
    by_bland = False
    while True:
        # A basis can repeat only if the steps go round in a circle, which Bland's rule never does.
        by_bland = by_bland or frozenset(amounts) in seen
        seen.add(frozenset(amounts))
        table = _priced(costs, amounts, tolerance, by_bland)
        tables.append(table)
        if table.shift is None:
            return Modi(first_plan=first_plan, repairs=repairs, epsilons=epsilons, tables=tables)
        amounts = _shifted(amounts, table.shift)
        del amounts[table.shift.leaving]  # any other cell that was emptied stays basic, with ε


def _priced(costs: Costs, amounts: Amounts, tolerance: int, by_bland: bool) -> ModiTable:
    """Return the table of one basic plan, with the step that improves it."""
    u, v = _potentials(costs, amounts)
    reduced_costs = {
        (i, j): costs[i][j] - u[i] - v[j] for i, j in _cells(costs) if (i, j) not in amounts
    }
    improving = [cell for cell, cost in reduced_costs.items() if cost < -tolerance]
    if improving and not by_bland:
        least = min(reduced_costs.values())
        improving = [cell for cell in improving if reduced_costs[cell] <= least + tolerance]
    shift = None
    if improving:
        shift = _shift_round(_closed_loop(improving[0], amounts), amounts)
    return ModiTable(
        amounts=amounts, u=u, v=v, reduced_costs=reduced_costs, shift=shift, by_bland=by_bland
    )


def _potentials(costs: Costs, basic_cells: Collection[Cell]) -> tuple[list[int], list[int]]:
    """Return u and v. Each basic cell gives one of its two potentials, once the other is known."""
    u = {0: 0}
    v: dict[int, int] = {}
    while len(u) + len(v) <= len(basic_cells):
        for i, j in basic_cells:
            if i in u and j not in v:
                v[j] = costs[i][j] - u[i]
            elif j in v and i not in u:
                u[i] = costs[i][j] - v[j]
    return [u[i] for i in sorted(u)], [v[j] for j in sorted(v)]


def _closed_loop(start: Cell, others: Collection[Cell]) -> list[Cell]:
    """Return the loop that a cell closes with others that close none, or [] if it closes none.

    The loop leaves the cell along its row, and then turns at each cell.
    """
    paths = [[start]]
    while paths:
        path = paths.pop()
        last = path[-1]
        goes_along_a_row = len(path) % 2 == 1
        if not goes_along_a_row and last[1] == start[1]:
            return path
        shared = 0 if goes_along_a_row else 1  # the index that the next cell has in common
        paths += [[*path, cell] for cell in others if cell != last and cell[shared] == last[shared]]
    return []


def _shift_round(loop: list[Cell], amounts: Amounts) -> Shift:
    """Return the greatest shift round a loop that leaves no amount negative."""
    theta, leaving = min((amounts[cell], cell) for cell in loop[1::2])
    return Shift(loop, theta, leaving)


def _shifted(amounts: Amounts, shift: Shift) -> dict[Cell, Fraction]:
    shifted = dict(amounts)
    for cell in shift.loop[::2]:
        shifted[cell] = shifted.get(cell, 0) + shift.theta
    for cell in shift.loop[1::2]:
        shifted[cell] -= shift.theta
    return shifted


def _without_loops(costs: Costs, plan: Amounts) -> tuple[dict[Cell, Fraction], list[Shift]]:
    """Return a plan that costs no more and whose cells close no loop, and the shifts to it."""
    kept: dict[Cell, Fraction] = {}  # the cells that were looked at so far
    repairs = []
    for cell in sorted(plan):
        loop = _closed_loop(cell, kept)
        kept[cell] = plan[cell]
        if not loop:
            continue
        of_gaining = sum(costs[i][j] for i, j in loop[::2])
        of_losing = sum(costs[i][j] for i, j in loop[1::2])
        if of_gaining > of_losing:  # the other way round is the cheaper one
            loop = [*loop[1:], loop[0]]
        shift = _shift_round(loop, kept)
        repairs.append(shift)
        kept = {each: amount for each, amount in _shifted(kept, shift).items() if amount}
    return kept, repairs


def _epsilons(costs: Costs, filled: Collection[Cell]) -> list[Cell]:
    """Return the cheapest empty cells that close no loop, and make the filled cells a basis."""
    basis = list(filled)
    size = len(costs) + len(costs[0]) - 1
    by_cost = sorted((costs[i][j], (i, j)) for i, j in _cells(costs) if (i, j) not in filled)
    for _, cell in by_cost:
        if len(basis) < size and not _closed_loop(cell, basis):
            basis.append(cell)
    return basis[len(filled) :]


def _cells(costs: Costs) -> list[Cell]:
    """Return all the cells of a table, row by row."""
    return list(product(range(len(costs)), range(len(costs[0]))))
