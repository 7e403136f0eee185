"""The outcomes solved so far, in SQLite. Holding the store is also the lock on its folder."""

import sqlite3
from collections.abc import Collection, Iterator
from contextlib import closing, contextmanager
from pathlib import Path

from fuzzyrank.errors import FuzzyrankError
from fuzzyrank.experiment.outcome import Outcome
from fuzzyrank.experiment.worker import Receipt

_SETUP = """
PRAGMA locking_mode = EXCLUSIVE;  -- the system frees it when the process ends, however it ends
PRAGMA journal_mode = WAL;
PRAGMA synchronous = NORMAL;  -- a power cut may lose the last problems, never the store
BEGIN EXCLUSIVE;
CREATE TABLE IF NOT EXISTS outcome (key BLOB PRIMARY KEY, finished INTEGER, outcome TEXT);
COMMIT;
"""
_DAMAGED = (sqlite3.SQLITE_CORRUPT, sqlite3.SQLITE_NOTADB)


class Store:
    def __init__(self, connection: sqlite3.Connection) -> None:
        self._connection = connection

    def finished(self) -> set[bytes]:
        return {
            key for (key,) in self._connection.execute("SELECT key FROM outcome WHERE finished")
        }

    def put(self, receipt: Receipt) -> None:
        self._connection.execute("INSERT OR REPLACE INTO outcome VALUES (?, ?, ?)", receipt)

    def get(self, key: bytes) -> Outcome:
        found = self._connection.execute("SELECT outcome FROM outcome WHERE key = ?", (key,))
        return Outcome.from_json(found.fetchone()[0])

    def keep_only(self, keys: Collection[bytes]) -> None:
        execute = self._connection.execute
        stale = [row for row in execute("SELECT key FROM outcome") if row[0] not in keys]
        execute("BEGIN")
        self._connection.executemany("DELETE FROM outcome WHERE key = ?", stale)
        execute("COMMIT")


@contextmanager
def open_store(path: Path, folder: Path) -> Iterator[Store]:
    try:
        with closing(sqlite3.connect(path, timeout=0.2, isolation_level=None)) as connection:
            connection.executescript(_SETUP)
            yield Store(connection)
    except sqlite3.DatabaseError as error:
        code = getattr(error, "sqlite_errorcode", 0) & 0xFF
        if code == sqlite3.SQLITE_BUSY:
            reason = "another run is using it; wait for that one, or choose another --out"
        elif code in _DAMAGED:
            reason = f"its store is damaged; delete {path}, which only saves solving again"
        else:
            reason = f"{error}. Earlier results are whole; make room and run the same command"
        raise FuzzyrankError(f"cannot write to {folder}: {reason}") from None
