"""The counts and the regrets of each method over all the problems of a run, for method_summary.csv.

Only running totals are kept. Each has the axes (rankings, methods).
"""

from collections.abc import Iterable, Mapping, Sequence
from itertools import product
from typing import Any

import numpy as np

from fuzzyrank.analysis.decisions import Decisions
from fuzzyrank.arrays import NO_INDEX, Floats, Ints
from fuzzyrank.results.columns import METHOD_VERDICTS, Table
from fuzzyrank.results.tally import Variants


class MethodTally:
    """The running totals of the methods. A problem is given to it as its row of problems.csv."""

    def __init__(
        self,
        rankings: Sequence[str],
        methods: Sequence[str],
        baseline: int,
        problems: Iterable[Mapping[str, Any]],
    ) -> None:
        self._rankings = rankings
        self._methods = methods
        self._baseline = baseline
        shape = len(rankings), len(methods)
        self._shape = shape
        self._variants = Variants(problems, len(rankings) * len(methods))
        self._verdicts = {verdict: np.zeros(shape, dtype=int) for verdict in METHOD_VERDICTS}
        self._compared = np.zeros(shape, dtype=int)
        self._regrets = np.zeros(shape, dtype=int)
        self._total_regret = np.zeros(shape)
        self._worst = np.full(shape, np.nan)
        self._worst_problem = np.full(shape, "", dtype=object)

        # A method often takes only some of the problems. To set its cost beside that of a ranking,
        # both are judged by the baseline, on the problems where both have a regret.
        self._paired = np.zeros(shape, dtype=int)
        self._paired_of_method = np.zeros(shape)
        self._paired_of_ranking = np.zeros(shape)

    def add(self, row: Mapping[str, Any], decisions: Decisions, table: Table) -> None:
        """Add one problem, given its rows of methods.csv."""
        verdicts = np.array(table["verdict"]).reshape(self._shape)
        for verdict, counts in self._verdicts.items():
            counts += verdicts == verdict
        # If the problem has no optimum, no method can be blamed for missing it.
        has_optimum = decisions.plan_of != NO_INDEX
        is_compared = has_optimum[:, None] & ~np.isin(verdicts, ("unsupported", "error"))
        self._compared += is_compared
        self._variants.add(row, is_compared.ravel())

        regret = np.array(table["relative_regret"], dtype=float).reshape(self._shape)
        self._regrets += ~np.isnan(regret)
        self._total_regret += np.nan_to_num(regret)
        self._worst_problem[regret > np.fmax(self._worst, 0)] = row["problem"]
        self._worst = np.fmax(self._worst, regret)

        of_method = regret[self._baseline]
        of_ranking = decisions.relative_regret[:, [self._baseline]]
        is_paired = ~np.isnan(of_ranking + of_method)
        self._paired += is_paired
        self._paired_of_method += np.where(is_paired, of_method, 0)
        self._paired_of_ranking += np.where(is_paired, of_ranking, 0)

    def summary(self) -> Table:
        """Return the rows of method_summary.csv."""
        share, low, high = self._variants.shares(self._verdicts["optimal"].ravel().tolist())
        squares = {
            "problems": sum(self._verdicts.values()),
            **self._verdicts,
            "compared": self._compared,
            "regrets": self._regrets,
            "mean_relative_regret": _mean(self._total_regret, self._regrets),
            "worst_relative_regret": self._worst,
            "worst_problem": self._worst_problem,
            "paired": self._paired,
            "paired_method_regret": _mean(self._paired_of_method, self._paired),
            "paired_ranking_regret": _mean(self._paired_of_ranking, self._paired),
        }
        rankings, methods = zip(*product(self._rankings, self._methods), strict=True)
        return {
            "ranking": rankings,
            "method": methods,
            **{name: np.ravel(square).tolist() for name, square in squares.items()},
            "share_optimal": share,
            "share_low": low,
            "share_high": high,
        }


def _mean(total: Floats, count: Ints) -> Floats:
    """Return total / count, with NaN where the count is 0."""
    return np.asarray(total / np.where(count > 0, count, np.nan))
