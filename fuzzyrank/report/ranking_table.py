"""The one table of a run's rankings. Equivalent rankings share a row, and no column is empty.

A column is a title, and a function that writes its cell from a ranking's row of summary.csv.
"""

import math
from collections.abc import Callable, Sequence
from functools import partial

from fuzzyrank.errors import counted
from fuzzyrank.fuzzy.arithmetic import percent, short_text
from fuzzyrank.measures import WORST_CASE_KEYS, is_max_regret
from fuzzyrank.report.document import Cell, Table
from fuzzyrank.report.run_summary import CsvRow, RunSummary, number
from fuzzyrank.report.words import NOT_DEFINED, WORST_IN_POINTS
from fuzzyrank.results.of_candidates import column_name
from fuzzyrank.results.of_problem import worst_regret

FIRST_ROWS = 10
FIRST_COLUMNS = 8
# On the first screen, these give way in turn to the columns that answer a question.
_DETAILS = ("mean regret", "95% interval", "worst moved", "worst violation")


def ranking_table(summary: RunSummary, most: int | None = None) -> Table:
    """Return the table, with the baseline first.

    `most` cuts it to so many rows, for the first screen.
    """
    rows = summary.rankings if most is None else _most_telling(summary, most)
    rows = sorted(rows, key=lambda row: row["ranking"] != summary.baseline)
    columns: dict[str, Callable[[CsvRow], str]] = {
        "ranking": partial(_name, summary),
        "plan changed": _changed,
    }
    for title, text in _against_the_baseline(summary).items():
        columns[title] = partial(_unless_baseline, text)
    # Two regrets would make the first screen too wide, so there the maximum regret stands alone.
    has_max_regret = any(is_max_regret(standing.name) for standing in summary.standings)
    left_out = WORST_CASE_KEYS if most and has_max_regret else ()
    for standing, standings in summary.standings.items():
        if summary.has_column(standing) and standing.key not in left_out:
            means = {row["ranking"]: standing.text(number(row["mean"])) for row in standings}
            title = with_count(column_name(standing.title, columns), int(standings[0]["problems"]))
            columns[title] = partial(_looked_up, means)
    for title in _DETAILS if most else ():
        if len(columns) > FIRST_COLUMNS:
            columns.pop(title, None)
    cells: list[Sequence[Cell]] = [[text(row) for text in columns.values()] for row in rows]
    more = len(summary.rankings) - len(rows)
    if more:
        cells.append(
            [f"{counted(more, 'more ranking')} in summary.csv", *[None] * (len(columns) - 1)]
        )
    problems = counted(summary.run["problems"]["total"], "problem")
    caption = (
        f"How the plans of each ranking differ from those of {summary.baseline}, on {problems}"
    )
    return Table(list(columns), cells, "lr", name="rankings", caption=caption)


def _most_telling(summary: RunSummary, most: int) -> list[CsvRow]:
    """Return about `most` rankings: the baseline, each best and each worst, and some of the others.

    Those others are taken at even steps, from the fewest changed plans to the most.
    """
    if len(summary.rankings) <= most + 1:
        return summary.rankings
    worst = map(summary.worst, ("plans_changed", "worst_relative_regret", "worst_violation"))
    named = [summary.baseline, *(rows[0]["ranking"] for rows in summary.standings.values())]
    chosen = {*named, *(row["ranking"] for row in worst if row)}
    rest = [row for row in summary.rankings if row["ranking"] not in chosen]
    rest.sort(key=lambda row: int(row["plans_changed"]))
    free_rows = most - len(chosen)
    chosen |= {rest[k * len(rest) // free_rows]["ranking"] for k in range(free_rows)}
    return [row for row in summary.rankings if row["ranking"] in chosen]


def _against_the_baseline(summary: RunSummary) -> dict[str, Callable[[CsvRow], str]]:
    """Return the columns that compare a ranking with the baseline, without any that would be all
    0.
    """
    columns: dict[str, Callable[[CsvRow], str]] = {}
    if summary.worst("plans_changed"):
        columns["share"] = lambda row: percent(number(row["plan_share"]))
        columns["95% interval"] = lambda row: share_interval(row, "plan_share")
    if summary.worst("worst_relative_regret"):
        columns["mean regret"] = _mean_regret
    if summary.worst("worst_relative_regret") or summary.worst("unlimited_regret"):
        columns["worst regret"] = partial(_regret, "worst_relative_regret")
    if summary.worst("worst_zero_optimum_regret"):
        columns["worst on an optimum of 0"] = _regret_on_zero
    if summary.worst("worst_score_regret"):
        columns[WORST_IN_POINTS] = partial(_score_regret, summary)
    if summary.moved_most:
        columns["worst moved"] = lambda row: percent(number(row["worst_moved"]))
    if summary.worst("worst_violation"):
        columns["worst violation"] = lambda row: percent(number(row["worst_violation"]))
    return columns


def _unless_baseline(text: Callable[[CsvRow], str], row: CsvRow) -> str:
    return "" if row["ranking"] == row["baseline"] else text(row)


def _looked_up(texts: dict[str, str], row: CsvRow) -> str:
    return texts[row["ranking"]]


def _name(summary: RunSummary, row: CsvRow) -> str:
    return summary.name(row["ranking"]) + (" (nonlinear)" if row["kind"] == "nonlinear" else "")


def _changed(row: CsvRow) -> str:
    if row["ranking"] == row["baseline"]:
        return "baseline"
    return count_of_compared(row, "plans_changed")


def count_of_compared(row: CsvRow, column: str) -> str:
    """Return a count of problems beside the number that were compared, as in "3 of 20"."""
    count = int(row[column])
    compared = int(row["compared"])
    if not compared:
        return "not compared"
    return f"{f'{count:,}' if count else 'none'} of {compared:,}"


def share_interval(row: CsvRow, column: str) -> str:
    """Return the 95% interval of a share, from the two columns that end in _low and _high."""
    low, high = (percent(number(row[f"{column}_{end}"])) for end in ("low", "high"))
    return low and f"{low} to {high}"


def with_count(text: str, count: int) -> str:
    """Return a mean, or the title of a column of means, with the number of values it rests on."""
    return f"{text} (n={count:,})"


def _mean_regret(row: CsvRow) -> str:
    """Return a ranking's mean regret with its count, which leaves out the plans that have none."""
    mean = _regret("mean_relative_regret", row)
    count = int(row["problems"]) - int(row["left_out"])
    return with_count(mean, count) if mean.endswith("%") else mean


def _regret(column: str, row: CsvRow) -> str:
    """Return a ranking's mean or worst regret in %, or a dash if it is not defined."""
    if int(row["unlimited_regret"]):
        return "no limit"
    regret = worst_regret(number(row[column]), number(row["worst_violation"]))
    return regret_text(regret) or NOT_DEFINED


def _score_regret(summary: RunSummary, row: CsvRow) -> str:
    """Return a ranking's worst regret in points, or a dash if it is not defined."""
    has_miss = any(each["ranking"] == row["ranking"] for each in summary.missed)
    regret = number(row["worst_score_regret"])
    return points_text(worst_regret(regret, number(row["worst_violation"]), has_miss))


def regret_text(share: float) -> str:
    """Return a relative regret in %, or "" for NaN. A tiny one is not written in full."""
    return "<0.01%" if 0 < share < 1e-4 else percent(share)


def points_text(regret: float) -> str:
    """Return a regret in points of satisfaction, or a dash for NaN."""
    return NOT_DEFINED if math.isnan(regret) else short_text(regret, 3)


def _regret_on_zero(row: CsvRow) -> str:
    regret = row["worst_zero_optimum_regret"]
    return regret and short_text(float(regret))
