"""CSV files that pandas, R and Excel all open as they are, and in which a user's text stays
text.
"""

import codecs
import hashlib
import math
import re
import shutil
from collections.abc import Iterable, Sequence
from functools import lru_cache
from pathlib import Path
from typing import Any

from fuzzyrank.fuzzy.arithmetic import Number
from fuzzyrank.results.columns import Table, cells

# A spreadsheet runs a cell that starts like a formula, unless an apostrophe comes first.
_FORMULA = re.compile(r"'*(?:\s*[=+\-@]|[\t\r])")
_NEEDS_QUOTES = re.compile(r'[",\r\n]')


def number(value: Number) -> str:
    """Return the cell for a number: 12 digits, or nothing for NaN."""
    if math.isnan(value):
        return ""
    return f"{value + 0.0:.12g}"  # adding 0 turns -0.0 into 0.0


def guarded(value: str) -> str:
    """Return a text with an apostrophe before it, if a spreadsheet would take it for a formula."""
    return f"'{value}" if _FORMULA.match(value) else value


@lru_cache(maxsize=2**14)
def text(value: str) -> str:
    """Return the cell for a text, guarded against spreadsheets, and in quotes if it needs them."""
    value = guarded(value)
    if _NEEDS_QUOTES.search(value):
        return '"' + value.replace('"', '""') + '"'
    return value


def as_written(value: str) -> str:
    """Return a text without the apostrophe that `guarded` put before it."""
    return value[1:] if value.startswith("'") and _FORMULA.match(value) else value


def cell(value: Any) -> str:
    """Return the cell for any value.

    A list is joined by semicolons, and a truth value is lower case.
    """
    if isinstance(value, float):
        return number(value)
    if isinstance(value, str):
        return text(value)
    if isinstance(value, list | tuple):
        return text("; ".join(value))
    return "" if value is None else str(value).lower()


def digest(path: Path) -> str:
    """Return the SHA-256 of a file, without the carriage returns that git may add on Windows."""
    total = hashlib.sha256()
    with path.open("rb") as file:
        while block := file.read(2**20):
            total.update(block.replace(b"\r", b""))
    return total.hexdigest()


class CsvFile:
    """One result table that is being written. Rows are added a problem at a time."""

    def __init__(self, path: Path, columns: Iterable[str]) -> None:
        self._path = path
        self._columns = list(columns)
        self._is_ascii = True
        self._file = path.open("w", encoding="utf-8", errors="backslashreplace", newline="")
        self.write_texts(self._columns)  # a title may be the label of a ranking

    def write(self, table: Table, problem: str | None = None) -> None:
        """Add the rows of a table. If a `problem` is given, its name fills the first column."""
        skipped = 0 if problem is None else 1
        self.write_lines(self.lines(table, skipped), problem)

    def write_texts(self, texts: Iterable[str]) -> None:
        """Add one row whose cells are all text. For a wide table, this is quicker than `write`."""
        self.write_lines([",".join(map(text, texts))], None)

    def lines(self, table: Table, skipped: int) -> list[str]:
        """Return each row of a table as a line of text, without the first so many columns."""
        columns = [cells(table[name], cell) for name in self._columns[skipped:]]
        return [",".join(row) for row in zip(*columns, strict=True)]

    def write_lines(self, lines: Sequence[str], first: str | None) -> None:
        """Add lines from `lines`. If `first` is given, it is put before each as its first cell."""
        if not lines:
            return
        start = "" if first is None else f"{text(first)},"
        block = start + f"\n{start}".join(lines) + "\n"
        self._is_ascii &= block.isascii()
        self._file.write(block)

    def close(self) -> None:
        """Close the file. If it is not plain ASCII, put a byte-order mark at its start.

        Excel reads UTF-8 only after that mark.
        """
        self._file.close()
        if not self._is_ascii:
            marked = self._path.with_suffix(".marked")
            with self._path.open("rb") as source, marked.open("wb") as target:
                target.write(codecs.BOM_UTF8)
                shutil.copyfileobj(source, target)
            marked.replace(self._path)
