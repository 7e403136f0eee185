"""The reader for the table or the network that stands under a key of a problem file.

A file with several objectives has one for each. Those after the first may leave out what they
share with it: the supplies and the demands, and in a network also the capacities and the path.
"""

from dataclasses import replace
from typing import Any

from fuzzyrank.errors import InputError, located
from fuzzyrank.formats.problem_keys import FLOW_KEYS, Form
from fuzzyrank.formats.source import Source, parse_size
from fuzzyrank.formats.tables.cell_sequence import kinds_in
from fuzzyrank.formats.tables.network_table import network_fields, read_arcs
from fuzzyrank.formats.tables.rebuilt_layout import Size
from fuzzyrank.formats.tables.route_table import read_route_table
from fuzzyrank.formats.tables.table_text import TableText
from fuzzyrank.formats.yaml_tree import Node, as_flag, texts_in
from fuzzyrank.fuzzy.notation import Notation
from fuzzyrank.model.arc_table import ArcTable
from fuzzyrank.model.problem import Problem
from fuzzyrank.model.routes import Kind, RouteTable, TableRoutes
from fuzzyrank.model.sense import Sense


class RouteReader:
    """A reader for the tables, or the networks, of one file. It remembers the first."""

    def __init__(self, source: Source, notation: Notation) -> None:
        self._source = source
        self._notation = notation
        self._first_table: RouteTable | None = None
        self._first_arcs: ArcTable | None = None
        self._first_flow: dict[str, Node] = {}

    def problem(self, name: str, sense: Sense, form: Form, fields: dict[str, Node]) -> Problem:
        """Return the problem of the table or the network under the key `form`."""
        text = TableText.of_node(form, fields[form], self._source.path, self._notation)
        if form == "transportation" or form == "assignment":
            table = self._table(form, text, self._size(fields))
            if "numbered" in fields and as_flag(fields["numbered"], "numbered"):
                table = _numbered(table)
            routes = table.fields()
        else:
            routes = self._network(text, fields, sense)
        return Problem(name=name, sense=sense, **routes)

    def _size(self, fields: dict[str, Node]) -> Size | None:
        if self._source.size or "size" not in fields:
            return self._source.size
        with located(fields["size"].place):
            return parse_size(" x ".join(texts_in(fields["size"])))

    def _table(self, kind: Kind, text: TableText, size: Size | None) -> RouteTable:
        first = self._first_table
        if first is None:
            self._first_table = read_route_table(kind, text, self._notation, size)
            return self._first_table

        # A program's matrix has no titles, so only its height shows whether it has margins.
        has_margins = kinds_in(text.lines) == ["transportation"]
        if text.is_matrix:
            has_margins = len(text.lines) > len(first.routes.sources)
        if kind == "assignment" or has_margins:
            return read_route_table(kind, text, self._notation, size)
        # A table of costs alone has the layout of an assignment.
        return _with_margins_of(first, read_route_table("assignment", text, self._notation, size))

    def _network(self, text: TableText, fields: dict[str, Node], sense: Sense) -> dict[str, Any]:
        arcs = read_arcs(text, self._notation)
        first = self._first_arcs
        if first is None:
            self._first_arcs = arcs
            self._first_flow = {key: fields[key] for key in FLOW_KEYS if key in fields}
        elif not arcs.capacities:
            arcs = _with_capacities_of(first, arcs)
        return network_fields(arcs, self._first_flow | fields, sense)


def _numbered(table: RouteTable) -> RouteTable:
    """Return a table whose variables are x1, x2, …, as those of a generated table are."""
    assert isinstance(table.routes, TableRoutes)
    return replace(table, routes=replace(table.routes, is_numbered=True))


def _with_margins_of(first: RouteTable, table: RouteTable) -> RouteTable:
    """Return a table of costs with the supplies and the demands that the first has for its names.

    A name that the first table lacks gets its first margin. The join then refuses that name.
    """
    if set(first.routes.sources).isdisjoint(table.routes.sources):
        raise InputError(
            "tables are matched by the names of their rows and columns; give this table the names "
            f"of the first, such as {first.routes.sources[0]} and {first.routes.destinations[0]}"
        )
    supply_at = {name: i for i, name in enumerate(first.routes.sources)}
    demand_at = {name: i for i, name in enumerate(first.routes.destinations, len(supply_at))}
    positions = [supply_at.get(name, 0) for name in table.routes.sources]
    positions += [demand_at.get(name, 0) for name in table.routes.destinations]
    routes = replace(table.routes, kind="transportation")
    return replace(table, routes=routes, margins=first.margins[positions])


def _with_capacities_of(first: ArcTable, table: ArcTable) -> ArcTable:
    """Return a table of arcs with the capacities that the first has for the same arcs."""
    of_arc = {first.arcs[k]: capacity for k, capacity in first.capacities.items()}
    capacities = {k: of_arc[arc] for k, arc in enumerate(table.arcs) if arc in of_arc}
    return replace(table, capacities=capacities)
