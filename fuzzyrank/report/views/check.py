"""The answer of `check`, as sentences and tables.

Its words are neutral: the plan may be a colleague's.
"""

from collections.abc import Iterator, Sequence

from fuzzyrank.analysis.candidates import SUBOPTIMAL
from fuzzyrank.api.check_table import CheckTable
from fuzzyrank.errors import listing
from fuzzyrank.fuzzy.style import Style
from fuzzyrank.report.document import Block, Cell, Table
from fuzzyrank.report.views.rankings import shape_sentences
from fuzzyrank.report.views.routes import differ, path_text
from fuzzyrank.report.views.solution import (
    MOST_LINES,
    RANKED_TOTAL,
    has_own_total,
    notation_notes,
    sentence,
)
from fuzzyrank.status import Status


def check_view(check: CheckTable, style: Style) -> Iterator[Block]:
    yield check.conclusion
    yield [*_heuristics(check), _total(check, style), *_weighted_means(check, style)]
    table = _table(check, style)
    yield table
    yield from _better_plan(check, style)
    remarks = check.remarks
    yield [
        *(f"{listing(labels, 4)}: {text}." for text, labels in remarks.messages.items()),
        *shape_sentences(check.rankings, remarks.ignoring),
        *map(sentence, remarks.integers),
        *([RANKED_TOTAL] if "ranked total" in table.header else []),
        *notation_notes(style, [check.objective]),
    ]


def _total(check: CheckTable, style: Style) -> str:
    """Return the sentence that gives the plan's total, and compares it with the claimed one."""
    total = f"Its total is {style.text(check.objective)}"
    if check.claimed is None:
        return f"{total}."
    if check.objective_matches:
        return f"{total}, which agrees with the total that is claimed."
    claimed = style.text(check.claimed)
    if check.ranked_as_claimed:
        rankings = listing(check.ranked_as_claimed, 3)
        return f"{total}. The claimed {claimed} is its rank under {rankings}."
    return f"{total}, which differs from the claimed {claimed}."


def _heuristics(check: CheckTable) -> Iterator[str]:
    """Yield a sentence for each nonlinear ranking that has judged the plan too harshly.

    Ranking each number first may miss the best plan, and the given plan may be that one.
    """
    sign = 1 if check.problem.sense == "max" else -1
    for row in check.rows:
        solution = row.solution
        if row.judgement.verdict != SUBOPTIMAL or solution.ranking.is_additive:
            continue
        if row.rank is None or solution.rank is None:
            continue
        if sign * row.rank >= sign * solution.rank:
            yield (
                f"By the formula of {solution.ranking}, though, it is at least as good as the plan "
                "that ranking first gives."
            )


def _weighted_means(check: CheckTable, style: Style) -> Iterator[str]:
    """Yield whether any weighted mean of the corners picks the plan, and the most that it loses."""
    witness = check.witness
    if not any(row.judgement.violation == 0 for row in check.rows):
        return
    if check.witness_unknown:
        reason = check.witness_unknown
        yield f"It is not known whether a weighted mean of the corners picks it: {reason}."
    elif witness is None and check.problem.integer_variables:
        yield "No weighted mean of the corners picks it: under each, another plan is better."
    elif witness is None:
        yield "No weighted mean of the corners picks it: another plan is better at every corner."
    elif witness not in (ranking.label for ranking in check.rankings):
        yield f"It is optimal under the ranking {witness}."
    worst = check.worst_case_regret
    if worst is not None:
        yield f"Under any weighted mean of the corners, it loses at most {style.text(worst)}."


def _table(check: CheckTable, style: Style) -> Table:
    judgements = [row.judgement for row in check.rows]
    columns: dict[str, Sequence[Cell]] = {
        "ranking": [each.label for each in check.rankings],
        "verdict": [each.verdict for each in judgements],
        "rank": [row.rank for row in check.rows],
        "optimum": [row.solution.rank for row in check.rows],
    }
    # Under a nonlinear ranking, the regret is the difference of these two columns.
    pairs = [(row.rank, row.ranked_total) for row in check.rows]
    pairs += [(row.solution.rank, row.solution.ranked_total) for row in check.rows]
    if any(has_own_total(*pair) for pair in pairs):
        columns["ranked total"] = [row.ranked_total for row in check.rows]
        columns["optimal total"] = [row.solution.ranked_total for row in check.rows]
    if any(each.regret > 0 for each in judgements):
        columns["regret"] = [each.regret if each.regret >= 0 else None for each in judgements]
        columns["relative"] = [style.percent(each.relative_regret) for each in judgements]
    if any(each.broken for each in judgements):
        columns["violation"] = [style.percent(each.violation) for each in judgements]
        columns["rows or bounds broken"] = [listing(each.broken, 4) for each in judgements]
    align = "".join(
        "l" if title.startswith(("ranking", "verdict", "rows")) else "r" for title in columns
    )
    return Table.of_columns(columns, align)


def _better_plan(check: CheckTable, style: Style) -> Iterator[Block]:
    """Yield how the optimal plan differs, under the first ranking that rejects the given one."""
    given = check.values
    for row in check.rows:
        best = row.solution.plan
        if best is None or row.judgement.verdict not in (SUBOPTIMAL, Status.INFEASIBLE):
            continue
        ranking = row.solution.ranking
        path = f": {path_text(best.path)}" if best.path else ""
        kind = "An optimal plan" if ranking.is_additive else "The plan that ranking first gives"
        yield f"{kind} under {ranking} has the total {style.text(best.objective)}{path}."
        rows = [
            (name, given[name], amount)
            for name, amount in best.values.items()
            if differ(given[name], amount)
        ]
        yield Table(("what differs", "given", "optimal"), rows[:MOST_LINES], "lr")
        if len(rows) > MOST_LINES:
            yield f"These are {MOST_LINES} of the {len(rows):,} amounts that differ."
        return
