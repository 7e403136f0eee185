"""The writer of Word files, from which tables are copied into a paper.

The tables are Word's own, with three rules, and with captions that Word numbers. Mathematics is
ordinary text with italics, subscripts and superscripts, so that it takes on the paper's font.
"""

import io
from collections.abc import Iterable, Sequence

import docx
from docx.enum.table import WD_CELL_VERTICAL_ALIGNMENT, WD_TABLE_ALIGNMENT
from docx.enum.text import WD_ALIGN_PARAGRAPH
from docx.oxml import OxmlElement
from docx.oxml.ns import qn
from docx.oxml.xmlchemy import BaseOxmlElement
from docx.shared import Mm, Pt, RGBColor
from docx.table import _Row
from docx.text.paragraph import Paragraph
from docx.text.run import Run

from fuzzyrank.errors import InputError
from fuzzyrank.report.document import Cell, Document, Statement, Table
from fuzzyrank.report.escaping import for_xml
from fuzzyrank.report.fitting import GAP, FittedTable, SetCell
from fuzzyrank.report.mathematics import Expression, Kind, Piece, Typesetter

FONT = "Times New Roman"
# These are in points. The page is A4, with margins of 25 mm.
TEXT_WIDTH = 453
TEXT_SIZE = 11
TABLE_SIZE = 10
WIDER = 1.12  # Times of that size is at most so many times as wide as `fitting.py` estimates
NOTE_SIZE = 9
SMALLEST_SIZE = 4
INDENT = 85  # of the lines of a problem

MOST_COLUMNS = 63  # Word refuses to open a file that has a wider table
THICK = 8  # the width of a rule, in eighths of a point
THIN = 4
MOST_ROWS_ON_A_PAGE = 45


def word_file(document: Document) -> bytes:
    """Return a document as the content of a .docx file. Raises InputError."""
    writer = _WordWriter(document)
    for block in document.on_paper():
        if isinstance(block, Table):
            writer.add_table(block)
        elif isinstance(block, Statement):
            writer.add_statement(block)
        else:
            writer.add_paragraph(block)
    return writer.content()


class _WordWriter:
    def __init__(self, document: Document) -> None:
        self._typesetter = Typesetter(document.names, document.formulas)
        self._table_count = 0
        self._file = docx.Document()

        # The library's template names the library as the author, and has coloured captions.
        self._file.core_properties.author = ""
        self._file.core_properties.comments = ""
        section = self._file.sections[0]
        section.page_width = Mm(210)
        section.page_height = Mm(297)
        section.left_margin = section.right_margin = Mm(25)
        text = self._file.styles["Normal"]
        text.font.name = FONT
        text.font.size = Pt(TEXT_SIZE)
        text.paragraph_format.line_spacing = 1
        text.paragraph_format.space_before = Pt(6)
        text.paragraph_format.space_after = Pt(0)
        caption = self._file.styles["Caption"]
        caption.font.size = Pt(TABLE_SIZE)
        caption.font.bold = False
        caption.font.color.rgb = RGBColor(0, 0, 0)
        caption.paragraph_format.keep_with_next = True
        caption.paragraph_format.alignment = WD_ALIGN_PARAGRAPH.CENTER
        caption.paragraph_format.space_before = Pt(14)
        caption.paragraph_format.space_after = Pt(4)

    def content(self) -> bytes:
        stream = io.BytesIO()
        self._file.save(stream)
        return stream.getvalue()

    def add_paragraph(self, text: str) -> Paragraph:
        paragraph = self._file.add_paragraph()
        self._add_text(paragraph, text)
        return paragraph

    def add_statement(self, statement: Statement) -> None:
        """Add a problem, with each of its lines indented after its title."""
        self.add_paragraph(f"{statement.caption}:").paragraph_format.keep_with_next = True
        for title, cell, name in statement.lines:
            paragraph = self._file.add_paragraph(f"{title}\t")
            layout = paragraph.paragraph_format
            layout.left_indent = Pt(INDENT)
            layout.first_line_indent = Pt(-INDENT)
            layout.tab_stops.add_tab_stop(Pt(INDENT))
            layout.space_before = Pt(2)
            self._add_text(paragraph, cell)
            if name:
                paragraph.add_run("\N{EM SPACE}(")
                self._add_text(paragraph, name)
                paragraph.add_run(")")

    def add_table(self, table: Table) -> None:
        """Add a table with its caption and its notes. A long table runs on over pages."""
        if table.is_whole and len(table.header) > MOST_COLUMNS:
            raise InputError(
                f"the table {table.name} has {len(table.header)} columns, and Word takes at most "
                f"{MOST_COLUMNS}; write a .tex or a .txt file instead"
            )
        fitted = FittedTable.of(table, self._typesetter, stacks_fractions=False)
        fitted = fitted.on_page(TEXT_WIDTH / WIDER)
        for number, columns in enumerate(fitted.column_parts, start=1):
            self._add_caption(table.caption if number == 1 else f"{table.caption} (continued)")
            self._add_columns(fitted, columns)
        if table.notes:
            for run in self.add_paragraph(" ".join(table.notes)).runs:
                run.font.size = Pt(NOTE_SIZE)

    def _add_caption(self, caption: str) -> None:
        """Add a caption whose number is a field, so that Word counts on from the paper's tables."""
        self._table_count += 1
        paragraph = self._file.add_paragraph("Table ", style="Caption")
        field = _element("fldSimple", instr=r" SEQ Table \* ARABIC ")
        field.append(paragraph.add_run(str(self._table_count)).element)
        paragraph.paragraph_format.element.append(field)
        self._add_text(paragraph, f". {caption}.")

    def _add_columns(self, fitted: FittedTable, columns: list[int]) -> None:
        """Add a table with these columns. Its type is made smaller until it fits the page."""
        table = fitted.table
        scale = min(TEXT_WIDTH / fitted.width(columns), WIDER)
        half_points = int(2 * TABLE_SIZE * scale / WIDER + 1e-9)  # Word has no finer steps
        size = max(half_points / 2, SMALLEST_SIZE)
        grid = self._file.add_table(rows=0, cols=len(columns))
        grid.alignment = WD_TABLE_ALIGNMENT.CENTER
        grid.autofit = False
        for column, j in zip(grid.columns, columns, strict=True):
            column.width = Pt((fitted.widths[j] + GAP) * scale)

        rows = [fitted.header, *fitted.rows] if table.header else fitted.rows
        first = len(rows) - len(fitted.rows)  # the position of the first row below the header
        rule_above = {**{first + i: THIN for i in (0, *table.rules)}, 0: THICK}
        stays_on_a_page = table.is_whole or len(rows) <= MOST_ROWS_ON_A_PAGE
        for i, cells in enumerate(rows):
            is_last = i == len(rows) - 1
            row = grid.add_row()
            rules = {"top": rule_above.get(i), "bottom": THICK if is_last else None}
            _lay_out(row, rules, GAP / 2 * scale, is_header=i < first)
            for target, j in zip(row.cells, columns, strict=True):
                (paragraph,) = target.paragraphs
                _fill(paragraph, cells[j], table.sides[j], size)
                has_more = bool(table.notes) or not is_last
                paragraph.paragraph_format.keep_with_next = stays_on_a_page and has_more

    def _add_text(self, paragraph: Paragraph, text: Cell) -> None:
        _add_pieces(paragraph, self._typesetter.pieces(text))


def _lay_out(row: _Row, rules: dict[str, int | None], margin: float, is_header: bool) -> None:
    """Give a row its rules, and its cells their margins. python-docx has no words for those."""
    properties = row._tr.get_or_add_trPr()  # noqa: SLF001
    properties.append(_element("cantSplit"))
    if is_header:  # it is repeated on each page
        properties.append(_element("tblHeader"))
    for cell in row.cells:
        borders = _element("tcBorders")
        for side, width in rules.items():
            if width:
                borders.append(_element(side, val="single", sz=width, space=0, color="auto"))
        margins = _element("tcMar")
        for side in ("left", "right"):
            margins.append(_element(side, w=Pt(margin).twips, type="dxa"))
        # Word insists on the order of these elements.
        cell._tc.get_or_add_tcPr().extend([borders, margins])  # noqa: SLF001
        if is_header:
            cell.vertical_alignment = WD_CELL_VERTICAL_ALIGNMENT.BOTTOM


def _fill(paragraph: Paragraph, cell: SetCell, side: str, size: float) -> None:
    """Write a cell into its paragraph. A marked cell gets a frame, as a pivot has in papers."""
    layout = paragraph.paragraph_format
    layout.alignment = WD_ALIGN_PARAGRAPH.LEFT if side == "l" else WD_ALIGN_PARAGRAPH.RIGHT
    layout.space_before = layout.space_after = Pt(size / 5)
    layout.line_spacing = Pt(1.2 * size)  # otherwise an empty cell has the height of the text
    if cell.is_indented:
        layout.left_indent = Pt(size)
    pieces: list[Piece] = []
    for word in cell.words:
        pieces += [" ", *word]
    _add_pieces(paragraph, pieces[1:])
    for run in paragraph.runs:
        run.font.size = Pt(size)
        if cell.is_marked:
            frame = _element("bdr", val="single", sz=THIN, space=1, color="auto")
            run.element.get_or_add_rPr().insert_element_before(frame, "w:vertAlign")


def _add_pieces(paragraph: Paragraph, pieces: Iterable[Piece]) -> None:
    """Add text and mathematics to a paragraph, with one run for each change of the type."""
    run: Run | None = None
    earlier_type = None
    for piece in pieces:
        for text, kind in [(piece, Kind.WORD)] if isinstance(piece, str) else _texts(piece):
            is_italic = kind is Kind.LETTER and not text[0].isdigit()
            own_type = is_italic, kind is Kind.INDEX, kind is Kind.POWER
            if run is None or own_type != earlier_type:
                run = paragraph.add_run()
                run.font.italic = is_italic or None
                if kind is Kind.INDEX:
                    run.font.subscript = True
                elif kind is Kind.POWER:
                    run.font.superscript = True
            run.text += for_xml(text)
            earlier_type = own_type


def _texts(expression: Expression) -> Sequence[tuple[str, Kind]]:
    """Return the text of each token on one line, with its kind. A root gets brackets."""
    for_root = {Kind.ROOT: "√(", Kind.END_OF_ROOT: ")"}
    return [
        (text.replace("-", "−") if kind is Kind.POWER else for_root.get(kind, text), kind)
        for kind, text in expression
    ]


def _element(tag: str, **attributes: object) -> BaseOxmlElement:
    """Return an element of Word's XML."""
    return OxmlElement(f"w:{tag}", {qn(f"w:{key}"): str(a) for key, a in attributes.items()})
