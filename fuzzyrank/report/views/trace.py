"""The output of `solve --trace`.

A linear program is shown as fuzzy tableaux, in the layout of Nasseri et al. A transportation table
is shown in the layout of the MODI method, with its potentials u and v.
"""

import math
from collections.abc import Iterator, Sequence

from fuzzyrank.analysis.fuzzy_tableau import FuzzyTableau
from fuzzyrank.api.solution import Solution
from fuzzyrank.arrays import Numbers
from fuzzyrank.fuzzy.arithmetic import Number, as_float
from fuzzyrank.fuzzy.number import Fuzzy
from fuzzyrank.fuzzy.style import Style, is_nonzero
from fuzzyrank.fuzzy.tolerances import CERTIFIED
from fuzzyrank.model.problem import Problem, table_of
from fuzzyrank.model.routes import Routes
from fuzzyrank.report.document import Block, Cell, Marked, Symbol, Table

Z = Symbol("z~", "z̃", r"$\tilde z$")
RANK = Symbol("rank", "ℜ", r"$\Re$")
ZERO = Symbol("0~", "0̃", r"$\tilde 0$")


def trace_view(solution: Solution, style: Style) -> Iterator[Block]:
    """Yield each tableau of a traced solve under one ranking, after a line that names its pivot."""
    tableaux = solution.tableaux
    status = solution.status
    routes = plain_table(solution.problem)
    if routes:
        yield from _steps_of_a_table(routes, solution.problem.upper, tableaux, status, style)
        return
    for number, tableau in enumerate(tableaux, start=1):
        stage = "" if tableau.stage == "phase two" else f" ({tableau.stage})"
        yield f"Tableau {number}{stage}: {_move(tableau, status)}.{_off_zero(tableau, style)}"
        yield _table(tableau)
    if any(map(_ranks_mislead, tableaux)):
        yield (
            "The ranking is not linear, so the rank of a fuzzy reduced cost is not the reduced "
            "cost of the ranks. The latter is the price row, and it chooses the column."
        )


def plain_table(problem: Problem) -> Routes | None:
    """Return the routes of a problem that MODI's layout can show, or else None.

    Its margins must be its only constraints, and each route must be one column.
    """
    routes = table_of(problem)
    if not routes or len(problem.rows) > sum(routes.shape):
        return None
    return None if problem.fuzzy_variables or (problem.lower < 0).any() else routes


def _steps_of_a_table(
    routes: Routes, upper: Numbers, tableaux: Sequence[FuzzyTableau], status: str, style: Style
) -> Iterator[Block]:
    for number, tableau in enumerate(tableaux, start=1):
        stage = {"phase one": " (finding a first plan)", "tie-break": " (tie-break)"}
        rank = ""
        if tableau.objective_rank is not None:
            rank = f", of rank {style.text(tableau.objective_rank)}"
        yield [
            f"Step {number}{stage.get(tableau.stage, '')}: {_move(tableau, status)}.",
            f"The total is {style.text(tableau.objective)}{rank}.",
        ]
        yield _with_potentials(routes, upper, tableau)
    if tableaux:
        yield (
            "On each basic route, u + v is the rank of the cost. The reduced cost of another route "
            "is that rank less u + v. A slack is what a margin has left."
        )


def _with_potentials(routes: Routes, upper: Numbers, tableau: FuzzyTableau) -> Table:
    """Return one step of MODI: the amount and the reduced cost of each route, with u and v."""
    height, width = routes.shape
    count = len(upper)
    amounts: list[Cell] = [None] * count
    reduced: list[Cell] = [None] * count
    for j in range(count):
        if j in tableau.basis or tableau.x[j]:
            amounts[j] = tableau.x[j]
        if not upper[j]:
            amounts[j] = "-"
        elif j not in tableau.basis:
            reduced[j] = Marked(-tableau.prices[j]) if j == tableau.entering else -tableau.prices[j]
    slacks = tableau.x[count:].tolist()
    potentials = tableau.potentials
    rows: list[list[Cell]] = []
    for i, source in enumerate(routes.sources):
        cells = slice(i * width, (i + 1) * width)
        rows.append([source, "amount", *amounts[cells], potentials[i], slacks[i]])
        rows.append([None, "reduced cost", *reduced[cells], None, None])
    rows.append(["v", None, *potentials[height:], None, None])
    header = ["", "", *routes.destinations, "u", "slack"]
    if any(slacks):
        rows.append(["slack", None, *slacks[height:], None, None])
    else:
        header = header[:-1]
        rows = [row[:-1] for row in rows]
    return Table(header, rows, "llr", (2 * height,))


def _move(tableau: FuzzyTableau, status: str) -> str:
    """Return the step that follows a tableau in words. After the last one, return the status."""
    if tableau.entering is None:
        return status
    entering = tableau.columns[tableau.entering]
    if tableau.row is not None:
        return f"{entering} enters, {tableau.columns[tableau.basis[tableau.row]]} leaves"
    return f"{entering} moves to its other bound" if tableau.flips else f"nothing stops {entering}"


def _off_zero(tableau: FuzzyTableau, style: Style) -> str:
    """Return a sentence that names the nonbasic variables that are not 0, or else ""."""
    values = [
        f"{name} = {style.text(value)}"
        for j, (name, value) in enumerate(zip(tableau.columns, tableau.x.tolist(), strict=True))
        if value and j not in tableau.basis
    ]
    return f" Nonbasic at a bound: {', '.join(values)}." if values else ""


def _ranks_mislead(tableau: FuzzyTableau) -> bool:
    """Return whether the rank of some fuzzy reduced cost is not the price that chose the pivot.

    That can happen only under a ranking that is not linear.
    """
    columns = zip(tableau.ranks, tableau.prices, tableau.reduced_costs, strict=True)
    for j, (rank, price, reduced_cost) in enumerate(columns):
        if j in tableau.basis:
            continue
        tolerance = CERTIFIED * max(abs(as_float(value)) for value in reduced_cost)
        if rank is None or not math.isclose(as_float(rank), as_float(price), abs_tol=tolerance):
            return True
    return False


def _table(tableau: FuzzyTableau) -> Table:
    """Return a tableau: the row of z̃, the row of its ranks, and a row for each basic variable."""

    def fuzzy(a: Fuzzy) -> Cell:
        return a if is_nonzero(a) else ZERO

    def nonbasic(values: Sequence[Number | None]) -> list[Cell]:
        return [None if j in tableau.basis else value for j, value in enumerate(values)]

    rows: list[list[Cell]] = [
        [Z, *map(fuzzy, tableau.reduced_costs), fuzzy(tableau.objective)],
        [RANK, *nonbasic(tableau.ranks), tableau.objective_rank],
    ]
    if _ranks_mislead(tableau):
        rows.append(["price", *nonbasic(tableau.prices), None])
    if tableau.stage != "phase two":
        rows.append([tableau.stage, *nonbasic(tableau.stage_prices), None])
    rule = len(rows)
    for j, entries in zip(tableau.basis, tableau.body.tolist(), strict=True):
        rows.append([tableau.columns[j], *entries, (tableau.fuzzy_x or tableau.x)[j]])
        if tableau.fuzzy_x:
            rows[-1].append(tableau.x[j])
    if tableau.row is not None and tableau.entering is not None:
        pivot_row = rows[rule + tableau.row]
        pivot_row[1 + tableau.entering] = Marked(pivot_row[1 + tableau.entering])
    header = ["basis", *tableau.columns, "right side"]
    if tableau.fuzzy_x:
        header.append("ranked")
    rows = [row + [None] * (len(header) - len(row)) for row in rows]
    return Table(header, rows, "lr", (rule,) if tableau.basis else (), is_exact=True)
