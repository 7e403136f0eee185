"""The answer of `check`: the verdict first, then its reasons, the tables and the notes."""

from collections.abc import Iterator, Mapping, Sequence
from fractions import Fraction

from fuzzyrank.analysis.candidates import SUBOPTIMAL
from fuzzyrank.analysis.check import Checked
from fuzzyrank.analysis.plan import Plan
from fuzzyrank.analysis.ranked_answers import HEURISTIC
from fuzzyrank.api.check_conclusion import NOT_JUDGED, RANKED_FIRST
from fuzzyrank.api.check_table import CheckTable
from fuzzyrank.api.checking import CheckedPlan, CheckRow
from fuzzyrank.api.solution import Solution
from fuzzyrank.errors import listing
from fuzzyrank.fuzzy.arithmetic import Number
from fuzzyrank.fuzzy.number import Fuzzy
from fuzzyrank.fuzzy.style import Style
from fuzzyrank.model.objectives import MultiobjectiveProblem
from fuzzyrank.report.document import Block, Cell, ForScreen, Itemised, Table, ranked_cell
from fuzzyrank.report.views.captions import subject_of
from fuzzyrank.report.views.check_findings import by_weighted_means, findings_on
from fuzzyrank.report.views.compromise import POINTS, checked_objectives, dominated_row
from fuzzyrank.report.views.measures import measures_of_check
from fuzzyrank.report.views.rankings import shape_sentences
from fuzzyrank.report.views.routes import differ, path_text
from fuzzyrank.report.views.solution import MOST_LINES, notation_notes, rule_text, sentence
from fuzzyrank.status import Status


def check_view(check: CheckTable, style: Style) -> Iterator[Block]:
    """Yield the verdict on each plan with its reasons, the table of totals, and the notes."""
    if any(plan.submission.plan and plan.submission.plan.has_decimals for plan in check.plans):
        style = style.for_ranks()
    findings = [list(findings_on(plan, style)) for plan in check.plans]
    for points, plan, details in zip(findings, check.plans, check.details, strict=False):
        points.extend(by_weighted_means(plan, details, style))

    if len(check.plans) == 1:
        (plan,) = check.plans
        yield check.conclusion(plan)
        yield findings[0]
        yield _table(plan, style)
        yield from measures_of_check(check, style)
        yield from checked_objectives(plan, style)
        yield from _dominating_plan(plan) or _better_plan(plan, style, bool(check.details))
    else:
        for plan, points in zip(check.plans, findings, strict=True):
            yield Itemised(check.conclusion(plan), points)
        yield from _side_by_side(check, style)
        yield from measures_of_check(check, style)
    yield list(_notes(check, style))


def _optimum(solution: Solution) -> Number | None:
    has_no_total = solution.problem.fuzzy_variables or solution.objectives
    return solution.rank if has_no_total else solution.ranked_total


def _verdict_text(row: CheckRow) -> str:
    verdict = row.shown.verdict
    if verdict is None:
        status = row.solution.status
        return NOT_JUDGED if row.solution.plan else f"{NOT_JUDGED}: the status is {status}"
    return f"{verdict} if unscaled" if row.needs_unscaled else verdict


def _table(plan: CheckedPlan, style: Style) -> Table:
    """Return the table of one plan. Its numbers are in each ranking's own scale, so they add up."""
    rows = plan.shown_rows
    checks = [row.checked for row in rows if row.checked]
    optima = [_optimum(row.solution) for row in rows]
    columns: dict[str, Sequence[Cell]] = {
        "ranking": [row.solution.ranking.label for row in rows],
        "verdict": list(map(_verdict_text, plan.rows)),
    }
    has_scores = isinstance(rows[0].solution.problem, MultiobjectiveProblem)
    if checks and has_scores:
        columns["score"] = [ranked_cell(each.total, style) for each in checks]
    elif checks:
        # Under a nonlinear ranking, the regret is a difference of ranked totals, and not of ranks.
        are_ranks = all(row.solution.ranking.is_additive for row in rows)
        title = "rank" if are_ranks or rows[0].solution.problem.fuzzy_variables else "ranked total"
        columns[title] = [ranked_cell(each.total, style) for each in checks]
    columns["optimum"] = [ranked_cell(optimum, style) for optimum in optima]
    if any(each.judgement.regret > 0 for each in checks):
        differences = map(_difference, checks, optima)
        title = f"regret, in {POINTS}" if has_scores else "difference"
        columns[title] = [ranked_cell(each, style) for each in differences]
        if not has_scores:
            columns["relative"] = [style.percent(each.judgement.relative_regret) for each in checks]
    what = "given plan" if plan.submission.has_plan else "claimed total"
    caption = f"The verdict of each ranking on the {what} for {rows[0].solution.problem.name}"
    return Table.of_columns(columns, "llr", name="verdicts", caption=caption)


def _difference(checked: Checked, optimum: Number | None) -> Number | None:
    """Return what a feasible plan loses in the ranking's own scale, or None for any other plan."""
    if checked.total is None or optimum is None or not checked.judgement.is_feasible:
        return None
    if not checked.judgement.regret > 0:  # any difference comes from rounding
        return Fraction(0)
    return max(checked.total - optimum, optimum - checked.total)


def _side_by_side(check: CheckTable, style: Style) -> Iterator[Block]:
    """Yield a table with a row for each ranking, and a column for each plan."""
    has_unscaled = any(row.needs_unscaled for plan in check.plans for row in plan.rows)
    rows: list[list[Cell]] = []
    for k, ranking in enumerate(check.rankings):
        of_plans = [plan.rows[k] for plan in check.plans]
        optima = [_optimum(of_plans[0].solution)]
        if has_unscaled:
            unscaled = (_optimum(row.shown.solution) for row in of_plans if row.needs_unscaled)
            optima.append(next(unscaled, None))
        totals = [_total_cell(row, style) for row in of_plans]
        rows.append([ranking.label, *(ranked_cell(each, style) for each in optima), *totals])
    titles = ["optimum", "optimum if unscaled"] if has_unscaled else ["optimum"]
    names = [plan.submission.name for plan in check.plans]
    start = "The ranked total of each plan"
    end = ", and how much it loses"
    if isinstance(check.problem, MultiobjectiveProblem):
        start = "The score of each plan"
        end = ""
    yield ForScreen(f"{start}{end}:")
    caption = f"{start} for {check.problem.name}{end}"
    yield Table(["ranking", *titles, *names], rows, "lr", name="verdicts", caption=caption)


def _total_cell(row: CheckRow, style: Style) -> str:
    """Return the ranked total of a feasible plan with its relative loss, or else its verdict."""
    checked = row.shown.checked
    remark = _verdict_text(row)
    if checked is None or checked.total is None or not checked.judgement.is_feasible:
        return remark
    if checked.judgement.relative_regret > 0:
        remark = remark.replace(SUBOPTIMAL, style.percent(checked.judgement.relative_regret))
    return f"{style.for_ranks().text(checked.total)} ({remark})"


def _better_plan(plan: CheckedPlan, style: Style, has_details: bool) -> Iterator[Block]:
    """Yield how the optimal plan differs, under the first ranking that has a better one."""
    verdicts = (SUBOPTIMAL, Status.INFEASIBLE) if has_details else (SUBOPTIMAL,)
    for row in plan.shown_rows:
        best = row.solution.plan
        given = row.checked.values if row.checked else None
        if best is None or given is None or row.verdict not in verdicts:
            continue
        ranking = row.solution.ranking
        path = f": {path_text(best.path)}" if best.path else ""
        kind = "An optimal plan" if ranking.is_additive else "The best plan for the ranked costs"
        score = row.solution.score
        value = (
            f"total {style.text(best.objective)}" if score is None else f"score {style.text(score)}"
        )
        yield f"{kind} under {ranking} has the {value}{path}."
        yield _differences(plan, given, best, "optimal", row)
        return


def _dominating_plan(plan: CheckedPlan) -> list[Block]:
    """Return how an efficient plan differs from one that it dominates, if there is such a plan."""
    row = dominated_row(plan)
    checked = row.checked if row else None
    better = checked.efficiency.better_plan if checked and checked.efficiency else None
    if not (row and checked and checked.values and better):
        return []
    return [_differences(plan, checked.values, better, "efficient", row)]


def _differences(
    plan: CheckedPlan, given: Mapping[str, Number | Fuzzy], other: Plan, title: str, row: CheckRow
) -> Table:
    """Return the table of the amounts in which another plan differs from the given one."""
    printed = plan.submission.plan
    typed = {}
    if printed and not printed.to_rank:
        typed = {name: amount.text for name, amount in printed.by_variable.items() if amount.text}
    rows = [
        (name, typed.get(name, given[name]), amount)
        for name, amount in other.values.items()
        if differ(given[name], amount)
    ]
    count = f"These are {MOST_LINES} of the {len(rows):,} amounts that differ."
    return Table(
        ("what differs", "given", title),
        rows[:MOST_LINES],
        "lr",
        is_exact=True,
        name="differences",
        caption=f"Where the given plan for {subject_of(row.solution)} differs from a better one",
        notes=[count] if len(rows) > MOST_LINES else [],
    )


def _notes(check: CheckTable, style: Style) -> Iterator[str]:
    """Yield the notes on the rankings and on the methods."""
    remarks = check.remarks
    rows = [row for plan in check.plans for row in plan.rows]
    conclusions = " ".join(map(check.conclusion, check.plans))
    for text, labels in remarks.messages.items():
        is_said = text == HEURISTIC and all(label + RANKED_FIRST in conclusions for label in labels)
        if not is_said:
            yield f"{listing(labels, 4)}: {text}."

    subjects_of: dict[str, list[str]] = {}
    said = {"", *remarks.messages, *check.faults}
    for plan in check.plans:
        for row in plan.rows:
            message = row.checked.judgement.candidate.message if row.checked else ""
            subject = plan.submission.name if plan.submission.method else row.solution.ranking.label
            if message not in said and subject not in subjects_of.setdefault(message, []):
                subjects_of[message].append(subject)
    yield from (f"{listing(subjects, 4)}: {text}." for text, subjects in subjects_of.items())

    if check.problem.feasibility:
        yield f"Feasibility is judged by {rule_text(check.problem)}."
    yield from shape_sentences(check.rankings, remarks.ignoring)
    yield from map(sentence, remarks.on_answers)
    if any(row.unscaled for row in rows):
        yield ForScreen(
            "To solve or check on that scale, add --unscaled or the key 'unscaled: true'."
        )
    else:
        yield from map(sentence, remarks.scaling)
    objectives = [plan.objective for plan in check.plans]
    objectives += [
        each["objective"] for row in rows for each in (row.solution.objectives or {}).values()
    ]
    yield from notation_notes(style, objectives)
