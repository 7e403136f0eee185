"""What a run found about its methods: one finding, one table, and their notes.

All three show the methods under the baseline, because that is also the judge of the rankings. The
other rankings are in method_summary.csv.
"""

from collections.abc import Iterator

from fuzzyrank.errors import counted
from fuzzyrank.fuzzy.arithmetic import percent
from fuzzyrank.report.document import Cell, Table
from fuzzyrank.report.run_summary import CsvRow, RunSummary, number

# The verdicts that get a column only if some plan has them, with the title of that column.
_RARE_VERDICTS = {"infeasible": "not feasible", "unsupported": "unsupported", "error": "errors"}


def _under_the_baseline(summary: RunSummary) -> list[CsvRow]:
    return [row for row in summary.methods if row["ranking"] == summary.baseline]


def method_finding(summary: RunSummary) -> Iterator[str]:
    """Yield the cost of the choice of method beside that of the choice of ranking."""
    rows = [row for row in _under_the_baseline(summary) if int(row["regrets"])]
    if not rows:
        return
    best = min(rows, key=lambda row: number(row["mean_relative_regret"]))
    method = best["method"]
    subject = f"the best method, {method}," if len(rows) > 1 else f"the method {method}"
    # Equivalent rankings count once, and the baseline loses nothing by its own judgement.
    others = {row["ranking"] for row in summary.others}
    paired = [
        row
        for row in summary.methods
        if row["method"] == method and row["ranking"] in others and int(row["paired"])
    ]
    if not paired:
        problems = counted(int(best["regrets"]), "problem")
        loss = _share(best["mean_relative_regret"])
        baseline = summary.baseline
        yield f"On average over {problems}, {subject} loses {loss} of the optimum under {baseline}."
        return
    worst = max(paired, key=lambda row: number(row["paired_ranking_regret"]))
    ranking = worst["ranking"]
    rival = f"the worst ranking, {ranking}," if len(paired) > 1 else f"the ranking {ranking}"
    yield (
        f"On average over {counted(int(worst['paired']), 'problem')}, {subject} loses "
        f"{_share(worst['paired_method_regret'])} of the optimum, and {rival} loses "
        f"{_share(worst['paired_ranking_regret'])}, as {summary.baseline} judges both."
    )


def method_tables(summary: RunSummary) -> Iterator[Table]:
    """Yield the table with a row for each method, if the run has any."""
    rows = _under_the_baseline(summary)
    if not rows:
        return
    columns: dict[str, list[Cell]] = {
        f"method, under {summary.baseline}": [row["method"] for row in rows],
        "optimal": list(map(_optimal, rows)),
        "share": [percent(number(row["share_optimal"])) for row in rows],
        "95% interval": list(map(_interval, rows)),
        "mean regret": list(map(_mean_regret, rows)),
        "worst regret": [_share(row["worst_relative_regret"]) for row in rows],
    }
    for verdict, title in _RARE_VERDICTS.items():
        counts = [int(row[verdict]) for row in rows]
        if any(counts):
            columns[title] = [f"{count:,}" for count in counts]
    yield Table.of_columns({title: cells for title, cells in columns.items() if any(cells)}, "lr")


def method_notes(summary: RunSummary) -> Iterator[str]:
    """Yield what the table of methods counts."""
    if summary.methods:
        yield (
            "A method's regret is what its plan loses under the ranking that it was made under, in "
            "% of the optimum. methods.csv has each plan's verdict, and the reason for any that is "
            "missing or not feasible."
        )


def _optimal(row: CsvRow) -> str:
    optimal = int(row["optimal"])
    compared = int(row["compared"])
    if not compared:
        return "not compared"
    return f"{f'{optimal:,}' if optimal else 'none'} of {compared:,}"


def _interval(row: CsvRow) -> str:
    low, high = (percent(number(row[key])) for key in ("share_low", "share_high"))
    return low and f"{low} to {high}"


def _mean_regret(row: CsvRow) -> str:
    """Return the mean regret, with its count if that is not the count of compared problems."""
    mean = _share(row["mean_relative_regret"])
    if mean and row["regrets"] != row["compared"]:
        return f"{mean} over {int(row['regrets']):,}"
    return mean


def _share(cell: str) -> str:
    share = number(cell)
    return "<0.01%" if 0 < share < 1e-4 else percent(share)
