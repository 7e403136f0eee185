"""The answer of `check`, as sentences and tables.

Its words are neutral: the plan may be a colleague's.
"""

from collections.abc import Iterator, Sequence

from fuzzyrank.analysis.candidates import SUBOPTIMAL
from fuzzyrank.api.check import Check
from fuzzyrank.arrays import NO_INDEX
from fuzzyrank.errors import listing
from fuzzyrank.fuzzy.style import Style
from fuzzyrank.report.document import Block, Cell, Table
from fuzzyrank.report.views.rankings import shape_sentences
from fuzzyrank.report.views.routes import differ, path_text
from fuzzyrank.report.views.solution import MOST_LINES, notation_notes, sentence
from fuzzyrank.status import Status


def check_view(check: Check, style: Style) -> Iterator[Block]:
    yield check.conclusion
    yield [*_heuristics(check), _total(check, style), *_weighted_means(check, style)]
    yield _table(check, style)
    yield from _better_plan(check, style)
    messages = check.comparison.record.messages().items()
    rankings = check.comparison.rankings
    yield [
        *(f"{listing((rankings[k].label for k in about), 4)}: {text}." for text, about in messages),
        *shape_sentences(rankings, check.comparison.record.ignoring_notes),
        *(sentence(note.text) for note in check.comparison.record.integer_notes),
        *notation_notes(style, [check.objective]),
    ]


def _total(check: Check, style: Style) -> str:
    """Return the sentence that gives the plan's total, and compares it with the claimed one."""
    total = f"Its total is {style.text(check.objective)}"
    if check.claimed is None:
        return f"{total}."
    if check.objective_matches:
        return f"{total}, which agrees with the total that is claimed."
    ranks = check.record.ranked_as(check.claimed)
    if ranks:
        claimed = style.text(check.claimed.number)
        return f"{total}. The claimed {claimed} is its rank under {listing(ranks, 3)}."
    return f"{total}, which differs from the claimed {style.text(check.claimed.number)}."


def _heuristics(check: Check) -> Iterator[str]:
    """Yield a sentence for each nonlinear ranking that has judged the plan too harshly.

    Ranking each number first may miss the best plan, and the given plan may be that one.
    """
    sign = 1 if check.problem.sense == "max" else -1
    for solution, judgement in zip(check.comparison, check.record.judgements, strict=True):
        rank = check.record.rank(solution.ranking)
        if judgement.verdict != SUBOPTIMAL or solution.ranking.is_additive:
            continue
        if rank is not None and solution.rank is not None and sign * rank >= sign * solution.rank:
            yield (
                f"By the formula of {solution.ranking}, though, it is at least as good as the plan "
                "that ranking first gives."
            )


def _weighted_means(check: Check, style: Style) -> Iterator[str]:
    """Yield whether any weighted mean of the corners picks the plan, and the most that it loses."""
    judgements = check.record.judgements
    witness, unknown = check.witness_search
    if not any(each.violation == 0 for each in judgements):
        return
    if unknown:
        yield f"It is not known whether a weighted mean of the corners picks it: {unknown}."
    elif witness is None and check.problem.integer_variables:
        yield "No weighted mean of the corners picks it: under each, another plan is better."
    elif witness is None:
        yield "No weighted mean of the corners picks it: another plan is better at every corner."
    elif witness not in check.verdicts:
        yield f"It is optimal under the ranking {witness}."
    worst = check.worst_case_regret
    if worst is not None:
        yield f"Under any weighted mean of the corners, it loses at most {style.text(worst)}."


def _table(check: Check, style: Style) -> Table:
    judgements = check.record.judgements
    rankings = check.comparison.rankings
    columns: dict[str, Sequence[Cell]] = {
        "ranking": [each.label for each in rankings],
        "verdict": [each.verdict for each in judgements],
        "rank": list(map(check.record.rank, rankings)),
        "optimum": [solution.rank for solution in check.comparison],
    }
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


def _better_plan(check: Check, style: Style) -> Iterator[Block]:
    """Yield how the optimal plan differs, under the first ranking that rejects the given one."""
    answers = check.comparison.record.answers
    given = check.record.values
    judged = zip(check.comparison.rankings, check.record.judgements, answers.plan_of, strict=True)
    for ranking, judgement, plan_index in judged:
        if plan_index == NO_INDEX or judgement.verdict not in (SUBOPTIMAL, Status.INFEASIBLE):
            continue
        best = answers.plans[plan_index]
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
