"""All that `compare` shows, with every solve and search behind it already done.

The text, the JSON and the CSV of a comparison only format this table. Its cells are those that a
run writes into its result folder.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple, Self

import numpy as np

from fuzzyrank.analysis.comparison_record import ComparisonRecord
from fuzzyrank.analysis.compromise.record import CompromiseRecord
from fuzzyrank.analysis.decisions import Decisions
from fuzzyrank.analysis.plan import Change, Plan
from fuzzyrank.analysis.simulation import Simulation, require_simulable
from fuzzyrank.api.json_values import (
    json_number,
    json_objective,
    json_objectives,
    json_values,
    options_json,
    shape_json,
)
from fuzzyrank.api.measuring import measured, remarks_on
from fuzzyrank.api.solution import Solution
from fuzzyrank.api.solution_json import compromise_json
from fuzzyrank.arrays import Floats
from fuzzyrank.fuzzy.arithmetic import Number
from fuzzyrank.measures import SIMULATION_KEYS, Measurements, MeasureSet
from fuzzyrank.model.problem import Problem
from fuzzyrank.plugin.function import PluginFunction
from fuzzyrank.plugin.manager import Plugins
from fuzzyrank.rankings.notes import other_names
from fuzzyrank.rankings.ranking import Ranking
from fuzzyrank.rankings.ranking_set import equivalent_groups
from fuzzyrank.results import of_problem
from fuzzyrank.results.columns import as_rows
from fuzzyrank.results.of_candidates import method_positions, method_table


class ComparisonRow(NamedTuple):
    """One ranking's solution, and how it compares with the baseline's."""

    solution: Solution
    cells: dict[str, Any]  # by the names of the columns of solutions.csv and changes.csv
    # For a nonlinear ranking: another ranking whose plan it prefers to its own, with that rank.
    better_plan: tuple[Ranking, Number] | None
    # With several objectives: those on which the baseline finds the plan worse than its worst.
    missed: tuple[str, ...] | None


class MethodRow(NamedTuple):
    """One method's plan under one ranking."""

    solution: Solution
    cells: dict[str, Any]  # by the names of the columns of methods.csv


class Remarks(NamedTuple):
    """What must be said about the solves of a comparison, beside their answers."""

    messages: dict[str, list[str]]  # each with the labels of the rankings that it is about
    ignoring: list[str]  # on the degrees and the second block
    on_answers: list[str]  # such as what the optimality of integers rests on
    scaling: list[str]  # on a formula that was scaled for the supplies and demands

    @classmethod
    def of(cls, record: ComparisonRecord) -> Self:
        labels = record.crisp.ranking_set.labels
        messages = {text: [labels[k] for k in about] for text, about in record.messages().items()}
        on_answers = [note.text for note in record.answer_notes]
        return cls(messages, record.ignoring_notes, on_answers, record.scaling_notes)


@dataclass(frozen=True, eq=False, kw_only=True)
class ComparisonTable:
    """A row for each ranking of a comparison, judged by its baseline."""

    problem: Problem
    engine: str
    rankings: tuple[Ranking, ...]
    row_ranking: Ranking | None
    scale_matters: bool  # whether only rankings with equal weights are equivalent
    baseline: int  # its position among the rankings
    rows: list[ComparisonRow]
    plans: tuple[Plan, ...]
    changes: list[Change]  # for each plan, from the baseline's basis
    decisions: Decisions
    simulation: Simulation | None
    remarks: Remarks
    rests_on_tie_break: bool
    method_rows: list[MethodRow]  # ranking by ranking
    measures: Sequence[PluginFunction]  # those that the user named
    measured: Mapping[str, Sequence[float]]  # by label, with a value for each solution's `position`
    measure_notes: list[str]  # such as why some have no value
    faults: list[str]  # of the methods and the measures

    @classmethod
    def of(
        cls,
        record: ComparisonRecord,
        plugins: Plugins,
        simulation: Simulation | None = None,
        measures: Sequence[PluginFunction] = (),
        measurements: Measurements | None = None,
    ) -> Self:
        """Judge and measure the solutions of a comparison. Raises NoSimulation.

        `measurements` are the values of the `measures`, if the caller has them already.
        """
        if simulation:
            require_simulable(record.problem, simulation)
        rankings = record.crisp.ranking_set.rankings
        changes = record.changes_from(record.baseline)
        keyed = MeasureSet.of(plugins, worst_case=True, simulation=simulation)
        named = measurements or measured(record, measures)
        faults = [each.candidate.message for each in record.by_methods if each.candidate.is_fault]
        return cls(
            problem=record.problem,
            engine=record.engine,
            rankings=rankings,
            row_ranking=record.crisp.ranking_set.row_ranking,
            scale_matters=record.crisp.ranking_set.scale_matters,
            baseline=record.baseline,
            rows=_rows(record, changes, keyed),
            plans=record.answers.plans,
            changes=changes,
            decisions=record.decisions,
            simulation=simulation,
            remarks=Remarks.of(record),
            rests_on_tie_break=record.rests_on_tie_break(
                np.arange(len(rankings)) == record.baseline
            ),
            method_rows=_method_rows(record),
            measures=measures,
            measured=named.values,
            measure_notes=remarks_on(record, named),
            faults=list(dict.fromkeys([*faults, *named.faults.values()])),
        )

    def measures_of(self, solution: Solution) -> dict[str, float]:
        """Return the value of each named measure for one solution, with NaN where it has none."""
        return {label: values[solution.position] for label, values in self.measured.items()}

    def column(self, name: str) -> Floats:
        """Return a column of numbers, with NaN for an empty cell."""
        return np.array([row.cells[name] for row in self.rows], dtype=float)

    def to_dict(self) -> dict[str, Any]:
        """Return what `fuzzyrank compare --json` prints."""
        remarks = self.remarks
        notes = [*remarks.ignoring, *remarks.on_answers, *remarks.scaling]
        notes += [*self.measure_notes, *self.faults]
        return {
            "problem": self.problem.name,
            **options_json(self.problem),
            "engine": self.engine,
            "baseline": self.rankings[self.baseline].label,
            "equivalent": equivalent_groups(self.rankings, scale_matters=self.scale_matters),
            "other_names": other_names(self.rankings),
            **shape_json(self.rankings, notes),
            "solutions": [self._row_json(row) for row in self.rows],
            "methods": [self._method_json(row) for row in self.method_rows],
        }

    def _method_json(self, row: MethodRow) -> dict[str, Any]:
        solution, cells = row
        return {
            **{
                name: cell if isinstance(cell, str) else json_number(cell)
                for name, cell in cells.items()
            },
            "x": json_values(solution.x),
            "objective": json_objective(solution.objective),
            "measures": json_values(self.measures_of(solution)),
        }

    def _row_json(self, row: ComparisonRow) -> dict[str, Any]:
        solution, cells, better, missed = row

        def numbers(*names: str) -> dict[str, Any]:
            return {name: json_number(cells[name]) for name in names}

        return {
            "ranking": cells["ranking"],
            "status": cells["status"],
            "message": solution.message,
            **numbers("rank", "ranked_total"),
            "objective": json_objective(solution.objective),
            "x": json_values(solution.x),
            "basis": solution.basis,
            "verdict": cells["verdict"] or None,
            **numbers("regret", "relative_regret", "violation", "moved", "level"),
            "fuzzy_x": json_objectives(solution.fuzzy_x),
            "left_over": json_values(solution.left_over),
            "path": solution.path,
            "better_plan": better and {"ranking": better[0].label, "rank": json_number(better[1])},
            **numbers("worst_case_regret"),
            "simulation": numbers(*SIMULATION_KEYS) if self.simulation and solution.x else None,
            **{name: cells[name] or () for name in Change._fields},
            "measures": json_values(self.measures_of(solution)),
            **compromise_json(solution),
            **({} if missed is None else {"missed": missed}),
        }


def _rows(
    record: ComparisonRecord, changes: list[Change], keyed: MeasureSet
) -> list[ComparisonRow]:
    """Return the row of each ranking, with the measures that have released keys."""
    ranking_set = record.crisp.ranking_set
    labels = ranking_set.labels
    values = keyed.by_key(measured(record, keyed.functions).values, len(labels))
    moved = record.moved_from(record.baseline)
    table = of_problem.by_ranking(labels, record.baseline, record.decisions, changes, moved, values)
    rows = []
    for k, cells in enumerate(as_rows(table)):
        better = record.better_plan(k)
        better_plan = better and (ranking_set.rankings[better[0]], better[1])
        missed = record.missed(k) if isinstance(record, CompromiseRecord) else None
        rows.append(ComparisonRow(Solution(record, k), cells, better_plan, missed))
    return rows


def _method_rows(record: ComparisonRecord) -> list[MethodRow]:
    rows = zip(method_positions(record), as_rows(method_table(record)), strict=True)
    return [MethodRow(Solution(record, position), cells) for position, cells in rows]
