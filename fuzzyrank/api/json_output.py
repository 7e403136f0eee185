"""The JSON of the answers: what the commands print with --json, and what `to_dict` returns.

The keys are part of the public interface, so a key may be added but never renamed. A function that
takes `write` gives each number as a float if that is `float`, and as the text of an exact fraction
if it is `str`.
"""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING, Any

from fuzzyrank.analysis.atlas.atlas_record import AtlasRecord
from fuzzyrank.analysis.atlas.line import Interval
from fuzzyrank.analysis.crisp.layout import ranked_values
from fuzzyrank.analysis.plan import Change, Plan
from fuzzyrank.api.conclusions import conclusions
from fuzzyrank.arrays import Floats
from fuzzyrank.fuzzy.arithmetic import Number, as_float, fraction_text
from fuzzyrank.fuzzy.number import Fuzzy
from fuzzyrank.fuzzy.shape import TRAPEZOID
from fuzzyrank.rankings.notes import other_names
from fuzzyrank.rankings.ranking import Ranking
from fuzzyrank.rankings.ranking_set import equivalent_groups
from fuzzyrank.results.columns import OBJECTIVE
from fuzzyrank.results.of_problem import interval_cells
from fuzzyrank.status import VERDICTS, Status

if TYPE_CHECKING:
    from fuzzyrank.api.assessment import Assessment
    from fuzzyrank.api.check import Check
    from fuzzyrank.api.comparison import Comparison
    from fuzzyrank.api.order import Order
    from fuzzyrank.api.solution import Solution


def json_number(value: Number | None, write: type = float) -> Any:
    """Return a number for JSON. That has no NaN and no infinity, so those become None."""
    if value is None:
        return None
    if write is str:
        return fraction_text(value)
    number = as_float(value)
    return number if math.isfinite(number) else None


def json_values(values: Mapping[str, Number] | None, write: type = float) -> dict[str, Any] | None:
    """Return crisp numbers by name for JSON, or None for None."""
    if values is None:
        return None
    return {name: json_number(value, write) for name, value in values.items()}


def json_objective(a: Fuzzy | None, write: type = float) -> dict[str, Any] | None:
    """Return a fuzzy number for JSON: its core and spreads, and for another shape all its
    values.
    """
    if a is None:
        return None
    values = {name: json_number(value, write) for name, value in zip(OBJECTIVE, a, strict=True)}
    if a.shape != TRAPEZOID:
        values["corners"] = [json_number(corner, write) for corner in a.corners]
        values["degrees"] = json_values(a.degrees, write)
    return values


def _shape_json(rankings: Sequence[Ranking], notes: list[str]) -> dict[str, Any]:
    """Return the keys for the shape, each ranking's formula on it, and the notes.

    For trapezoids, only the notes are given, and only if there are any.
    """
    shape = rankings[0].shape
    if shape == TRAPEZOID:
        return {"notes": notes} if notes else {}
    formulas = {ranking.label: ranking.formula for ranking in rankings}
    return {"shape": shape.name, "formulas": formulas, "notes": notes}


def json_objectives(
    values: Mapping[str, Fuzzy] | None, write: type = float
) -> dict[str, Any] | None:
    """Return fuzzy numbers by name for JSON, or None for None."""
    if values is None:
        return None
    return {name: json_objective(a, write) for name, a in values.items()}


def solution_json(solution: Solution) -> dict[str, Any]:
    """Return what `fuzzyrank solve --json` prints."""
    result = {
        "problem": solution.problem.name,
        "ranking": solution.ranking.label,
        "other_names": other_names([solution.ranking, solution.row_ranking]),
        "row_ranking": solution.row_ranking.label if solution.row_ranking else None,
        "engine": solution.engine,
        "status": solution.status.value,
        "message": solution.message,
        "basis": None if solution.basis is None else list(solution.basis),
        "pivots": solution.pivots,
        "unique": solution.unique,
        "path": None if solution.path is None else list(solution.path),
        **_solution_numbers(solution, float),
        **_shape_json([solution.ranking], [*solution.ignoring_notes, *solution.integer_notes]),
    }
    if solution.engine == "exact":
        result["exact"] = _solution_numbers(solution, str)
    return result


def _solution_numbers(solution: Solution, write: type) -> dict[str, Any]:
    """Return those keys of a solution that hold numbers. The key `exact` repeats them as text."""
    return {
        "x": json_values(solution.x, write),
        "rank": json_number(solution.rank, write),
        "objective": json_objective(solution.objective, write),
        "reduced_costs": json_objectives(solution.reduced_costs, write),
        "dual_prices": json_objectives(solution.dual_prices, write),
        "shadow_prices": json_values(solution.shadow_prices, write),
        "ray": json_values(solution.ray, write),
        "fuzzy_ray": json_objectives(solution.fuzzy_ray, write),
        "fuzzy_optimum": json_objective(solution.fuzzy_optimum, write),
        "fuzzy_x": json_objectives(solution.fuzzy_x, write),
        "level": json_number(solution.level, write),
        "left_over": json_values(solution.left_over, write),
    }


def comparison_json(
    comparison: Comparison, baseline: int, simulation: Mapping[str, Floats] | None = None
) -> dict[str, Any]:
    """Return what `fuzzyrank compare --json` prints. Each plan is judged by the baseline."""
    record = comparison.record
    decisions = record.decisions
    changes = decisions.by_ranking(record.changes_from(baseline))
    moved = decisions.by_ranking(record.moved_from(baseline))

    def row(k: int, solution: Solution) -> dict[str, Any]:
        simulated = None
        if simulation and solution.x:
            simulated = json_values({name: values[k] for name, values in simulation.items()})
        change = changes[k] or Change()
        return {
            "ranking": solution.ranking.label,
            "status": solution.status.value,
            "message": solution.message,
            "rank": json_number(solution.rank),
            "objective": json_objective(solution.objective),
            "x": json_values(solution.x),
            "basis": solution.basis,
            "verdict": VERDICTS[decisions.verdicts[k, baseline]].value or None,
            "regret": json_number(decisions.regret[k, baseline]),
            "relative_regret": json_number(decisions.relative_regret[k, baseline]),
            "violation": json_number(decisions.violation[k, baseline]),
            "moved": moved[k],
            "level": json_number(solution.level),
            "fuzzy_x": json_objectives(solution.fuzzy_x),
            "left_over": json_values(solution.left_over),
            "path": solution.path,
            "better_plan": _better_plan(comparison, k),
            "worst_case_regret": json_number(comparison.worst_case_regret[k]),
            "simulation": simulated,
            **change._asdict(),
        }

    return {
        "problem": comparison.problem.name,
        "engine": comparison.engine,
        "baseline": comparison.rankings[baseline].label,
        "equivalent": equivalent_groups(comparison.rankings),
        "other_names": other_names(comparison.rankings),
        **_shape_json(
            comparison.rankings,
            [*record.ignoring_notes, *(note.text for note in record.integer_notes)],
        ),
        "solutions": [row(k, solution) for k, solution in enumerate(comparison)],
    }


def _better_plan(comparison: Comparison, k: int) -> dict[str, Any] | None:
    """Return the ranking whose plan the nonlinear ranking k prefers to its own, if there is one."""
    better = comparison.record.better_plan(k)
    if better is None:
        return None
    other, rank = better
    return {"ranking": comparison.rankings[other].label, "rank": json_number(rank)}


def check_json(check: Check) -> dict[str, Any]:
    """Return what `fuzzyrank check --json` prints."""
    pairs = zip(check.comparison, check.record.judgements, strict=True)
    return {
        "problem": check.problem.name,
        "conclusion": check.conclusion,
        "objective": json_objective(check.objective),
        "objective_matches": check.objective_matches,
        "rankings": [
            {
                "ranking": solution.ranking.label,
                "verdict": each.verdict,
                "rounded": each.rounded,
                "rank": json_number(check.record.rank(solution.ranking)),
                "optimum": json_number(solution.rank),
                "regret": json_number(each.regret),
                "relative_regret": json_number(each.relative_regret),
                "violation": json_number(each.violation),
                "broken": list(each.broken),
            }
            for solution, each in pairs
        ],
        "worst_case_regret": check.worst_case_regret,
        "witness": check.witness,
        "witness_unknown": check.witness_search[1],
    }


def order_json(order: Order) -> dict[str, Any]:
    """Return what `fuzzyrank order --json` prints."""
    rows = zip(order.rankings, order.rank_rows, order.place_rows, strict=True)
    return {
        "numbers": [
            {"name": name, **(json_objective(a) or {})} for name, a in order.numbers.items()
        ],
        "rankings": [
            {"ranking": each.label, "ranks": list(map(json_number, ranks)), "places": places}
            for each, ranks, places in rows
        ],
        "other_names": other_names(order.rankings),
        **_shape_json(order.rankings, order.ignoring_notes),
        "pairs": [
            {
                "first": first,
                "second": second,
                "monotone": pair.monotone,
                "at_skew_0": pair.low_skew,
                "at_skew_half": pair.high_skew,
                "skew": json_number(pair.turn),
                "exact_skew": json_number(pair.turn, str),
            }
            for (first, second), pair in order.pair_orders.items()
        ],
    }


def assessment_json(assessment: Assessment) -> dict[str, Any]:
    """Return what `fuzzyrank assess --json` prints."""
    ranking = assessment.ranking
    axioms = assessment.axioms
    return {
        "ranking": ranking.label,
        "definition": ranking.spelling.definition,
        "kind": ranking.kind,
        "formula": ranking.formula,
        "sampled": ranking.is_sampled,
        "same_order_as": assessment.same_order_as,
        "sets": [
            {"name": name, "source": assessment.sources[name], **order_json(order)}
            for name, order in assessment.sets.items()
        ],
        "axioms": {
            label: {n: a.verdict for n, a in each.items()} for label, each in axioms.items()
        },
        "counterexamples": {
            label: {name: a.counterexample for name, a in each.items() if a.counterexample}
            for label, each in axioms.items()
        },
        "agreement": assessment.agreement,
        "pairs_compared": assessment.pairs_compared,
        "decisions": {label: each._asdict() for label, each in assessment.decisions.items()},
    }


def atlas_json(atlas: AtlasRecord) -> dict[str, Any]:
    """Return what `fuzzyrank atlas --json` prints."""
    intervals = [_interval(atlas, interval) for interval in atlas.intervals]
    line = {
        "parameter": atlas.line.parameter,
        "breakpoints": [float(position) for position in atlas.breakpoints],
        "intervals": [each for each in intervals if each["start"] < each["end"]],
        "points": [each for each in intervals if each["start"] == each["end"]],
    }
    if atlas.layout.exact:
        line["exact_breakpoints"] = [fraction_text(position) for position in atlas.breakpoints]
    regions = [
        _atlas_solution(atlas, r.solution)
        | {"share": r.share, "witness": r.witness, "worst_regret": r.worst_regret}
        for r in atlas.regions or ()
    ]
    return {
        "problem": atlas.layout.given.name,
        "engine": atlas.engine,
        "complete": not atlas.stopped,
        "can_matter": atlas.can_matter,
        "conclusions": conclusions(atlas),
        "line": line if intervals else None,
        "regions": None if atlas.regions is None else regions,
        "shares_without_optimum": {status.value: share for status, share in atlas.shares.items()},
        "solves": dict(atlas.solves),
        "safest_plan": None if isinstance(atlas.safest, str) else _safest(*atlas.safest),
        "safest_plan_reason": atlas.safest if isinstance(atlas.safest, str) else None,
    }


def _safest(plan: Plan, regret: float) -> dict[str, Any]:
    return {
        "x": json_values(ranked_values(plan.values)),
        "fuzzy_x": json_objectives(plan.fuzzy_values),
        "objective": json_objective(plan.objective),
        "worst_case_regret": regret,
    }


def _interval(atlas: AtlasRecord, interval: Interval) -> dict[str, Any]:
    """Return one interval of an atlas's line, with its solution."""
    result = interval_cells(atlas, interval)
    if atlas.layout.exact:
        result["exact_start"] = fraction_text(interval.start)
        result["exact_end"] = fraction_text(interval.end)
    return result | _atlas_solution(atlas, interval.outcome)


def _atlas_solution(atlas: AtlasRecord, outcome: int | Status) -> dict[str, Any]:
    """Return the solution with this number. For a status, the same keys have the value None."""
    if isinstance(outcome, Status):
        return {"status": outcome.value} | dict.fromkeys(("solution", "objective", "x", "basis"))
    plan = atlas.solutions[outcome]
    x = ranked_values(plan.values)
    fuzzy_x = plan.fuzzy_values

    def numbers(write: type) -> dict[str, Any]:
        values = {"objective": json_objective(plan.objective, write), "x": json_values(x, write)}
        if fuzzy_x:
            values["fuzzy_x"] = json_objectives(fuzzy_x, write)
        return values

    result = {
        "status": Status.OPTIMAL.value,
        "solution": outcome,
        **numbers(float),
        "basis": list(plan.basis.names) if plan.basis else None,
    }
    if atlas.layout.exact:
        result["exact"] = numbers(str)
    return result
