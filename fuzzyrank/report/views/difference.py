"""The answer of `diff`, which says how two result folders differ."""

import math
from collections.abc import Iterator
from typing import Any

from fuzzyrank.api.json_values import json_number
from fuzzyrank.api.results import Results
from fuzzyrank.errors import counted, listing
from fuzzyrank.report.document import Block, Itemised, Table
from fuzzyrank.results.difference import KINDS, KINDS_IN_WORDS, Difference, RunPair

# Without --all, so many differences of each kind are listed.
MOST_IN_WORDS = 40
MOST_IN_NUMBERS = 10
MOST_VALUES = 6  # in one line

_TITLES = {
    "verdict": "verdicts",
    "status": "statuses",
    "method_verdict": "verdicts on methods",
    "only_in_one": "names in only one run",
    "rank": "ranks",
    "objective": "fuzzy objectives",
    "level": "levels",
    "violation": "violations",
    "x": "plans",
    "breakpoints": "breakpoints",
    "worst_case": "regrets over weighted means",
    "simulation": "simulations",
    "method": "totals of methods",
    "measure": "measures",
}


class DifferenceView:
    """The differences between two runs, as text and as JSON."""

    def __init__(self, first: Results, second: Results, tolerance: float, every_plan: bool) -> None:
        pair = RunPair(first.record, second.record, tolerance)
        self._first = first.folder
        self._second = second.folder
        self._found = pair.differences(every_plan)
        self._caveats = list(pair.caveats())
        self._by_kind: dict[str, list[Difference]] = {kind: [] for kind in KINDS}
        for each in self._found:
            self._by_kind[each.kind].append(each)

    @property
    def runs_differ(self) -> bool:
        return bool(self._found)

    def as_dict(self) -> dict[str, Any]:
        return {
            "differ": self.runs_differ,
            "counts": {kind: len(found) for kind, found in self._by_kind.items()},
            "differences": [_for_json(each._asdict()) for each in self._found],
            "notes": self._caveats,
        }

    def blocks(self, lists_all: bool) -> Iterator[Block]:
        """Yield the count of each kind of difference, and then a list for each kind."""
        if not self._found:
            yield " ".join(["No differences.", *self._caveats])
            return
        kinds = {kind: found for kind, found in self._by_kind.items() if found}
        counts = [[_TITLES[kind], f"{len(found):,}"] for kind, found in kinds.items()]
        caption = "What differs between the two runs"
        yield Table(["what differs", "count"], counts, "lr", name="counts", caption=caption)

        for kind, found in kinds.items():
            most = MOST_IN_WORDS if kind in KINDS_IN_WORDS else MOST_IN_NUMBERS
            listed = found if lists_all else found[:most]
            lines = [self._line(each, lists_all) for each in listed]
            if len(listed) < len(found):
                lines.append(f"and {len(found) - len(listed):,} more, which --all lists")
            yield Itemised(f"{_TITLES[kind].capitalize()}:", lines)
        total = counted(len(self._found), "difference")
        yield [f"{total}, from {self._first} to {self._second}.", *self._caveats]

    def _line(self, difference: Difference, lists_all: bool) -> str:
        """Return one difference as its place, and then what has changed there."""
        kind, before, after, problem, ranking, method, measure = difference
        if kind == "only_in_one":
            place = {"problem": problem, "ranking": ranking, "method": method, "measure": measure}
            ((key, name),) = ((key, name) for key, name in place.items() if name is not None)
            return f"the {key} {name} is only in {self._first if before else self._second}"
        if kind == "breakpoints":
            return f"{problem}: {_breakpoint_text(before, after)}"

        if not isinstance(before, dict):
            name = measure or kind.removeprefix("method_")
            before = {name: before}
            after = {name: after}
        changes = [f"{name} {_text(before[name])} -> {_text(after[name])}" for name in before]
        where = ", ".join(filter(None, [problem, ranking, method]))
        return f"{where}: {listing(changes, len(changes) if lists_all else MOST_VALUES)}"


def _breakpoint_text(before: list[float], after: list[float]) -> str:
    if len(before) != len(after):
        return f"{counted(len(before), 'breakpoint')} -> {len(after)}"
    distance = max(abs(was - now) for was, now in zip(before, after, strict=True))
    return f"a breakpoint moved by {distance:.3g}"


def _text(value: str | float | None) -> str:
    if isinstance(value, str):
        return value
    return "missing" if value is None or math.isnan(value) else f"{value:.10g}"


def _for_json(value: Any) -> Any:
    """Return a value with None for each number that JSON cannot hold."""
    if isinstance(value, dict):
        return {key: _for_json(each) for key, each in value.items()}
    return json_number(value) if isinstance(value, float) else value
