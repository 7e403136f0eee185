"""A writer of LaTeX that fits the page of a plain `article`, with no package but booktabs.

Long cells wrap. A table that is still too wide is split, and each part repeats the first column. A
table that is too long is split too. Widths are in points, and are estimated from above for the
9-point Computer Modern of the tables.
"""

import math
import re
from collections.abc import Iterator, Sequence
from functools import cache

from fuzzyrank.report.document import (
    Block,
    Cell,
    Itemised,
    Marked,
    Mathematics,
    Symbol,
    Table,
    plain,
)
from fuzzyrank.report.escaping import for_latex

PAGE = 343.0  # the text is 345 wide
GAP = 8.0  # around each column
FIRST_COLUMN = 100.0  # long cells are wrapped to these two widths
TEXT_COLUMN = 110.0
MOST_LINES = 30  # of one table, which cannot run over a page
LONGEST_WORD = 12  # characters without a break, in a cell that wraps

_WIDTHS = {
    **dict.fromkeys("abcdeghknopqsuvxyzJ0123456789/?_*", 5.2),
    **dict.fromkeys("0123456789acegosz", 4.65),
    **dict.fromkeys("fijlrtI()[].,:;!'|- ", 3.65),
    **dict.fromkeys("ABCDEFGHKLNOPQRSTUVXYZw+=<>&#", 7.3),
}


def block_text(block: Block) -> str:
    if isinstance(block, Table):
        return "\n\n".join(_tabulars(block))
    if isinstance(block, Itemised):
        return block_text([block.lead, *block.points])
    points = [block] if isinstance(block, str) else block
    text = "\n".join(_breakable(point, 40) for point in points)
    return f"{{\\raggedright\\noindent {text}\\par}}\\smallskip"


def _tabulars(table: Table) -> Iterator[str]:
    """Yield the tabular environments of a table.

    There are several if it is too wide or too long.
    """
    grid = [table.header or [None] * len(table.sides), *table.rows]
    widths = _column_widths(list(zip(*grid, strict=True)))
    for columns in _column_parts(widths):
        cells = [[_cell(row[j], widths[j], table.sides[j]) for j in columns] for row in grid]
        header, *rows = (" & ".join(row) + " \\\\" for row in cells)
        header_height, *heights = (max(_lines(row[j], widths[j]) for j in columns) for row in grid)
        is_later_part = len(columns) > 1 and columns[1] != 1
        sides = "".join(table.sides[j] for j in columns)

        for positions in _runs(heights, MOST_LINES - header_height):
            if is_later_part:  # it leaves out its empty rows
                positions = [
                    i for i in positions if any(plain(table.rows[i][j]) for j in columns[1:])
                ]
            lines = [header, "\\midrule"] if table.header else []
            for i in positions:
                if i in table.rules and i > positions[0]:
                    lines.append("\\midrule")
                lines.append(rows[i])
            yield _tabular(sides, lines)


def _tabular(sides: str, lines: list[str]) -> str:
    return "\n".join(
        [
            "\\noindent{\\small\\renewcommand{\\arraystretch}{1.3}\\setlength{\\tabcolsep}{4pt}%",
            f"\\begin{{tabular}}{{{sides}}}",
            "\\toprule",
            *lines,
            "\\bottomrule",
            "\\end{tabular}}\\par\\medskip",
        ]
    )


def _column_widths(columns: Sequence[Sequence[Cell]]) -> list[float]:
    """Return the width of each column. If the table is too wide, its titles and sentences wrap."""
    natural = [max(map(_width, cells)) for cells in columns]
    if sum(natural) + GAP * len(natural) <= PAGE:
        return natural

    # Make each column as narrow as it can be. A title may wrap at each word, and a number never.
    narrowest = []
    for title, *cells in columns:
        words = plain(title).split() if isinstance(title, str) else [title]
        numbers = [_width(cell) for cell in cells if isinstance(cell, Mathematics | Marked)]
        texts = [min(_width(cell), TEXT_COLUMN) for cell in (*words, *cells)]
        narrowest.append(max([0, *numbers, *texts]))

    # Each part of a split table repeats the first column, so any other must fit beside that.
    first, *others = narrowest
    if others:
        first = min(first, FIRST_COLUMN)
    widths = [first, *(min(width, PAGE - first - 2 * GAP) for width in others)]

    # Give what is left of the page back, to the widest columns first.
    for j in sorted(range(len(widths)), key=lambda j: natural[j], reverse=True):
        spare = PAGE - sum(widths) - GAP * len(widths)
        widths[j] = min(natural[j], widths[j] + max(spare, 0))
    return widths


def _column_parts(widths: Sequence[float]) -> list[list[int]]:
    """Return the columns of each part of a table. Every part starts with column 0."""
    runs = _runs([width + GAP for width in widths[1:]], PAGE - widths[0] - GAP)
    return [[0, *(j + 1 for j in run)] for run in runs]


def _runs(sizes: Sequence[float], most: float) -> list[list[int]]:
    """Split the positions of `sizes` into runs, in order, whose sizes add up to at most `most`."""
    runs: list[list[int]] = [[]]
    for k, size in enumerate(sizes):
        if runs[-1] and size + sum(sizes[j] for j in runs[-1]) > most + 1e-9:
            runs.append([])
        runs[-1].append(k)
    return runs


def _width(cell: Cell) -> float:
    """Return about how many points wide a cell is on one line."""
    if isinstance(cell, Marked):
        return _width(cell.cell) + 7
    text = plain(cell)
    if isinstance(cell, Mathematics):  # a fraction is stacked, and signs are wide
        text = re.sub(r"(\d+)/(\d+)", lambda match: max(match.groups(), key=len) + ".", text)
        text = text.replace("-", "+").replace("e", "+10").replace(", ", "0")
    return sum(map(_character_width, text))


@cache
def _character_width(char: str) -> float:
    """Return the width of a character.

    pdfLaTeX spells out one that it has no font for, as U+XXXX.
    """
    return _WIDTHS.get(char, 42 if "Uchar" in for_latex(char) else 9.6)


def _lines(cell: Cell, width: float) -> int:
    """Return about how many lines a cell takes. Lines that wrap are not full, so 30% is added."""
    return 1 if _width(cell) <= width else math.ceil(1.3 * _width(cell) / width)


def _cell(cell: Cell, width: float, side: str) -> str:
    """Return a cell as LaTeX, in a box that wraps if it is wider than its column."""
    if _width(cell) <= width or not isinstance(cell, str):
        return _unwrapped(cell)
    if isinstance(cell, Mathematics):
        text = _unwrapped(cell).replace(", ", ",\\allowbreak ")
    else:
        text = _breakable(cell, LONGEST_WORD)
    ragged = "raggedright" if side == "l" else "raggedleft"
    return f"\\parbox[t]{{{width:.1f}pt}}{{\\{ragged} {text}\\strut}}"


def _unwrapped(cell: Cell) -> str:
    """Return a cell as LaTeX on one line. 3/4 becomes a fraction, and 1e-05 a power of ten."""
    match cell:
        case Symbol():
            return cell.latex
        case Marked():
            return f"\\fbox{{{_unwrapped(cell.cell)}}}"
        case Mathematics():
            text = re.sub(r"(\d+)/(\d+)", r"\\frac{\1}{\2}", cell)
            text = text.replace("⟨", "\\langle ").replace("⟩", "\\rangle ")
            return "$" + re.sub(r"e\+?(-?)0*(\d+)", r" \\cdot 10^{\1\2}", text) + "$"
    return for_latex(str(cell or ""))


def _breakable(text: str, longest: int) -> str:
    """Return a text as LaTeX, in which a word that is wider than `longest` digits may break."""
    words = [map(for_latex, _pieces(word, longest)) for word in text.split(" ")]
    return " ".join("\\allowbreak{}".join(pieces) for pieces in words)


def _pieces(word: str, longest: int) -> Iterator[str]:
    """Yield the pieces of a word. A long word breaks after each sign, or anywhere if it must."""
    parts = [word]
    if _width(word) > _WIDTHS["0"] * longest:
        parts = re.split(r"(?<=[(,=/_.])", word)
    for part in filter(None, parts):
        widths = [_width(character) for character in part]
        for run in _runs(widths, 7 * longest):
            yield "".join(part[k] for k in run)
