"""The cells of basis_changes.csv, which shows how each ranking changes the optimal basis.

The table has a row for each problem, and a column for each ranking:

    problem   baseline_basis   core-midpoint   support-midpoint
    farm      hops; wheat      same            in: barley, slack(labour); out: hops, wheat
"""

from collections.abc import Sequence
from typing import NamedTuple

from fuzzyrank.analysis.plan import Change
from fuzzyrank.arrays import NO_INDEX
from fuzzyrank.errors import counted
from fuzzyrank.results.columns import COLUMNS, cells
from fuzzyrank.results.problem_result import ProblemResult
from fuzzyrank.status import VERDICT_CODE, VERDICTS, Verdict

MOST_NAMES = 30  # a cell that would have more names gives counts
MARKS = ("in", "out", "bound")  # the word for each field of a `Change`

_VERDICT_TEXT = list(map(str, VERDICTS))
_DIFFERENT = VERDICT_CODE[Verdict.DIFFERENT]


class BasisRow(NamedTuple):
    """One row of the table."""

    baseline_basis: str
    cells: dict[str, str]  # by the label of each ranking other than the baseline


def ranking_title(label: str) -> str:
    """Return the title of a ranking's column: its label, unless a column of ours has that title."""
    return f"{label} (ranking)" if label in COLUMNS["basis_changes"] else label


def basis_text(names: Sequence[str]) -> str:
    """Return the cell that lists the basic variables."""
    return counted(len(names), "variable") if len(names) > MOST_NAMES else "; ".join(names)


def change_text(change: Change) -> str:
    """Return a change of basis as in "in: x10, x12; out: x4, x5", or "" if nothing changed."""
    is_long = sum(map(len, change)) > MOST_NAMES
    parts = []
    for mark, names in zip(MARKS, change, strict=True):
        if names:
            listed = counted(len(names), "variable") if is_long else ", ".join(names)
            parts.append(f"{mark}: {listed}")
    return "; ".join(parts)


def ranking_cell(verdict: str, change: Change) -> str:
    """Return the cell of a ranking: its verdict, or for `different`, the change itself."""
    if verdict != Verdict.DIFFERENT:
        return verdict
    # No name changes if a free variable is basic in both plans, but with opposite signs.
    return change_text(change) or verdict


def verdict_in(cell: str) -> str:
    """Return the verdict that a ranking's cell stands for."""
    return cell if cell in _VERDICT_TEXT else Verdict.DIFFERENT.value


def stored_change(entered: str, left: str, flipped: str) -> Change:
    """Return the change that three cells of changes.csv describe."""
    return Change(*(tuple(cell.split("; ")) if cell else () for cell in (entered, left, flipped)))


def row_of(result: ProblemResult, baseline: int) -> list[str]:
    """Return the cells of one problem: the baseline's basis, and then each other ranking's cell."""
    plan_of = result.decisions.plan_of.tolist()
    verdicts = result.decisions.verdicts[:, baseline].tolist()

    # Hundreds of rankings may share one plan, so each plan's change becomes text only once.
    if_different = [ranking_cell(Verdict.DIFFERENT.value, Change(*each)) for each in result.changes]
    of_rankings = [
        if_different[plan] if verdict == _DIFFERENT else _VERDICT_TEXT[verdict]
        for verdict, plan in zip(verdicts, plan_of, strict=True)
    ]
    del of_rankings[baseline]
    return [basis_text(_basic_variables(result, plan_of[baseline])), *of_rankings]


def _basic_variables(result: ProblemResult, plan: int) -> list[str]:
    """Return the basic variables of the plan at this position. NO_INDEX has none."""
    if plan == NO_INDEX:
        return []
    bases = result.tables["bases"]
    rows = zip(*(cells(bases[column]) for column in ("basis", "variable", "basic")), strict=True)
    return [name for number, name, is_basic in rows if number == plan + 1 and is_basic]
