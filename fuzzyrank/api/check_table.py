"""All that `check` shows, with every solve and search behind it already done.

The text, the JSON and the CSV of a check only format this table.
"""

from dataclasses import dataclass
from typing import Any, NamedTuple, Self

from fuzzyrank.analysis.candidates import Judgement
from fuzzyrank.analysis.check import CheckRecord
from fuzzyrank.api.comparison_table import Remarks
from fuzzyrank.api.conclusions import check_sentence
from fuzzyrank.api.json_values import json_number, json_objective
from fuzzyrank.api.solution import Solution
from fuzzyrank.fuzzy.arithmetic import Number
from fuzzyrank.fuzzy.number import Fuzzy
from fuzzyrank.model.printed import Printed
from fuzzyrank.model.problem import Problem
from fuzzyrank.rankings.ranking import Ranking


class CheckRow(NamedTuple):
    """What one ranking says of the given plan."""

    solution: Solution  # the ranking's own
    judgement: Judgement
    rank: Number | None  # of the given plan
    ranked_total: Number | None  # likewise


@dataclass(frozen=True, eq=False, kw_only=True)
class CheckTable:
    """A given plan, with a row for each ranking."""

    problem: Problem
    rankings: tuple[Ranking, ...]
    rows: list[CheckRow]
    conclusion: str
    values: dict[str, Number | Fuzzy]  # of the plan's variables
    objective: Fuzzy
    claimed: Fuzzy | None  # the total that the plan's source gives
    objective_matches: bool | None
    ranked_as_claimed: list[str]  # the rankings whose rank of the plan is the claimed number
    worst_case_regret: float | None
    witness: str | None
    witness_unknown: str | None  # the reason, if it is not known whether there is a witness
    remarks: Remarks

    @classmethod
    def of(cls, record: CheckRecord, claimed: Printed | None) -> Self:
        comparison = record.comparison
        rankings = comparison.crisp.ranking_set.rankings
        rows = [
            CheckRow(
                Solution(comparison, k), judgement, record.rank(rankings[k]), record.ranked_total(k)
            )
            for k, judgement in enumerate(record.judgements)
        ]
        witness, witness_unknown = record.witness_search
        return cls(
            problem=comparison.problem,
            rankings=rankings,
            rows=rows,
            conclusion=check_sentence(rankings, record.judgements),
            values=record.values,
            objective=record.objective,
            claimed=claimed.number if claimed else None,
            objective_matches=record.has_objective(claimed) if claimed else None,
            ranked_as_claimed=record.ranked_as(claimed) if claimed else [],
            worst_case_regret=record.worst_case_regret,
            witness=witness,
            witness_unknown=witness_unknown,
            remarks=Remarks.of(comparison),
        )

    def to_dict(self) -> dict[str, Any]:
        """Return what `fuzzyrank check --json` prints."""
        return {
            "problem": self.problem.name,
            "conclusion": self.conclusion,
            "objective": json_objective(self.objective),
            "objective_matches": self.objective_matches,
            "rankings": [_row_json(row) for row in self.rows],
            "worst_case_regret": self.worst_case_regret,
            "witness": self.witness,
            "witness_unknown": self.witness_unknown,
        }


def _row_json(row: CheckRow) -> dict[str, Any]:
    judgement = row.judgement
    return {
        "ranking": row.solution.ranking.label,
        "verdict": judgement.verdict,
        "rounded": judgement.rounded,
        "rank": json_number(row.rank),
        "optimum": json_number(row.solution.rank),
        "regret": json_number(judgement.regret),
        "relative_regret": json_number(judgement.relative_regret),
        "violation": json_number(judgement.violation),
        "broken": list(judgement.broken),
        "ranked_total": json_number(row.ranked_total),
        "optimal_ranked_total": json_number(row.solution.ranked_total),
    }
