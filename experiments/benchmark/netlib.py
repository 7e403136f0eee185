"""Netlib models: every answer checked against a cold HiGHS solve, and the three timed."""

import gzip
import tempfile
import time
from pathlib import Path

import numpy as np
from rivals import highs_loop, quiet_highs
from timing import duration, header, mean_values, ratio, row

import fuzzyrank as fr

FUZZINESS = {"core": 0.05, "spread": 0.3, "seed": 1}
STATUSES = {"kOptimal": "optimal", "kUnbounded": "unbounded", "kInfeasible": "infeasible"}


def models(folder: Path) -> list[Path]:
    return sorted(folder.glob("*.mps*"))


def sweep(folder: Path) -> None:
    rankings = [fr.ranking(label) for label in mean_values(6, 4)]
    weights = np.array([each.weights for each in rankings], dtype=float)
    header("model", "fr.compare", "cold highspy", "warm highspy", "unbounded", "unlike cold")
    totals = np.zeros(5)
    for path in models(folder):
        problem = fr.load_problem(path, fuzzify=FUZZINESS)
        corners = np.array([cost.corners for cost in problem.costs.values()])
        # A variable that is never positive contributes its mirrored cost.
        corners = np.where((problem.upper <= 0)[:, None], corners[:, ::-1], corners)
        lp, costs = _read(path), weights @ corners.T

        clock = [time.perf_counter()]
        comparison = fr.compare(problem, rankings)
        clock.append(time.perf_counter())
        cold = highs_loop(lp, costs, warm=False)
        clock.append(time.perf_counter())
        highs_loop(lp, costs, warm=True)
        clock.append(time.perf_counter())

        unlike = sum(
            solution.status != STATUSES.get(status)
            or (solution.rank is not None and abs(solution.rank - rank) > 1e-6 * abs(rank))
            for solution, (status, rank) in zip(comparison, cold, strict=True)
        )
        unbounded = sum(solution.status == "unbounded" for solution in comparison)
        totals += [*np.diff(clock), unbounded, unlike]
        row(problem.name, *map(duration, np.diff(clock)), unbounded, unlike)
    mine, cold_time, warm_time, *counts = totals
    row("total", *map(duration, totals[:3]), *map(int, counts))
    row("over it", "", ratio(cold_time, mine), ratio(warm_time, mine), "", "")


def _read(path: Path) -> object:
    data = path.read_bytes()
    with tempfile.TemporaryDirectory() as folder:
        plain = Path(folder, "model.mps")
        plain.write_bytes(gzip.decompress(data) if path.suffix == ".gz" else data)
        highs = quiet_highs()
        highs.readModel(str(plain))
        return highs.getLp()
