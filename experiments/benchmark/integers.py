"""Integer variables under many rankings, beside a loop of SciPy's `milp` with no gap."""

from functools import partial

import numpy as np
from rivals import Array
from scipy.optimize import Bounds, LinearConstraint, milp
from scipy.sparse import csr_array
from timing import duration, header, mean_values, ratio, row, timed

import fuzzyrank as fr
from fuzzyrank.experiment.generated import Generated
from fuzzyrank.model.fuzzify import Fuzziness
from fuzzyrank.model.integers import is_integer
from fuzzyrank.rankings.registry import installed


def ours(problem: fr.Problem, rankings: list[fr.Ranking]) -> Array:
    comparison = fr.compare(problem, rankings)
    assert comparison.verdicts.ne("").all(axis=None)
    return comparison.ranks


def milp_loop(problem: fr.Problem, rankings: list[fr.Ranking]) -> Array:
    entries = problem.matrix
    sense = 1 if problem.sense == "min" else -1
    shape = len(problem.rows), len(problem.variables)
    matrix = csr_array((entries.value, (entries.row, entries.column)), shape)
    solve = partial(
        milp,
        integrality=is_integer(problem),
        bounds=Bounds(problem.lower, problem.upper),
        constraints=LinearConstraint(matrix, problem.row_lower, problem.row_upper),
        options={"mip_rel_gap": 0},
    )
    costs = np.array([r.weights for r in rankings], float) @ problem.cost_array.corners(False)
    return np.array([sense * solve(sense * cost).fun for cost in costs])


def generated(family: str, rows: int, columns: int, instance: int) -> fr.Problem:
    label = f"{family}(rows={rows}, columns={columns})"
    recipe = Generated(label, 0, instance, Fuzziness(core=0.05, spread=0.4))
    return recipe.make(family, installed().plugins)


def searches() -> None:
    ours(generated("knapsack", 1, 5, 1), [fr.ranking("yager")])  # imports
    header("problem", "rankings", "`fr.compare`", "milp loop", "gain", "least gain")
    for family, size in (("facility-location", (10, 30)), ("knapsack", (3, 30))):
        for optimisms, spreads, count in ((6, 4, 10), (20, 20, 3)):
            rankings = list(map(fr.ranking, mean_values(optimisms, spreads)))
            times = []
            for instance in range(1, count + 1):
                problem = generated(family, *size, instance)
                works = (partial(solve, problem, rankings) for solve in (ours, milp_loop))
                ranks, seconds = zip(*map(timed, works), strict=True)
                np.testing.assert_allclose(*ranks, rtol=1e-7)
                times.append(seconds)
            mean = np.mean(times, axis=0)
            least = min(times, key=lambda pair: pair[1] / pair[0])
            name = f"{family}, {size[0]} x {size[1]}"
            row(name, len(rankings), *map(duration, mean), ratio(*mean[::-1]), ratio(*least[::-1]))
