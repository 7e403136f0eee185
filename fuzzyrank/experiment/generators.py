"""Seeded families of problems. Every one is feasible, and bounded whatever its costs."""

import math
import zlib
from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.random import Generator

from fuzzyrank.arrays import Floats
from fuzzyrank.errors import InputError
from fuzzyrank.fuzzy.array import FuzzyArray
from fuzzyrank.model.fuzzify import Fuzziness, fuzzify
from fuzzyrank.model.labels import numbered_names
from fuzzyrank.model.problem import Problem
from fuzzyrank.model.routes import Kind, TableRoutes, margin_sums
from fuzzyrank.model.sense import Sense
from fuzzyrank.model.terms import Entries

MAX_CELLS = 4_000_000


class CrispProgram(NamedTuple):
    """The program: optimise cost · x  s.t.  row_lower <= matrix x <= row_upper,  0 <= x <= most."""

    sense: Sense
    cost: Floats  # (variables,)
    matrix: Entries
    row_lower: Floats  # (rows,)
    row_upper: Floats
    most: float | Floats = math.inf
    binaries: int = 0  # so many of the first variables are 0 or 1
    names: tuple[str, ...] = ()  # by default x1, x2 and so on
    routes: TableRoutes | None = None


def production(random: Generator, rows: int, columns: int) -> CrispProgram:
    """Return a problem: the most profit from `columns` products that share `rows` resources."""
    #     max c x   s.t.   usage x <= stock,   x >= 0
    usage = Entries.of(1.0 * random.integers(1, 10, (rows, columns)))
    stock = 1.0 * random.integers(50, 101, rows)
    return CrispProgram("max", _prices(random, columns), usage, np.full(rows, -math.inf), stock)


def transportation(random: Generator, rows: int, columns: int) -> CrispProgram:
    """Return a problem: serve `columns` sinks from `rows` sources, with a tenth to spare."""
    #     min Σ c_ij x_ij   s.t.   Σ_j x_ij <= supply_i,   Σ_i x_ij = demand_j,   x >= 0
    demand = 1.0 * random.integers(10, 51, columns)
    share = random.uniform(1, 3, rows)
    supply = np.ceil(1.1 * demand.sum() * share / share.sum())
    lower = np.concatenate([np.full(rows, -math.inf), demand])
    upper = np.concatenate([supply, demand])
    cost = _prices(random, rows * columns)
    routes = _routes("transportation", rows, columns)
    return CrispProgram("min", cost, margin_sums(rows, columns), lower, upper, routes=routes)


def assignment(random: Generator, rows: int, columns: int) -> CrispProgram:
    """Return a problem: match `rows` workers to `columns` jobs. The fewer are all matched."""
    #     min Σ c_ij x_ij   s.t.   Σ_j x_ij <= 1,   Σ_i x_ij <= 1,   x >= 0,
    # with equalities on the side that has fewer members.
    is_equality = np.repeat([rows <= columns, columns <= rows], [rows, columns])
    cost = _prices(random, rows * columns)
    matrix = margin_sums(rows, columns)
    lower = np.where(is_equality, 1, -math.inf)
    routes = _routes("assignment", rows, columns)
    return CrispProgram("min", cost, matrix, lower, np.ones(rows + columns), routes=routes)


def diet(random: Generator, rows: int, columns: int) -> CrispProgram:
    """Return a problem: meet `rows` needs from `columns` foods, with at most 10 of each."""
    #     min c x   s.t.   content x >= need,   0 <= x <= 10
    content = 1.0 * random.integers(0, 10, (rows, columns))
    need = np.floor(content @ random.uniform(0, 4, columns))  # so some diet meets it
    cost = _prices(random, columns)
    return CrispProgram("min", cost, Entries.of(content), need, np.full(rows, math.inf), most=10.0)


def knapsack(random: Generator, rows: int, columns: int) -> CrispProgram:
    """Return a problem: choose among `columns` items. Each of `rows` limits holds half of them."""
    #     max c x   s.t.   size x <= room,   x in {0, 1}
    size = 1.0 * random.integers(1, 21, (rows, columns))
    room = np.ceil(size.sum(axis=1) / 2)
    no_limit = np.full(rows, -math.inf)
    return CrispProgram(
        "max", _prices(random, columns), Entries.of(size), no_limit, room, 1.0, columns
    )


def facility_location(random: Generator, rows: int, columns: int) -> CrispProgram:
    """Return a problem: open some of `rows` depots for `columns` customers.

    A third of the total capacity could meet their demand.
    """
    #     min Σ f_i open_i + Σ c_ij x_ij
    #     s.t.   Σ_j x_ij - capacity_i open_i <= 0,   Σ_i x_ij = demand_j,   open in {0, 1},   x >=
    # 0
    demand = 1.0 * random.integers(10, 51, columns)
    share = random.uniform(1, 3, rows)
    capacity = np.ceil(3 * demand.sum() * share / share.sum())
    cost = np.concatenate([_prices(random, rows) * 50, _prices(random, rows * columns)]).round(2)
    shipped = margin_sums(rows, columns)
    depots = np.arange(rows)
    matrix = Entries(depots, depots, -capacity).above(
        Entries(shipped.row, rows + shipped.column, shipped.value), 0
    )
    lower = np.concatenate([np.full(rows, -math.inf), demand])
    upper = np.concatenate([np.zeros(rows), demand])
    most = np.repeat([1, math.inf], [rows, rows * columns])
    routes = (f"x[{i + 1},{j + 1}]" for i in range(rows) for j in range(columns))
    return CrispProgram(
        "min", cost, matrix, lower, upper, most, rows, (*numbered_names("open", rows), *routes)
    )


GENERATORS: dict[str, Callable[[Generator, int, int], CrispProgram]] = {
    family.__name__.replace("_", "-"): family
    for family in (production, transportation, assignment, diet, knapsack, facility_location)
}


def _routes(kind: Kind, rows: int, columns: int) -> TableRoutes:
    sources = numbered_names("S", rows)
    return TableRoutes(kind, sources, numbered_names("D", columns), is_numbered=True)


def _prices(random: Generator, count: int) -> Floats:
    return random.integers(500, 2001, count) / 100


@dataclass(frozen=True, slots=True)
class Generated:
    """The recipe for one generated problem.

    It is small, so a worker gets it in place of the problem.
    """

    family: str
    rows: int
    columns: int
    seed: int
    instance: int
    fuzziness: Fuzziness | None
    relax: bool = False

    def __post_init__(self) -> None:
        if self.rows * self.columns > MAX_CELLS:
            raise InputError(f"rows times columns is over the limit of {MAX_CELLS:,}; use fewer")

    @property
    def stem(self) -> str:
        return f"{self.family}-{self.rows}x{self.columns}-{self.instance:03}"

    def make(self, name: str) -> Problem:
        # Each instance has its own stream, so a larger count leaves the earlier ones as they are.
        entropy = [zlib.crc32(self.family.encode()), self.rows, self.columns, self.instance]
        random = np.random.default_rng([*entropy, self.seed])
        crisp = GENERATORS[self.family](random, self.rows, self.columns)
        count = len(crisp.cost)
        variables = crisp.names or numbered_names("x", count)
        problem = Problem(
            name=name,
            sense=crisp.sense,
            variables=variables,
            rows=numbered_names("r", len(crisp.row_lower)),
            cost_array=FuzzyArray.crisp(crisp.cost),
            matrix=crisp.matrix,
            row_lower=crisp.row_lower,
            row_upper=crisp.row_upper,
            lower=np.zeros(count),
            upper=np.full(count, crisp.most),
            integer_variables=() if self.relax else variables[: crisp.binaries],
            routes=crisp.routes,
        )
        return fuzzify(problem, self.fuzziness) if self.fuzziness else problem
