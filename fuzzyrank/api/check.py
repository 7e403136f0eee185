"""The function `check`, and the class that shows a printed plan under many rankings."""

from __future__ import annotations

from collections.abc import Iterable
from functools import cached_property
from typing import TYPE_CHECKING, Any

from fuzzyrank.analysis.check import CheckRecord
from fuzzyrank.api.check_table import CheckTable
from fuzzyrank.api.comparison import Comparison
from fuzzyrank.api.conclusions import check_sentence
from fuzzyrank.api.notebook import notebook_html
from fuzzyrank.api.request import Request, rankings_for
from fuzzyrank.errors import located
from fuzzyrank.fuzzy.arithmetic import Number
from fuzzyrank.fuzzy.notation import notation_for
from fuzzyrank.model.printed import Printed
from fuzzyrank.model.problem import Problem, at_given_level, require_problem
from fuzzyrank.rankings.ranking import Ranking
from fuzzyrank.rankings.registry import RankingLike

if TYPE_CHECKING:
    import pandas as pd


def check(
    problem: Problem,
    plan: Any,
    rankings: Iterable[RankingLike] | None = None,
    engine: str = "auto",
    *,
    objective: Any = None,
    allow_nonlinear: bool = False,
    time_limit: float | None = None,
    row_ranking: RankingLike | None = None,
    level: Number | str | None = None,
) -> Check:
    """Check whether a given plan is feasible and optimal under each ranking.

    Parameters
    ----------
    problem : Problem
    plan : dict, text, path, list or table
        What is left out is 0. An amount with decimals stands for all that round to it.
    rankings, engine
        As for `compare`.
    objective : text, Trapezoid or values, optional
        The fuzzy total that the source claims.
    allow_nonlinear, time_limit, row_ranking, level
        As for `compare`.

    Returns
    -------
    Check

    Examples
    --------
    >>> problem = fr.Problem.from_arrays([[1, 4], [2, 2]], A_ub=[[1, 1]], b_ub=[10])
    >>> checked = fr.check(problem, "x2 = 10", ["yager"])
    >>> checked.verdicts, checked.worst_case_regret
    ({'yager': 'suboptimal'}, 20.0)
    """
    require_problem(problem)
    resolved = rankings_for(problem, rankings)
    request = Request.from_python(engine, time_limit, row_ranking, allow_nonlinear)
    return check_of(at_given_level(problem, level), plan, objective, resolved, request)


def check_of(
    problem: Problem,
    plan: Any,
    objective: Any,
    rankings: list[Ranking],
    request: Request,
    prefix: str = "",
) -> Check:
    """Read a plan and a claimed objective, and return their check under the rankings.

    In a message, `prefix` comes before the name of an argument. A command passes '--'.
    """
    from fuzzyrank.formats.plans.printed_plan import read_plan
    from fuzzyrank.formats.plans.rounding import printed

    amounts = read_plan(plan, problem, f"{prefix}plan")
    claimed = None
    if objective is not None:
        notation = notation_for(problem.cost_array.shape, problem.notation)
        with located(f"{prefix}objective"):
            claimed = printed(objective, notation, are_whole_exact=False)
    comparison = Comparison(request.solved(problem, rankings, given=amounts.amounts))
    with located(f"{prefix}plan"):
        return Check(comparison, CheckRecord(comparison.record, amounts), claimed)


class Check:
    """A given plan, as each ranking judges it. `check` returns one.

    Attributes
    ----------
    problem : Problem
    comparison : Comparison
        The optimal solutions under the same rankings.
    objective : Trapezoid
        Of the plan as it was given.
    objective_matches : bool or None
        Whether the claimed total is that, to the digits given.
    verdicts : dict
        By label: optimal, suboptimal or infeasible; or the status, if there is no optimum.
    rankings, worst_case_regret, witness, conclusion
        See each one.

    Examples
    --------
    >>> problem = fr.Problem.from_arrays([[1, 4], [2, 2]], A_ub=[[3, 3]], b_ub=[10])
    >>> print(fr.check(problem, {"x1": 3.33}, "yager").conclusion)
    The plan is optimal under yager, up to the rounding of its amounts.
    """

    def __init__(
        self, comparison: Comparison, record: CheckRecord, claimed: Printed | None
    ) -> None:
        self.problem = comparison.problem
        self.comparison = comparison
        self.record = record
        self.objective = record.objective
        self.claimed = claimed
        self.objective_matches = None if claimed is None else record.has_objective(claimed)
        pairs = zip(comparison.rankings, record.judgements, strict=True)
        self.verdicts = {ranking.label: each.verdict for ranking, each in pairs}

    @cached_property
    def rankings(self) -> pd.DataFrame:
        """A table with a row for each ranking: its verdict, and what the plan loses or violates."""
        import pandas as pd

        numbers = ["rank", "optimum", "regret", "relative_regret", "violation"]
        numbers += ["ranked_total", "optimal_ranked_total"]
        return pd.DataFrame(self.to_dict()["rankings"]).astype(dict.fromkeys(numbers, float))

    @property
    def worst_case_regret(self) -> float | None:
        """The most that the plan loses under any weighted mean, in the objective's units."""
        return self.record.worst_case_regret

    @property
    def witness(self) -> str | None:
        """The label of a weighted mean under which the plan is optimal, if one was found."""
        witness, _ = self.record.witness_search
        return witness

    @property
    def conclusion(self) -> str:
        """The answer, in one sentence."""
        return check_sentence(self.comparison.rankings, self.record.judgements)

    def table(self) -> CheckTable:
        """Do the searches that are left, and return all that the command shows."""
        return CheckTable.of(self.record, self.claimed)

    def to_dict(self) -> dict[str, Any]:
        """Return the check in plain values.

        Returns
        -------
        dict
            What `fuzzyrank check --json` prints.

        Examples
        --------
        >>> problem = fr.Problem.from_arrays([[1, 3]], A_ub=[[3]], b_ub=[1])
        >>> fr.check(problem, "x1 = 1", "yager").to_dict()["rankings"][0]["broken"]
        ['r1']
        """
        return self.table().to_dict()

    def __repr__(self) -> str:
        return f"<Check {self.problem.name}: {self.conclusion}>"

    def _repr_html_(self) -> str:
        return notebook_html([self.conclusion], [self.rankings])
