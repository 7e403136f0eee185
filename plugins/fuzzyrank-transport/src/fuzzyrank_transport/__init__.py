"""A method, a measure, a generator and a suite for transportation tables."""

from fractions import Fraction

import numpy as np

import fuzzyrank as fr


def row_minimum(crisp: fr.CrispProblem) -> list[list[Fraction]]:
    """Each source in turn ships to its cheapest destinations."""
    table = crisp.table
    if table is None or table.has_side_constraints:
        raise fr.Unsupported("it takes only plain transportation and assignment tables")

    costs = table.costs if crisp.sense == "min" else -table.costs
    demand = list(table.exact_demand)
    plan = []
    for supply, row in zip(table.exact_supply, costs, strict=True):
        amounts = [Fraction(0)] * len(demand)
        # A forbidden route has the cost NaN, which is sorted last.
        for j in np.argsort(row, kind="stable").tolist():
            amounts[j] = min(supply, demand[j])
            supply -= amounts[j]
            demand[j] -= amounts[j]
        plan.append(amounts)
    return plan


def routes_used(solution: fr.Solution) -> int:
    """The number of routes that carry goods."""
    assert solution.x is not None  # a measure gets only solutions that have a plan
    return sum(amount != 0 for amount in solution.x.values())


def towns(
    rng: np.random.Generator, *, sources: int = 3, destinations: int = 4, delay: float = 0.5
) -> fr.Problem:
    """A balanced table of travel times between random towns, where a trip may be delayed."""
    starts = rng.uniform(0, 100, (sources, 1, 2))
    ends = rng.uniform(0, 100, (1, destinations, 2))
    usual = np.ceil(np.linalg.norm(starts - ends, axis=2))
    shortest = np.ceil(usual * rng.uniform(0.9, 1, usual.shape))
    longest = np.ceil(usual * rng.uniform(1, 1 + delay, usual.shape))
    times = np.stack([shortest, usual, longest], axis=2)

    # The margins of a random plan have equal totals.
    plan = rng.integers(1, 10, usual.shape)
    return fr.Problem.transportation(times, plan.sum(axis=1), plan.sum(axis=0), notation="corners")


@fr.hookimpl
def fuzzyrank_register_methods(register: fr.RegisterMethod) -> None:
    register("row-minimum", row_minimum)


@fr.hookimpl
def fuzzyrank_register_measures(register: fr.RegisterMeasure) -> None:
    register("routes-used", routes_used, better="lower")


@fr.hookimpl
def fuzzyrank_register_generators(register: fr.RegisterGenerator) -> None:
    register("towns", towns)


@fr.hookimpl
def fuzzyrank_register_suites(register: fr.RegisterSuite) -> None:
    generated = {"generate": "towns", "destinations": [4, 8], "count": 20}
    register("transport", ["problems/*.yaml", generated])
