"""The measures that a user has named: what each means, and their table in the answer of `check`."""

from collections.abc import Iterator, Sequence

from fuzzyrank.api.check_table import CheckTable
from fuzzyrank.errors import listing
from fuzzyrank.fuzzy.style import Style
from fuzzyrank.measures import POSSIBLE_OPTIMALITY, definition_of, measure_cell
from fuzzyrank.plugin.function import PluginFunction
from fuzzyrank.report.document import Block, Cell, Table


def measure_sentences(measures: Sequence[PluginFunction], notes: Sequence[str]) -> Iterator[str]:
    """Yield the definition of each measure, and then the notes on their values."""
    for measure in measures:
        definition = definition_of(measure.entry.description, measure.entry.better)
        if definition:
            yield f"{measure}: {definition}."
    yield from (f"Note: {note}." for note in notes)


def measures_of_check(check: CheckTable, style: Style) -> Iterator[Block]:
    """Yield a table with a row for each plan. Rankings share a row if they give it equal values."""
    measured = check.measured
    if not measured.measures:
        return
    rows: list[list[Cell]] = []
    for plan, by_ranking in zip(check.plans, measured.values, strict=True):
        rankings_of: dict[tuple[Cell, ...], list[str]] = {}
        for ranking, values in zip(check.rankings, by_ranking, strict=True):
            cells = tuple(measure_cell(label, value, style) for label, value in values.items())
            rankings_of.setdefault(cells, []).append(ranking.label)
        for shown, labels in rankings_of.items():
            if any(cell is not None for cell in shown):
                is_shared = len(labels) == len(check.rankings) > 1
                under = "every ranking" if is_shared else listing(labels, 3)
                rows.append([plan.submission.name, under, *shown])
    header = ["plan", "under", *(each.label for each in measured.measures)]
    caption = f"The measures of each given plan for {check.problem.name}"
    notes = [*_on_the_plans(check), *measure_sentences(measured.measures, measured.notes)]
    yield (
        Table(header, rows, "llr", name="measures", caption=caption, notes=notes) if rows else notes
    )


def _on_the_plans(check: CheckTable) -> Iterator[str]:
    """Yield which plans were not measured, and where the rounding of the amounts matters."""
    has_infeasible = False
    rounded = []  # the names of the plans that an exact plan stood in for
    off_a_vertex = []  # and of those whose rounding may have spoilt their possible optimality
    for position, plan in enumerate(check.plans):
        judgements = [row.checked.judgement for row in plan.rows if row.checked]
        has_infeasible |= any(each.violation > 0 for each in judgements)
        printed = plan.submission.plan
        is_never_optimal = check.measured.of_plan(position).get(POSSIBLE_OPTIMALITY) == 0
        if any(each.rounded for each in judgements):
            rounded.append(plan.submission.name)
        elif printed and printed.has_decimals and is_never_optimal:
            off_a_vertex.append(plan.submission.name)

    if has_infeasible:
        yield "A plan that is not feasible has no measures."
    if rounded:
        yield (
            f"For {listing(rounded, 4)}, a verdict rests on an exact plan whose amounts round to "
            "the printed ones. The measures under that ranking are those of the exact plan."
        )
    if off_a_vertex:
        yield (
            f"For {listing(off_a_vertex, 4)}, the amounts were measured just as they are printed. "
            "If they are rounded, the exact plan may have a higher possible optimality; to measure "
            "that plan, write its amounts as fractions."
        )
