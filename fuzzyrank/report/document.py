"""The blocks of which every answer is made: paragraphs, lists of points, and tables.

A view builds them once, with numbers as numbers. They become text, Markdown or LaTeX only when they
are rendered.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from typing import Self, TypeAlias

from fuzzyrank.fuzzy.arithmetic import Number
from fuzzyrank.fuzzy.number import Fuzzy
from fuzzyrank.fuzzy.style import Style
from fuzzyrank.report.escaping import printable


@dataclass(frozen=True)
class Symbol:
    """A sign of our own notation, such as z̃, in each format. It is never escaped."""

    text: str
    markdown: str
    latex: str


@dataclass(frozen=True)
class Marked:
    """A cell that stands out, as a pivot does."""

    cell: "Cell"


class Mathematics(str):
    """A number that has been written as text. LaTeX sets it as mathematics."""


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

    @classmethod
    def of_columns(cls, columns: Mapping[str, Sequence[Cell]], align: str) -> Self:
        """Return the table that has these cells under each title."""
        return cls(list(columns), list(zip(*columns.values(), strict=True)), align)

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


# A text is a paragraph, and a list of texts is a list of points.
Block: TypeAlias = str | list[str] | Itemised | Table


def ranked_cell(value: Number | None, style: Style) -> Cell:
    """Return the cell for a ranked number, which is written as papers write it."""
    if value is None or style.exact:
        return value
    return Mathematics(style.for_ranks().text(value))


def key_points(key: Key) -> list[str]:
    """Return a key as a list of points."""
    return [f"{term}: {meaning}" for term, meaning in key.items()]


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
