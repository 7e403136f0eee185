"""The standings: the rankings in order, by measures that favour none of them.

Each measure is averaged over the problems of a run. The rankings meet the same problems, so each is
compared with the first by a paired t interval. A ranking is called best only if every other one,
apart from its equivalents, is behind it by more than that interval.
"""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any

import numpy as np

from fuzzyrank.analysis.decisions import relative_regret
from fuzzyrank.arrays import Floats
from fuzzyrank.fuzzy.shape import Shape
from fuzzyrank.measures import MeasureSet, Standing
from fuzzyrank.rankings.ranking import Ranking
from fuzzyrank.rankings.ranking_set import equivalent_groups
from fuzzyrank.results.columns import COLUMNS, Table, from_rows
from fuzzyrank.results.tally import original

FEWEST = 10  # problems, for an interval that may name a best ranking


class Standings:
    """The measures of each ranking, as they are collected over the problems of a run.

    A problem counts for a measure only if every ranking has a value there. The variants of one
    problem are averaged first, so that together they count as one.
    """

    def __init__(self, rankings: Sequence[Ranking], measures: MeasureSet) -> None:
        self._rankings = rankings
        self._measures = measures.standings
        # By standing and by original problem: each ranking's total, and the count of variants.
        self._sums: dict[Standing, dict[tuple[Any, ...], tuple[Floats, int]]] = {
            standing: {} for standing in self._measures
        }

    def add(self, problem: Mapping[str, Any], measured: Mapping[str, Sequence[float]]) -> None:
        """Add the measures of one problem, which is given as its row of problems.csv."""
        key = original(problem)
        for standing, measure in self._measures.items():
            if measure.label not in measured:  # the problem could not be solved at all
                continue
            if standing.fuzzy_rows not in (None, bool(problem["fuzzy_rows"])):
                continue
            values = np.array(measured[measure.label][: len(self._rankings)])
            if np.isfinite(values).all() and measure.entry.better == "objective":
                values = _losses(values, problem["sense"])
            if np.isfinite(values).all():
                total, count = self._sums[standing].get(key, (0.0, 0))
                self._sums[standing][key] = total + values, count + 1

    def table(self, shapes: Sequence[Shape], scale_matters: bool = False) -> Table:
        """Return the rows of standings.csv, given what `equivalent_groups` must know."""
        groups = equivalent_groups(self._rankings, shapes, scale_matters)
        rows: list[dict[str, Any]] = []
        for standing, sums in self._sums.items():
            if sums:
                rows += self._rows(standing, groups)
        return from_rows(rows, COLUMNS["standings"])

    def _rows(self, standing: Standing, groups: list[list[str]]) -> Iterator[dict[str, Any]]:
        """Yield a row for each ranking under one measure, with the best first."""
        from scipy.special import stdtrit

        labels = [ranking.label for ranking in self._rankings]
        sums = self._sums[standing].values()
        values = np.array([total / count for total, count in sums])  # (problems, rankings)
        problems = len(values)
        means = values.mean(axis=0)
        better = self._measures[standing].entry.better
        direction = -1 if better == "higher" else 1
        order = sorted(range(len(labels)), key=lambda k: (direction * means[k], labels[k]))
        first = order[0]

        # The 95% interval is  mean ± t s / sqrt(n),  for the n differences from the first ranking.
        differences = direction * (values - values[:, [first]])
        behind = differences.mean(axis=0)
        radius = np.full(len(labels), np.nan)
        if problems > 1:
            t = stdtrit(problems - 1, 0.975)
            radius = t * differences.std(axis=0, ddof=1) / np.sqrt(problems)

        leaders = next((group for group in groups if labels[first] in group), [labels[first]])
        is_leader = np.array([label in leaders for label in labels])
        others_are_behind = not is_leader.all() and (behind > radius)[~is_leader].all()
        has_best = better is not None and problems >= FEWEST and others_are_behind
        for k in order:
            yield {
                "measure": standing.name,
                "place": 1 + int((direction * means < direction * means[k]).sum()),
                "ranking": labels[k],
                "problems": problems,
                "mean": float(means[k]),
                "behind": float(behind[k]),
                "behind_low": float(behind[k] - radius[k]),
                "behind_high": float(behind[k] + radius[k]),
                "best": bool(has_best and is_leader[k]),
            }


def _losses(objectives: Floats, sense: str) -> Floats:
    """Return how far each objective is behind the best of them, as a share of that best.

    Unlike the objectives, these can be averaged over problems of any size and of either sense.
    """
    gains = objectives * (1 if sense == "max" else -1)
    best = gains.max(keepdims=True)
    return relative_regret(best - gains, best)
