"""What a table is, if no problem file says so.

Supplies and demands show a transportation table. But any table of numbers could be solved as an
assignment, a list of arcs or of activities too, and the answer would then mean nothing.
"""

import re
from dataclasses import replace
from itertools import pairwise

from fuzzyrank.errors import InputError, listing, warn
from fuzzyrank.formats.tables.cell_sequence import kinds_in
from fuzzyrank.formats.tables.cells import cell_name
from fuzzyrank.formats.tables.network_table import is_network
from fuzzyrank.formats.tables.rebuilt_layout import Size
from fuzzyrank.formats.tables.route_table import read_route_table
from fuzzyrank.formats.tables.table_text import TableText
from fuzzyrank.fuzzy.notation import Notation
from fuzzyrank.model.network import role_of
from fuzzyrank.model.routes import RouteTable

HEADER_LINES = 5  # a header is among the first lines of a table

_ACTIVITIES = re.compile(r"predecessor|successor|preced|depends|optimistic|pessimistic", re.I)
_PARTS_OF_A_NUMBER = re.compile(
    r"low(?:er|est)?|high(?:er|est)?|upper|mode|peak|least|most|(?:most )?likely"
    r"|min(?:imum)?|max(?:imum)?|alpha|beta|α|β",
    re.IGNORECASE,
)
_ASSIGNMENT = re.compile(r"\b(?:assign\w*|(?:worker|person|job|machine|agent|operator)s?)\b", re.I)
_NUMBERED = re.compile(r"(.*?)\s*([0-9]+|\b[A-Za-z]|\b[IVX]+)")


def read_bare_table(text: TableText, notation: Notation, size: Size | None) -> RouteTable:
    has_margins = kinds_in(text.lines) == ["transportation"]
    titles = [cell_name(cell) for _, cells in text.lines[:HEADER_LINES] for cell in cells]
    if is_network(text):
        raise _list_of_arcs(text)
    if not has_margins and any(map(_ACTIVITIES.search, titles)):
        raise InputError(
            "this is a list of activities, and no assignment. For its critical path, write each "
            "activity as an arc, in a table with the columns from, to and duration. Put that "
            "under 'network:' in a problem file, with 'path: [start, end]' and 'sense: max'"
        )

    table = read_route_table(None, text, notation, size)
    if table.routes.kind != "assignment":
        return table
    columns = table.routes.destinations
    # A single letter, such as the j of an arc (i, j), is as likely to be the name of a job.
    if any(role_of(title) == "to" for title in columns if title[1:]):
        raise _list_of_arcs(text)
    if sum(bool(_PARTS_OF_A_NUMBER.fullmatch(title)) for title in columns) > 1:
        raise InputError(
            f"its columns {listing(columns, 4)} hold the parts of fuzzy numbers, so it is no "
            "assignment. To order such numbers, use `fuzzyrank order`; to use them as costs, give "
            "the table as --costs"
        )
    doubt = None if any(map(_ASSIGNMENT.search, titles)) else _doubt_about(table)
    if doubt:
        warn(
            f"{text.file}: {doubt}. If the table is an assignment, put it under 'assignment:' in "
            "a problem file"
        )
    return replace(table, routes=replace(table.routes, is_inferred=True))


def _list_of_arcs(text: TableText) -> InputError:
    return InputError(
        "this is a list of arcs, and a network needs its supplies and demands, or a path. Write a "
        f"problem file with 'network: {text.file.name}', and 'supply' and 'demand' or 'path'"
    )


def _doubt_about(table: RouteTable) -> str | None:
    """Return why the table may be no assignment, or None if its form shows that it is one."""
    routes = table.routes
    height, width = routes.shape
    is_crisp = ~table.costs.is_fuzzy.reshape(height, width)
    values = table.costs.corners(exact=False)[0].reshape(height, width)

    # The last three columns are those of a triangle, or the end of a trapezoid.
    rises = all((left <= right).all() for left, right in pairwise(values.T[-3:]))
    if height > 1 and width > 2 and is_crisp.all() and rises and not table.forbidden.any():
        return "the numbers rise along each row, so each row may be one fuzzy number"

    has_empty_corner = table.forbidden[-1] or (values[-1, -1] == 0 and is_crisp[-1, -1])
    is_diagonal = height == width and (table.forbidden[0] or values[0, 0] == 0)
    last_name_differs = _is_series(routes.destinations[:-1]) and not _is_series(routes.destinations)
    if min(height, width) > 2 and ((has_empty_corner and not is_diagonal) or last_name_differs):
        return "its last column and row may be margins; if so, name them supply and demand"

    if height != width and not _is_series(routes.destinations):
        return "it is not square, and none of its names shows that it is an assignment"
    return None


def _is_series(names: tuple[str, ...]) -> bool:
    """Return whether the names differ only in a number or a letter, as J1, J2, J3 or A, B, C do."""
    matches = [_NUMBERED.fullmatch(name) for name in names]
    return len(names) > 1 and all(matches) and len({match[1] for match in matches if match}) == 1
