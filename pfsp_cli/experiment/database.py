"""A connection to SQLite that waits for a lock where Ctrl-C can reach it."""

import sqlite3
import time
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from pfsp_cli.errors import note

RETRY_SECONDS = 0.1
"""A statement that finds the file locked is tried again after this time."""
NOTE_SECONDS = 3
"""After waiting this long, the user is told why nothing happens."""
GIVE_UP_SECONDS = 120
"""After waiting this long, the statement fails."""


class Database(sqlite3.Connection):
    """A connection that waits for locks in Python, since Ctrl-C cannot stop SQLite's own waiting.

    Outside `transaction`, each statement is committed at once.
    """

    def __init__(self, path: Path) -> None:
        super().__init__(path, timeout=0, isolation_level=None)
        self.path = path

    def execute(self, statement: str, values: Any = (), /) -> sqlite3.Cursor:
        """Run a statement, and retry it for up to `GIVE_UP_SECONDS` while the file is locked."""
        for attempt in range(int(GIVE_UP_SECONDS / RETRY_SECONDS)):
            try:
                return super().execute(statement, values)
            except sqlite3.OperationalError as error:
                if not error.sqlite_errorname.startswith("SQLITE_BUSY"):
                    raise
            if attempt == int(NOTE_SECONDS / RETRY_SECONDS):
                note(f"waiting for another program to let go of {self.path}")
            time.sleep(RETRY_SECONDS)
        return super().execute(statement, values)

    def fetch_value(self, query: str) -> Any:
        """Run a query, and return the first column of its first row."""
        return self.execute(query).fetchone()[0]

    def copy_to(self, target: sqlite3.Connection) -> None:
        """Replace all that the target holds by a copy of this database."""
        self.execute("BEGIN")
        with self:
            # This read waits for the lock. `backup` would wait too, but deaf to Ctrl-C.
            self.fetch_value("SELECT count(*) FROM sqlite_master")
            self.backup(target)

    @contextmanager
    def transaction(self) -> Iterator[None]:
        """Run a `with` block as one transaction, which is rolled back if the block fails.

        It takes the write lock at its start, so that two writers queue and never deadlock.
        """
        self.execute("BEGIN IMMEDIATE")
        with self:
            yield
            self.execute("COMMIT")
