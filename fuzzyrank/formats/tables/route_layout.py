"""The layout of a transportation or assignment table that has a line for each row.

The margins are the supplies, in the last column, and the demands, in the last row. This module
finds the header, the names, the cells of the costs and the margins. It reads no number. If the
lines make no table, its error says what to correct, and `rebuilt_layout` then has a try.

`spaced` says that only white space separates the cells. Then no cell can be empty, and a name may
have been split into its words.
"""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise

from fuzzyrank.errors import InputError, counted, quoted, warn
from fuzzyrank.formats.tables.cells import (
    NUMBERING,
    UNIT,
    are_dashes,
    cell_name,
    is_forbidden,
    is_number,
    is_value,
)
from fuzzyrank.formats.tables.workbook import Line
from fuzzyrank.model.routes import Kind, TableRoutes

SUPPLY = re.compile(
    r"(?i:\b(?:suppl(?:y|ies)|capacit(?:y|ies)|availab(?:ility|ilities|le))\b)|^[aã]_?i$"
)
DEMAND = re.compile(r"(?i:\b(?:demands?|require(?:ments?|d))\b)|^b̃?_?j$")
TITLE = re.compile(r"(?:table|tab\.|example|problem|exhibit)\b", re.IGNORECASE)
_CODE = re.compile(r"[^\W\d](?:[\w ]*[0-9])?")  # a name such as J1 or A
# What stands above the names of the rows, such as "from/to".
CORNER = re.compile(
    r"(?:[\W_]|(?:from|to|source|origin|destination|plant|warehouse|worker|person|job|task|machine"
    r"|cost)s?)*",
    re.IGNORECASE,
)


class DamagedRow(InputError):
    """A row has too few or too many cells."""


@dataclass(frozen=True)
class RouteLayout:
    """The names of a table, and the cells of its numbers as text."""

    routes: TableRoutes
    body: list[Line]  # a cell for each destination, and then the supply if there is one
    demand: Line | None  # it may end with a total
    outside: Sequence[Line] = ()  # the lines above the header and below the demands

    @classmethod
    def of(cls, kind: Kind, lines: Sequence[Line], spaced: bool, file: str) -> "RouteLayout":
        """Return the layout of a table of this kind, or refuse lines that make none."""
        lines = [line for line in lines if not are_dashes(line.cells)]
        if spaced:
            lines = _with_names_joined(lines)
        lines = _trimmed(lines)

        start = _first_row(lines, file)
        *above, header = lines[:start]
        if above and not spaced and _is_units(header.cells, above[-1].cells):
            *above, header = above
        body, demand = _rows_and_demand(kind, _with_one_name(lines[start:]), file)

        place = f"{file}:{header.number}"
        titles = _without_margin(kind, header.cells, above, spaced, place)
        other_cells = 2 if demand else 1  # the name of a row, and its supply
        widths = Counter(len(line.cells) - other_cells for line in body)
        usual_widths = [width for width, _ in widths.most_common()]
        destinations = _destinations(titles, usual_widths, spaced, place)
        _require_names([(header.number, name) for name in destinations], "column", file)
        sources = [(line.number, cell_name(line.cells[0])) for line in body]
        _require_names(sources, "row", file)

        columns = [*destinations, "supply"] if demand else destinations
        for line in body:
            _require_width(line, columns, 0, spaced, file)
        if demand:
            _require_width(demand, destinations, 1, spaced, file)

        end = start + len(body) + (1 if demand else 0)
        outside = above + lines[end:]
        if len(titles) > len(destinations) and is_number(titles[0]):  # a number in the corner
            outside.append(Line(header.number, titles[0].split()[:1]))
        return cls(
            routes=TableRoutes(kind, tuple(name for _, name in sources), tuple(destinations)),
            body=[_without_name(line) for line in body],
            demand=_without_name(demand) if demand else None,
            outside=outside,
        )


def _without_name(line: Line) -> Line:
    return Line(line.number, line.cells[1:])


def _with_names_joined(lines: Sequence[Line]) -> list[Line]:
    """Return lines of words with each name as one cell, such as "New York" and "Plant 2"."""
    first_words = Counter(
        words[0] for _, words in lines if len(words) > 1 and NUMBERING.fullmatch(words[1])
    )
    joined = []
    for number, words in lines:
        is_numbered_row = bool(words) and first_words[words[0]] > 1
        words = _with_numbers_joined(words, is_numbered_row)
        joined.append(Line(number, _with_row_name_joined(words)))
    return joined


def _with_numbers_joined(words: list[str], is_numbered_row: bool) -> list[str]:
    """Return the words of a line, with names such as "Plant 1" and "Plant 2" as one cell each.

    The word must come twice on the line, or else start several rows, as `is_numbered_row` says.
    """
    starts = [
        k
        for k, (word, following) in enumerate(pairwise(words))
        if word.isalpha() and not is_forbidden(word) and NUMBERING.fullmatch(following)
    ]
    count_of_word = Counter(words[k] for k in starts)
    words = words.copy()
    for k in reversed(starts):
        if count_of_word[words[k]] > 1 or (k == 0 and is_numbered_row):
            words[k : k + 2] = [" ".join(words[k : k + 2])]
    return words


def _with_row_name_joined(words: list[str]) -> list[str]:
    """Return the words of a row, with all those before its first value as one cell."""
    first_number = next((k for k in range(1, len(words)) if is_number(words[k])), None)
    if first_number is None:
        return words
    end = next((k for k in range(1, first_number) if is_forbidden(words[k])), first_number)
    if all(word[0].isalpha() or UNIT.fullmatch(word) for word in words[1:end]):
        return [" ".join(words[:end]), *words[end:]]
    return words


def _trimmed(lines: Sequence[Line]) -> list[Line]:
    """Return the lines that are not empty, without the empty cells around the table."""
    filled = [[k for k, cell in enumerate(line.cells) if cell] for line in lines]
    # A line with one cell is a title, and does not show where the table starts.
    left = min((positions[0] for positions in filled if len(positions) > 1), default=0)
    trimmed = []
    for (number, cells), positions in zip(lines, filled, strict=True):
        if positions:
            first = min(left, positions[0])
            trimmed.append(Line(number, cells[first : positions[-1] + 1]))
    return trimmed


def is_counting(cells: Sequence[str]) -> bool:
    """Return whether the cells are 1, 2, 3, … or 0, 1, 2, …, which only number rows or columns."""
    return any(list(cells) == [str(k + first) for k in range(len(cells))] for first in (0, 1))


def _first_row(lines: list[Line], file: str) -> int:
    """Return the position of the first line of costs. The header is the line above it."""
    number_counts = [
        0 if TITLE.match(cells[0]) else sum(map(is_number, cells[1:])) for _, cells in lines
    ]
    forbidden_counts = [sum(map(is_forbidden, cells[1:])) for _, cells in lines]
    for k, (number, cells) in enumerate(lines):
        if number_counts[k] == 0:
            continue
        # A title may hold a number too. A row has another row below it, or is mostly numbers.
        has_row_below = (
            k + 1 == len(lines)
            or number_counts[k + 1] > 0
            or 0 < forbidden_counts[k + 1] == len(cells) - 1
        )
        is_mostly_numbers = number_counts[k] > 1 and 2 * number_counts[k] >= len(cells)
        if not has_row_below and not is_mostly_numbers:
            continue
        if has_row_below and forbidden_counts[k] == 0 and _numbers_the_columns(lines, k, file):
            return k + 1

        # Rows above this one may have only forbidden routes, and so no number.
        first = k
        while first > 1 and 0 < forbidden_counts[first - 1] == len(lines[first - 1].cells) - 1:
            first -= 1
        if first == 0:
            raise InputError(
                "the table has no header; add a line above it that names the columns, such as "
                "'from D1 D2 D3'",
                f"{file}:{number}",
            )
        return first
    raise InputError(
        "there is no table of numbers here; write a line of names, and then a line for each row",
        f"{file}:{lines[0].number}" if lines else file,
    )


def _numbers_the_columns(lines: list[Line], k: int, file: str) -> bool:
    """Return whether line k is a header such as "Plant 1 2 3", and not a row with those costs."""
    number, cells = lines[k]
    names = [cell for cell in cells if cell.isdigit()]
    if not is_counting(names) or len(names) < sum(map(is_number, cells[1:])):
        return False
    # It is a row if it is named like the next one, as S1 and S2 are.
    stems = {re.sub(r"[\d\s]+$", "", line.cells[0]) for line in lines[k : k + 2]}
    if len(stems) == 1 and stems != {""}:
        return False
    # It is the header if it has no name, or if the line above is too short to be the header.
    above = [cell for cell in lines[k - 1].cells if cell] if k > 0 else []
    if not cells[0] or len(above) < max(len(names), 2):
        return True
    if not CORNER.fullmatch(cells[0]):
        return False

    # The first cell may be a corner or a name, and the line above may be a title or the header.
    titles = above[1 - len(cells) :]
    if len(above) > len(cells) or len(set(titles)) < len(titles) or TITLE.match(above[0]):
        return True
    if all(_CODE.fullmatch(title) or SUPPLY.search(title) for title in titles):
        return False
    warn(
        f"{file}:{number}: this line is read as the header, which numbers the columns. If so, "
        f"remove the line above it. If it is a row of costs, give it another name than {cells[0]}"
    )
    return True


def _is_units(cells: list[str], above: list[str]) -> bool:
    """Return whether a line holds units, so that the line above it is the header.

    Names are all different. Units, such as "$/t", repeat or are left out.
    """
    names = above[1:]
    are_names = all(names) and len(set(names)) == len(names) and len(above) >= len(cells)
    different_units = {cell for cell in cells[1:] if cell}
    return are_names and len(different_units) + 1 < len(names)


def _with_one_name(lines: list[Line]) -> list[Line]:
    """Return the rows without a first column that has one word for them all, such as "Sources"."""
    has_gaps_in_first = not all(cells[0] for _, cells in lines)
    has_names_in_second = all(len(cells) > 1 and not is_value(cells[1]) for _, cells in lines)
    if not (has_gaps_in_first and has_names_in_second):
        return lines
    return [Line(number, [cells[1] or cells[0], *cells[2:]]) for number, cells in lines]


def _rows_and_demand(kind: Kind, lines: list[Line], file: str) -> tuple[list[Line], Line | None]:
    """Return the rows of costs, and the row of demands, which an assignment does not have."""
    with_numbers = [k for k, line in enumerate(lines) if any(map(is_number, line.cells[1:]))]
    last = max(with_numbers, default=0)
    name = lines[last].cells[0]
    place = f"{file}:{lines[last].number}"
    is_demand = DEMAND.search(cell_name(name))
    if kind == "assignment":
        if is_demand:
            raise _has_margins(place)
        return lines, None

    if SUPPLY.search(cell_name(name)) and not re.search(r"\d", name):
        raise _transposed(place)
    if not name or is_number(name):
        raise InputError("the last row has no name; the first column must name the rows", place)
    if not is_demand:
        earlier = [cells[0] for _, cells in lines[:last] if DEMAND.search(cell_name(cells[0]))]
        if earlier:
            raise InputError(
                f"this line comes after the row {quoted(earlier[-1])}; remove it, or move it up",
                place,
            )
        raise InputError(
            f"the last row is {quoted(name)}, not the demands; add a row that starts with "
            "'demand' or 'requirement'. A table without supplies and demands is an 'assignment'",
            place,
        )
    if last == 0:
        raise InputError("there are no costs above the demands; add a row for each source", place)
    return lines[:last], lines[last]


def _without_margin(
    kind: Kind, header: list[str], above: list[Line], spaced: bool, place: str
) -> list[str]:
    """Return the titles of a header, without that of the supplies.

    That title may have several words, or stand on a line above the header.
    """
    names = [cell_name(cell) for cell in header]
    most_words = 3 if spaced else 1
    last_positions = range(max(1, len(names) - most_words), len(names))
    supply_at = next((k for k in reversed(last_positions) if SUPPLY.search(names[k])), None)

    if kind == "assignment":
        if supply_at is not None:
            raise _has_margins(place)
        if not spaced and above:
            titles_above = [cell for cell in above[-1].cells[1:] if cell]
            if len(titles_above) >= len(names) - 1 > 1:
                raise InputError("the header has two lines; keep the one with the names", place)
        return names

    if supply_at is not None:
        if names[supply_at - 1].casefold() in ("fuzzy", "total"):
            supply_at -= 1
        return names[:supply_at]
    if any(SUPPLY.search(cell_name(cells[-1])) for _, cells in above[-2:] if len(cells) > 1):
        return names
    if any(map(SUPPLY.search, names[1:])):
        raise InputError(
            f"the column {quoted(names[-1])} comes after the supplies; remove it", place
        )
    if DEMAND.search(names[-1]):
        raise _transposed(place)
    raise InputError(
        f"the last column is {quoted(names[-1])}, not the supplies; add a column named 'supply', "
        "'capacity' or 'availability'",
        place,
    )


def _destinations(titles: list[str], widths: list[int], spaced: bool, place: str) -> list[str]:
    """Return the titles that name destinations, which are those after the corner.

    The corner may have several cells, such as "from" and "to". Between spaces it may have none.
    `widths` are the numbers of costs that the rows have, with the most common first.
    """
    corner_words = next(
        (k for k, title in enumerate(titles) if not CORNER.fullmatch(title)), len(titles)
    )
    shortest_corner = corner_words if spaced else max(corner_words, 1)
    longest_corner = max(corner_words, 1)  # the first cell may be a word that we do not know
    for width in widths:
        corner = len(titles) - width
        if width > 0 and shortest_corner <= corner <= longest_corner:
            return titles[corner:]
    # No row fits the header. The caller names the first such row.
    names = titles[shortest_corner:]
    if not names:
        raise InputError("the header names no column; write a name above each", place)
    return names


def _require_names(names: list[tuple[int, str]], axis: str, file: str) -> None:
    """Refuse a missing or a repeated name. `axis` is "row" or "column"; each name has its line."""
    position_of: dict[str, int] = {}
    are_numbered = is_counting([name for _, name in names])
    for position, (number, name) in enumerate(names, start=1):
        place = f"{file}:{number}"
        has_letter = re.search(r"[^\W\d_]", name)
        if not name or (is_number(name) and not has_letter and not are_numbered):
            found = f"the number {name} in place of a name" if name else "no name"
            example = f"{axis[0].upper()}{position}"
            raise InputError(
                f"{axis} {position} has {found}; give it one, such as {example}", place
            )
        if name in position_of:
            raise InputError(
                f"{axis}s {position_of[name]} and {position} are both named {quoted(name)}; "
                "rename one",
                place,
            )
        position_of[name] = position


def _require_width(line: Line, columns: list[str], spare: int, spaced: bool, file: str) -> None:
    """Refuse a row unless it has a cell for each column, and at most `spare` more."""
    number, (name, *cells) = line
    if len(cells) < len(columns):
        fault = f"none is left for the column {quoted(columns[len(cells)])}; add the missing cell"
    elif len(cells) > len(columns) + spare:
        fault = (
            f"{quoted(cells[len(columns)])} comes after the last column, {quoted(columns[-1])}; "
            "remove a cell, or name its column"
        )
    else:
        return
    hint = ". If a name or a number holds a space, put | between the cells" if spaced else ""
    raise DamagedRow(
        f"row {quoted(name)} has {counted(len(cells), 'cell')} for "
        f"{counted(len(columns), 'column')}, so {fault}{hint}",
        f"{file}:{number}",
    )


def _has_margins(place: str) -> InputError:
    return InputError(
        "an assignment has no supplies or demands; remove them, or use 'transportation'", place
    )


def _transposed(place: str) -> InputError:
    return InputError(
        "the supplies must be the last column, and the demands the last row; transpose the table",
        place,
    )
