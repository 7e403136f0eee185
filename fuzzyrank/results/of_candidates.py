"""The rows of methods.csv and of measures.csv for one problem. `compare` shows the same rows.

The candidates of a comparison come method by method, with those of the simplex first. These tables
go ranking by ranking instead, as all the others do.
"""

import math
from collections.abc import Collection, Mapping, Sequence
from itertools import product

from fuzzyrank.analysis.comparison_record import ComparisonRecord
from fuzzyrank.analysis.regret import ranked_total
from fuzzyrank.fuzzy.arithmetic import as_float
from fuzzyrank.plugin.entry import SIMPLEX
from fuzzyrank.results.columns import COLUMNS, Table, from_rows
from fuzzyrank.status import Status

_METHOD_COLUMNS = [name for name in COLUMNS["methods"] if name != "problem"]


def _by_ranking_then_method(rankings: int, methods: int) -> list[int]:
    """Return the positions of so many methods' candidates, in the order of the tables."""
    return [method * rankings + k for k, method in product(range(rankings), range(methods))]


def method_positions(record: ComparisonRecord) -> list[int]:
    """Return the position among a comparison's candidates of each row of `method_table`."""
    rankings = len(record.crisp.ranking_set.rankings)
    positions = _by_ranking_then_method(rankings, len(record.by_methods) // rankings)
    return [rankings + position for position in positions]


def method_table(record: ComparisonRecord) -> Table:
    """Return the rows of methods.csv."""
    labels = record.crisp.ranking_set.labels
    rows = []
    for position in method_positions(record):
        judgement = record.by_methods[position - len(labels)]
        candidate = judgement.candidate
        total = None
        if candidate.plan:
            total = ranked_total(record.crisp, candidate.ranking, candidate.plan)
        rows.append(
            {
                "ranking": labels[candidate.ranking],
                "method": candidate.method,
                "verdict": judgement.verdict,
                "ranked_total": math.nan if total is None else as_float(total),
                "regret": judgement.regret,
                "relative_regret": judgement.relative_regret,
                "violation": judgement.violation,
                "message": judgement.message,
            }
        )
    return from_rows(rows, _METHOD_COLUMNS)


def failed_method_table(rankings: Sequence[str], methods: Sequence[str], message: str) -> Table:
    """Return the rows of methods.csv for a problem that could not be solved at all."""
    rows = [
        {"ranking": ranking, "method": method, "verdict": Status.ERROR.value, "message": message}
        for ranking, method in product(rankings, methods)
    ]
    return from_rows(rows, _METHOD_COLUMNS)


def measure_table(
    rankings: Sequence[str],
    methods: Sequence[str],
    measures: Sequence[str],
    values: Mapping[str, Sequence[float]],
) -> Table:
    """Return the rows of measures.csv, given the `values` of `Measurements`."""
    makers = [SIMPLEX, *methods]
    positions = _by_ranking_then_method(len(rankings), len(makers))
    rows = []
    for (ranking, method), position in zip(product(rankings, makers), positions, strict=True):
        for measure in measures:
            value = values[measure][position] if measure in values else math.nan
            rows.append({"ranking": ranking, "method": method, "measure": measure, "value": value})
    return from_rows(rows, ("ranking", "method", "measure", "value"))


def column_name(measure: str, taken: Collection[str]) -> str:
    """Return the title of a measure's column: its label, unless a column of ours has that title."""
    return f"{measure} (measure)" if measure in taken else measure
