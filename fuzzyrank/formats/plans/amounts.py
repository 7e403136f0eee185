"""The amounts of a plan as they are written, and the variables that their names stand for."""

import re
import unicodedata
from collections.abc import Iterator, Sequence
from itertools import pairwise
from typing import Any, NamedTuple

from fuzzyrank.errors import InputError, quoted, unknown
from fuzzyrank.grammar.tokens import Context
from fuzzyrank.model.network import Network
from fuzzyrank.model.problem import Problem, table_of

EXAMPLE = "write it as x1 = 3, x2 = 6/7"

# x12, x_12 or x[1,2].
_POSITION = re.compile(r"[xX]_?(?:([1-9])([1-9])|\[([1-9][0-9]*), *([1-9][0-9]*)\])")


class Amount(NamedTuple):
    """One entry of a plan, as it was written."""

    name: str
    amount: Any  # a text, a number, the values of a fuzzy number, or a Printed
    place: str


def route_name(source: object, destination: object) -> str:
    return f"x[{source},{destination}]"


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
        self._routes = problem.routes
        self._context = Context(declared=self._known, literal=self._known)

    def named(self, written: str) -> str:
        """Return the variable. In a table, x12 and x[1,2] are the first source's second route."""
        if written in self._known:
            return self._known[written]
        # Papers mark an optimum with a star, and our own CSV guards a name such as -x with '.
        name = self._context.variable(re.sub(r"\^?\{?\*\}?", "", written).strip("` "))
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
        raise unknown("variable", name, self._known)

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
