"""The result tables: the name and the type of each column, and a plain form for their cells.

The CSV files, the DataFrames and the figures are all made from these. The columns are part of the
public interface, so a new one goes at the end of its table. docs/results.md says what each one
means.
"""

from __future__ import annotations

from collections.abc import Callable, Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass
from enum import Enum, auto
from typing import TYPE_CHECKING, Any, TypeAlias

from fuzzyrank.arrays import NO_INDEX
from fuzzyrank.fuzzy.trapezoid import NOTATIONS
from fuzzyrank.measures import SIMULATION_KEYS
from fuzzyrank.status import STATUSES

if TYPE_CHECKING:
    import pandas as pd


class ColumnType(Enum):
    """What a column holds. This decides how pandas reads it."""

    TEXT = auto()  # the user's, whatever it looks like: a problem may be called 007 or NA
    WORD = auto()  # one of our own, such as a status
    NUMBER = auto()
    COUNT = auto()
    LABEL = auto()  # a whole number that names a basis or a solution, where there is one
    FLAG = auto()  # true, false or empty
    TRUTH = auto()  # true or false


TEXT, WORD, NUMBER, COUNT, LABEL, FLAG, TRUTH = ColumnType
Columns: TypeAlias = dict[str, ColumnType]  # by name, in the order of the file


def _all(kind: ColumnType, *names: str) -> Columns:
    """Return columns of these names, all of one type."""
    return dict.fromkeys(names, kind)


METHOD_VERDICTS = ("optimal", "suboptimal", "infeasible", "unsupported", "error")
OBJECTIVE = NOTATIONS["spreads"]
OF_AN_OBJECTIVE = ("rank", "best", "worst", "satisfaction")  # if there are several
_OBJECTIVE = _all(NUMBER, *OBJECTIVE)
_CHANGE = _all(TEXT, "entered", "left", "flipped")
_REGRET = _all(NUMBER, "mean_relative_regret", "worst_relative_regret")
_LEFT_OUT = {"left_out": COUNT, "zero_optimum": COUNT, "worst_zero_optimum_regret": NUMBER}
_OTHER_ROWS = {"shifted": COUNT, "worst_violation": NUMBER, "violated": COUNT}
_OF_AN_ATLAS = {"can_matter": FLAG, "atlas_complete": FLAG, "breakpoints": COUNT, "regions": COUNT}

COLUMNS: dict[str, Columns] = {
    "solutions": {
        "problem": TEXT, "ranking": TEXT, "status": WORD, "rank": NUMBER, **_OBJECTIVE,
        "basis": LABEL, "message": TEXT, "level": NUMBER, "violation": NUMBER,
        **_all(NUMBER, "worst_case_regret", "relative_worst_case_regret"), "solution": LABEL,
    },
    "bases": {
        "problem": TEXT, "basis": LABEL, "variable": TEXT, "value": NUMBER, "basic": TRUTH,
        "kind": WORD, "owner": TEXT,
    },
    "changes": {
        "problem": TEXT, "ranking": TEXT, "baseline": TEXT, "verdict": TEXT, "regret": NUMBER,
        "relative_regret": NUMBER, "basis_changed": FLAG, **_CHANGE, "level": NUMBER,
        "violation": NUMBER, "moved": NUMBER,
    },
    "basis_changes": {"problem": TEXT, "baseline_basis": TEXT},  # and one TEXT for each ranking
    "agreement": {
        "ranking": TEXT, "other": TEXT,
        **_all(COUNT, "problems", "same", "tie", "different", "status", "failed", "compared"),
        "changed": COUNT, **_REGRET, **_LEFT_OUT, **_OTHER_ROWS,
    },
    "summary": {
        "ranking": TEXT, "baseline": TEXT, "kind": WORD, **_all(NUMBER, "w1", "w2", "w3", "w4"),
        "equivalent_to": TEXT, **_all(COUNT, "problems", *map(str, STATUSES), "compared"),
        "changed": COUNT, **_all(NUMBER, "share_changed", "share_low", "share_high"),
        "tie": COUNT, "degenerate": COUNT, "mean_regret": NUMBER, "worst_regret": NUMBER,
        **_REGRET, "worst_problem": TEXT, **_LEFT_OUT, "worst_zero_optimum_problem": TEXT,
        "unlimited_regret": COUNT, **_OTHER_ROWS, "plans_changed": COUNT,
        **_all(NUMBER, "plan_share", "plan_share_low", "plan_share_high", "worst_moved"),
        "compromises": COUNT, "worst_score_regret": NUMBER, "worst_score_problem": TEXT,
    },
    "problems": {
        "problem": TEXT, "source": TEXT, "sense": WORD, "rows": COUNT, "columns": COUNT,
        "generator": TEXT, **_all(COUNT, "generator_rows", "generator_columns", "seed", "instance"),
        "costs": TEXT, "core": NUMBER, "spread": NUMBER, "fuzzify_seed": COUNT,
        "fuzzy_costs": COUNT, "skewed_costs": COUNT, "engine": WORD, "distinct_answers": COUNT,
        "distinct_bases": COUNT, "decision_changed": FLAG, "worst_relative_regret": NUMBER,
        "message": TEXT, **_OF_AN_ATLAS, **_all(NUMBER, "worst_regret", "rhs", "matrix", "level"),
        "row_ranking": TEXT, "fuzzy_rows": COUNT, "fuzzy_variables": COUNT,
        "worst_violation": NUMBER, "plan_changed": FLAG, "rows_vary": FLAG, "notation": WORD,
        "integer_variables": COUNT,
    },
    "objectives": {
        **_all(TEXT, "problem", "ranking", "objective"), "sense": WORD, "weight": NUMBER,
        **_OBJECTIVE, **_all(NUMBER, *OF_AN_OBJECTIVE), "missed": FLAG, "corners": TEXT,
        "degrees": TEXT,
    },
    "simulation": {"problem": TEXT, "ranking": TEXT, **_all(NUMBER, *SIMULATION_KEYS)},
    "methods": {
        "problem": TEXT, "ranking": TEXT, "method": TEXT, "verdict": WORD,
        **_all(NUMBER, "ranked_total", "regret", "relative_regret", "violation"), "message": TEXT,
    },
    "method_summary": {
        "ranking": TEXT, "method": TEXT, **_all(COUNT, "problems", *METHOD_VERDICTS, "compared"),
        **_all(NUMBER, "share_optimal", "share_low", "share_high"), "regrets": COUNT, **_REGRET,
        "worst_problem": TEXT, "paired": COUNT,
        **_all(NUMBER, "paired_method_regret", "paired_ranking_regret"),
    },
    "measures": {**_all(TEXT, "problem", "ranking", "method", "measure"), "value": NUMBER},
    "standings": {
        "measure": TEXT, "place": COUNT, "ranking": TEXT, "problems": COUNT,
        **_all(NUMBER, "mean", "behind", "behind_low", "behind_high"), "best": TRUTH,
    },
}  # fmt: skip

# Only a run with other numbers than trapezoids has these.
SHAPE_COLUMNS: dict[str, Columns] = {
    "solutions": {"corners": TEXT, "degrees": TEXT},
    "problems": {"shape": WORD, "corner_count": COUNT, "levels": TEXT},
}

# These are newer than the columns for shapes, so they follow those.
_LAST_COLUMNS: dict[str, Columns] = {
    "solutions": {"ranked_total": NUMBER},
    "problems": {
        "generator_parameters": TEXT,
        **_all(COUNT, "fuzzy_right_sides", "fuzzy_coefficients", "fuzzy_tolerances"),
        "unscaled": FLAG,
        "feasibility": TEXT,
        "feasibility_parameter": NUMBER,
        "objectives": COUNT,
        "compromise": TEXT,
        "widen": NUMBER,
    },
}

# In a result folder, each of these tables has the column `problem` first.
ATLAS_COLUMNS: dict[str, Columns] = {
    "breakpoints": {"position": NUMBER, "exact": TEXT, "before": TEXT, "after": TEXT, **_CHANGE},
    "intervals": {
        "start": NUMBER, "end": NUMBER, "includes_start": TRUTH, "includes_end": TRUTH,
        "status": WORD, "solution": LABEL, **_OBJECTIVE, **_CHANGE, "rankings": TEXT, "x": TEXT,
    },
    "regions": {
        "solution": LABEL, "share": NUMBER, **_OBJECTIVE, "worst_regret": NUMBER, "witness": TEXT,
        "x": TEXT,
    },
    "cuts": {"status": WORD, **_all(NUMBER, *NOTATIONS["corners"])},
}  # fmt: skip
_ATLAS_TABLES = {None: (), "line": ("breakpoints", "intervals"), "regions": tuple(ATLAS_COLUMNS)}


def columns_for(
    atlas: str | None, left_out: Collection[str] = (), shapes: bool = True
) -> dict[str, Columns]:
    """Return the columns of each table that a run with these options writes.

    `atlas` is None, "line" or "regions". `left_out` names the tables that the run has nothing for.
    `shapes` says whether any number is no trapezoid.
    """
    tables = {name: columns for name, columns in COLUMNS.items() if name not in left_out}
    if not atlas:
        columns = tables["problems"].items()
        tables["problems"] = {name: kind for name, kind in columns if name not in _OF_AN_ATLAS}
    if shapes:
        for name, more_columns in SHAPE_COLUMNS.items():
            tables[name] = tables[name] | more_columns
    for name, more_columns in _LAST_COLUMNS.items():
        tables[name] = tables[name] | more_columns
    for name in _ATLAS_TABLES[atlas]:
        tables[name] = {"problem": TEXT, **ATLAS_COLUMNS[name]}
    if "regions" in tables:  # an atlas alone has no baseline to count a change from
        tables["regions"] |= _CHANGE
    return tables


def dtypes(columns: Columns, by_type: Mapping[ColumnType, str]) -> dict[str, str]:
    """Return the dtype of each column whose type is listed. pandas infers those of the others."""
    return {name: by_type[kind] for name, kind in columns.items() if kind in by_type}


@dataclass(frozen=True)
class Repeated:
    """A column whose cells repeat a few values. Each value is then formatted only once."""

    values: Sequence[Any]
    index: Sequence[int]  # for each cell, a position in `values`, or NO_INDEX
    missing: Any = None  # the cell that NO_INDEX stands for


Cells: TypeAlias = Sequence[Any] | Repeated
Table: TypeAlias = Mapping[str, Cells]  # the cells of each column, by its name


def cells(column: Cells, convert: Callable[[Any], Any] = lambda value: value) -> list[Any]:
    """Return the cells of a column as a list, each passed through `convert`."""
    if not isinstance(column, Repeated):
        return list(map(convert, column))
    converted = dict(enumerate(map(convert, column.values)))
    converted[NO_INDEX] = convert(column.missing)
    return [converted[position] for position in column.index]


def all_equal(value: Any, rows: int) -> Repeated:
    """Return a column that has the same value in each of its rows."""
    return Repeated([value], [0] * rows)


def from_rows(rows: Sequence[Mapping[str, Any]], columns: Iterable[str]) -> Table:
    """Return the table of these rows and columns. A cell that a row lacks is None."""
    return {name: [row.get(name) for row in rows] for name in columns}


def as_rows(table: Table) -> list[dict[str, Any]]:
    """Return the rows of a table, each as a dict by column name."""
    rows = zip(*map(cells, table.values()), strict=True)
    return [dict(zip(table, row, strict=True)) for row in rows]


def as_frame(table: Table, columns: Columns) -> pd.DataFrame:
    """Return a table as a DataFrame, with the dtypes that its columns are declared to have."""
    import pandas as pd

    frame = pd.DataFrame(as_rows(table), columns=list(table))
    present = {name: columns[name] for name in table}
    return frame.astype(dtypes(present, {NUMBER: "float64", LABEL: "Int64"}))
