"""The facts about a run that the findings, the table of rankings and the notes all need.

They are read from the result folder. Every cell stays the text that its CSV file has, so that a run
without a report need not wait for pandas to load.
"""

import math
from collections import Counter
from typing import Any, NamedTuple, TypeAlias

from fuzzyrank.measures import KEYED_STANDINGS, Standing, is_max_regret
from fuzzyrank.results.migration import counted_notes, problem_rows, summary_rows
from fuzzyrank.results.stored import StoredRun
from fuzzyrank.results.tally import original

CsvRow: TypeAlias = dict[str, str]

MOST_FAULTS = 10
SEVERAL_OBJECTIVES = "the problem has several objectives"  # a reason why no regret is relative
# What the variants of one problem may differ in. `integers` is made here.
SETTINGS = (
    "shape",
    "integers",
    "spread",
    "core",
    "rhs",
    "matrix",
    "widen",
    "level",
    "feasibility",
    "costs",
    "fuzzify_seed",
)

_COUNTED = ("plan_changed", "decision_changed", "can_matter")
_COSTS = ("fuzzy_costs", "skewed_costs")


def number(text: str) -> float:
    """Return the number in a cell, or NaN if the cell is empty."""
    return float(text or "nan")


def equivalents(summary: list[CsvRow]) -> dict[str, list[str]]:
    """Return each group of equivalent rankings, under the label that stands for it and comes
    first.
    """
    groups: dict[str, list[str]] = {}
    compared = {row["ranking"]: row["compared"] for row in summary}
    for row in summary:
        label = row["ranking"]
        leader = row["equivalent_to"] or label
        # A formula for triangles has the weights of its leader, but it may skip some problems.
        if compared[leader] != compared[label]:
            leader = label
        members = groups.setdefault(leader, [leader])
        if leader != label:
            members.append(label)
    return groups


class ChangedProblem(NamedTuple):
    """A problem on which the plan changed, with the worst that any ranking's plan does there."""

    name: str
    regret: float  # NaN if no changed plan has one
    relative_regret: float  # also NaN if the baseline's optimum is 0
    violation: float
    is_unlimited: bool = False  # whether the baseline is unbounded, and some plan is feasible
    is_compromise: bool = False  # whether it has several objectives, so the regret is in points

    @property
    def cost(self) -> tuple[float, ...]:
        """A key that is greater for a costlier problem.

        A regret without a limit is the costliest. A loss on an optimum of 0 comes next, because
        as a share it would be infinite. Points of satisfaction cannot be compared with shares, so
        they follow those. The violation decides only between equal regrets.
        """
        in_points = self.regret if self.is_compromise else 0
        on_zero = self.regret if math.isnan(self.relative_regret) and not self.is_compromise else 0
        values = self.is_unlimited, on_zero, self.relative_regret, in_points, self.violation
        return tuple(0 if math.isnan(value) else value for value in values)


class RunSummary:
    """The rows of a run's rankings, and counts over its problems."""

    def __init__(self, results: StoredRun) -> None:
        self.results = results
        self.run: dict[str, Any] = results.run
        self.baseline: str = self.run["experiment"]["baseline"]
        self.notes = counted_notes(results)

        # From summary.csv, with one row for each group of equivalent rankings.
        summary = summary_rows(results)
        self.groups = equivalents(summary)
        by_label = {row["ranking"]: row for row in summary}
        self.rankings = [by_label[leader] for leader in self.groups]
        self.others = [row for row in self.rankings if row["ranking"] != self.baseline]

        self.named_standings = [  # those of the measures that the user asked for by their labels
            Standing.of_measure(each["label"], each.get("better"), each["description"])
            for each in self.run.get("measures", ())
        ]
        self.standings: dict[Standing, list[CsvRow]] = {}  # each with the best ranking first
        if results.has("standings"):
            by_name = {each.name: each for each in [*KEYED_STANDINGS, *self.named_standings]}
            # The first screen has room for few findings, and the maximum regret must be among them.
            rows = sorted(results.rows("standings"), key=lambda r: not is_max_regret(r["measure"]))
            for row in rows:
                if row["ranking"] in self.groups:
                    self.standings.setdefault(by_name[row["measure"]], []).append(row)

        # From method_summary.csv.
        self.methods = list(results.rows("method_summary")) if results.has("method_summary") else []

        # From measures.csv: the values under the baseline, by method and by measure.
        self.measured: dict[tuple[str, str], list[float]] = {}
        for row in results.rows("measures") if self.methods and self.named_standings else ():
            if row["ranking"] == self.baseline and row["value"]:
                values = self.measured.setdefault((row["method"], row["measure"]), [])
                values.append(float(row["value"]))

        # From objectives.csv: the rows in which the baseline finds a plan worse than the worst.
        of_objectives = results.rows("objectives") if results.has("objectives") else ()
        self.missed = [row for row in of_objectives if row["missed"] == "true"]

        # From problems.csv.
        self.counts: Counter[tuple[str, str]] = Counter()  # of problems, by column and value
        self.changed: list[ChangedProblem] = []  # the costliest first
        self.only_in_atlas: list[str] = []  # the problems that only the atlas finds to be sensitive
        self.compromises: set[str] = set()  # the problems that have several objectives
        # For each number of objectives: the count of problems, by whether the plan changed.
        self.by_objectives: dict[int, Counter[str]] = {}
        self.has_integers = False
        self.has_fuzzy_variables = False
        self.without_atlas = 0
        self.failures: list[str] = []
        # For each problem: the settings of its variants, and whether the plan changed in each.
        self.variants: dict[tuple[str, ...], dict[tuple[str, ...], bool]] = {}
        # The problems where some ranking has its worst regret, although the plan did not change.
        self.unchanged: set[str] = set()
        self.most_violated = ""
        with_worst_regret = {
            row[key] for row in summary for key in ("worst_problem", "worst_score_problem")
        }
        worst_violation = 0.0
        for row in problem_rows(results):
            self._add(row)
            violation = number(row.get("worst_violation", ""))
            if violation > worst_violation:
                self.most_violated = row["problem"]
                worst_violation = violation
            if row["problem"] in with_worst_regret and row["plan_changed"] == "false":
                self.unchanged.add(row["problem"])
        unlimited = self._with_unlimited_regret()
        changed = [each._replace(is_unlimited=each.name in unlimited) for each in self.changed]
        self.changed = sorted(changed, key=lambda problem: problem.cost, reverse=True)

    def _add(self, row: CsvRow) -> None:
        """Count one row of problems.csv."""
        # Crisp or symmetric costs force agreement only if nothing else is fuzzy.
        only_costs = all(row.get(key, "0") == "0" for key in ("fuzzy_rows", "fuzzy_variables"))
        columns = (*_COUNTED, *_COSTS) if only_costs else _COUNTED
        self.counts.update((column, row.get(column, "")) for column in columns)
        if row.get("atlas_complete") == "" and not row["message"]:
            self.without_atlas += 1
        if row["plan_changed"] == "false" and row.get("can_matter") == "true":
            self.only_in_atlas.append(row["problem"])
        is_compromise = bool(row.get("compromise"))
        if is_compromise:
            self.compromises.add(row["problem"])
        if row["plan_changed"]:
            objectives = int(row.get("objectives") or 1)
            self.by_objectives.setdefault(objectives, Counter())[row["plan_changed"]] += 1
        if row["plan_changed"] == "true":
            worst = ("worst_regret", "worst_relative_regret", "worst_violation")
            regret, relative, violation = (number(row.get(column, "")) for column in worst)
            self.changed.append(
                ChangedProblem(
                    row["problem"], regret, relative, violation, is_compromise=is_compromise
                )
            )
        self.has_integers |= row.get("integer_variables", "") not in ("", "0")
        self.has_fuzzy_variables |= row.get("fuzzy_variables", "") not in ("", "0")
        if row["message"] and len(self.failures) < MOST_FAULTS:
            self.failures.append(f"{row['problem']}: {row['message']}")
        variants = self.variants.setdefault(original(row), {})
        if row["plan_changed"]:
            row["integers"] = "yes" if int(row.get("integer_variables") or 0) else "no"
            variants[tuple(row.get(key, "") for key in SETTINGS)] = row["plan_changed"] == "true"

    def _with_unlimited_regret(self) -> set[str]:
        """Return the problems where the baseline is unbounded, and another plan is feasible."""
        if not self.total("unlimited_regret"):  # then solutions.csv, which is long, is not read
            return set()
        unbounded = set()
        with_a_plan = set()
        without_regret = {each.name for each in self.changed if math.isnan(each.regret)}
        without_regret -= self.compromises  # no score is above 1
        for row in self.results.rows("solutions", without_regret):
            if row["ranking"] == self.baseline and row["status"] == "unbounded":
                unbounded.add(row["problem"])
            if row["basis"] and row.get("violation", "0") == "0":
                with_a_plan.add(row["problem"])
        return unbounded & with_a_plan

    def total(self, column: str, rows: list[CsvRow] | None = None) -> int:
        """Return the sum of a column of summary.csv. Equivalent rankings count once."""
        return sum(int(row[column]) for row in (self.rankings if rows is None else rows))

    @property
    def without_regret(self) -> dict[str, int]:
        """Each reason why a solve has no relative regret, with the number of such solves.

        A regret without a limit is not among them, because the tables show it as "no limit".
        """
        columns = "left_out", "violated", "zero_optimum", "unlimited_regret"
        total, violated, on_zero, unlimited = (self.total(each, self.others) for each in columns)
        compromises = self.total("compromises", self.others)
        if compromises and violated:  # each solve counts under one reason only
            others = {row["ranking"] for row in self.others}
            rows = self.results.rows("changes", self.compromises)
            compromises -= sum(
                row["ranking"] in others and number(row["violation"]) > 0 for row in rows
            )
        without_optimum = total - violated - on_zero - unlimited - compromises
        counts = {
            f"the plan is not feasible for {self.baseline}": violated,
            "the optimum is 0": on_zero,
            "one of the two rankings has no optimum": without_optimum,
            SEVERAL_OBJECTIVES: compromises,
        }
        return {reason: count for reason, count in counts.items() if count}

    def worst(self, column: str) -> CsvRow | None:
        """Return the row of the ranking with the greatest value in a column, or None if none is
        above 0.
        """
        rows = [row for row in self.others if number(row[column]) > 0]
        return max(rows, key=lambda row: number(row[column]), default=None)

    @property
    def moved_most(self) -> CsvRow | None:
        """The row of the ranking whose plan moved most, if regret does not tell it all.

        That is so where the constraints depend on the ranking, and with several objectives.
        Elsewhere, this is None.
        """
        is_telling = self.total("shifted") or self.total("violated") or self.compromises
        return self.worst("worst_moved") if is_telling else None

    def has_column(self, standing: Standing) -> bool:
        """Return whether the table of rankings shows a standing.

        It does so if the rankings differ in it, or if the user named its measure.
        """
        means = {row["mean"] for row in self.standings[standing]}
        return len(means) > 1 or standing in self.named_standings

    def name(self, label: str) -> str:
        """Return a ranking's label with those of its equivalents, as in "yager = nasseri"."""
        return " = ".join(self.groups[label])
