"""The way in for every plan that `check` takes.

A plan may be a text, a file, a mapping, a DataFrame or a list. Each `_of_...` function reads one of
these forms, and yields `Amount`s as they were written. `read_plan` then finds the variable of each
amount, and notes how far its digits may be rounded.
"""

import math
import os
import re
from collections.abc import Callable, Iterator, Mapping, Sequence
from itertools import pairwise
from pathlib import Path
from typing import Any

import numpy as np

from fuzzyrank.arguments import require_type
from fuzzyrank.errors import InputError, counted, listing, located, quoted, warn
from fuzzyrank.formats.plans.amounts import (
    EXAMPLE,
    Amount,
    Variables,
    along,
    cell_at,
    route_name,
    without_epsilon,
)
from fuzzyrank.formats.plans.dummy import DummyCell, TableSide, amounts_by_margin, sides_of
from fuzzyrank.formats.plans.our_answer import (
    amounts_in_answer,
    amounts_in_json,
    is_our_json,
    json_object,
)
from fuzzyrank.formats.plans.plan_table import PlanTable, require_size
from fuzzyrank.formats.plans.rounding import printed
from fuzzyrank.formats.tables.cells import ARROW, BRACKETED, is_number
from fuzzyrank.formats.tables.table_text import TableText
from fuzzyrank.formats.tables.workbook import Line, is_workbook
from fuzzyrank.formats.text import read_text
from fuzzyrank.fuzzy.notation import notation_for
from fuzzyrank.fuzzy.shape import TRAPEZOID
from fuzzyrank.fuzzy.trapezoid import Trapezoid
from fuzzyrank.grammar.typography import plain_text
from fuzzyrank.model.labels import Axis, Side, labels_of, names_of
from fuzzyrank.model.network import Network
from fuzzyrank.model.printed import Printed, PrintedPlan
from fuzzyrank.model.problem import Problem, network_of, table_of

NO_FILE = Path("the plan")

# A separator of equations. Group 1 is a text in brackets, within which nothing is separated.
_SEPARATOR = re.compile(rf"({BRACKETED}|`[^`]*`)|[,;\n]|\band\b")
_ARROW = re.compile(rf"\s*(?:{ARROW})\s*")
# A path such as 1-3-4, or some pairs such as A-2, B-1.
_HYPHENATED = re.compile(r"\w+(?:[-–]\w+)+(?:, *\w+(?:[-–]\w+)+)*|[^\W\d]\w*(?: [-–] \w+)+")
_TUPLE = re.compile(r"\([^()]*,[^()]*\)")
_PAIR = re.compile(r"\(\s*(\w[\w ]*?)\s*,\s*(\w[\w ]*?)\s*\)")
_SEVERAL_NUMBERS = re.compile(r"[-+]?[0-9./]+(?:[ ,;]+[-+]?[0-9.][0-9./]*)+")
_LATEX = re.compile(r"\$.*\$|\\[\\ ,;]|\\[a-z]{2}")
_LATEX_SEPARATOR = re.compile(r"\\\\|\\q?quad\b|\\(?:begin|end)\{[a-z*]+\}|\\[\[\]]")


def read_plan(plan: Any, problem: Problem, place: str) -> PrintedPlan:
    """Read a plan from a text, the path of a file, a mapping, or a list or a table of values."""
    with located(place):
        entries = list(_entries(plan, problem, place))
    if not entries:
        raise InputError(f"there is no plan here; {EXAMPLE}", place)

    amounts: dict[str, Printed] = {}
    in_dummy: dict[DummyCell, Printed] = {}
    variables = Variables(problem)
    for name, written, where in entries:
        with located(where):
            cell = name if isinstance(name, DummyCell) else variables.dummy_cell(name)
            if cell in in_dummy:
                raise InputError("one cell of the dummy is given twice; keep one")
            if cell:
                in_dummy[cell] = _printed_amount(written, problem)
                continue
            variable = variables.named(str(name))
            if variable in amounts:
                raise InputError(f"{variable} is given twice; keep one")
            amounts[variable] = _printed_amount(written, problem)
    with located(place):
        return PrintedPlan(problem, amounts, amounts_by_margin(in_dummy, amounts, problem))


def _printed_amount(written: Any, problem: Problem) -> Printed:
    """Return one amount. A fuzzy one has the shape of the problem's numbers."""
    if isinstance(written, str):
        written = without_epsilon(written, problem)
        # Without brackets, 1 3/7 and 2,5 would be read as intervals.
        if not problem.fuzzy_variables and _SEVERAL_NUMBERS.fullmatch(plain_text(written).strip()):
            raise InputError(
                f"{quoted(written)} is not one number; write it as 10/7 or 2.5, or put a fuzzy "
                "amount in brackets"
            )
    amount = printed(written, notation_for(problem.cost_array.shape, problem.notation))
    if amount.is_fuzzy or isinstance(amount.number, Trapezoid):
        return amount
    # The variables themselves are trapezoids in every problem, and so is a crisp amount.
    crisp = Trapezoid.from_corners(amount.number.lower)
    return Printed(crisp, (max(amount.radii),) * TRAPEZOID.size, amount.text)


def _entries(plan: Any, problem: Problem, place: str) -> Iterator[Amount]:
    """Yield the amounts of a plan in any of its forms."""
    if names_a_file(plan):
        return _of_file(Path(plan), problem)
    if isinstance(plan, str):
        # On one line, semicolons part the rows of a table, as in "10 0; 5 9".
        if not re.search(r"[=:\n]", plan):
            plan = _SEPARATOR.sub(lambda match: "\n" if match[0] == ";" else match[0], plan)
        return _of_text(plan, NO_FILE, problem, lambda _: place)
    if hasattr(plan, "columns"):
        return _of_frame(plan, problem, place)
    if isinstance(plan, Mapping) or names_of(plan):
        return _of_mapping(plan, problem, place)
    values = plan.tolist() if hasattr(plan, "to_numpy") else plan
    require_type(
        place, values, list | tuple | np.ndarray, "an array, a list, a dict, a text or a path"
    )
    return _of_list(values, problem, place)


def names_a_file(plan: Any) -> bool:
    """Return whether an argument is the name of a file, and not the plan itself."""
    return isinstance(plan, os.PathLike) or (isinstance(plan, str) and _is_path(plan))


def _is_path(text: str) -> bool:
    if "\n" in text or len(text) > 250:
        return False
    has_suffix = re.search(r"\.(?:txt|csv|tsv|xlsx?|ya?ml|md|tex|json)$", text, re.IGNORECASE)
    return bool(has_suffix) or text == "-" or Path(text).is_file()


def _of_file(path: Path, problem: Problem) -> Iterator[Amount]:
    def place(line: int) -> str:
        return f"{path}:{line}"

    with located(str(path)):
        if is_workbook(path):
            yield from PlanTable(TableText.of_file(path), problem, place).amounts()
        else:
            yield from _of_text(read_text(path), path, problem, place)


def _of_text(
    text: str, file: Path, problem: Problem, place: Callable[[int], str]
) -> Iterator[Amount]:
    """Yield the amounts in a text: JSON, an answer of `solve`, a list, a table or equations."""
    text = without_epsilon(text, problem)
    found = json_object(text)
    if found is not None:
        return _of_mapping(found, problem, place(1))
    answer = amounts_in_answer(text, file, problem, place)
    if answer is not None:
        return iter(answer)
    listed = _one_list(text, problem)
    if listed is not None:
        return _of_list(listed, problem, place(1))

    without_comments = (re.sub(r"(?:^|\s)#.*", "", line) for line in text.split("\n"))
    lines = [line.strip().rstrip(".") for line in without_comments]
    is_hyphenated = bool(problem.routes and _HYPHENATED.fullmatch(text.strip()))
    is_pairs = bool(problem.routes and _PAIR.match(text) and not _PAIR.sub("", text).strip(",; \n"))
    # "sep=" is no equation, but the first line of some CSV files.
    has_signs = any(re.search(r"(?<!^sep)=|:\s", line) or _ARROW.search(line) for line in lines)
    may_be_equations = is_hyphenated or is_pairs or has_signs

    # A table may hold such signs too, in its title or in the label of a ranking.
    is_named_matrix = re.match(r"\s*\w+\s*=\s*\[", text)
    if not may_be_equations or "\n" in text.strip() or is_named_matrix:
        table = TableText.of_text(text, 1, file, problem.notation, ";\t")
        plan = PlanTable(table, problem, place)
        is_matrix = table.is_matrix and bool(problem.routes)
        if not may_be_equations or is_matrix or plan.has_header:
            return plan.amounts()
    return _of_equations(lines, problem, is_hyphenated, place)


def _one_list(text: str, problem: Problem) -> list[str] | None:
    """Return the items of a text such as [1, 3, 4], if they are nodes or one value each."""
    inside = text.strip()
    has_brackets = inside[:1] + inside[-1:] in ("[]", "()")
    inside = inside[1:-1] if has_brackets else inside
    if re.search(r"[\n;=()\[\]]", inside):
        return None
    items = [item.strip(" '\"") for item in inside.split("," if "," in inside else None)]
    routes = network_of(problem)
    if routes and routes.is_path and _are_nodes(items, routes):
        is_whole_path = (items[0], items[-1]) == (routes.sources[0], routes.destinations[0])
        if has_brackets or is_whole_path:
            return items
    return items if has_brackets and items and all(map(is_number, items)) else None


def _of_equations(
    lines: list[str], problem: Problem, is_hyphenated: bool, place: Callable[[int], str]
) -> Iterator[Amount]:
    """Yield the amounts in lines such as "x1 = 3, x2 = x3 = 0" or "A -> B -> C"."""
    for number, line in enumerate(lines, start=1):
        if _LATEX.search(line):
            line = plain_text(_LATEX_SEPARATOR.sub(";", line)).rstrip(".; ")
        # Each separator outside brackets becomes \0, a character that no plan holds.
        marked = _SEPARATOR.sub(lambda match: match[1] or "\0", line)
        for item in marked.split("\0"):
            if item.strip():
                yield from _of_equation(item.strip(), problem, is_hyphenated, place(number))


def _of_equation(item: str, problem: Problem, is_hyphenated: bool, place: str) -> Iterator[Amount]:
    """Yield the amounts in one equation. A path or a pair without an amount gets one unit."""
    *names, amount = re.split(r"\s*(?:=(?!>)|:\s)\s*", item)
    pair = _PAIR.fullmatch(item)
    if pair and problem.routes:
        names = [route_name(*pair.groups())]
        amount = "1"
    elif not names and problem.routes:
        names = [re.sub("[-–]", "→", item) if is_hyphenated else item]
        amount = "1"
    if not (names and amount) or not all(names):
        raise InputError(f"{quoted(item)} is not understood; {EXAMPLE}, with decimal points", place)

    if len(names) == 1 and _TUPLE.fullmatch(names[0]) and not problem.routes:
        yield from _of_tuple(names[0], amount, place)
        return
    for name in names:
        ends = _PAIR.fullmatch(name) if problem.routes else None
        nodes = ends.groups() if ends else _ARROW.split(name)
        arcs = [route_name(tail, head) for tail, head in pairwise(nodes)]
        for variable in arcs or [name]:
            yield Amount(variable, amount, place)


def _of_tuple(names: str, amounts: str, place: str) -> Iterator[Amount]:
    """Yield the amounts of an equation such as (x1, x2) = (4, 6)."""
    variables = names[1:-1].split(",")
    values = amounts[1:-1].split(",") if _TUPLE.fullmatch(amounts) else []
    if len(values) != len(variables):
        raise InputError(f"{quoted(amounts)} has no value for each of {names}; {EXAMPLE}", place)
    for name, value in zip(variables, values, strict=True):
        yield Amount(name.strip(), value.strip(), place)


def _of_mapping(plan: Any, problem: Problem, place: str) -> Iterator[Amount]:
    """Yield the amounts of a mapping. A key is a variable, or a source with a destination."""
    if isinstance(plan, Mapping) and is_our_json(plan):
        yield from amounts_in_json(plan, problem, place)
        return
    for key, amount in plan.items():
        is_pair = isinstance(key, tuple) and len(key) == 2
        yield Amount(route_name(*key) if is_pair else str(key), amount, f"{place}[{key!r}]")


def _of_frame(frame: Any, problem: Problem, place: str) -> Iterator[Amount]:
    """Yield the amounts of a DataFrame: a list, a matrix, or a row for each variable."""
    titles = labels_of(frame, "columns") or []
    rows = frame.to_numpy(dtype=object).tolist()
    routes = table_of(problem)
    # The rows are numbered from 0, as pandas numbers them.
    lines = [Line(-1, titles)]
    lines += [Line(number, [str(cell) for cell in row]) for number, row in enumerate(rows)]
    table = TableText(file=Path(place), lines=lines, is_spaced=False, decimal_mark=".")
    plan = PlanTable(table, problem, lambda row: f"{place}[{row}]")
    if plan.is_list:
        return plan.amounts()

    if routes:
        sources, destinations = sides_of(problem)
        frame = _in_order(frame, "the sources", sources, place)
        frame = _in_order(frame, "the destinations", destinations, place, "columns")
        return _of_rows(frame.to_numpy(dtype=object).tolist(), problem, place)
    values = [row[0] if len(row) == 1 else row for row in rows]
    names = names_of(frame)
    if names:
        return (Amount(name, a, place) for name, a in zip(names, values, strict=True))
    return _of_list(values, problem, place)


def _of_list(values: Sequence[Any], problem: Problem, place: str) -> Iterator[Amount]:
    """Yield the amounts of a list: the nodes of a path, a matrix, or a value for each variable."""
    network = network_of(problem)
    if network and _is_list_of_nodes(values, network):
        return along(values, place)
    table = table_of(problem)
    if table and all(np.iterable(row) and not isinstance(row, str) for row in values):
        return _of_rows(values, problem, place)

    if len(values) != len(problem.variables):
        raise InputError(
            f"it has {counted(len(values), 'value')}, not {len(problem.variables)}; give one for "
            "each variable, or name the variables"
        )
    if _are_out_of_order(problem.variables):
        warn(
            f"{place}: its values go to {listing(problem.variables)}, in the order in which "
            "the problem first names them; if you mean another order, name each variable"
        )
    return (Amount(name, a, place) for name, a in zip(problem.variables, values, strict=True))


def _are_out_of_order(variables: Sequence[str]) -> bool:
    """Return whether the variables are one numbered series in another order, such as x2, x1, x3."""
    stems = set()
    indices = []
    for name in variables:
        match = re.fullmatch(r"(\D+)([0-9]+)", name)
        if not match:
            return False
        stems.add(match[1])
        indices.append(int(match[2]))
    return len(stems) == 1 and indices != sorted(indices)


def _is_list_of_nodes(values: Sequence[Any], network: Network) -> bool:
    """Return whether a list holds the nodes of a path, and not an amount for each arc.

    Numbers may be either. But a path visits no node twice, and its amounts are 0 or 1.
    """
    names = [str(value) for value in values]
    if all(isinstance(value, str) for value in values) and not all(map(is_number, names)):
        return True
    may_be_amounts = len(names) == len(network.arcs) and set(names) <= {"0", "1"}
    is_for_a_path = network.is_path or len(names) != len(network.arcs)
    return _are_nodes(names, network) and is_for_a_path and not may_be_amounts


def _are_nodes(names: Sequence[str], network: Network) -> bool:
    """Return whether there are two names or more, and each is a node of the network."""
    return len(names) > 1 and set(names) <= set(network.places)


def _of_rows(rows: Sequence[Any], problem: Problem, place: str) -> Iterator[Amount]:
    """Yield the amounts of a matrix from Python. An empty cell is 0."""
    routes = table_of(problem)
    assert routes is not None
    _, destinations = sides_of(problem)
    rows = [_in_order(row, "the destinations", destinations, place) for row in rows]
    require_size([len(row) for row in rows], problem)
    for i, row in enumerate(rows):
        for j, a in enumerate(row):
            is_empty = a is None or (isinstance(a, float) and math.isnan(a))
            yield Amount(cell_at(routes, i, j), 0 if is_empty else a, place)


def _in_order(values: Any, what: str, known: TableSide, place: str, side: Side = "index") -> Any:
    """Return labelled values in the order of the sources or the destinations, with a dummy last."""
    others = [label for label in names_of(values, side) or () if label not in known.names]
    dummies = [label for label in others if known.position(label) is not None]
    return Axis(what, [*known.names, *dummies], True).aligned(values, place, side)
