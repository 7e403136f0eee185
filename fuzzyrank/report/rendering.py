"""Writers that turn blocks into plain text, Markdown or LaTeX, and rows into CSV."""

import math
from collections.abc import Iterable, Mapping
from fractions import Fraction
from typing import Any

from fuzzyrank.fuzzy.arithmetic import as_float
from fuzzyrank.fuzzy.style import Style
from fuzzyrank.report import latex
from fuzzyrank.report.document import (
    Block,
    Cell,
    Indented,
    Itemised,
    Marked,
    Spanning,
    Symbol,
    Table,
    plain,
)
from fuzzyrank.report.escaping import for_markdown, printable
from fuzzyrank.results import csv_file


def render(blocks: Iterable[Block], form: str = "text", style: Style | None = None) -> str:
    """Return blocks as one text in the format `form`. Empty blocks are left out."""
    write = {"text": _text, "markdown": _markdown, "latex": latex.block_text}[form]
    parts = [
        write(block.written(style or Style()) if isinstance(block, Table) else block)
        for block in blocks
        if block
    ]
    if parts and form == "latex":
        parts.insert(0, "% Needs \\usepackage{booktabs}.")
    return "\n\n".join(parts) + "\n"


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


def _text(block: Block) -> str:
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
    return cell.markdown if isinstance(cell, Symbol) else for_markdown(plain(cell))


def _markdown(block: Block) -> str:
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
