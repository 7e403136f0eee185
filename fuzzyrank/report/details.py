"""The problems on which the ranking matters most, with their solutions side by side."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

import pandas as pd

from fuzzyrank.errors import counted, listing
from fuzzyrank.fuzzy.arithmetic import percent, short_text
from fuzzyrank.fuzzy.trapezoid import Trapezoid
from fuzzyrank.report.figures.atlas_legend import stored_style
from fuzzyrank.report.figures.of_atlas import AtlasTables, stored_atlases
from fuzzyrank.report.figures.style import solution_colour
from fuzzyrank.results.columns import OBJECTIVE
from fuzzyrank.results.migration import bases_frame, solution_numbers
from fuzzyrank.results.stored import StoredRun
from fuzzyrank.results.tally import original

MOST_PROBLEMS = 6
MOST_SOLUTIONS = 4
MOST_VARIABLES = 12

_STEP_KINDS = ("u1", "u2", "u3", "u4")


@dataclass(frozen=True)
class SolutionCell:
    text: str
    basic: bool = False
    moved: bool = False  # into or out of the basis, against the first column


@dataclass(frozen=True)
class Heading:
    number: int
    colour: str
    rankings: str


@dataclass(frozen=True)
class SideBySide:
    """A table of one problem, with a column for each of its solutions."""

    problem: str
    solutions: list[Heading]
    measures: dict[str, list[SolutionCell]]  # its first rows, by title
    variables: dict[str, list[SolutionCell]]  # its other rows, by name
    notes: list[str]


class _Value(NamedTuple):
    """The value of a variable in one solution."""

    numbers: Sequence[float]  # one, or the values of a fuzzy number
    is_basic: bool


def most_sensitive(problems: pd.DataFrame, solves: pd.DataFrame) -> list[str]:
    """Return the problems whose plan changed most, the worst first.

    A changed basis goes before changed amounts. Regret on an optimum of 0 goes before any share
    of an optimum, and regret goes before violation.
    """
    is_on_zero = solves["relative_regret"].isna() & (solves["regret"] > 0)
    measures = solves[["problem", "relative_regret", "violation"]].assign(
        on_zero=solves["regret"].where(is_on_zero)
    )
    order = ["on_zero", "relative_regret", "violation"]
    worst = measures.groupby("problem", sort=False)[order].max()
    table = problems.join(worst, on="problem")
    table = table.fillna({"decision_changed": False, "plan_changed": False})
    changed = table[table["plan_changed"]]
    changed = changed.sort_values(["decision_changed", *order], ascending=False, kind="stable")

    # One variant stands for a problem, so that a grid does not take every place.
    rows: list[Any] = changed.to_dict("records")
    worst_variant: dict[tuple[str, ...], str] = {}
    for row in rows:
        worst_variant.setdefault(original(row), row["problem"])
    return list(worst_variant.values())[:MOST_PROBLEMS]


def side_by_side(
    results: StoredRun, solves: pd.DataFrame, problems: pd.DataFrame, names: list[str]
) -> Iterator[SideBySide]:
    """Yield the table of each named problem."""
    if not names:
        return
    solves = solves[solves["problem"].isin(names)].join(
        results.selection("solutions", ["basis", "solution", *OBJECTIVE])
    )
    bases = bases_frame(results)
    facts = problems.set_index("problem")
    for atlas in stored_atlases(results, problems, names):
        own = solves[solves["problem"] == atlas.name]
        values = bases[bases["problem"] == atlas.name]
        fuzzy = bool(facts.loc[atlas.name].get("fuzzy_variables"))
        yield _side_by_side(atlas, own, values, fuzzy, results.run["experiment"]["baseline"])


def _side_by_side(
    atlas: AtlasTables, solves: pd.DataFrame, bases: pd.DataFrame, fuzzy: bool, baseline: str
) -> SideBySide:
    """Return the table of one problem. `fuzzy` says whether it has fuzzy variables."""
    solved = solves.dropna(subset="basis")
    # The baseline's solution comes first, then the others from the worst.
    ordered = solved.assign(
        first=solved["ranking"] == baseline,
        solution=solution_numbers(solved, [*atlas.intervals, *atlas.regions]),
        changed=solved["verdict"] == "different",
    ).sort_values(["first", "changed", "regret", "violation"], ascending=False, kind="stable")
    # Each group is the solves that have one solution. Its first solve stands for it.
    groups = [group for _, group in ordered.groupby("solution", sort=False)]
    shown = groups[:MOST_SOLUTIONS]

    headings = []
    values = []
    for group in shown:
        solve = group.iloc[0]
        number = int(solve["solution"])
        headings.append(Heading(number, solution_colour(number), listing(group["ranking"], 10)))
        values.append(_values(bases[bases["basis"] == solve["basis"]], fuzzy, atlas.notation))

    # Variables go before slacks, and those that entered or left the basis before the others.
    rows = _differing_rows(values)
    slacks = set(bases.loc[bases["kind"] == "slack", "variable"])
    names = sorted(rows, key=lambda name: (name in slacks, not any(c.moved for c in rows[name])))
    kept = {name: rows[name] for name in names[:MOST_VARIABLES]}

    notes = [
        f"{str(status).capitalize()} under {listing(group['ranking'], 3)}."
        for status, group in solves[solves["basis"].isna()].groupby("status")
    ]
    if fuzzy and not atlas.notation:
        notes.append("Fuzzy numbers read (lower, upper, alpha, beta).")
    if len(groups) > len(shown):
        notes.append(f"Not shown: {counted(len(groups) - len(shown), 'more solution')}.")
    if len(rows) > len(kept):
        notes.append(f"Not shown: {counted(len(rows) - len(kept), 'more difference')}.")
    return SideBySide(atlas.name, headings, _measures(shown), kept, notes)


def _differing_rows(solutions: Sequence[Mapping[str, _Value]]) -> dict[str, list[SolutionCell]]:
    """Return a row for each variable on which the solutions differ.

    With one solution, return all.
    """
    zero = _Value((0.0,), is_basic=False)
    rows = {}
    for variable in dict.fromkeys(name for solution in solutions for name in solution):
        values = [solution.get(variable, zero) for solution in solutions]
        distinct = {_text(value.numbers, 9) for value in values}
        if len(distinct) > 1 or len(solutions) == 1:
            was_basic = values[0].is_basic
            rows[variable] = [
                SolutionCell(_text(numbers), is_basic, moved=is_basic != was_basic)
                for numbers, is_basic in values
            ]
    return rows


def _measures(groups: Sequence[pd.DataFrame]) -> dict[str, list[SolutionCell]]:
    """Return the rows of verdicts, regrets and violations, with a cell for each group of solves."""
    heads = [group.iloc[0] for group in groups]
    verdicts = [", ".join(group["verdict"].dropna().unique()) for group in groups]
    rows = {"verdict": ["baseline" if heads[0]["first"] else verdicts[0], *verdicts[1:]]}
    if any(head["regret"] > 0 for head in heads):
        rows["regret, %"] = [percent(head["relative_regret"]) for head in heads]
        rows["regret, units"] = [_text([h["regret"]]) if h["regret"] >= 0 else "" for h in heads]
    if any(head["violation"] > 0 for head in heads):
        rows["moved"] = [percent(head["moved"]) for head in heads]
        rows["violation"] = [percent(head["violation"]) for head in heads]
    return {title: list(map(SolutionCell, texts)) for title, texts in rows.items() if any(texts)}


def _values(basis: pd.DataFrame, fuzzy: bool, notation: str | None) -> dict[str, _Value]:
    """Return the value of each variable, from the rows that bases.csv has for one basis."""
    values: dict[str, _Value] = {}
    steps: dict[str, list[float]] = {}
    columns = ["variable", "value", "basic", "kind", "owner"]
    for name, value, is_basic, kind, owner in basis[columns].to_numpy():
        if not fuzzy:
            values[name] = _Value((value,), is_basic)
        elif kind in _STEP_KINDS:
            steps.setdefault(owner, [0.0] * 4)[_STEP_KINDS.index(kind)] = value
        elif kind == "variable":
            values[name] = _Value((value,), is_basic=False)

    # A fuzzy variable is stored as the steps u1 to u4 from 0 to each of its corners in turn.
    numbers = {
        name: Trapezoid(u1 + u2, u1 + u2 + u3, u2, u4) for name, (u1, u2, u3, u4) in steps.items()
    }
    style = stored_style(notation, numbers.values())
    for name, number in numbers.items():
        values[name] = _Value([float(value) for value in style.values(number)], is_basic=False)
    return values


def _text(values: Sequence[float], digits: int = 4) -> str:
    """Return a crisp or a fuzzy value as text. A fuzzy zero is written 0."""
    parts = [f"{x:.0f}" if 10**digits <= abs(x) < 1e9 else short_text(x, digits) for x in values]
    return f"({', '.join(parts)})" if len(parts) > 1 and any(values) else parts[0]
