"""The way back from a problem to the texts of its numbers, its objective and its constraints."""

import math
from collections.abc import Callable, Iterator, Sequence
from fractions import Fraction

from fuzzyrank.fuzzy.arithmetic import Number
from fuzzyrank.fuzzy.number import Fuzzy, is_crisp
from fuzzyrank.fuzzy.trapezoid import Trapezoid
from fuzzyrank.grammar.tokens import is_bare
from fuzzyrank.model.problem import Problem, style_of
from fuzzyrank.model.routes import Routes
from fuzzyrank.model.terms import LOWER_LIMIT, RIGHT_SIDE, TOLERANCE, UPPER_LIMIT

Term = tuple[Fuzzy, str]  # a number, and its variable or ""
_VARIABLE = 0  # beside RIGHT_SIDE and the other kinds of constant, the kind of any variable's term


def in_a_row(name: str) -> str:
    """Return a variable as a constraint must have it. A name with symbols goes in backquotes."""
    return name if is_bare(name) else f"`{name.replace('`', '``')}`"


def table_rows(
    routes: Routes, costs: Sequence[str], margins: Sequence[str], name: Callable[[str], str] = str
) -> list[list[str]]:
    """Return the header and the rows of a transportation or assignment table.

    `name` writes a source or a destination. The row of the demands is one cell shorter.
    """
    height, width = routes.shape
    header = ["", *map(name, routes.destinations)]
    rows = [
        [name(source), *costs[i * width : (i + 1) * width]]
        for i, source in enumerate(routes.sources)
    ]
    if routes.kind == "assignment":
        return [header, *rows]
    rows = [[*row, supply] for row, supply in zip(rows, margins[:height], strict=True)]
    return [[*header, "supply"], *rows, ["demand", *margins[height:]]]


class ProblemWriter:
    """A writer of numbers, sums and constraints, as a problem file would have them."""

    def __init__(self, problem: Problem, write: Callable[[Number], str]) -> None:
        self._write = write
        self._problem = problem
        self._style = style_of(problem)
        self.first_fuzzy: Fuzzy | None = None  # the first that was written, to serve as an example

        # Each entry is a row, a column, a side and a number. A negative column is a kind of
        # constant.
        matrix = problem.matrix
        terms = problem.terms
        crisp = zip(matrix.row, matrix.column, matrix.value, strict=True)
        entries: list[tuple[int, int, int, Fuzzy]] = [
            (i, j, 1, Trapezoid.from_corners(value)) for i, j, value in crisp
        ]
        numbers = terms.numbers.in_parts(exact=True)
        entries += zip(terms.row, terms.column, terms.side, numbers, strict=True)

        self._terms: dict[tuple[int, int, int], list[Term]] = {}  # by row, kind and side
        for i, j, side, number in sorted(entries, key=lambda entry: entry[:2]):
            kind, name = (_VARIABLE, problem.variables[j]) if j >= 0 else (j, "")
            self._terms.setdefault((i, kind, side), []).append((number, name))

    def tolerances(self) -> Iterator[tuple[int, Fuzzy]]:
        """Yield the position of each soft constraint, with its tolerance."""
        for (i, kind, _), terms in self._terms.items():
            if kind == TOLERANCE:
                yield from ((i, tolerance) for tolerance, _ in terms)

    def margins(self) -> list[str]:
        """Return the supplies of a table or a network, and then its demands."""
        problem = self._problem
        assert problem.routes is not None
        return list(map(self.number, problem.routes.margins(problem.row_upper, problem.terms)))

    def number(self, a: Fuzzy) -> str:
        if is_crisp(a):
            return self._write(a.lower)
        self.first_fuzzy = self.first_fuzzy or a
        return self._style.written(a, self._write)

    def sum(self, terms: list[Term], constant: Number = Fraction(0)) -> str:
        """Return a sum such as "x1 - 2 x2 + 5"."""
        if constant or not terms:
            terms = [*terms, (Trapezoid.from_corners(constant), "")]
        return " ".join(self._signed(number, name) for number, name in terms).removeprefix("+ ")

    def _signed(self, number: Fuzzy, name: str) -> str:
        """Return one term after its sign, as in "- 2 x2"."""
        written = self.number(number)
        sign = "-" if written.startswith("-") else "+"
        size = written.removeprefix("-")
        if not name:
            return f"{sign} {size}"
        name = in_a_row(name)
        return f"{sign} {name}" if size == "1" else f"{sign} {size} {name}"

    def row(self, i: int) -> str:
        """Return constraint i, with each fuzzy number on the side where its author wrote it."""

        def terms(kind: int, side: int) -> list[Term]:
            # A term with the side -1 was written opposite its usual place.
            return self._terms.get((i, kind, side), [])

        variables = terms(_VARIABLE, 1)
        if not variables and not terms(_VARIABLE, -1):
            # A text without any variable would not be read as a constraint, so it gets 0 x1.
            variables = [(Trapezoid.from_corners(0), self._problem.variables[0])]
        left = self.sum(variables + terms(RIGHT_SIDE, -1))
        right = terms(_VARIABLE, -1) + terms(RIGHT_SIDE, 1)
        lower_terms = right + terms(LOWER_LIMIT, 1)
        upper_terms = right + terms(UPPER_LIMIT, 1)

        lower = self._problem.row_lower[i]
        upper = self._problem.row_upper[i]
        if lower == -math.inf and upper == math.inf:
            return f"{left}, free"
        if upper == math.inf:
            return f"{left} >= {self.sum(lower_terms, lower)}"
        if lower == -math.inf:
            return f"{left} <= {self.sum(upper_terms, upper)}"
        if lower == upper and lower_terms == upper_terms:
            return f"{left} = {self.sum(upper_terms, upper)}"
        return f"{self.sum(lower_terms, lower)} <= {left} <= {self.sum(upper_terms, upper)}"
