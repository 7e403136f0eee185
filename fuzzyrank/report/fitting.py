"""The layout of a table on the page of a paper, which LaTeX and Word share.

A table that is too wide gives way in three steps. First its titles and its long texts wrap. Then
the writer makes its type smaller. Only if that would be too small to read is it split between its
columns, and a table that `is_whole` is not split even then.

Widths are in points. They are estimated from above, for Computer Modern at 9 points.
"""

import math
import re
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cache
from typing import NamedTuple, Self

from fuzzyrank.errors import warn
from fuzzyrank.report.document import Cell, Indented, Marked, Table
from fuzzyrank.report.escaping import for_latex, printable
from fuzzyrank.report.mathematics import Kind, Piece, Token, Typesetter

EM = 9.25
GAP = 8.0  # between two columns
TEXT_COLUMN = 90.0  # a long text is wrapped to this width, but to no less
WIDEST_PART = 640.0  # on a page of 345 points, this gets type of about 5 points
ILLEGIBLE = 1000.0  # even across a wide page, this gets type of less than 5 points

_WIDTHS = {
    **dict.fromkeys("bdhknpquvxyJ/?_*", 5.2),
    **dict.fromkeys("0123456789acegosz", 4.65),
    **dict.fromkeys("fijlrtI()[]⟨⟩.,:;!'′|- ", 3.65),
    **dict.fromkeys("ABCDEFGHKLNOPQRSTUVXYZw+−=<>≤≥&#", 7.3),
}


class SetCell(NamedTuple):
    """A cell as a list of words, between which a line may break. Each word is a list of pieces."""

    words: list[list[Piece]]
    word_widths: list[float]
    is_marked: bool
    is_indented: bool

    @classmethod
    def of(cls, cell: Cell, typesetter: Typesetter, stacks_fractions: bool) -> Self:
        words = words_of(typesetter.pieces(cell))
        widths = [sum(width_of(piece, stacks_fractions) for piece in word) for word in words]
        is_marked = isinstance(cell, Marked)
        is_indented = isinstance(cell, Indented)
        if widths and (is_marked or is_indented):  # a frame or an indent takes room too
            widths[0] += EM
        return cls(words, widths, is_marked, is_indented)

    @property
    def width(self) -> float:
        """Its width on one line."""
        return sum(self.word_widths) + _WIDTHS[" "] * max(len(self.words) - 1, 0)

    @property
    def least_width(self) -> float:
        return max(self.word_widths, default=0)

    def lines(self, width: float) -> list[list[int]]:
        """Return the positions of the words on each line, in a column of this width."""
        space = _WIDTHS[" "]
        return runs([each + space for each in self.word_widths], width + space)


@dataclass(frozen=True)
class FittedTable:
    """The cells of a written table, with the width of each column."""

    table: Table
    header: list[SetCell]  # its cells are empty if the table has no header
    rows: list[list[SetCell]]
    widths: list[float]

    @classmethod
    def of(cls, table: Table, typesetter: Typesetter, stacks_fractions: bool) -> Self:
        """Return a table with each column as narrow as it may be. A title may wrap too."""
        header, *rows = (
            [SetCell.of(cell, typesetter, stacks_fractions) for cell in row]
            for row in (table.header or [None] * len(table.rows[0]), *table.rows)
        )
        widths = []
        for title, *cells in zip(header, *rows, strict=True):
            wanted = max([title.width / 2, *(cell.width for cell in cells)])
            longest_word = max(cell.least_width for cell in (title, *cells))
            widths.append(max(longest_word, min(wanted, TEXT_COLUMN)))
        fitted = cls(table, header, rows, widths)
        if table.is_whole and fitted.width() > ILLEGIBLE:
            warn(
                f"the table {table.name} has {len(widths)} columns, and is never split. On a page, "
                "its type will be too small to read; turn the page, or print a smaller problem"
            )
        return fitted

    def on_page(self, page: float) -> Self:
        """Return the table with its columns widened to fill a page, so that less of it wraps.

        The widest columns are served first.
        """
        columns = zip(self.header, *self.rows, strict=True)
        natural = [max(cell.width for cell in cells) for cells in columns]
        widths = list(self.widths)
        spare = max(page - self.width(), 0)
        for j in sorted(range(len(widths)), key=lambda j: natural[j], reverse=True):
            more = min(natural[j] - widths[j], spare)
            widths[j] = natural[j] if more < spare else widths[j] + more
            spare -= more
        return replace(self, widths=widths)

    def width(self, columns: Sequence[int] = ()) -> float:
        """Return the width of some columns, or by default that of the whole table."""
        return sum(self.widths[j] + GAP for j in columns or range(len(self.widths)))

    def height(self, row: Sequence[SetCell]) -> int:
        """Return how many lines a row takes."""
        return max(len(cell.lines(width)) for cell, width in zip(row, self.widths, strict=True))

    @property
    def column_parts(self) -> list[list[int]]:
        """The columns of each part of the table. Every part starts with column 0."""
        first, *others = (width + GAP for width in self.widths)
        if self.table.is_whole or first + sum(others) <= WIDEST_PART:
            return [list(range(len(self.widths)))]
        # The parts get about equal widths, and none is near the limit.
        count = math.ceil(1.5 * sum(others) / max(WIDEST_PART - first, TEXT_COLUMN))
        most = sum(others) / count + max(others, default=0)
        return [[0, *(j + 1 for j in run)] for run in runs(others, most)]


def runs(sizes: Sequence[float], most: float) -> list[list[int]]:
    """Split the positions of `sizes` into runs, in order, whose sizes add up to at most `most`."""
    found: list[list[int]] = [[]]
    total = 0.0
    for k, size in enumerate(sizes):
        if found[-1] and total + size > most + 1e-9:
            found.append([])
            total = 0.0
        found[-1].append(k)
        total += size
    return found


def words_of(pieces: Sequence[Piece]) -> list[list[Piece]]:
    """Return the pieces of each word. An expression is never cut, and stays with its left side."""
    words: list[list[Piece]] = [[]]
    for piece in pieces:
        if not isinstance(piece, str):
            starts_with_equals = len(piece) > 1 and piece[0] == Token(Kind.SIGN, "=")
            if starts_with_equals and len(words) > 1 and not words[-1]:  # as in "wheat = 60"
                words.pop()
                words[-1].append("\N{NO-BREAK SPACE}")
            words[-1].append(piece)
            continue
        for part in re.split("( )", piece):
            if part == " ":
                words.append([])
            elif part:
                words[-1].append(part)
    return list(filter(None, words))


def width_of(piece: Piece, stacks_fractions: bool = True) -> float:
    """Return about how many points wide a piece is."""
    if isinstance(piece, str):
        return sum(map(_character_width, printable(piece)))
    return sum(_token_width(token, stacks_fractions) for token in piece)


def _token_width(token: Token, stacks_fractions: bool) -> float:
    match token.kind:
        case Kind.FRACTION if stacks_fractions:
            return 0.8 * max(map(width_of, token.text.split("/"))) + 2.5
        case Kind.INDEX | Kind.POWER:
            return 0.8 * width_of(token.text) + 0.5
        case Kind.LETTER:
            return 1.15 * _WIDTHS.get(token.text[0], 8.5)
        case Kind.SIGN:
            return _WIDTHS.get(token.text, 13)
        case Kind.SPACE:
            return 2.6
        case Kind.ROOT:
            return EM
    return width_of(token.text)


@cache
def _character_width(char: str) -> float:
    """Return the width of a character. pdfLaTeX spells out one that it has no font for."""
    return _WIDTHS.get(char, 42 if "Uchar" in for_latex(char) else 9.6)
