"""Transportation and assignment tables, as the variables and the rows of a linear program.

There is a variable x[i,j] for each cell, and a row for each supply and each demand:

    Σ_j x[i,j] <= supply_i,      Σ_i x[i,j] <= demand_j.

Supplies and demands together are the *margins*. The side with the smaller total is met in full, so
its rows are equalities. That is what a dummy source or destination does in the textbook. In an
assignment, every margin is 1.
"""

import math
import re
from abc import ABC, abstractmethod
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import reduce
from operator import add
from typing import Any, Literal, Self

import numpy as np

from fuzzyrank.arguments import as_names
from fuzzyrank.arrays import Mask, Numbers
from fuzzyrank.errors import InputError, quoted, warn
from fuzzyrank.fuzzy.arithmetic import clean_sum, in_arithmetic, short_text
from fuzzyrank.fuzzy.array import FuzzyArray
from fuzzyrank.fuzzy.notation import Notation
from fuzzyrank.fuzzy.number import Fuzzy
from fuzzyrank.model.balance import SoftSupplies
from fuzzyrank.model.from_python import fuzzy_array, one_number
from fuzzyrank.model.labels import Axis, labels_of, numbered_names
from fuzzyrank.model.terms import NO_TERMS, RIGHT_SIDE, Entries, Terms

Kind = Literal["transportation", "assignment", "network"]

# The title of a column that is hardly a destination or a job, but a name or a quantity.
_NO_DESTINATION = re.compile(
    r"(?:\w+ )?(?:from|to|source|target|name|id|worker|person|job|task|machine|supply|demand"
    r"|capacity|cost|price|profit|value|weight|volume|time|hours|days|duration|length|distance)",
    re.IGNORECASE,
)


@dataclass(frozen=True)
class Routes(ABC):
    """What a table and a network share: goods go from sources to destinations.

    Their margins are the first rows of the problem.
    """

    kind: Kind
    sources: tuple[str, ...]
    destinations: tuple[str, ...]
    by_rank: bool = False  # whether each ranking decides which side is met in full
    meets_demands: bool = False  # whether the demands hold even if the supplies fall short
    is_rebuilt: bool = False  # whether its layout was found from its cells, and not from its lines
    is_in_doubt: bool = False  # whether neither its lines nor a given size confirm that layout
    is_inferred: bool = False  # whether it was taken for an assignment, and nobody called it one

    @property
    def shape(self) -> tuple[int, int]:
        return len(self.sources), len(self.destinations)

    @property
    def supply_rows(self) -> slice:
        return slice(len(self.sources))

    @property
    def demand_rows(self) -> slice:
        return slice(len(self.sources), sum(self.shape))

    @property
    def rows_of_goods(self) -> tuple[int, ...]:
        """The positions of the rows that hold a supply, a demand or a capacity."""
        return tuple(range(sum(self.shape)))

    @property
    def own_rows(self) -> int:
        """The number of the problem's rows that are not side constraints."""
        return sum(self.shape)

    @property
    def goods_text(self) -> str:
        """The words for what its `rows_of_goods` hold."""
        return "supplies and demands"

    @property
    @abstractmethod
    def variables(self) -> tuple[str, ...]:
        """The name of the variable of each route."""

    @property
    @abstractmethod
    def places(self) -> tuple[str, ...]:
        """The name of every place that a route starts from or leads to."""

    @property
    @abstractmethod
    def size_text(self) -> str:
        """A few words on what it is, and how large, such as "4 nodes, 5 arcs"."""

    @property
    @abstractmethod
    def is_a_choice(self) -> bool:
        """Whether each route is simply taken or not, as in an assignment or a path."""

    @abstractmethod
    def route_at(self, i: int, j: int) -> str | None:
        """Return the variable that a paper means by x_ij, or None if there is none."""

    @property
    def rows(self) -> tuple[str, ...]:
        """The names of the rows for the margins."""
        titles = ("row", "column") if self.kind == "assignment" else ("supply", "demand")
        sides = zip(titles, (self.sources, self.destinations), strict=True)
        return tuple(f"{margin}[{name}]" for margin, names in sides for name in names)

    @abstractmethod
    def shipped(self, amounts: Numbers) -> Numbers:
        """Return what each source sends, and then what each destination gets."""

    def path(self, amounts: Iterable[object]) -> tuple[str, ...] | None:
        """Return the nodes in turn, if a path was asked for and the amounts make just one."""
        return None

    def for_fuzzy_amounts(self, matrix: Entries) -> tuple[Entries, Terms]:
        """Return the problem's matrix as it must be if the amounts are fuzzy, and any new terms."""
        return matrix, NO_TERMS

    def balanced(
        self, lower: Numbers, upper: Numbers, tolerance: Numbers
    ) -> tuple[Numbers, SoftSupplies | None]:
        """Return the lower limits of the ranked rows, such that the smaller side is met in full.

        Which side that is may depend on the ranks, so each array has the axes (constraint sets,
        rows). If it depends on the level too, the second result says how.
        """
        if self.meets_demands:
            return lower, None
        supplies = self.supply_rows
        demands = self.demand_rows
        surplus = clean_sum(upper[:, supplies].sum(axis=1), -upper[:, demands].sum(axis=1))
        soft_supplies = None
        if tolerance[:, supplies].any():
            spare = tolerance[:, supplies].sum(axis=1)
            soft_supplies = SoftSupplies(
                supply_rows=supplies, demand_rows=demands, shortage=-surplus, spare=spare
            )
        if self.by_rank or soft_supplies:
            margins = slice(demands.stop)
            lower = lower.copy()
            lower[:, margins] = np.where(self.met_in_full(surplus), upper[:, margins], -math.inf)
        return lower, soft_supplies

    def met_in_full(self, surplus: Numbers) -> Mask:
        """Return which margins are met in full, given the total supply minus the total demand.

        With several surpluses, the result has a row for each. At a surplus of 0, both sides are
        met.
        """
        by_side = np.array([surplus <= 0, surplus >= 0], dtype=bool)
        return by_side.repeat(self.shape, axis=0).T

    def margins(self, limits: Numbers, terms: Terms) -> list[Fuzzy]:
        """Return the supplies and then the demands, from a problem's upper limits and its terms."""
        return list(terms.upper_limits(limits, range(sum(self.shape))))

    def require_balance(self, limits: Numbers, terms: Terms) -> None:
        """Raise InputError unless the total supply and the total demand agree in every corner."""
        margins = self.margins(limits, terms)
        supply = reduce(add, margins[self.supply_rows]).corners
        demand = reduce(add, margins[self.demand_rows]).corners
        if supply != demand:
            raise InputError(
                "with fuzzy variables, the totals must agree corner by corner, but the supplies "
                f"add up to the corners ({', '.join(map(short_text, supply))}) and the demands to "
                f"({', '.join(map(short_text, demand))}); add a dummy source or destination with "
                "the difference"
            )


@dataclass(frozen=True)
class TableRoutes(Routes):
    """The routes of a transportation or assignment table. Its variables go row by row."""

    # Whether its variables are x1, x2, … and its rows r1, r2, …, as those of a generated table are.
    is_numbered: bool = False

    @property
    def route_names(self) -> tuple[str, ...]:
        """The name of each cell by its source and its destination, such as x[S1,D2]."""
        return tuple(f"x[{s},{d}]" for s in self.sources for d in self.destinations)

    @property
    def variables(self) -> tuple[str, ...]:
        if self.is_numbered:
            return numbered_names("x", math.prod(self.shape))
        return self.route_names

    @property
    def rows(self) -> tuple[str, ...]:
        return numbered_names("r", sum(self.shape)) if self.is_numbered else super().rows

    @property
    def places(self) -> tuple[str, ...]:
        return *self.sources, *self.destinations

    @property
    def size_text(self) -> str:
        return f"{self.kind}, {len(self.sources)} × {len(self.destinations)}"

    @property
    def is_a_choice(self) -> bool:
        return self.kind == "assignment"

    def route_at(self, i: int, j: int) -> str | None:
        if i > len(self.sources) or j > len(self.destinations):
            return None
        return f"x[{self.sources[i - 1]},{self.destinations[j - 1]}]"

    def shipped(self, amounts: Numbers) -> Numbers:
        cells = amounts.reshape(self.shape)
        return np.concatenate([cells.sum(axis=1), cells.sum(axis=0)])


@dataclass(frozen=True, eq=False)
class RouteTable:
    """The numbers of a table, before they become a problem."""

    routes: Routes
    costs: FuzzyArray  # (routes,): row by row
    forbidden: Mask  # (routes,)
    margins: FuzzyArray  # the supplies, and then the demands

    @classmethod
    def from_python(
        cls,
        costs: Any,
        margins: tuple[Any, Any] | None,
        sources: Any,
        destinations: Any,
        notation: Notation,
    ) -> Self:
        """Return the table of a Python caller. `margins` are the supply and the demand.

        Without margins, the table is an assignment.
        """
        cells = _cells(costs)
        m = len(cells)
        n = len(cells[0])
        supply, demand = margins or ([1] * m, [1] * n)
        rows = _axis("sources", sources, labels_of(costs, "index"), supply, m)
        columns = _axis("destinations", destinations, labels_of(costs, "columns"), demand, n)

        # The names may be the table's own labels in another order, and then the table follows them.
        if rows.labels is None:
            costs = rows.aligned(costs, "costs")
        if columns.labels is None:
            costs = columns.aligned(costs, "costs", "columns")
        cells = _cells(costs)
        supply = rows.aligned(supply, "supply")
        demand = columns.aligned(demand, "demand")

        misplaced = no_destinations(labels_of(costs, "columns") or ())
        if misplaced:
            warn(
                f"costs: the column {quoted(misplaced[0])} is read as costs. If it names the "
                "rows, make it the index; if it holds anything else, remove it"
            )

        kind: Kind = "transportation" if margins else "assignment"
        routes = TableRoutes(kind, tuple(rows.names), tuple(columns.names))
        supplies = _amounts(supply, m, notation, "supply")
        demands = _amounts(demand, n, notation, "demand")
        forbidden = np.array([is_no_route(cell) for row in cells for cell in row])
        allowed = [[0 if is_no_route(cell) else cell for cell in row] for row in cells]
        numbers = fuzzy_array(allowed, (m, n), notation, "costs")
        return cls(routes, numbers, forbidden, supplies.then(demands))

    def fields(self, matrix: Entries | None = None) -> dict[str, Any]:
        """Return the fields of the table's `Problem`, except for its name and its sense.

        A network gives its own `matrix`, in place of the sums of the rows and the columns.
        """
        variables = self.routes.variables
        if len(set(variables)) < len(variables):
            raise InputError("two routes would have one name; remove the commas from the names")

        # If a margin is fuzzy, each ranking decides later which side is the smaller one.
        is_fuzzy = self.margins.is_fuzzy
        limits = self.margins.crisp_values
        surplus = in_arithmetic(limits, exact=True) @ np.repeat([1, -1], self.routes.shape)
        is_met_in_full = self.routes.met_in_full(np.array(surplus)) & ~is_fuzzy.any()
        return {
            "variables": variables,
            "rows": self.routes.rows,
            "cost_array": self.costs,
            "matrix": matrix or margin_sums(*self.routes.shape),
            "row_lower": np.where(is_met_in_full, limits, -math.inf),
            "row_upper": limits,
            "lower": np.zeros(len(variables)),
            "upper": np.where(self.forbidden, 0, math.inf),
            "terms": Terms.at(np.flatnonzero(is_fuzzy), RIGHT_SIDE, self.margins[is_fuzzy]),
            "routes": replace(self.routes, by_rank=bool(is_fuzzy.any())),
        }


def no_destinations(titles: Sequence[str]) -> list[str]:
    """Return the titles of columns that seem to hold a quantity or the names of the rows.

    If all the titles end in one noun, as "Red job" and "Blue job" do, they are destinations.
    """
    found = [title for title in titles if _NO_DESTINATION.fullmatch(title)]
    nouns = {title.casefold().split()[-1] for title in found}
    are_all_alike = len(titles) > 1 and len(found) == len(titles) and len(nouns) == 1
    return [] if are_all_alike else found


def margin_sums(rows: int, columns: int) -> Entries:
    """Return the matrix that sums the cells of a table: each of its rows, then each column."""
    cell = np.arange(rows * columns)
    sides = np.concatenate([cell // columns, rows + cell % columns])
    return Entries(sides, np.tile(cell, 2), np.ones(len(sides)))


def negative_amount() -> InputError:
    return InputError("a supply, a demand or a capacity cannot be negative; correct it")


def one_amount(value: Any, notation: Notation, place: str) -> Fuzzy:
    """Return one supply, demand or capacity of a Python caller. It may not be wholly negative."""
    a = one_number(value, notation, place)
    if a.support[1] < 0:
        raise InputError(negative_amount().message, place)
    return a


def _cells(costs: Any) -> list[list[Any]]:
    """Return a caller's table of costs as a list of rows, or raise InputError if it is none."""
    rows = costs.to_numpy() if hasattr(costs, "to_numpy") else costs
    nested = (list, tuple, np.ndarray)
    if not (isinstance(rows, nested) and len(rows) and all(isinstance(r, nested) for r in rows)):
        raise InputError("expected a table: a list of rows, an array or a DataFrame", "costs")
    if len({len(row) for row in rows}) > 1 or not len(rows[0]):
        raise InputError("its rows are empty or differ in length; make it rectangular", "costs")
    cells = [list(row) for row in rows]
    for i, row in enumerate(cells):
        for j, cell in enumerate(row):
            if isinstance(cell, float) and math.isnan(cell):  # pandas turns None into NaN
                raise InputError(
                    "NaN is not a finite number; give a cost, or math.inf to forbid the route",
                    f"costs[{i}, {j}]",
                )
    return cells


def is_no_route(cell: Any) -> bool:
    """Return whether a cell forbids its route: it is None, '-', 'M' or infinity, or all such."""
    if isinstance(cell, list | tuple | np.ndarray):
        return len(cell) > 0 and all(map(is_no_route, cell))
    return cell is None or cell in ("-", "M", math.inf)


def _axis(argument: str, given: Any, labels: list[str] | None, margin: Any, size: int) -> Axis:
    """Return the sources or the destinations of a table, which has these `labels` for them.

    Their names are the `given` ones, or else the table's labels, or else the keys of the `margin`.
    """
    names = [f"{argument[0].upper()}{k + 1}" for k in range(size)]
    is_named = True
    if labels and labels != [str(k) for k in range(size)]:
        names = labels
    elif isinstance(margin, Mapping) and len(margin) == size and set(margin) != set(names):
        names = [str(key) for key in margin]
        # Keys such as 2 and 1 number the rows, whatever their order.
        for first in (0, 1):
            numbers = [str(first + k) for k in range(size)]
            if set(numbers) == set(names):
                names = numbers
    else:
        is_named = given is not None
    names = list(_names(argument, given, names, size))
    # If the names are the labels themselves, they match the table. Otherwise they rename its rows
    # in turn, and a name that is another row's label would then be misleading.
    if labels and sorted(labels) == sorted(names):
        labels = None
    for label, name in zip(labels or (), names, strict=False):
        if name != label and name in (labels or ()) and not name.isdigit():
            raise InputError(
                f"it calls {quoted(label)} {quoted(name)}, which is another label of the costs; "
                "give new names, or all the labels",
                argument,
            )
    return Axis(f"the {argument}", names, is_named, labels)


def _names(argument: str, given: Any, default: Sequence[str], size: int) -> tuple[str, ...]:
    """Return the given names or the default ones, once they are seen to be distinct and so many."""
    names = default if given is None else as_names(argument, given)
    if len(names) != size:
        raise InputError(f"the table needs {size} names here, not {len(names)}", argument)
    if len(set(names)) < size:
        twice = next(name for name in names if names.count(name) > 1)
        raise InputError(f"{quoted(twice)} comes twice; rename one", argument)
    return tuple(names)


def _amounts(values: Any, size: int, notation: Notation, name: str) -> FuzzyArray:
    """Return a caller's supplies or demands, or raise InputError for one that is wholly
    negative.
    """
    array = fuzzy_array(values, (size,), notation, name)
    negative = array.corners(exact=False)[-1] < 0
    if negative.any():
        raise InputError(negative_amount().message, f"{name}[{negative.argmax()}]")
    return array
