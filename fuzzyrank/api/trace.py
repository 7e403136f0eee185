"""A solve whose steps are shown: those of MODI for a table, and else the simplex tableaux."""

import math
from typing import Any, NamedTuple

from fuzzyrank.api.comparison import Comparison
from fuzzyrank.api.improving import (
    ONLY_PLAIN_TABLES,
    Improvement,
    improvement_of,
    may_take_modi,
    plain_table,
)
from fuzzyrank.api.proposing import proposer
from fuzzyrank.api.request import Request
from fuzzyrank.api.solution import Solution
from fuzzyrank.errors import InputError, Unsupported
from fuzzyrank.model.objectives import MultiobjectiveProblem
from fuzzyrank.model.problem import Problem, table_of
from fuzzyrank.plugin.function import PluginFunction
from fuzzyrank.rankings.ranking import Ranking

FIRST_METHOD = "vogel"
MOST_ROUTES = 900  # of a table whose steps are shown


class Trace(NamedTuple):
    """A solution, with the steps of MODI if there are any. Otherwise it holds its own tableaux."""

    solution: Solution
    start: Solution | None = None  # the first plan of MODI
    improvement: Improvement | None = None  # None if MODI could not start from that plan

    @property
    def fault(self) -> str:
        """What went wrong in the method that was to make the first plan, or ""."""
        judgement = self.start.judgement if self.start else None
        return judgement.message if judgement and judgement.candidate.is_fault else ""

    def to_dict(self) -> dict[str, Any]:
        """Return what `fuzzyrank solve --trace --json` prints."""
        if self.start is None:
            return self.solution.to_dict()
        steps = self.improvement.modi.steps if self.improvement else None
        return self.solution.to_dict() | {"start": self.start.method, "modi_steps": steps}


def trace_of(
    problem: Problem, ranking: Ranking, start: PluginFunction | None, request: Request
) -> Trace:
    """Solve a problem, and return its trace. `start` makes the first plan of a table."""
    routes = table_of(problem)
    if routes and may_take_modi(problem):
        if math.prod(routes.shape) > MOST_ROUTES:
            raise InputError(f"a trace takes up to {MOST_ROUTES} routes; solve without it")
        method = start or request.registry.plugins.built_in_function("method", FIRST_METHOD)
        record = request.solved(problem, [ranking], propose=proposer([method]))
        # Only the ranked table shows whether a bound or a tolerance is one more constraint.
        if record.crisp.refusal_of(0) or plain_table(record, 0):
            return _by_modi(Comparison(record))
    if start and not isinstance(problem, MultiobjectiveProblem):  # that has a refusal of its own
        raise InputError(f"{ONLY_PLAIN_TABLES}; leave out --start (in Python, start)")
    return Trace(Comparison(request.solved(problem, [ranking], traced=True))[0])


def _by_modi(comparison: Comparison) -> Trace:
    """Return the trace of a table that was solved under one ranking, and by one method."""
    solution = comparison[0]
    start = comparison.last_solution
    try:
        return Trace(solution, start, improvement_of(start))
    except Unsupported:  # the message of the first plan has the reason
        return Trace(solution, start)
