"""Reading the tables of a result folder, and noticing if somebody has edited them."""

from __future__ import annotations

import csv
from collections.abc import Callable, Collection, Iterator, Sequence
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Any, Self

from fuzzyrank.errors import InputError, unknown
from fuzzyrank.results.columns import FLAG, NUMBER, SHAPE_COLUMNS, TEXT, columns_for, dtypes
from fuzzyrank.results.csv_file import as_written, digest, guarded
from fuzzyrank.results.folder import Folder

if TYPE_CHECKING:
    import pandas as pd

_DTYPES = {TEXT: "object", NUMBER: "float64", FLAG: "boolean"}
_ROWS_AT_A_TIME = 200_000
_LONGEST_CELL = 2**30  # characters


@dataclass(frozen=True)
class StoredRun:
    """The tables that a run wrote into a folder."""

    folder: Path
    run: dict[str, Any]  # the content of run.json
    staged: bool = False  # whether the run is still in progress, so that nobody can edit them

    @classmethod
    def at(cls, folder: Path) -> Self:
        return cls(folder, Folder(folder).record())

    @property
    def ok(self) -> bool:
        """Whether every solve ended with an answer, and every expectation was met."""
        unmet = any(claim["unmet"] for claim in self.run["expectations"])
        return not (unmet or self.run["problems"]["unfinished"])

    def table(
        self,
        name: str,
        columns: Sequence[str] | None = None,
        problems: Collection[str] | None = None,
    ) -> pd.DataFrame:
        """Return a result table, such as "summary".

        If `columns` or `problems` are given, only those are kept. The index is each row's position
        in the whole table.
        """
        import pandas as pd

        path = self._path(name)
        header = self.columns(name)
        declared = columns_for("regions").get(name, {})
        if name == "basis_changes":
            declared = dict.fromkeys(header, TEXT)
        for column in columns or ():
            if column not in header:
                self._require_unedited_table(name)  # an edit would be the better explanation
                raise unknown("column", column, header, str(path))

        # Only an empty cell is missing: a problem may be called NA.
        read: Callable[..., Any] = partial(
            pd.read_csv,
            path,
            header=0,
            names=header,
            usecols=None if columns is None else list(columns),
            dtype=dtypes(declared, _DTYPES),
            keep_default_na=False,
            na_values=[""],
        )
        try:
            if problems is None:
                frame: pd.DataFrame = read()
            else:
                # A table may have millions of rows, so it is never held whole.
                wanted = set(map(guarded, problems))
                with read(chunksize=_ROWS_AT_A_TIME) as parts:
                    frame = pd.concat(part[part["problem"].isin(wanted)] for part in parts)
        except ValueError as error:
            raise _damaged(path, error) from None

        # A text that looks like a formula was written with an apostrophe before it.
        for column in frame.columns:
            if declared.get(column) is TEXT:
                texts = frame[column].dropna().unique()
                if any(text.startswith("'") for text in texts):
                    unguarded = {text: as_written(text) for text in texts}
                    frame[column] = frame[column].map(unguarded).astype(object)
        return frame

    def selection(
        self, name: str, columns: Sequence[str], problems: Collection[str] | None = None
    ) -> pd.DataFrame:
        """Return these columns of a table. One that the run did not write is there, and empty."""
        written = self.columns(name)
        present = [column for column in columns if column in written]
        optional = SHAPE_COLUMNS.get(name, {})
        if any(column not in written and column not in optional for column in columns):
            # an earlier release may lack it, but an edit may not
            self._require_unedited_table(name)
        return self.table(name, present, problems).reindex(columns=list(columns))

    def columns(self, name: str) -> list[str]:
        """Return the names of the columns that a table has. An earlier release wrote fewer."""
        with self._path(name).open(encoding="utf-8-sig", errors="replace", newline="") as file:
            return list(map(as_written, next(csv.reader(file), [])))

    def rows(self, name: str, problems: Collection[str] | None = None) -> Iterator[dict[str, str]]:
        """Yield each row of a table as text. If `problems` are given, only their rows come.

        This is quicker than `table`, which must import pandas.
        """
        wanted = None if problems is None else set(map(guarded, problems))
        # In a large model, the list of variables that entered may pass the reader's usual limit.
        csv.field_size_limit(max(csv.field_size_limit(), _LONGEST_CELL))
        with self._path(name).open(encoding="utf-8-sig", newline="") as file:
            lines = csv.reader(file)
            header = list(map(as_written, next(lines, [])))
            for cells in lines:
                if cells and (wanted is None or cells[0] in wanted):
                    cells += [""] * (len(header) - len(cells))
                    yield dict(zip(header, map(as_written, cells), strict=False))

    def require_unedited(self) -> None:
        """Raise InputError if any table has changed. Findings from it would not be the run's."""
        if not self.staged:
            for name in self.run["sha256"]:
                self._require_unedited_table(name)

    def _require_unedited_table(self, name: str) -> None:
        path = self._path(name)
        if digest(path) != self.run["sha256"][name]:
            raise _damaged(path, "it has been changed")

    def has(self, name: str) -> bool:
        """Return whether the run wrote a table of this name."""
        return f"{name}.csv" in self.run["files"]

    def _path(self, name: str) -> Path:
        """Return the file of a table, or raise InputError if the run has none, or it is gone."""
        if not self.has(name):
            tables = [f.removesuffix(".csv") for f in self.run["files"] if f.endswith(".csv")]
            raise unknown("table", name, tables, str(self.folder))
        path = self.folder / f"{name}.csv"
        if not path.is_file():
            raise _damaged(path, "it is missing")
        return path


def _damaged(path: Path, reason: object) -> InputError:
    return InputError(
        f"this is not the table that the run wrote: {reason}; run the experiment again", str(path)
    )
