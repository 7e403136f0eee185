"""A plan as its source prints it: equations, a path, or a table of amounts."""

import os
import re
from collections.abc import Callable, Iterator, Mapping, Sequence
from decimal import Decimal
from fractions import Fraction
from itertools import chain, pairwise, product, repeat
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from fuzzyrank.arguments import require_type
from fuzzyrank.errors import InputError, counted, listing, located, quoted, unknown
from fuzzyrank.formats.tables.cells import (
    BRACKETED,
    are_dashes,
    cell_name,
    is_number,
    is_value,
    split_lines,
)
from fuzzyrank.formats.tables.rebuilt_layout import size_text
from fuzzyrank.formats.tables.route_layout import CORNER, DEMAND, SUPPLY
from fuzzyrank.formats.tables.table_text import TableText
from fuzzyrank.formats.tables.workbook import Line, is_workbook
from fuzzyrank.formats.text import read_text
from fuzzyrank.fuzzy.arithmetic import DECIMAL, exact_text
from fuzzyrank.fuzzy.notation import Notation, notation_name, values_of
from fuzzyrank.fuzzy.number import Fuzzy, FuzzyNumber
from fuzzyrank.fuzzy.trapezoid import Trapezoid, four_values
from fuzzyrank.grammar.numbers import parse_fuzzy
from fuzzyrank.grammar.tokens import Context
from fuzzyrank.grammar.typography import plain_text
from fuzzyrank.model.from_python import one_number
from fuzzyrank.model.network import Network
from fuzzyrank.model.printed import Printed, PrintedPlan
from fuzzyrank.model.problem import Problem
from fuzzyrank.model.routes import Routes

FLOAT_ROUNDING = Fraction(1, 10**12)  # a share; a program's last digits are not to be trusted

_SEPARATOR = re.compile(rf"({BRACKETED}|`[^`]*`)|[,;\n]|\band\b")
_ARROW = re.compile(r"\s*(?:→|⟶|-+>|=>|\\(?:to|rightarrow)\b)\s*")
_HYPHENATED = re.compile(r"\w+(?:[-–]\w+)+(?:, *\w+(?:[-–]\w+)+)*|[^\W\d]\w*(?: [-–] \w+)+")
_OTHER_TITLES = re.compile(r"total|left over|not met|dummy|slack", re.IGNORECASE)
_EXAMPLE = "write it as x1 = 3, x2 = 6/7"


class Amount(NamedTuple):
    name: str
    amount: Any
    place: str


def read_plan(plan: Any, problem: Problem, place: str) -> PrintedPlan:
    """From a text, the path of a file, a mapping, or a list or a table of values."""
    amounts: dict[str, Printed] = {}
    variables = _Variables(problem)
    with located(place):
        entries = list(_entries(plan, problem, place))
    if not entries:
        raise InputError(f"there is no plan here; {_EXAMPLE}", place)
    for name, amount, where in entries:
        with located(where):
            if (variable := variables.named(name)) in amounts:
                raise InputError(f"{variable} is given twice; keep one")
            amounts[variable] = printed(amount, problem.notation)
            a = amounts[variable].number
            if a.support[0] < a.support[1] and variable not in problem.fuzzy_variables:
                raise InputError(
                    f"{variable} is a crisp variable, but its amount is fuzzy; give a number, or "
                    "list it under 'fuzzy_variables' in the problem"
                )
    return PrintedPlan.of(problem, amounts)


def printed(value: Any, notation: Notation, are_whole_exact: bool = True) -> Printed:
    """A fraction is always exact."""
    name = notation_name(notation)
    if isinstance(value, str):
        text = plain_text(value).strip()
        number = parse_fuzzy(text, notation)
        texts = re.findall(rf"{DECIMAL}(?:\s*/\s*{DECIMAL})?", text)
        if "^" in text or (
            ";" in text and "," in text and isinstance(number, Trapezoid)
        ):  # its digits are not its values
            texts = [*map(exact_text, values_of(number, name))]
    else:
        number = one_number(value, notation, "")
        given = (
            values_of(number, name)
            if isinstance(value, Fuzzy) or isinstance(number, FuzzyNumber)
            else np.array(value, dtype=object).flat
        )
        texts = [f"{v}/1" if isinstance(v, Fraction) else exact_text(v) for v in given]
    radii = [_radius(text, are_whole_exact) for text in texts]
    if isinstance(number, FuzzyNumber):
        return Printed(number, tuple(radii[: len(number.corners)]))
    return Printed(number, tuple(map(Fraction, four_values(radii, name or "spreads"))))


def _radius(text: str, are_whole_exact: bool) -> Fraction:
    if "/" in text:
        return Fraction(0)
    last_place = int(Decimal(text).as_tuple().exponent)
    if last_place >= 0 and are_whole_exact:
        return Fraction(0)
    return max(Fraction(10) ** min(last_place, 0) / 2, FLOAT_ROUNDING * abs(Fraction(text)))


class _Variables:
    def __init__(self, problem: Problem) -> None:
        self._known, self._routes = dict.fromkeys(problem.variables), problem.routes
        self._context = Context(declared=self._known, literal=self._known)

    def named(self, written: str) -> str:
        """In a table, x12 and x[1,2] are the route from the first source to the second."""
        if written in self._known:
            return written
        name = self._context.variable(re.sub(r"\^?\{?\*\}?", "", written).strip("` "))
        if name in self._known:
            return name
        position = re.fullmatch(r"[xX](?:([1-9])([1-9])|\[([1-9][0-9]*), *([1-9][0-9]*)\])", name)
        if position and self._routes:
            i, j = filter(None, position.groups())
            if isinstance(self._routes, Network):
                name = f"x[{i},{j}]" if f"x[{i},{j}]" in self._known else name
            elif int(i) <= self._routes.shape[0] and int(j) <= self._routes.shape[1]:
                name = (
                    f"x[{self._routes.sources[int(i) - 1]},{self._routes.destinations[int(j) - 1]}]"
                )
        if name not in self._known:
            if isinstance(self._routes, Network) and (arc := re.fullmatch(r"x\[(.+),(.+)\]", name)):
                tail, head = map(quoted, arc.groups())
                raise InputError(
                    f"there is no arc from {tail} to {head}, so {name} is unknown; correct it"
                )
            raise unknown("variable", name, self._known)
        return name


def _entries(plan: Any, problem: Problem, place: str) -> Iterator[Amount]:
    if isinstance(plan, Mapping) or (hasattr(plan, "to_dict") and not hasattr(plan, "columns")):
        yield from (
            Amount(str(name), amount, f"{place}[{name!r}]") for name, amount in plan.items()
        )
    elif isinstance(plan, os.PathLike) or (isinstance(plan, str) and _is_path(plan)):
        if is_workbook(path := Path(plan)):
            yield from _of_table(
                TableText.of_file(path).lines, problem, lambda line: f"{path}:{line}"
            )
        else:
            yield from _of_text(read_text(path), problem, lambda line: f"{path}:{line}")
    elif isinstance(plan, str):
        is_row_by_row = not re.search(r"[=:\n]", plan)
        text = _SEPARATOR.sub(lambda m: "\n" if m[0] == ";" and is_row_by_row else m[0], plan)
        yield from _of_text(text, problem, lambda _: place)
    else:
        yield from _of_array(plan, problem, place)


def _is_path(text: str) -> bool:
    if "\n" in text or len(text) > 250:
        return False
    has_suffix = re.search(r"\.(?:txt|csv|tsv|xlsx?|ya?ml|md|tex)$", text, re.IGNORECASE)
    return bool(has_suffix) or text == "-" or Path(text).is_file()


def _of_array(plan: Any, problem: Problem, place: str) -> Iterator[Amount]:
    rows = plan.to_numpy(dtype=object) if hasattr(plan, "to_numpy") else plan
    require_type(place, rows, list | tuple | np.ndarray, "a dict, a text, a path or a list")
    routes = problem.routes
    if isinstance(routes, Network) and all(isinstance(node, str) for node in rows):
        yield from (Amount(f"x[{tail},{head}]", 1, place) for tail, head in pairwise(rows))
        return
    if routes and not isinstance(routes, Network) and all(map(np.iterable, rows)):
        _require_size((len(rows), max(map(len, rows), default=0)), {*map(len, rows)}, routes)
        labels = [
            [*map(str, getattr(plan, axis))]
            for axis in ("index", "columns")
            if hasattr(plan, "columns")
        ]
        is_named = [*map(set, labels)] == [{*routes.sources}, {*routes.destinations}]
        names = product(*labels) if is_named else product(routes.sources, routes.destinations)
        cells = zip(names, chain.from_iterable(rows), strict=True)
        yield from (Amount(f"x[{s},{d}]", 0 if a is None else a, place) for (s, d), a in cells)
        return
    if len(rows) != len(problem.variables):
        raise InputError(
            f"it has {counted(len(rows), 'value')}, not {len(problem.variables)}; give one for "
            "each variable, or a dict"
        )
    yield from (Amount(name, a, place) for name, a in zip(problem.variables, rows, strict=True))


def _of_text(text: str, problem: Problem, place: Callable[[int], str]) -> Iterator[Amount]:
    lines = [re.sub(r"(?:^|\s)#.*", "", line).strip().rstrip(".") for line in text.split("\n")]
    routes = problem.routes
    is_hyphenated = routes and _HYPHENATED.fullmatch(text.strip())
    if not (
        is_hyphenated
        or any(re.search(r"(?<!^sep)=|:\s", line) or _ARROW.search(line) for line in lines)
    ):
        yield from _of_table(split_lines(text, 1, Path("the plan"))[0], problem, place)
        return
    for number, line in enumerate(lines, start=1):
        for item in filter(
            None, map(str.strip, _SEPARATOR.sub(lambda m: m[1] or "\0", line).split("\0"))
        ):
            *names, amount = re.split(r"\s*(?:=(?!>)|:\s)\s*", item)
            if not names and routes:
                names, amount = [re.sub("[-–]", "→", item) if is_hyphenated else item], "1"
            if not (names and amount) or not all(names):
                raise InputError(
                    f"{quoted(item)} is not understood; {_EXAMPLE}, with decimal points",
                    place(number),
                )
            for name in names:
                arcs = [f"x[{tail},{head}]" for tail, head in pairwise(_ARROW.split(name))]
                yield from (Amount(each, amount, place(number)) for each in arcs or [name])


def _of_table(
    lines: Sequence[Line], problem: Problem, place: Callable[[int], str]
) -> Iterator[Amount]:
    """Variables with their values, routes with their amounts, or a table like the problem's."""
    lines, routes = [(n, cells) for n, cells in lines if any(cells)], problem.routes
    titles = [cell.casefold() for cell in lines[0][1]] if lines else []
    body = lines[1:] if titles and not any(map(is_number, titles[1:])) else lines
    if routes and (
        titles[:2] == ["from", "to"]
        or (isinstance(routes, Network) and all(len(c) == 3 for _, c in body))
    ):
        width = 2
    elif (
        not routes or isinstance(routes, Network) or any(re.match(r"x[\[_]", c[0]) for _, c in body)
    ):
        width = 1
    else:
        yield from _of_amounts(lines, routes, place)
        return
    has_value_first = titles[width : width + 1] == ["value"]  # as in the CSV that `solve` prints
    for number, cells in body:
        if len(cells) <= width or (any(cells[width + 1 :]) and not has_value_first):
            raise InputError(
                f"expected a name and its amount on each line; or {_EXAMPLE}", place(number)
            )
        name = cells[0] if width == 1 else f"x[{cell_name(cells[0])},{cell_name(cells[1])}]"
        yield Amount(name, cells[width], place(number))


def _of_amounts(lines: list[Line], routes: Routes, place: Callable[[int], str]) -> Iterator[Amount]:
    """Names may be left out, or be in another order. Margins and totals are passed over."""
    columns: list[str | None] = [*routes.destinations]
    if lines and not any(
        is_number(cell) and cell not in routes.destinations for cell in lines[0][1]
    ):
        titles = _joined(lines[0][1], [*routes.destinations, "left over"])
        if not all(map(is_value, titles)) or len(lines) > len(routes.sources):
            columns, lines = _columns(titles, routes, place(lines[0][0])), lines[1:]
    rows = []
    for number, cells in lines:
        name, *others = _joined(cells, [*routes.sources, "not met"])
        if name in routes.sources and (len(others) >= len(columns) or not is_value(name)):
            rows.append((name, number, others))
        elif is_value(name) or not name:
            rows.append(("", number, cells))
        elif not _is_other_title(name):
            raise unknown("source", name, routes.sources, place(number))
    amounts = [
        [
            cell
            for title, cell in zip(chain(columns, repeat("")), cells, strict=False)
            if title is not None
        ]
        for *_, cells in rows
    ]
    lengths = {*map(len, amounts)}
    _require_size((len(rows), max(lengths, default=0)), lengths, routes)
    for source, (name, number, _), cells in zip(routes.sources, rows, amounts, strict=True):
        for destination, cell in zip(filter(None, columns), cells, strict=True):
            amount = "0" if not cell or are_dashes([plain_text(cell)]) or cell == "—" else cell
            yield Amount(f"x[{name or source},{destination}]", amount, place(number))


def _columns(titles: list[str], routes: Routes, place: str) -> list[str | None]:
    """None for a column that holds no amounts."""
    start = next((k for k, title in enumerate(titles) if title in routes.destinations), len(titles))
    if start > 1 and not all(map(CORNER.fullmatch, titles[1:start])):
        raise unknown("destination", titles[1], routes.destinations, place)
    for title in titles[start:]:
        if title and title not in routes.destinations and not _is_other_title(title):
            raise unknown("destination", title, routes.destinations, place)
    columns = [title if title in routes.destinations else None for title in titles[start:]]
    if missing := [name for name in routes.destinations if name not in columns]:
        raise InputError(f"the table has no column for {listing(missing)}; add it", place)
    return columns


def _joined(cells: list[str], names: Sequence[str]) -> list[str]:
    """Between spaces, the words of a known name are put together again."""
    cells = [*map(cell_name, cells)]
    for words in (name.split() for name in names if " " in name):
        for k in range(len(cells)):
            if cells[k : k + len(words)] == words:
                cells[k : k + len(words)] = [" ".join(words)]
    return cells


def _is_other_title(title: str) -> bool:
    return any(pattern.search(title) for pattern in (SUPPLY, DEMAND, _OTHER_TITLES))


def _require_size(size: tuple[int, int], lengths: set[int], routes: Routes) -> None:
    if size != routes.shape or len(lengths) > 1:
        found = "rows of different lengths" if len(lengths) > 1 else f"{size_text(size)} amounts"
        raise InputError(
            f"the plan has {found}, but the problem's table is {size_text(routes.shape)}; give an "
            "amount for each route, with 0 or - where there is none"
        )
