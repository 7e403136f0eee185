"""The amounts of a plan as they are written, and the variables that their names stand for."""

import re
import unicodedata
from collections.abc import Iterator, Sequence
from itertools import pairwise
from typing import Any, NamedTuple

from fuzzyrank.errors import InputError, listing, quoted, unknown
from fuzzyrank.formats.plans.dummy import DummyCell, sides_of
from fuzzyrank.grammar.tokens import Context
from fuzzyrank.model.network import Network
from fuzzyrank.model.problem import Problem, table_of
from fuzzyrank.model.routes import Routes

EXAMPLE = "write it as x1 = 3, x2 = 6/7"

# x12, x_12 or x[1,2].
_POSITION = re.compile(r"[xX]_?(?:([1-9])([1-9])|\[([1-9][0-9]*), *([1-9][0-9]*)\])")


_EPSILONS = ("ε", "ϵ", "∈", "є", "Є", "epsilon", "eps", "varepsilon")


class Amount(NamedTuple):
    """One entry of a plan, as it was written."""

    name: str | DummyCell
    amount: Any  # a text, a number, the values of a fuzzy number, or a Printed
    place: str


def route_name(source: object, destination: object) -> str:
    return f"x[{source},{destination}]"


def cell_at(routes: Routes, i: int, j: int, is_named: bool = False) -> str | DummyCell:
    """Return the route in row i and column j of a table, or beyond it, the cell of a dummy."""
    return routes.route_at(i + 1, j + 1) or DummyCell(i, j, is_named)


def without_epsilon(text: str, problem: Problem) -> str:
    """Return a text with 0 in place of ε, and 10 in place of 10+ε.

    Papers write ε in a basic cell that is empty. A spelling that is a name in the problem stays.
    """
    spellings = [each for each in _EPSILONS if each in text]
    if spellings:
        names = " ".join([*problem.variables, *(problem.routes.places if problem.routes else ())])
        spellings = [each for each in spellings if not re.search(rf"\b{each}\b", names)]
    if not spellings:
        return text
    epsilon = rf"[0-9]*\\?(?:{'|'.join(spellings)})(?!\w)"
    # Between the cells of a table, a minus with spaces round it is a cell of its own.
    minus = r" *[-−] *" if "=" in text else "[-−]"
    text = re.sub(rf"(?<=[0-9)])(?: *\+ *|{minus}){epsilon}", "", text)
    return re.sub(rf"(?<![\w.]){epsilon}", "0", text)


def along(nodes: Sequence[object], place: str) -> Iterator[Amount]:
    """Yield one unit for each arc of a path."""
    for tail, head in pairwise(nodes):
        yield Amount(route_name(tail, head), 1, place)


class Variables:
    """The variables of a problem, which can be looked up by any usual spelling."""

    def __init__(self, problem: Problem) -> None:
        # Each name that is known, with its variable. A cell of a table always has a name like
        # x[S1,D2].
        self._known = {name: name for name in problem.variables}
        table = table_of(problem)
        if table:
            self._known |= zip(table.route_names, table.variables, strict=True)
        self._problem = problem
        self._routes = problem.routes
        self._context = Context(declared=self._known, literal=self._known)

    def named(self, written: str) -> str:
        """Return the variable. In a table, x12 and x[1,2] are the first source's second route."""
        if written in self._known:
            return self._known[written]
        name = self._standard(written)
        # Our own CSV guards a name such as -x with '.
        subscripted = re.sub("_(?=[0-9])", "", name)
        for spelling in (name, name.removeprefix("'"), subscripted, self._at_position(name)):
            if spelling in self._known:
                return self._known[spelling]
        escaped = self._escaped_as(written)
        if escaped:
            return self._known[escaped]

        arc = re.fullmatch(r"x\[(.+),(.+)\]", name)
        if arc and isinstance(self._routes, Network):
            tail, head = map(quoted, arc.groups())
            raise InputError(
                f"there is no arc from {tail} to {head}, so {name} is unknown; correct it"
            )
        if arc and self._routes:
            # The nearest name would be another route, and so would suggest another plan.
            sources, destinations = sides_of(self._problem)
            is_source = sources.position(arc[1]) is not None
            side, what = (destinations, "second") if is_source else (sources, "first")
            choices = listing([*side.names, "dummy"] if side.dummies else side.names)
            raise InputError(
                f"unknown variable {quoted(name)}; its {what} name must be one of {choices}"
            )
        raise unknown("variable", name, self._known)

    def _standard(self, written: str) -> str:
        """Return a name in its standard spelling, without the star that marks an optimum."""
        return self._context.variable(re.sub(r"\^?\{?\*\}?", "", written).strip("` "))

    def dummy_cell(self, written: str) -> DummyCell | None:
        """Return the cell of a dummy that a name such as x31 or x[S1,dummy] gives, or None."""
        if table_of(self._problem) is None or self.has(written):
            return None
        name = self._standard(written)
        by_number = _POSITION.fullmatch(name)
        by_names = re.fullmatch(r"x\[(.+),(.+)\]", name)
        sources, destinations = sides_of(self._problem)
        i = j = None
        if by_number:
            i, j = (int(index) - 1 for index in by_number.groups() if index)
        elif by_names:
            i = sources.position(by_names[1])
            j = destinations.position(by_names[2])
        if i is None or j is None or i >= sources.most or j >= destinations.most:
            return None
        return DummyCell(i, j, is_named=True)

    def has(self, written: str) -> bool:
        """Return whether a written name stands for a variable."""
        try:
            self.named(written)
        except InputError:
            return False
        return True

    def _at_position(self, name: str) -> str:
        """Return the route that a name such as x12 gives by position, or else the name itself."""
        position = _POSITION.fullmatch(name)
        if not (position and self._routes):
            return name
        i, j = (int(index) for index in position.groups() if index)
        return self._routes.route_at(i, j) or name

    def _escaped_as(self, written: str) -> str | None:
        r"""Return the one variable that LaTeX would write so, with commands such as \'{e}."""
        if not re.search(r"[\\{]", written):
            return None
        alike = [name for name in self._known if letters_of(name) == letters_of(written)]
        return alike[0] if len(alike) == 1 else None


def letters_of(name: str) -> str:
    """Return the letters, digits and commas of a name, without accents and LaTeX commands."""
    plain = unicodedata.normalize("NFD", re.sub(r"\\(?:[A-Za-z]+|.)", "", name))
    return "".join(character for character in plain if character.isalnum() or character == ",")
