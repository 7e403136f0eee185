"""The definitions and caveats of a run. Each stands once, and only where it applies."""

from collections.abc import Iterator

from fuzzyrank.errors import counted, listing
from fuzzyrank.note import NoteKind
from fuzzyrank.plugin.hookspec import PROJECT
from fuzzyrank.report.findings import note_sentences
from fuzzyrank.report.methods import method_notes
from fuzzyrank.report.run_summary import RunSummary
from fuzzyrank.report.views.comparison import monotony_sentences
from fuzzyrank.report.views.rankings import alias_sentences


def caveats(summary: RunSummary) -> list[str]:
    """Return the notes about the user's own problems and rankings, which the terminal prints
    too.
    """
    falling = [r["label"] for r in summary.run["rankings"] if min(r["weights"] or [0]) < 0]
    return [
        *note_sentences(summary, NoteKind.DOUBT, NoteKind.EXPLANATION),
        *monotony_sentences(falling),
        *alias_sentences(summary.run.get("other_names", {})),
    ]


def notes(summary: RunSummary) -> list[str]:
    """Return every note of a run: the definitions that it needs, and then the caveats."""
    return [
        *_changes(summary),
        *_regret(summary),
        *method_notes(summary),
        *_measures(summary),
        *_statuses(summary),
        *_equivalents(summary),
        *caveats(summary),
    ]


def _changes(summary: RunSummary) -> Iterator[str]:
    """Yield what a changed plan is, and the notes on ties, variants and missing atlases."""
    changed = summary.counts["plan_changed", "true"]
    baseline = summary.baseline
    scope = ""
    if max(int(row["plans_changed"]) for row in summary.rankings) < changed:
        scope = f" The headline counts any two rankings, and the table each one against {baseline}."
    yield f"The plan changed if no plan is optimal for both of two rankings.{scope}"
    ties = summary.total("tie")
    if ties:
        yield (
            f"In {counted(ties, 'solve')}, the reported plans differ, but some plan is optimal for "
            f"{baseline} too. Such a tie is no change, though it may show regret."
        )
    if summary.worst("plans_changed") and len(summary.variants) < summary.run["problems"]["total"]:
        yield (
            f"The problems are variants of {counted(len(summary.variants), 'problem')}, and the "
            "intervals (Wilson's) are widened for that."
        )
    if summary.without_atlas:
        yield (
            f"There is no atlas for {counted(summary.without_atlas, 'problem')}. It needs "
            "trapezoids, an additive row_ranking for fuzzy rows, and a number as any level."
        )


def _regret(summary: RunSummary) -> Iterator[str]:
    """Yield the meanings of regret, violation and moved, and which solves the mean leaves out."""
    baseline = summary.baseline
    if summary.worst("worst_relative_regret"):
        yield f"Regret is what a plan loses as {baseline} judges it, in % of its optimum."
        total, on_zero, violated = (
            summary.total(column, summary.others)
            for column in ("left_out", "zero_optimum", "violated")
        )
        reasons = {
            "whose plan breaks a constraint": violated,
            "where the optimum is 0": on_zero,
            "where one of the two rankings has no optimum": total - on_zero - violated,
        }
        parts = [f"{counted(n, 'solve')} {reason}" for reason, n in reasons.items() if n]
        if parts:
            yield f"Mean and worst regret leave out {', and '.join(parts)}."
    if summary.worst("worst_violation"):
        yield "Violation is how far a plan breaks a constraint, in % of its larger side."
    if summary.moved_most:
        yield f"Moved is the share of a plan's amounts that differ from those of {baseline}."


def _measures(summary: RunSummary) -> Iterator[str]:
    """Yield the meaning of each measure that has a column in the table of rankings."""
    for standing, rows in summary.standings.items():
        if summary.has_column(standing):
            problems = counted(int(rows[0]["problems"]), "problem")
            title = standing.title.capitalize() if standing.key else standing.title
            yield f"{title}: {standing.meaning}; the mean over {problems}."


def _statuses(summary: RunSummary) -> Iterator[str]:
    if summary.total("heuristic"):
        yield "A nonlinear ranking ranks each number first, so its plans are only heuristic."
    meanings = {
        "unsupported": "unsupported, and left out of the counts",
        "unbounded": "unbounded",
        "infeasible": "infeasible",
    }
    counts = {text: summary.total(status) for status, text in meanings.items()}
    parts = [f"{count:,} {text}" for text, count in counts.items() if count]
    if parts:
        yield f"Solves without an optimum: {'; '.join(parts)}."


def _equivalents(summary: RunSummary) -> Iterator[str]:
    """Yield what the sign = between two rankings means, and whether that is proved."""
    joined = {label for members in summary.groups.values() if len(members) > 1 for label in members}
    if not joined:
        return
    # The weights of a plugin rest on samples, and any criterion of a chain may be a plugin.
    has_plugins = bool(summary.run.get("plugins"))
    sampled = [
        each["label"]
        for each in summary.run["rankings"]
        if each["label"] in joined
        and (each["distribution"] != PROJECT or (has_plugins and "later_weights" in each))
    ]
    if sampled:
        yield (
            "Rankings that are joined by = have the same weights, up to scale. "
            f"{listing(sampled, 4)} matched those weights on every sample."
        )
    else:
        yield "Rankings that are joined by = are equivalent: they can never disagree."
