"""The figures of a run's summary as JSON, for `run --json`. The keys are public."""

from collections.abc import Sequence
from typing import Any

from fuzzyrank.api.json_values import json_number
from fuzzyrank.report.faults import failures
from fuzzyrank.report.findings import findings, headline
from fuzzyrank.report.run_notes import caveats
from fuzzyrank.report.run_summary import RunSummary
from fuzzyrank.results.columns import COLUMNS, COUNT, NUMBER, TRUTH, ColumnType

# Each key that holds the rows of a table, with the name of that table.
_TABLES = {"rankings": "summary", "methods": "method_summary", "standings": "standings"}


def run_json(summary: RunSummary, ok: bool, warnings: Sequence[str]) -> dict[str, Any]:
    """Return the JSON of a run. `ok` says whether it exits with 0."""
    run = summary.run
    return {
        "ok": ok,
        "name": run["experiment"]["name"],
        "folder": str(summary.results.folder),
        "baseline": summary.baseline,
        "problems": run["problems"]
        | {
            "plan_changed": summary.counts["plan_changed", "true"],
            "decision_changed": summary.counts["decision_changed", "true"],
            "not_compared": summary.counts["plan_changed", ""],
        },
        "expectations": [claim | {"met": not claim["unmet"]} for claim in run["expectations"]],
        **{key: table_values(summary, table) for key, table in _TABLES.items()},
        "headline": headline(summary),
        "findings": findings(summary),
        "notes": caveats(summary),
        "errors": [point for fault in failures(summary) for point in fault.points],
        "warnings": list(warnings),
    }


def table_values(summary: RunSummary, table: str) -> list[dict[str, Any]]:
    """Return the rows of a result table, or none if the run lacks that table."""
    if not summary.results.has(table):
        return []
    types = COLUMNS[table]
    rows = summary.results.rows(table)
    return [{name: _value(cell, types[name]) for name, cell in row.items()} for row in rows]


def _value(cell: str, kind: ColumnType) -> Any:
    """Return the value that a cell of a CSV file stands for. An empty cell is None."""
    if not cell:
        return None
    if kind is COUNT:
        return int(cell)
    if kind is NUMBER:
        return json_number(float(cell))
    return cell == "true" if kind is TRUTH else cell
