"""A plan in a table: a list of variables or routes with their amounts, or a table of amounts."""

import re
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from itertools import chain, repeat

from fuzzyrank.errors import InputError, listing, located, quoted, unknown, warn
from fuzzyrank.formats.plans.amounts import EXAMPLE, Amount, Variables, letters_of, route_name
from fuzzyrank.formats.plans.rounding import printed_in_spreads, to_digits
from fuzzyrank.formats.tables.cells import are_dashes, cell_name, is_number, is_value
from fuzzyrank.formats.tables.network_table import end_columns, ends_of, with_arcs_joined
from fuzzyrank.formats.tables.rebuilt_layout import size_text
from fuzzyrank.formats.tables.remarks import (
    warn_of_lines_left_out,
    warn_of_remarks,
    without_remarks,
)
from fuzzyrank.formats.tables.route_layout import CORNER, DEMAND, SUPPLY
from fuzzyrank.formats.tables.table_text import CellReader, TableText
from fuzzyrank.formats.tables.workbook import Line, Uncalculated
from fuzzyrank.fuzzy.trapezoid import NOTATIONS
from fuzzyrank.grammar.typography import plain_text
from fuzzyrank.model.network import Network, role_of, title_words
from fuzzyrank.model.problem import Problem
from fuzzyrank.model.routes import Routes

_NAME_TITLES = ("variable", "variables", "name", "route", "decision")
_AMOUNT_TITLES = ("amount", "amounts", "value", "values", "flow", "quantity", "shipment", "units")
_MARGIN_TITLES = re.compile(r"total|left over|not met|dummy|slack", re.IGNORECASE)
# What `solve` prints beside the amounts. Those columns are passed over without a word.
_OUR_PHRASES = ("left over", "not met", "reduced cost", "fuzzy value")
_FUZZY_TITLES = tuple(f"fuzzy_{name}" for name in NOTATIONS["spreads"])
_OUR_TITLES = (*_OUR_PHRASES, "rank")


class PlanTable:
    """`place` gives the place of a line, for a message."""

    def __init__(self, table: TableText, problem: Problem, place: Callable[[int], str]) -> None:
        self._problem = problem
        self._routes = problem.routes
        self._place = place
        self._file = table.file
        self._is_spaced = table.is_spaced
        self._lines = [(number, cells) for number, cells in table.lines if any(cells)]
        if table.is_spaced:
            names = [name.split() for name in self._names_with_spaces()]
            self._lines = [(number, _joined(cells, names)) for number, cells in self._lines]
        self._reader = CellReader(self._lines, problem.notation, replace(table, lines=self._lines))
        self._list_header = self._first_line(self._is_list_header)

    def _names_with_spaces(self) -> list[str]:
        names = [*self._problem.variables, *_OUR_PHRASES]
        if isinstance(self._routes, Network):
            names += chain.from_iterable(self._routes.arcs)
        elif self._routes:
            names += [*self._routes.sources, *self._routes.destinations]
        return sorted({name for name in names if " " in name}, key=len, reverse=True)

    def _first_line(self, is_wanted: Callable[[list[str]], bool]) -> int | None:
        return next((k for k, (_, cells) in enumerate(self._lines) if is_wanted(cells)), None)

    @property
    def is_list(self) -> bool:
        """Whether it has a header such as "variable, value" or "from, to, amount"."""
        return self._list_header is not None

    @property
    def has_header(self) -> bool:
        """Whether some line is the header of a plan. An = or a : elsewhere is then no equation."""
        return self.is_list or self._first_line(self._names_columns) is not None

    def amounts(self) -> Iterator[Amount]:
        routes = self._routes
        if self._list_header is not None:
            return self._under_header(self._list_header)
        has_variables = any(re.match(r"x[\[_]", cells[0]) for _, cells in self._lines)
        if routes and not isinstance(routes, Network) and not has_variables:
            return self._of_matrix(routes)
        return self._without_header()

    def _amount(self, name: str, cell: str, number: int) -> Amount:
        """Return an amount whose cell is read as one of a problem's table is."""
        place = self._place(number)
        if isinstance(cell, Uncalculated):
            raise cell.error(place)
        if not cell or cell == "—" or are_dashes([plain_text(cell)]):
            return Amount(name, "0", place)
        with located(place):
            return Amount(name, self._reader.plain(cell), place)

    # A list has a line for each variable or route.

    def _is_list_header(self, cells: list[str]) -> bool:
        if any(map(is_number, cells)) or self._names_columns(cells):
            return False
        names = self._name_columns(cells)
        has_amounts = any(_word(title) in _AMOUNT_TITLES for title in cells)
        return bool(names) and (has_amounts or sum(map(bool, cells)) == len(names) + 1)

    def _name_columns(self, titles: list[str]) -> list[int]:
        ends = end_columns(titles) if self._routes else []
        named = [j for j, title in enumerate(titles) if _word(title) in _NAME_TITLES]
        return ends or named[:1]

    def _under_header(self, position: int) -> Iterator[Amount]:
        warn_of_lines_left_out(self._file, self._lines[:position], "above the header")
        header, titles = self._lines[position]
        rows = self._lines[position + 1 :]
        names = self._name_columns(titles)
        others = [j for j, title in enumerate(titles) if title and j not in names]
        columns = [j for j in others if _word(titles[j]) in _AMOUNT_TITLES] or others
        columns = [j for j in columns if titles[j] not in _OUR_TITLES and not role_of(titles[j])]
        if len(columns) != 1:
            raise InputError(
                "it is not clear which column holds the amounts; call one column 'amount'",
                self._place(header),
            )
        (amount,) = columns
        is_our_csv = {"ranking", "status"} <= set(titles)
        if not is_our_csv:
            self._warn_of_columns([j for j in others if j != amount], titles, rows)

        is_arc = len(names) == 1 and names == end_columns(titles) and bool(self._routes)
        variables = Variables(self._problem)
        for number, cells in _without_units_and_total(rows, names, variables):
            if self._is_spaced and is_arc:
                cells = with_arcs_joined(cells)
            # Between spaces, only a last column of remarks may have several words, or none.
            has_remark = self._is_spaced and amount < len(titles) - 1
            is_too_long = any(cells[len(titles) :]) and not has_remark
            if len(cells) <= max(*names, amount) or is_too_long:
                raise InputError(
                    f"this line does not fit the header {listing(filter(None, titles))}; mend it",
                    self._place(number),
                )
            with located(self._place(number)):
                name = self._name_in([cells[j] for j in names], variables)
                if not cells[amount]:
                    raise InputError(f"{name} has no amount; write 0, or remove the line")
            if name in self._problem.fuzzy_variables and set(_FUZZY_TITLES) <= set(titles):
                spreads = [cells[titles.index(title)] for title in _FUZZY_TITLES]
                with located(self._place(number)):
                    fuzzy = printed_in_spreads(spreads, self._problem.notation)
                yield Amount(name, fuzzy, self._place(number))
            elif is_our_csv:
                with located(self._place(number)):
                    rounded = to_digits(12, cells[amount], self._problem.notation)
                yield Amount(name, rounded, self._place(number))
            else:
                yield self._amount(name, cells[amount], number)

    def _warn_of_columns(self, columns: list[int], titles: list[str], rows: list[Line]) -> None:
        for j in columns:
            cells = [cell for _, row in rows for cell in row[j : j + 1] if cell]
            if titles[j] in _OUR_TITLES or not cells:
                continue
            if any(map(is_number, cells)):
                title = quoted(titles[j])
                warn(f"{self._file}: the column {title} holds no amounts, and is left out")
            else:
                warn_of_remarks(self._file, [titles[j]])

    def _name_in(self, cells: list[str], variables: Variables) -> str:
        """Return the name that one cell holds, or that of the route between two."""
        if len(cells) == 2:
            return route_name(*map(cell_name, cells))
        if self._routes and not cells[0].lower().startswith("x") and not variables.has(cells[0]):
            return route_name(*ends_of(cells[0]))
        return cells[0]

    def _without_header(self) -> Iterator[Amount]:
        variables = Variables(self._problem)
        lines = self._lines
        # A first line that has no amount and names no variable is a title, or an unknown header.
        if lines and not any(map(is_number, lines[0][1][1:])) and not variables.has(lines[0][1][0]):
            warn_of_lines_left_out(self._file, lines[:1], "above the amounts")
            lines = lines[1:]
        for number, cells in lines:
            filled = [cell for cell in with_arcs_joined(cells) if cell]
            if len(filled) not in ((2, 3) if isinstance(self._routes, Network) else (2,)):
                raise InputError(
                    f"expected a name and its amount on each line; or {EXAMPLE}",
                    self._place(number),
                )
            with located(self._place(number)):
                name = self._name_in(filled[:-1], variables)
            yield self._amount(name, filled[-1], number)

    # A matrix is shaped like the problem's own table.

    def _names_columns(self, cells: list[str]) -> bool:
        """Return whether a line names every destination of the problem's table."""
        routes = self._routes
        if not routes or isinstance(routes, Network) or all(map(is_number, routes.destinations)):
            return False
        return {_known(cell, routes.destinations) for cell in cells} >= set(routes.destinations)

    def _of_matrix(self, routes: Routes) -> Iterator[Amount]:
        """Names may be left out, or be in another order. Margins and totals are passed over."""
        columns, lines = self._columns_and_rows(routes)
        rows = []
        for number, cells in lines:
            name = _known(cells[0], routes.sources)
            if name in routes.sources and (len(cells) > len(columns) or not is_value(name)):
                rows.append((name, number, cells[1:]))
            elif is_value(name) or not name:
                rows.append(("", number, cells))
            elif not _is_margin(name):
                raise unknown("source", name, routes.sources, self._place(number))

        amounts = []
        for *_, cells in rows:
            titled = zip(chain(columns, repeat("")), cells, strict=False)
            amounts.append([cell for title, cell in titled if title is not None])
        require_size([len(cells) for cells in amounts], routes)
        for source, (name, number, _), cells in zip(routes.sources, rows, amounts, strict=True):
            for destination, cell in zip(filter(None, columns), cells, strict=True):
                yield self._amount(route_name(name or source, destination), cell, number)

    def _with_names_first(self, lines: list[Line], routes: Routes) -> list[Line]:
        """Return a table under a header, with the column that names the sources at its start."""
        for j, title in enumerate(lines[0][1]):
            names = {_known(cell, routes.sources) for _, row in lines for cell in row[j : j + 1]}
            is_amounts = _known(title, routes.destinations) in routes.destinations
            if names >= set(routes.sources) and not (is_amounts or self._is_spaced):
                return [(n, [*row[j : j + 1], *row[:j], *row[j + 1 :]]) for n, row in lines]
        return lines

    def _columns_and_rows(self, routes: Routes) -> tuple[list[str | None], list[Line]]:
        """Return the destination of each column, or None if it has no amounts; and the rows."""
        start = self._first_line(self._names_columns) or 0
        warn_of_lines_left_out(self._file, self._lines[:start], "above the header")
        lines = self._lines[start:]
        if lines and self._names_columns(lines[0][1]):
            lines, remarks = without_remarks(self._with_names_first(lines, routes), self._is_spaced)
            warn_of_remarks(self._file, remarks)
        titles = [_known(cell, routes.destinations) for cell in lines[0][1]] if lines else []
        has_amounts = any(is_number(title) and title not in routes.destinations for title in titles)
        is_a_row = all(map(is_value, titles)) and len(lines) <= len(routes.sources)
        if has_amounts or is_a_row:
            return list(routes.destinations), lines

        place = self._place(lines[0][0])
        first = next((k for k, t in enumerate(titles) if t in routes.destinations), len(titles))
        if not all(map(CORNER.fullmatch, titles[1:first])):
            raise unknown("destination", titles[1], routes.destinations, place)
        for title in titles[first:]:
            if title and title not in routes.destinations and not _is_margin(title):
                raise unknown("destination", title, routes.destinations, place)
        missing = [name for name in routes.destinations if name not in titles]
        if missing:
            raise InputError(f"the table has no column for {listing(missing)}; add it", place)
        return [t if t in routes.destinations else None for t in titles[first:]], lines[1:]


def require_size(lengths: Sequence[int], routes: Routes) -> None:
    """Refuse a table of amounts whose rows, of these lengths, do not fit the problem's table."""
    size = len(lengths), max(lengths, default=0)
    is_ragged = len(set(lengths)) > 1
    if size != routes.shape or is_ragged:
        found = "rows of different lengths" if is_ragged else f"{size_text(size)} amounts"
        raise InputError(
            f"the plan has {found}, but the problem's table is {size_text(routes.shape)}; give an "
            "amount for each route, with 0 or - where there is none"
        )


def _word(title: str) -> str:
    return " ".join(title_words(cell_name(title)))


def _known(cell: str, names: Sequence[str]) -> str:
    """Return the name in a cell. It may be one of these in other case, or as LaTeX escapes it."""
    name = cell_name(cell)
    if name in names:
        return name
    alike = [each for each in names if each.casefold() == name.casefold()]
    if re.search(r"[\\{]", cell):
        alike = [each for each in names if letters_of(each) == letters_of(cell)]
    return alike[0] if len(alike) == 1 else name


def _without_units_and_total(
    rows: list[Line], names: list[int], variables: Variables
) -> list[Line]:
    """Return the rows of a list without a first one of units, and a last one with a total."""

    def name_in(row: Line) -> str:
        return "".join(cell for j in names for cell in row[1][j : j + 1])

    if rows and not name_in(rows[0]) and not any(map(is_number, rows[0][1])):
        rows = rows[1:]
    is_total = rows and name_in(rows[-1]).casefold().strip(":") in ("total", "sum")
    return rows[:-1] if is_total and not variables.has(name_in(rows[-1])) else rows


def _joined(words: list[str], names: Sequence[list[str]]) -> list[str]:
    """Return the words of a line, with the words of each known name put together again."""
    words = list(words)
    plain = [cell_name(word) for word in words]
    for name in names:
        for k in range(len(words)) if name[0] in plain else ():
            if plain[k : k + len(name)] == name:
                words[k : k + len(name)] = plain[k : k + len(name)] = [" ".join(name)]
    return words


def _is_margin(title: str) -> bool:
    return any(pattern.search(title) for pattern in (SUPPLY, DEMAND, _MARGIN_TITLES))
