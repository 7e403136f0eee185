"""What is left out of a table of numbers: columns of text, and the lines around it."""

import re
from collections.abc import Sequence
from itertools import groupby
from pathlib import Path

from fuzzyrank.errors import quoted, warn
from fuzzyrank.formats.tables.cells import is_number, is_value
from fuzzyrank.formats.tables.route_layout import SUPPLY, TITLE, is_counting
from fuzzyrank.formats.tables.workbook import Line

_REMARKS = re.compile(r"(?:remarks?|notes?|comments?|observations?)\W*", re.IGNORECASE)
_NUMBER = re.compile(r"[-−]?[0-9]*\.?[0-9]+(?:/[0-9]+)?")
_YEAR = re.compile("(?:19|20)[0-9]{2}")


def without_remarks(lines: Sequence[Line], is_spaced: bool) -> tuple[list[Line], list[str]]:
    """The lines less any column of text beside the names, and the titles of those columns."""
    body = [k for k, (_, cells) in enumerate(lines) if sum(map(is_number, cells)) > 1]
    if not body or not body[0] or not lines[body[0] - 1][1]:
        return list(lines), []
    return (_without_last_words if is_spaced else _without_text)(list(lines), body)


def _without_text(lines: list[Line], body: list[int]) -> tuple[list[Line], list[str]]:
    header = lines[body[0] - 1][1]
    columns = [[c for k in body for c in lines[k][1][j : j + 1] if c] for j in range(len(header))]
    text = [j for j, cells in enumerate(columns) if cells and not any(map(is_value, cells))]
    has_names_first = bool(text) and not any(columns[: text[0]])
    dropped = [
        j
        for j, title in enumerate(header)
        if _REMARKS.fullmatch(title) or (title and has_names_first and j in text[1:])
    ]
    kept = [(n, [cell for j, cell in enumerate(cells) if j not in dropped]) for n, cells in lines]
    return kept, [header[j] for j in dropped]


def _without_last_words(lines: list[Line], body: list[int]) -> tuple[list[Line], list[str]]:
    """Between spaces, remarks can be told from the next row only if each row has its own line."""
    number, header = lines[body[0] - 1]
    kept = [
        (n, _to_last_value(words) if k in body else words) for k, (n, words) in enumerate(lines)
    ]
    remarks = [lines[k][1][len(kept[k][1]) :] for k in body]
    has_title = _REMARKS.fullmatch(header[-1]) or (
        any(remarks) and any(map(SUPPLY.search, header[-2:-1]))
    )
    has_rows = all(not is_value(lines[k][1][0]) and _to_last_value(lines[k][1]) for k in body)
    if not (has_title and has_rows) or any(map(_to_last_value, remarks)):
        return lines, []
    kept[body[0] - 1] = number, header[:-1]
    return kept, header[-1:]


def _to_last_value(words: list[str]) -> list[str]:
    """Up to the end of the first run of two or more values. Empty if there is none."""
    end = 0
    for are_values, run in groupby(words, is_value):
        end += (length := len(list(run)))
        if are_values and length > 1:
            return words[:end]
    return []


def warn_of_remarks(file: Path, titles: Sequence[str]) -> None:
    for title in titles:
        warn(f"{file}: the column {quoted(title)} holds remarks, and is left out")


def warn_of_lines_left_out(file: Path, lines: Sequence[Line], where: str) -> None:
    """Warn if a line outside a table looks like one of its rows, and not like a title or a note."""
    for number, cells in lines:
        if _holds_data(cells):
            warn(
                f"{file}:{number}: this line stands {where}, so its numbers are left out. If it "
                "belongs to the table, move it there; if not, remove it"
            )
            return


def _holds_data(cells: list[str]) -> bool:
    filled = [cell for cell in cells if cell]
    line = " ".join(filled)
    if re.search(r"[(\[{⟨<]\s*-?[0-9.]+\s*[,;]\s*-?[0-9.]+", line):  # a fuzzy number
        return True
    words = [word for word in re.split(r"[\s,;|&]+", line) if word]
    numbers = [word for word in words if _NUMBER.fullmatch(word) and not _YEAR.fullmatch(word)]
    if TITLE.match(line.strip()):
        numbers = numbers[1:]  # that of "Table 3"
    if len(numbers) > 1 and is_counting(numbers):  # they number the columns
        return False
    is_name_and_number = len(words) == len(numbers) + 1 == 2 and len(filled) == 2
    if 2 * len(numbers) > len(words) or is_name_and_number:
        return True
    # An arc has two names and one cost, each in a cell of its own.
    has_cells = len(filled) > 2 and not filled[0].endswith(":")
    return has_cells and bool(numbers) and 3 * sum(map(is_number, filled)) >= len(filled)
