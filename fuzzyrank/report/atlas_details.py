"""The solutions that an atlas found, for the details of a problem that only the atlas changes."""

from typing import Any, NamedTuple

from fuzzyrank.analysis.plan import Change
from fuzzyrank.errors import counted
from fuzzyrank.fuzzy.arithmetic import short_text
from fuzzyrank.report.figures.of_atlas import AtlasTables, Row
from fuzzyrank.results.basis_changes import change_text, stored_change

MOST_LISTED = 6


class Charted(NamedTuple):
    """One outcome of an atlas."""

    solution: int | None  # None if the rankings there have no optimum
    rankings: str  # those that pick it
    plan: str
    change: str


class AtlasDetails(NamedTuple):
    lead: str
    outcomes: list[Charted]
    notes: list[str]


def atlas_details(atlas: AtlasTables) -> AtlasDetails:
    """Return the regions of an atlas, or the intervals of its line if it has no regions."""
    if atlas.regions:
        outcomes = [_charted(row, _text(row["witness"])) for row in atlas.regions]
        lead = "The atlas finds these solutions, each with one ranking that picks it."
        if any(each.change for each in outcomes):
            lead += " The changes are counted from the baseline's solution."
    else:
        lead = (
            "The atlas finds these solutions among the linear rankings. Each change is counted "
            "from the solution above it."
        )
        outcomes = [_charted(row, _skews(row)) for row in atlas.intervals]

    notes = []
    if len(outcomes) > MOST_LISTED:
        notes.append(f"Not shown: {counted(len(outcomes) - MOST_LISTED, 'more solution')}.")
    for status in sorted({cut["status"] for cut in atlas.cuts}):
        notes.append(f"Under some rankings, the status is {status}; cuts.csv says under which.")
    return AtlasDetails(lead, outcomes[:MOST_LISTED], notes)


def _charted(row: Row, rankings: str) -> Charted:
    """Return the outcome in a row of regions.csv or of intervals.csv."""
    status = row.get("status", "optimal")
    if status != "optimal":
        return Charted(None, rankings, status, "")
    change = stored_change(*(_text(row.get(column)) for column in Change._fields))
    return Charted(int(row["solution"]), rankings, _text(row.get("x")), change_text(change))


def _skews(interval: Row) -> str:
    start, end = (short_text(interval[column], 4) for column in ("start", "end"))
    return f"skew {start}" if start == end else f"skew {start} to {end}"


def _text(cell: Any) -> str:
    """Return the text in a cell, or "" if it is empty or an earlier release did not write it."""
    return cell if isinstance(cell, str) else ""
