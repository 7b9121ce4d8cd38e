"""A connection to SQLite that waits for a lock where Ctrl-C can reach it."""

import sqlite3
import time
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from pfsp_cli.errors import note

TRY_SECONDS, NOTE_SECONDS, GIVE_UP_SECONDS = 0.1, 3, 120


class Database(sqlite3.Connection):
    def __init__(self, path: Path) -> None:
        super().__init__(path, timeout=0, isolation_level=None)
        self.path = path

    def execute(self, statement: str, values: Any = (), /) -> sqlite3.Cursor:
        for tries in range(int(GIVE_UP_SECONDS / TRY_SECONDS)):
            try:
                return super().execute(statement, values)
            except sqlite3.OperationalError as error:
                if not error.sqlite_errorname.startswith("SQLITE_BUSY"):
                    raise
            if tries == int(NOTE_SECONDS / TRY_SECONDS):
                note(f"waiting for another program to let go of {self.path}")
            time.sleep(TRY_SECONDS)
        return super().execute(statement, values)

    def value(self, query: str) -> Any:
        return self.execute(query).fetchone()[0]

    @contextmanager
    def transaction(self) -> Iterator[None]:
        """It takes the write lock up front, so that two writers queue and never deadlock."""
        self.execute("BEGIN IMMEDIATE")
        with self:  # rolls back on an error
            yield
            self.execute("COMMIT")
