r"""The writer of LaTeX, for `\input` into a paper of any class.

We cannot know how wide the paper's columns are. So `fitting.py` only decides what wraps, and
whether a table should span two columns. TeX itself then shrinks a table that is too wide.
"""

import re
import zlib
from collections.abc import Iterator, Sequence

from fuzzyrank.grammar.typography import TILDE
from fuzzyrank.report.document import Cell, Document, Statement, Table
from fuzzyrank.report.escaping import LATEX_GREEK, for_latex
from fuzzyrank.report.fitting import EM, FittedTable, SetCell, runs, width_of, words_of
from fuzzyrank.report.mathematics import Expression, Kind, Piece, Token, Typesetter

FIRST_LINE = r"% Needs \usepackage{amsmath, array, booktabs, graphicx}"

# These are widths in points, as `fitting.py` estimates them.
PAGE = 345.0  # of a plain article
COLUMN = 240.0  # of a page with two columns
WIDEST_IN_A_COLUMN = 300.0  # a wider table would shrink too much, so it spans both columns
LONGEST_WORD = 90.0  # in a paragraph, a longer word may break

MOST_LINES = 42  # of a float, which cannot run over a page
LINES_OF_A_PAGE = 30  # with type of 12 points
SHORT_PROBLEM = 14  # lines, of some 100 characters of LaTeX each
LONGEST_NOTES = 900  # characters. Longer notes stand after their float, and not in it
SHORT_NOTES = 50  # characters, which are centred under their table

_AT_MOST_A_LINE_WIDE = r"\resizebox{\ifdim\width>\linewidth\linewidth\else\width\fi}{!}{%"
_SIGNS = {
    "≤": r"\le ", "≥": r"\ge ", "−": "-", "×": r"\times ", "·": r"\cdot ", "→": r"\to ",
    "⟨": r"\langle ", "⟩": r"\rangle ", "∞": r"\infty ", "…": r"\ldots ", "ℜ": r"\Re ", "′": "'",
}  # fmt: skip
_BREAKING_SIGNS = {Token(Kind.SIGN, sign) for sign in "+=<>≤≥→"}


def latex_text(document: Document) -> str:
    """Return a document as LaTeX, without a preamble."""
    writer = _LatexWriter(document)
    parts: list[str] = []
    for block in document.on_paper():
        if isinstance(block, Table):
            parts += writer.floats(block)
        elif isinstance(block, Statement):
            parts.append(writer.statement(block))
        else:
            parts.append(writer.paragraph(block))
    start = FIRST_LINE
    float_count = sum(part.startswith(r"\begin{table") for part in parts)
    if float_count > 1:  # LaTeX stops if more than 52 floats wait for a place, as in a long trace
        start += f"\n\\extrafloats{{{float_count}}}"
    return "\n\n".join([start, *parts]) + "\n"


class _LatexWriter:
    def __init__(self, document: Document) -> None:
        self._typesetter = Typesetter(document.names, document.formulas)
        self._subject = document.subject

    def paragraph(self, text: str) -> str:
        # TeX cannot hyphenate a label or a formula, so the spaces must be allowed to stretch.
        return f"\\begin{{sloppypar}}\n{self._running_text(text)}\n\\end{{sloppypar}}"

    def statement(self, statement: Statement) -> str:
        """Return a problem as a list of formulas. Unlike a display, these break where they must."""
        lines = [
            f"{self._running_text(statement.caption)}:",
            r"\begin{list}{}{\labelwidth 4.5em \labelsep 1em \leftmargin 5.5em \itemsep 0pt}",
        ]
        for title, cell, name in statement.lines:
            tag = f" \\quad ({self._running_text(name)})" if name else ""
            lines.append(f"\\item[{for_latex(title)}] {self._running_text(cell)}{tag}")
        lines.append(r"\end{list}")
        # A short problem stays in one piece, or else floats could come between its lines.
        if len(statement.lines) <= SHORT_PROBLEM and sum(map(len, lines)) < 100 * SHORT_PROBLEM:
            lines = [r"\begin{minipage}{\linewidth}\raggedright", *lines, r"\end{minipage}"]
        return "\n".join([r"\begin{flushleft}", *lines, r"\end{flushleft}"])

    def floats(self, table: Table) -> Iterator[str]:
        """Yield the float of a table, or one for each part if it is too wide or too long."""
        fitted = FittedTable.of(table, self._typesetter, stacks_fractions=True).on_page(COLUMN)
        if fitted.width() > WIDEST_IN_A_COLUMN:
            fitted = fitted.on_page(PAGE)
        heights = list(map(fitted.height, fitted.rows))
        row_parts = runs(heights, sum(heights) if table.is_whole else MOST_LINES)
        parts = [(columns, rows) for columns in fitted.column_parts for rows in row_parts]
        notes = " ".join(table.notes)
        has_long_notes = len(notes) > LONGEST_NOTES

        for number, (columns, rows) in enumerate(parts, start=1):
            own_notes = notes if number == len(parts) and not has_long_notes else ""
            yield self._float(fitted, columns, rows, number, own_notes)
        if has_long_notes:
            yield self.paragraph(notes)

    def _float(
        self, fitted: FittedTable, columns: list[int], rows: list[int], number: int, notes: str
    ) -> str:
        """Return the float of the part with this number, which has these columns and rows."""
        table = fitted.table
        # In a paper with one column, table* is the same as table.
        kind = "table*" if fitted.width(columns) > WIDEST_IN_A_COLUMN else "table"
        caption = table.caption if number == 1 else f"{table.caption} (continued)"
        label = f"{self._subject} {table.name}" + ("" if number == 1 else f" part {number}")

        body = f"{_AT_MOST_A_LINE_WIDE}\n{_tabular(fitted, columns, rows)}}}"
        # The caption and the notes get their share of the page's height, and the table the rest.
        share = max(0.9 - (len(caption) + len(notes)) / 2000, 0.3)
        height = sum(map(fitted.height, [fitted.header, *(fitted.rows[i] for i in rows)]))
        if height > share * LINES_OF_A_PAGE:
            limit = f"{share:.2f}\\textheight"
            at_most = f"\\ifdim\\totalheight>{limit}{limit}\\else\\totalheight\\fi"
            body = f"\\resizebox*{{!}}{{{at_most}}}{{%\n{body}}}"

        # The ! lets many small tables share a page. Above two columns, it would crowd the text out.
        places = "!htbp" if kind == "table" else "htbp"
        lines = [
            f"\\begin{{{kind}}}[{places}]",
            f"\\caption{{{self._running_text(caption)}.}}",
            f"\\label{{tab:{_key(label)}}}",
            r"\centering\small\smallskip",
            r"\renewcommand{\arraystretch}{1.2}\setlength{\tabcolsep}{4pt}",
            body,
        ]
        if fitted.width(columns) > PAGE:  # the type shrinks less if relations stand closer
            lines.insert(-1, r"\setlength{\thickmuskip}{2mu}")
        if notes:
            side = r"\raggedright" if len(notes) > SHORT_NOTES else ""
            lines += [r"\par\smallskip\footnotesize" + side, self._running_text(notes)]
        return "\n".join([*lines, f"\\end{{{kind}}}"])

    def _running_text(self, text: Cell) -> str:
        """Return a text in which a line may break even inside a long word or a long number."""
        words = words_of(self._typesetter.pieces(text))
        return " ".join(_word(word, may_break=True) for word in words)


def _key(text: str) -> str:
    """Return a text as the key of a label. Texts in other scripts stay apart by a checksum."""
    key = "-".join(re.findall(r"[A-Za-z0-9]+(?:\.[0-9]+)?", text))
    is_plain = re.fullmatch(r"[A-Za-z0-9 ().,=_-]*", text)
    return key if is_plain else f"{key}-{zlib.crc32(ascii(text).encode()):08x}"


def _tabular(fitted: FittedTable, columns: list[int], rows: list[int]) -> str:
    """Return the tabular environment of some columns and rows."""
    table = fitted.table
    lines = [f"\\begin{{tabular}}{{{''.join(_column(fitted, j) for j in columns)}}}", r"\toprule"]
    if table.header:
        titles = [_title(fitted.header[j], fitted.widths[j], table.sides[j]) for j in columns]
        lines += [" & ".join(titles) + r" \\", r"\midrule"]
    for i in rows:
        if i in table.rules and i != rows[0]:
            lines.append(r"\midrule")
        lines.append(" & ".join(_cell(fitted.rows[i][j]) for j in columns) + r" \\")
    return "\n".join([*lines, r"\bottomrule", r"\end{tabular}"])


def _column(fitted: FittedTable, j: int) -> str:
    """Return the type of column j: l or r, or a paragraph if one of its cells must wrap."""
    side = fitted.table.sides[j]
    width = fitted.widths[j]
    if all(row[j].width <= width for row in fitted.rows):
        return side
    ragged = "raggedright" if side == "l" else "raggedleft"
    return f">{{\\{ragged}\\arraybackslash}}p{{{width / EM + 0.2:.1f}em}}"


def _title(cell: SetCell, width: float, side: str) -> str:
    """Return the title of a column, on as many lines as it needs."""
    lines = [_words([cell.words[k] for k in line]) for line in cell.lines(width)]
    if len(lines) == 1:
        return lines[0]
    stacked = "\\\\".join(lines)
    return f"\\begin{{tabular}}[b]{{@{{}}{side}@{{}}}}{stacked}\\end{{tabular}}"


def _cell(cell: SetCell) -> str:
    text = _words(cell.words)
    if cell.is_marked:
        return f"\\fbox{{{text}}}"
    return f"\\quad {text}" if cell.is_indented else text


def _words(words: Sequence[Sequence[Piece]]) -> str:
    return " ".join(_word(word, may_break=False) for word in words)


def _word(pieces: Sequence[Piece], may_break: bool) -> str:
    text = ""
    for piece in pieces:
        if isinstance(piece, str):
            text += r"\allowbreak{}".join(
                map(for_latex, _syllables(piece) if may_break else [piece])
            )
        else:
            text += _expression(piece, may_break)
    opened = re.sub("^'", "`", text)  # an opening quote
    return opened.replace("~$= ", "${}= ")  # in "wheat = 60", TeX then spaces both sides alike


def _syllables(word: str) -> Iterator[str]:
    """Yield the parts of a word. A long one breaks after each sign, or anywhere if it must."""
    parts = re.split(r"(?<=[(,=/_-])", word) if width_of(word) > LONGEST_WORD else [word]
    for part in filter(None, parts):
        for run in runs(list(map(width_of, part)), LONGEST_WORD):
            yield "".join(part[k] for k in run)


def _expression(tokens: Expression, may_break: bool) -> str:
    """Return an expression between dollar signs."""
    text = ""
    unbroken = 0.0  # the width since TeX was last allowed to break the line
    for token in tokens:
        unbroken = 0.0 if token in _BREAKING_SIGNS else unbroken + width_of((token,))
        # TeX ignores the spaces of a formula, but a word must not touch the factor before it.
        if token.kind is Kind.WORD and re.search(r"(?:[0-9)\]}]|rangle) $", text):
            text += r"\,"
        if token.kind is Kind.WORD:
            parts = _syllables(token.text) if may_break else [token.text]
            text += r"\allowbreak".join(f"\\text{{{for_latex(part)}}}" for part in parts)
        elif token.kind is not Kind.SPACE or not text.endswith(" "):
            text += _token(token)
        if may_break and token.kind is Kind.SPACE and unbroken > LONGEST_WORD:
            text += r"\allowbreak "
            unbroken = 0.0
    return f"${text.strip()}$"


def _token(token: Token) -> str:
    kind, text = token
    match kind:
        case Kind.FRACTION:
            return "\\frac{{{}}}{{{}}}".format(*text.split("/"))
        case Kind.LETTER if text.endswith(TILDE):
            return f"\\tilde{{{text[0]}}}"
        case Kind.LETTER if text in LATEX_GREEK:
            return f"{LATEX_GREEK[text]} "
        case Kind.SIGN if text in _SIGNS:
            return _SIGNS[text]
        case Kind.INDEX:
            is_mathematics = re.fullmatch("[0-9]+|ij", text)
            return f"_{{{text}}}" if is_mathematics else f"_{{\\text{{{for_latex(text)}}}}}"
        case Kind.POWER:
            return f"^{{{text}}}"
        case Kind.ROOT:
            return r"\sqrt{"
        case Kind.END_OF_ROOT:
            return "}"
    return text
