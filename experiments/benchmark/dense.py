"""Small dense problems: fr.compare, from arrays to certified ranks, beside the two loops."""

from functools import partial

import numpy as np
from rivals import Array, dense_model, highs_loop, linprog_loop
from timing import best_of, duration, header, mean_values, ratio, row

import fuzzyrank as fr

Program = tuple[Array, Array, Array]


def program(rows: int, columns: int, seed: int) -> Program:
    random = np.random.default_rng(seed)
    cost = random.uniform(5, 20, columns)
    core, alpha, beta = cost * random.random((3, columns)) * [[0.05], [0.4], [0.4]]
    corners = np.array([cost - core - alpha, cost - core, cost + core, cost + core + beta]).T
    return corners, random.uniform(1, 9, (rows, columns)), random.uniform(50, 100, rows)


def ours(each: Program, rankings: list[fr.Ranking], engine: str = "auto") -> Array:
    return fr.compare(fr.Problem.from_arrays(*each, notation="corners"), rankings, engine).ranks


def warm(each: Program, weights: Array) -> list[float]:
    corners, a, b = each
    return [rank for _, rank in highs_loop(dense_model(a, b), weights @ corners.T, warm=True)]


def sweep() -> None:
    header("work", "fr.compare", "linprog loop", "over it", "warm highspy", "over it")
    for rows, columns, grid, count in (
        (10, 20, (6, 4), 40),
        (10, 20, (20, 20), 10),
        (50, 100, (20, 20), 5),
    ):
        rankings = [fr.ranking(label) for label in mean_values(*grid)]
        weights = np.array([each.weights for each in rankings], dtype=float)
        times = np.zeros(3)
        for seed in range(count):
            each = program(rows, columns, seed)
            works = partial(ours, each, rankings), partial(warm, each, weights)
            slow = partial(linprog_loop, *each, weights)
            truth = slow()
            for work in works:
                np.testing.assert_allclose(work(), truth, rtol=1e-7)
            times += np.array([*best_of(7, *works), *best_of(2, slow)]) / count
        mine, highs, scipy = times
        title = f"{rows} x {columns}, {len(rankings)} rankings"
        row(
            title,
            duration(mine),
            duration(scipy),
            ratio(scipy, mine),
            duration(highs),
            ratio(highs, mine),
        )


def crossover() -> None:
    """Where `auto` should leave the dense tableau for HiGHS."""
    header("problem, 24 rankings", "tableau cells", "float", "highs")
    rankings = [fr.ranking(label) for label in mean_values(6, 4)]
    for rows in (25, 50, 100, 150, 200, 300):
        corners, a, b = program(rows, 2 * rows, 0)
        random = np.random.default_rng(0)
        # Four entries a column, as in real models.
        sparse = a * (random.random(a.shape).argsort(axis=0) < 4)
        for kind, matrix in (("dense", a), ("sparse", sparse)):
            works = (partial(ours, (corners, matrix, b), rankings, e) for e in ("float", "highs"))
            row(
                f"{rows} x {2 * rows} {kind}",
                f"{3 * rows**2:,}",
                *map(duration, best_of(3, *works)),
            )
