"""All that `compare` shows, with every solve and search behind it already done.

The text, the JSON and the CSV of a comparison only format this table. Its cells are those that a
run writes into its result folder.
"""

from dataclasses import dataclass
from typing import Any, NamedTuple, Self

import numpy as np

from fuzzyrank.analysis.comparison_record import ComparisonRecord
from fuzzyrank.analysis.decisions import Decisions
from fuzzyrank.analysis.plan import Change, Plan
from fuzzyrank.analysis.simulation import Simulation, require_simulable
from fuzzyrank.api.json_values import (
    json_number,
    json_objective,
    json_objectives,
    json_values,
    shape_json,
)
from fuzzyrank.api.measuring import measured
from fuzzyrank.api.solution import Solution
from fuzzyrank.arrays import Floats
from fuzzyrank.fuzzy.arithmetic import Number
from fuzzyrank.measures import SIMULATION_KEYS, MeasureSet
from fuzzyrank.model.problem import Problem
from fuzzyrank.plugin.manager import Plugins
from fuzzyrank.rankings.notes import other_names
from fuzzyrank.rankings.ranking import Ranking
from fuzzyrank.rankings.ranking_set import equivalent_groups
from fuzzyrank.results import of_problem
from fuzzyrank.results.columns import as_rows


class ComparisonRow(NamedTuple):
    """One ranking's solution, and how it compares with the baseline's."""

    solution: Solution
    cells: dict[str, Any]  # by the names of the columns of solutions.csv and changes.csv
    # For a nonlinear ranking: another ranking whose plan it prefers to its own, with that rank.
    better_plan: tuple[Ranking, Number] | None


class Remarks(NamedTuple):
    """What must be said about the solves of a comparison, beside their answers."""

    messages: dict[str, list[str]]  # each with the labels of the rankings that it is about
    ignoring: list[str]  # on the degrees and the second block
    integers: list[str]

    @classmethod
    def of(cls, record: ComparisonRecord) -> Self:
        labels = record.crisp.ranking_set.labels
        messages = {text: [labels[k] for k in about] for text, about in record.messages().items()}
        return cls(messages, record.ignoring_notes, [note.text for note in record.integer_notes])


@dataclass(frozen=True, eq=False, kw_only=True)
class ComparisonTable:
    """A row for each ranking of a comparison, judged by its baseline."""

    problem: Problem
    engine: str
    rankings: tuple[Ranking, ...]
    row_ranking: Ranking | None
    baseline: int  # its position among the rankings
    rows: list[ComparisonRow]
    plans: tuple[Plan, ...]
    changes: list[Change]  # for each plan, from the baseline's basis
    decisions: Decisions
    simulation: Simulation | None
    remarks: Remarks
    rests_on_tie_break: bool

    @classmethod
    def of(cls, record: ComparisonRecord, plugins: Plugins, simulation: Simulation | None) -> Self:
        """Judge and measure the solutions of a comparison. Raises NoSimulation."""
        if simulation:
            require_simulable(record.problem, simulation)
        ranking_set = record.crisp.ranking_set
        rankings = ranking_set.rankings
        baseline = record.baseline
        decisions = record.decisions
        measures = MeasureSet.of(plugins, worst_case=True, simulation=simulation)
        values = measures.by_key(measured(record, measures.functions).values, len(rankings))
        changes = record.changes_from(baseline)
        moved = record.moved_from(baseline)
        table = of_problem.by_ranking(
            ranking_set.labels, baseline, decisions, changes, moved, values
        )

        rows = []
        for k, cells in enumerate(as_rows(table)):
            better = record.better_plan(k)
            better_plan = better and (rankings[better[0]], better[1])
            rows.append(ComparisonRow(Solution(record, k), cells, better_plan))
        return cls(
            problem=record.problem,
            engine=record.engine,
            rankings=rankings,
            row_ranking=ranking_set.row_ranking,
            baseline=baseline,
            rows=rows,
            plans=record.answers.plans,
            changes=changes,
            decisions=decisions,
            simulation=simulation,
            remarks=Remarks.of(record),
            rests_on_tie_break=record.rests_on_tie_break(np.arange(len(rankings)) == baseline),
        )

    def column(self, name: str) -> Floats:
        """Return a column of numbers, with NaN for an empty cell."""
        return np.array([row.cells[name] for row in self.rows], dtype=float)

    def to_dict(self) -> dict[str, Any]:
        """Return what `fuzzyrank compare --json` prints."""
        return {
            "problem": self.problem.name,
            "engine": self.engine,
            "baseline": self.rankings[self.baseline].label,
            "equivalent": equivalent_groups(self.rankings),
            "other_names": other_names(self.rankings),
            **shape_json(self.rankings, [*self.remarks.ignoring, *self.remarks.integers]),
            "solutions": [self._row_json(row) for row in self.rows],
        }

    def _row_json(self, row: ComparisonRow) -> dict[str, Any]:
        solution, cells, better = row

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
        }
