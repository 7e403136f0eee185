"""Turning a document into text. The writers of plain text, Markdown and CSV are here too."""

import math
import re
from collections.abc import Iterable, Iterator, Mapping
from fractions import Fraction
from typing import Any, TypeAlias

from fuzzyrank.fuzzy.arithmetic import DECIMAL, as_float
from fuzzyrank.fuzzy.number import Fuzzy
from fuzzyrank.fuzzy.style import Style
from fuzzyrank.report.document import (
    Block,
    Cell,
    Document,
    Indented,
    Itemised,
    Marked,
    Mathematics,
    Spanning,
    Statement,
    Symbol,
    Table,
    plain,
)
from fuzzyrank.report.escaping import for_markdown, printable
from fuzzyrank.results import csv_file

_ScreenBlock: TypeAlias = str | list[str] | Itemised | Table


def document_text(document: Document, form: str) -> str:
    """Return a document in the format "text", "markdown" or "latex"."""
    if form != "latex":
        return render(document.blocks, form, document.style)
    from fuzzyrank.report.latex import latex_text

    return latex_text(document)


def render(blocks: Iterable[Block], form: str = "text", style: Style | None = None) -> str:
    """Return blocks for a screen, in the format "text" or "markdown". Empty ones are left out."""
    write = {"text": _text, "markdown": _markdown}[form]
    on_screen: list[_ScreenBlock] = []
    for block in blocks:
        if isinstance(block, Table | Statement):
            table = _as_table(block)
            on_screen += [table.written(style or Style()), list(table.notes)]
        else:
            on_screen.append(block)
    return "\n\n".join(map(write, filter(None, on_screen))) + "\n"


def _as_table(block: Table | Statement) -> Table:
    return block.table if isinstance(block, Statement) else block


def table_rows(block: Table | Statement, style: Style) -> Iterator[list[Any]]:
    """Yield the header and the rows of a table for `as_csv`, with its crisp numbers as numbers."""

    def value(cell: Cell) -> Any:
        if isinstance(cell, Marked):
            return value(cell.cell)
        if isinstance(cell, Fuzzy):
            return style.text(cell)
        if isinstance(cell, Mathematics) and re.fullmatch(rf"-?{DECIMAL}(?:/[0-9]+)?", cell):
            return Fraction(cell)
        if cell == "-":  # a spreadsheet would take this forbidden route for a formula
            return "–"
        return cell.text if isinstance(cell, Symbol) else cell

    table = _as_table(block)
    for row in filter(None, (table.header, *table.rows)):
        yield list(map(value, row))


def as_csv(rows: Iterable[Iterable[Any]], digits: int | None = None) -> str:
    """Return rows as CSV, of which the first is the header.

    A mapping in a cell is listed by name.
    """

    def cell(value: Any) -> str:
        if isinstance(value, Mapping):
            return csv_file.cell([f"{name} = {cell(each)}" for name, each in value.items() if each])
        if not isinstance(value, Fraction | float):
            return csv_file.cell(value)
        if digits is not None and math.isfinite(as_float(value)):
            return Style(digits=digits).text(value)
        return csv_file.cell(as_float(value))

    # This text goes to a terminal, which would obey a control character in a name.
    return "".join(printable(",".join(map(cell, row))) + "\n" for row in rows)


def _text(block: _ScreenBlock) -> str:
    if isinstance(block, Itemised):
        return _text([block.lead, *(f"  {point}" for point in block.points)])
    if not isinstance(block, Table):
        return "\n".join(map(printable, [block] if isinstance(block, str) else block))
    rows = [row for row in (block.header, *block.rows) if row]
    grid = [[plain(cell) for cell in row] for row in rows]
    in_columns = [
        texts for row, texts in zip(rows, grid, strict=True) if not isinstance(row[0], Spanning)
    ]
    widths = [max(map(_width, column)) for column in zip(*in_columns, strict=True)]
    lines = ["  ".join(map(_padded, row, widths, block.sides)).rstrip() for row in grid]
    if block.header:
        rule = "  ".join("-" * width for width in widths)
        for row in sorted({0, *block.rules}, reverse=True):
            lines.insert(row + 1, rule)  # the header is line 0
    return "\n".join(lines)


def _width(text: str) -> int:
    """Return how many columns of a terminal a text takes. A Chinese character takes two."""
    if text.isascii():
        return len(text)
    from rich.cells import cell_len

    return cell_len(text)


def _padded(text: str, width: int, side: str) -> str:
    padding = " " * (width - _width(text))
    return text + padding if side == "l" else padding + text


def _markdown_cell(cell: Cell) -> str:
    if isinstance(cell, Marked):
        return f"**{_markdown_cell(cell.cell)}**"
    if isinstance(cell, Indented):  # Markdown drops the spaces at the start of a cell
        return f"&emsp;{for_markdown(cell)}"
    return cell.typeset if isinstance(cell, Symbol) else for_markdown(plain(cell))


def _markdown(block: _ScreenBlock) -> str:
    if isinstance(block, str):
        return for_markdown(block)
    if isinstance(block, Itemised):
        return f"**{for_markdown(block.lead)}**\n\n{_markdown(list(block.points))}".rstrip()
    if not isinstance(block, Table):
        return "\n".join(f"- {for_markdown(point)}" for point in block)
    header, *rows = (
        list(map(_markdown_cell, row))
        for row in (block.header or [""] * len(block.sides), *block.rows)
    )
    rule = ["---" if side == "l" else "---:" for side in block.sides]
    return "\n".join(f"| {' | '.join(row)} |" for row in (header, rule, *rows))
