"""The suite `standard`, and the generator of its problems.

Papers cite this suite, so its numbers must never change. A test pins their checksum. For other
problems, add a suite with another name.
"""

from dataclasses import replace
from fractions import Fraction
from typing import Any, cast

import numpy as np
from numpy.random import Generator

from fuzzyrank.arrays import Floats, Ints
from fuzzyrank.builtin import generators
from fuzzyrank.errors import InputError, unknown
from fuzzyrank.fuzzy.arithmetic import as_fraction, in_arithmetic
from fuzzyrank.fuzzy.array import FuzzyArray
from fuzzyrank.model.problem import Problem
from fuzzyrank.plugin.hookspec import RegisterGenerator, RegisterSuite, hookimpl

# Each family, with its generator and the rows and the columns that this suite gives it.
FAMILIES = {
    "production": (generators.production, 5, 10),
    "transportation": (generators.transportation, 4, 6),
    "assignment": (generators.assignment, 6, 6),
    "diet": (generators.diet, 6, 10),
    "knapsack": (generators.knapsack, 2, 12),
    "facility-location": (generators.facility_location, 3, 6),
}

# That is 6 families × 3 spreads × 3 skews × 2 cores × 2 draws = 216 problems.
ENTRY = {
    "generate": "standard",
    "family": list(FAMILIES),
    "spread": [0.1, 0.3, 0.6],
    "skew": [-0.5, 0, 0.5],
    "core": [0, 0.05],
    "count": 2,
}


def standard(
    rng: Generator,
    *,
    family: str = "production",
    spread: float = 0.3,
    skew: float = 0,
    core: float = 0,
) -> Problem:
    """A small problem of a built-in family with skewed fuzzy costs, as the suite `standard` has."""
    if family not in FAMILIES:
        raise unknown("family", str(family), FAMILIES)
    if not (spread >= 0 and core >= 0 and -1 <= skew <= 1):
        raise InputError(
            "spread and core are shares from 0 up, and skew is from -1 to 1; correct them"
        )
    draws = _StableDraws(rng)
    generator, rows, columns = FAMILIES[family]
    problem = generator(cast(Generator, draws), rows=rows, columns=columns)

    # With u, v and w drawn from 0 to 1, a cost c gets the core  c ± core u c,  the left spread
    # spread (1 - skew) v c,  and the right spread  spread (1 + skew) w c.  Each is rounded to a
    # cent.
    left = as_fraction(spread) * (1 - as_fraction(skew))
    right = as_fraction(spread) * (1 + as_fraction(skew))
    costs = in_arithmetic(problem.cost_array.crisp_values, exact=True)
    percents = draws.integers(0, 101, (len(costs), 3)).tolist()
    corners = []
    for cost, percent in zip(costs.tolist(), percents, strict=True):
        half_core, alpha, beta = (
            round(share * cost * Fraction(drawn, 100), 2)
            for share, drawn in zip((as_fraction(core), left, right), percent, strict=True)
        )
        lower = cost - half_core
        upper = cost + half_core
        corners.append([lower - alpha, lower, upper, upper + beta])
    return replace(problem, cost_array=FuzzyArray(np.array(corners), "corners"), notation="corners")


class _StableDraws:
    """The two kinds of draw that the generators make, computed from the raw random bits.

    NumPy promises to keep those bits the same in every version. It does not promise that of its own
    `integers` and `uniform`.
    """

    def __init__(self, rng: Generator) -> None:
        self._bits = rng.bit_generator

    def integers(self, low: int, high: int, size: Any) -> Ints:
        """Return whole numbers from `low` up to `high`, which is left out."""
        remainders = self._bits.random_raw(size) % np.uint64(high - low)
        return np.asarray(low + remainders.astype(np.int64))

    def uniform(self, low: float, high: float, size: Any) -> Floats:
        # Multiples of 1/1024 have exact sums, whatever order a machine adds them in.
        return np.asarray(low + (high - low) * self.integers(0, 1024, size) / 1024)


@hookimpl
def fuzzyrank_register_generators(register: RegisterGenerator) -> None:
    register("standard", standard)


@hookimpl
def fuzzyrank_register_suites(register: RegisterSuite) -> None:
    register("standard", [ENTRY])
