"""The text of a problem file, made from a problem. It is laid out as a person would type it."""

import math
import re
from collections.abc import Iterable, Sequence
from typing import Any

import yaml

from fuzzyrank.formats.written.problem_writer import ProblemWriter, table_rows
from fuzzyrank.fuzzy.arithmetic import exact_text
from fuzzyrank.fuzzy.shape import FAMILIES, TRAPEZOID, Shape
from fuzzyrank.model.compromise import MAX_MIN
from fuzzyrank.model.feasibility import as_stated
from fuzzyrank.model.network import Network, capacity_name
from fuzzyrank.model.objectives import MultiobjectiveProblem, with_each_objective
from fuzzyrank.model.problem import Problem, all_numbers, network_of, table_of
from fuzzyrank.model.terms import Goal

# The content of a file: each value is a text, a flag, a list, a dict, or a tuple for a short list.
Keys = dict[str, Any]


def problem_text(problem: Problem) -> str:
    """Return the problem file of a problem. Every number in it is exact."""
    keys = _ProblemKeys(as_stated(problem)).keys()
    if problem.feasibility:
        keys["feasibility"] = problem.feasibility.label
    given = {key: value for key, value in keys.items() if value}
    return yaml.dump(given, Dumper=_Dumper, allow_unicode=True, sort_keys=False, width=2**30)


class _Dumper(yaml.SafeDumper):
    """A writer of YAML that lays out tables as blocks, and short lists on one line."""

    def resolve(self, kind: Any, value: Any, implicit: Any) -> Any:
        """Return the type that YAML gives a value. A number is a text, so it needs no quotes."""
        tag = super().resolve(kind, value, implicit)
        return self.DEFAULT_SCALAR_TAG if tag.endswith((":int", ":float")) else tag

    def ignore_aliases(self, data: Any) -> bool:
        return True

    def represent_text(self, text: str) -> yaml.Node:
        return self.represent_scalar(
            self.DEFAULT_SCALAR_TAG, str(text), "|" if "\n" in text else None
        )

    def represent_in_one_line(self, values: Iterable[str]) -> yaml.Node:
        return self.represent_sequence(self.DEFAULT_SEQUENCE_TAG, values, flow_style=True)


_Dumper.add_representer(str, _Dumper.represent_text)
_Dumper.add_multi_representer(str, _Dumper.represent_text)
_Dumper.add_representer(tuple, _Dumper.represent_in_one_line)


class _ProblemKeys:
    """The keys of one problem's file. A key that the problem does not need gets an empty value."""

    def __init__(self, problem: Problem) -> None:
        self._problem = problem
        self._writer = ProblemWriter(problem, exact_text)
        self._objectives = with_each_objective(problem)

        # A dash in a table forbids a route, and leaves it no cost. Any other bound has a key.
        self._is_forbidden = (problem.lower == 0) & (problem.upper == 0) & bool(problem.routes)
        for part in self._objectives.values():
            self._is_forbidden &= ~part.cost_array.is_fuzzy & (part.cost_array.crisp_values == 0)

    def keys(self) -> Keys:
        problem = self._problem
        return {
            "name": str(problem.name),
            **self._notation(),
            **self._all_objectives(),
            **self._beside_the_routes(),
            "subject_to": self._constraints(),
            "bounds": self._bounds(),
            "integer": self._names(problem.integer_variables),
            "fuzzy_variables": self._names(problem.fuzzy_variables),
            **self._soft_constraints(),
            "row_ranking": problem.row_ranking,
            "unscaled": bool(problem.unscaled),
        }

    def _notation(self) -> Keys:
        numbers = all_numbers(self._problem)
        shape = numbers.shape
        if shape == TRAPEZOID:
            # Without a notation, a problem may still hold Trapezoids. They are shown in spreads.
            has_spreads = numbers.spreads()[2:].any()
            return {"notation": self._problem.notation or ("spreads" if has_spreads else None)}
        usual = Shape.of(FAMILIES[shape.name], shape.count)
        levels = () if shape.levels == usual.levels else shape.levels or ()
        return {"shape": shape.name, "levels": tuple(map(exact_text, levels))}

    def _all_objectives(self) -> Keys:
        problem = self._problem
        if not isinstance(problem, MultiobjectiveProblem):
            return self._objective(problem)
        objectives = {}
        for each in problem.objectives:
            weight = None if each.weight == 1 else each.weight
            given = {"weight": weight, "best": each.best, "worst": each.worst}
            numbers = {key: exact_text(value) for key, value in given.items() if value is not None}
            objectives[each.name] = self._objective(self._objectives[each.name]) | numbers
        compromise = None if problem.compromise == MAX_MIN else problem.compromise.label
        return {"objectives": objectives, "compromise": compromise}

    def _objective(self, part: Problem) -> Keys:
        """Return the keys of one objective: an expression, or a table with its sense."""
        costs = list(part.cost_array.in_parts(exact=True))
        if part.routes is None:
            # A variable without a cost is written too, so that the variables keep their order.
            terms = list(zip(costs, part.variables, strict=True))
            return {f"{part.sense}imize": _tight(self._writer.sum(terms, part.constant))}
        pairs = zip(costs, self._is_forbidden, strict=True)
        cells = ["-" if is_forbidden else self._writer.number(a) for a, is_forbidden in pairs]
        routes = part.routes
        if isinstance(routes, Network):
            rows = self._arcs(routes, cells)
        else:
            rows = table_rows(routes, cells, self._writer.margins(), _name_cell)
            rows[0][0] = "from"
        return {"sense": part.sense, routes.kind: _in_columns(rows)}

    def _arcs(self, network: Network, costs: list[str]) -> list[list[str]]:
        """Return the header and the rows of a table of arcs."""
        problem = self._problem
        # A capacity is a bound or else a row, and a row's name says which arc it is for.
        capacities = {
            capacity_name(network.arcs[j]): exact_text(value)
            for j, value in network.capacity_bounds
        }
        if network.capacity_rows:
            limits = problem.terms.upper_limits(problem.row_upper, network.capacity_rows)
            for i, limit in zip(network.capacity_rows, limits, strict=True):
                capacities[problem.rows[i]] = self._writer.number(limit)

        rows = [["from", "to", "cost", "capacity"]]
        step = 2 if network.is_undirected else 1  # each arc is then followed by its reverse
        for arc, cost in zip(network.arcs[::step], costs[::step], strict=True):
            rows.append([*map(_name_cell, arc), cost, capacities.get(capacity_name(arc), "-")])
        return rows if capacities else [row[:-1] for row in rows]

    def _beside_the_routes(self) -> Keys:
        """Return the keys that complete a table or a network."""
        table = table_of(self._problem)
        network = network_of(self._problem)
        if network is None:
            return {"numbered": bool(table and table.is_numbered)}
        undirected = {"undirected": bool(network.is_undirected)}
        if network.is_path:
            return {"path": (*network.sources, *network.destinations), **undirected}
        margins = self._writer.margins()
        return {
            "supply": dict(zip(network.sources, margins[network.supply_rows], strict=True)),
            "demand": dict(zip(network.destinations, margins[network.demand_rows], strict=True)),
            **undirected,
        }

    def _constraints(self) -> list[str] | dict[str, str]:
        """Return the constraints that a table or a network does not state by itself."""
        problem = self._problem
        network = network_of(problem)
        stated = set(range(problem.routes.own_rows if problem.routes else 0))
        if network:
            stated = {*range(network.flow_rows), *network.capacity_rows}
        by_name = {
            name: _tight(self._writer.row(i))
            for i, name in enumerate(problem.rows)
            if i not in stated
        }
        is_numbered = all(name == f"r{k}" for k, name in enumerate(by_name, start=1))
        return list(by_name.values()) if is_numbered else by_name

    def _bounds(self) -> dict[str, tuple[str, str]]:
        """Return the bounds that are not from 0 up, and that no table states."""
        problem = self._problem
        network = network_of(problem)
        capacities = dict(network.capacity_bounds) if network else {}
        bounds = {}
        for j, name in enumerate(problem.variables):
            pair = problem.lower[j], problem.upper[j]
            if pair != (0, capacities.get(j, math.inf)) and not self._is_forbidden[j]:
                bounds[name] = exact_text(pair[0]), exact_text(pair[1])
        return bounds

    def _names(self, names: tuple[str, ...]) -> str | tuple[str, ...]:
        return "all" if names == self._problem.variables else names

    def _soft_constraints(self) -> Keys:
        problem = self._problem
        level = problem.level
        if level is None:
            return {}
        written = {problem.rows[i]: self._writer.number(a) for i, a in self._writer.tolerances()}
        # If every tolerance is 0, those must stay, because a level needs some.
        tolerances = {name: text for name, text in written.items() if text != "0"} or written
        if isinstance(level, Goal):
            goal = {"value": exact_text(level.value), "tolerance": exact_text(level.tolerance)}
            return {"tolerances": tolerances, "goal": goal}
        return {
            "tolerances": tolerances,
            "level": level if isinstance(level, str) else exact_text(level),
        }


def _tight(expression: str) -> str:
    """Return an expression with no space after a first minus, which YAML would take for a list."""
    return re.sub("^- ", "-", expression)


def _name_cell(name: str) -> str:
    """Return a name as a cell of a table. One with symbols goes in quotes, as in CSV."""
    if re.fullmatch(r"\w[\w .'-]*", name):
        return name
    return '"' + name.replace('"', '""') + '"'


def _in_columns(rows: Sequence[Sequence[str]]) -> str:
    """Return the lines of a table, with a | between the cells. The last row may be shorter."""
    widths = [max(len(row[j]) for row in rows if j < len(row)) for j in range(len(rows[0]))]
    lines = (" | ".join(map(str.ljust, row, widths)).rstrip() for row in rows)
    return "".join(f"{line}\n" for line in lines)
