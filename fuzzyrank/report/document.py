"""The blocks of which every answer is made: paragraphs, lists of points, tables and problems.

A view builds them once, with numbers as numbers. They become text, Markdown, LaTeX or Word only
when they are rendered. The first two formats are for a *screen*, and the other two for a *paper*.
"""

import re
from collections.abc import Callable, Collection, Iterable, Iterator, Mapping, Sequence
from dataclasses import KW_ONLY, dataclass, field, replace
from fractions import Fraction
from itertools import chain
from typing import Any, NamedTuple, Self, TypeAlias

from fuzzyrank.errors import InputError, quoted
from fuzzyrank.fuzzy.arithmetic import Number
from fuzzyrank.fuzzy.number import Fuzzy
from fuzzyrank.fuzzy.style import Style
from fuzzyrank.report.escaping import printable

ALL_TABLES = "all"


@dataclass(frozen=True)
class Symbol:
    """A sign of our own notation that a terminal may not be able to show, such as z̃."""

    text: str  # for a terminal
    typeset: str


@dataclass(frozen=True)
class Marked:
    """A cell that stands out, as a pivot does."""

    cell: "Cell"


class Mathematics(str):
    """A number or an expression that has been written as text. A paper sets all of it as
    mathematics.
    """


class ForScreen(str):
    """Words that only a screen needs, because they are about the tool or lead into a table.

    A paper gets `on_paper` in their place. If that is empty, the paper leaves them out, together
    with any row that they start.
    """

    on_paper: str

    def __new__(cls, text: str, on_paper: str = "") -> Self:
        words = super().__new__(cls, text)
        words.on_paper = on_paper
        return words


class Indented(str):
    """The first cell of a row that belongs to a row above it."""


class Spanning(str):
    """The only cell of its row. In plain text it runs across the columns, and widens none."""


class ProblemName(str):
    """The name of a problem. The report links it to the details of that problem."""


class Sentence(str):
    """A sentence that remembers its parts, so that the report can link the problems among them."""

    parts: tuple[str, ...]

    @classmethod
    def of(cls, *parts: str) -> Self:
        sentence = cls("".join(parts))
        sentence.parts = parts
        return sentence


# The meaning of each title or word in a table. Each starts in lower case, and ends with a stop.
Key: TypeAlias = dict[str, str]
Cell: TypeAlias = str | int | float | Fraction | Fuzzy | Symbol | Marked | None


@dataclass(frozen=True)
class Table:
    header: Sequence[Cell]  # it may be empty
    rows: Sequence[Sequence[Cell]]
    align: str  # an l or an r for each column; the last letter serves for the rest
    rules: tuple[int, ...] = ()  # a rule is drawn above each of these rows
    # Whether a reader calculates with its numbers, as with a tableau or a plan, and does not just
    # compare their sizes. Its fractions then stay, also beside whole numbers.
    is_exact: bool = False
    _: KW_ONLY
    name: str  # by which --table finds it
    caption: str  # it must make sense far from the text around it; it has no full stop
    notes: Sequence[str] = ()  # the sentences that stay below it, wherever it goes
    is_whole: bool = False  # whether it must never be split, as a tableau must not

    @classmethod
    def of_columns(cls, columns: Mapping[str, Sequence[Cell]], align: str, **others: Any) -> Self:
        """Return the table that has these cells under each title, and these other fields."""
        return cls(list(columns), list(zip(*columns.values(), strict=True)), align, **others)

    @property
    def sides(self) -> str:
        """An l or an r for every column."""
        return self.align.ljust(len(self.header), self.align[-1])

    def written(self, style: Style) -> Self:
        """Return the table with each number as text."""
        if self.is_exact:
            style = replace(style, exact=True)
        columns = [self._written_column(cells, style) for cells in zip(*self.rows, strict=True)]
        return replace(self, rows=list(zip(*columns, strict=True)))

    def _written_column(self, cells: Sequence[Cell], style: Style) -> list[Cell]:
        """Return a column with its numbers as text, in decimals if fractions would not compare."""
        written = [_written(cell, style) for cell in cells]
        texts = [cell for cell in written if isinstance(cell, Mathematics)]
        # Without a header, it is a list of facts, and the numbers of a column are unrelated.
        if not self.header or not any("/" in text for text in texts):
            return written
        has_decimals = any("." in text for text in texts)
        has_whole_numbers = any(text.lstrip("-").isdigit() and text != "0" for text in texts)
        if has_decimals or (has_whole_numbers and not self.is_exact):
            return [_written(cell, replace(style, decimals=True)) for cell in cells]
        return written


@dataclass(frozen=True)
class Itemised:
    """A line that leads into a list, and the points of that list."""

    lead: str
    points: Sequence[str]


class Line(NamedTuple):
    """One line of a problem: its objective, a constraint, a bound or a setting."""

    title: str  # such as "maximize"; a constraint has none
    cell: Cell
    name: str = ""  # of the constraint, or of one of several objectives


@dataclass(frozen=True, kw_only=True)
class Statement:
    """A problem that is written out. It is a table on a screen, and mathematics in a paper."""

    name: str
    caption: str
    lines: Sequence[Line]

    @property
    def table(self) -> Table:
        rows = [(f"{title} {name}".strip(), cell) for title, cell, name in self.lines if cell != ""]
        return Table((), rows, "ll", name=self.name, caption=self.caption)

    def lines_on_paper(self, style: Style) -> Iterator[Line]:
        """Yield the lines as a paper has them, where "subject to" starts the conditions."""
        has_started = False
        for title, cell, name in self.lines:
            if title in ("", BOUNDS):
                title = "" if has_started else "subject to"
                has_started = True
            yield Line(title, _written(_on_paper(cell), style), name)


BOUNDS = "bounds"  # the title of such a line

# A text is a paragraph, and a list of texts is a list of points.
Block: TypeAlias = str | list[str] | Itemised | Table | Statement


@dataclass(frozen=True, kw_only=True)
class Document:
    """A whole answer, with all that a writer must know in order to set it."""

    blocks: Sequence[Block]
    style: Style = field(default_factory=Style)
    subject: str = ""  # such as "solve farm yager". It keeps the labels of two answers apart
    names: Collection[str] = ()  # the user's own, which must never be taken for mathematics
    formulas: Collection[str] = ()  # those of its rankings, as they stand in its texts
    # It gives further tables, which appear only if they are named. They may take long to make.
    on_request: Callable[[], Iterable[Block]] = tuple

    def with_only(self, names: Sequence[str], place: str) -> Self:
        """Return the document that has only the tables of these names. Raises InputError."""
        found: dict[str, Table | Statement] = {}
        further = (each for each in self.on_request() if each not in self.blocks)
        for block in _with_distinct_names(chain(self.blocks, further)):
            if isinstance(block, Table | Statement):
                found[block.name] = block
            if found.keys() >= set(names):
                break

        blocks: list[Block] = []
        for name in found if ALL_TABLES in names else dict.fromkeys(names):
            if name not in found:
                choices = f"its tables are {', '.join(found)}" if found else "it has no tables"
                raise InputError(f"this answer has no table {quoted(name)}; {choices}", place)
            blocks += [ForScreen(f"{found[name].caption}:"), found[name]]
        return replace(self, blocks=blocks)

    def on_paper(self) -> Iterator[str | Table | Statement]:
        """Yield the paragraphs, the written tables and the problems that belong in a paper."""
        for block in _with_distinct_names(self.blocks):
            if isinstance(block, Statement):
                yield replace(block, lines=list(block.lines_on_paper(self.style)))
            elif isinstance(block, Table):
                yield _table_on_paper(block).written(self.style)
            else:
                points = [block.lead, *block.points] if isinstance(block, Itemised) else block
                sentences = _sentences_on_paper([points] if isinstance(points, str) else points)
                if sentences:
                    yield " ".join(sentences)


def _with_distinct_names(blocks: Iterable[Block]) -> Iterator[Block]:
    """Yield the blocks, with a number after the name of a table if an earlier one has that name."""
    taken = {ALL_TABLES}
    for block in blocks:
        if isinstance(block, Table | Statement):
            name = block.name
            number = 1
            while name in taken:
                number += 1
                name = f"{block.name}-{number}"
            taken.add(name)
            block = replace(block, name=name)
        yield block


def _on_paper(cell: Cell) -> Cell:
    return cell.on_paper if isinstance(cell, ForScreen) else cell


def _sentences_on_paper(sentences: Iterable[str]) -> list[str]:
    kept = (each.on_paper if isinstance(each, ForScreen) else each for each in sentences)
    return list(filter(None, kept))


def _table_on_paper(table: Table) -> Table:
    rows = [
        list(map(_on_paper, row))
        for row in table.rows
        if not isinstance(row[0], ForScreen) or row[0].on_paper
    ]
    return replace(table, rows=rows, notes=_sentences_on_paper(table.notes))


def ranked_cell(value: Number | None, style: Style) -> Cell:
    """Return the cell for a ranked number, which is written as papers write it."""
    if value is None or style.exact:
        return value
    return Mathematics(style.for_ranks().text(value))


def with_advice(note: str) -> str:
    """Return a note whose last clause may recommend an option. A paper leaves that clause out."""
    match = re.fullmatch(r"(.+)[.;] (?:[^.;]* )?--[a-z][^;]*", note)
    return ForScreen(note, f"{match[1]}.") if match else note


def key_points(key: Key) -> list[str]:
    """Return a key as a list of points."""
    return [
        ForScreen(f"{term}: {meaning}", f"{term}: {_on_paper(meaning)}")
        for term, meaning in key.items()
    ]


def _written(cell: Cell, style: Style) -> Cell:
    if isinstance(cell, Marked):
        return Marked(_written(cell.cell, style))
    return cell if isinstance(cell, str | Symbol | None) else Mathematics(style.text(cell))


def plain(cell: Cell) -> str:
    """Return a cell of a written table as plain text."""
    if isinstance(cell, Marked):
        return f"[{plain(cell.cell)}]"
    if isinstance(cell, Indented):
        return f"  {printable(cell)}"
    return cell.text if isinstance(cell, Symbol) else printable(str(cell or ""))
