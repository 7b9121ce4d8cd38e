"""The result store: one SQLite file for each experiment.

Each batch is one transaction, so whatever ends the process, the batches before it are kept.
"""

import sqlite3
from collections.abc import Iterable, Iterator, Mapping
from contextlib import closing, contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple

from pfsp_cli.errors import InputError, RunError
from pfsp_cli.experiment.database import Database
from pfsp_cli.experiment.design import Key, Layout
from pfsp_cli.solving.runs import Outcome

FILE = "store.sqlite"
FORMAT = 2
APPLICATION = int.from_bytes(b"pfsp")
SCHEMA = (
    """CREATE TABLE runs (
        instance TEXT, method TEXT, direction TEXT, seed INTEGER,
        makespan INTEGER NOT NULL, seconds REAL NOT NULL, sequence TEXT NOT NULL,
        proven INTEGER NOT NULL, engine TEXT NOT NULL, value TEXT,
        PRIMARY KEY (instance, method, direction, seed)
    )""",
    "CREATE TABLE experiment (id INTEGER PRIMARY KEY CHECK (id = 1), layout TEXT NOT NULL)",
    f"PRAGMA application_id = {APPLICATION}",
    f"PRAGMA user_version = {FORMAT}",
)
FROM_FORMAT_1 = "ALTER TABLE runs ADD COLUMN value TEXT", f"PRAGMA user_version = {FORMAT}"
"""A value is text, as a sum may not fit in SQLite's integers. Without one, it is the makespan."""


class Stored(NamedTuple):
    makespan: int
    value: int
    """Both in ticks."""
    seconds: float
    sequence: str
    """Job numbers from 1, with spaces between."""


@dataclass(frozen=True)
class Store:
    connection: Database

    @property
    def format(self) -> int:
        return int(self.connection.value("PRAGMA user_version"))

    def keys(self) -> set[Key]:
        rows = self.connection.execute("SELECT instance, method, direction, seed FROM runs")
        return {Key(*row) for row in rows}

    def results(self) -> dict[Key, Stored]:
        value = "makespan" if self.format == 1 else "coalesce(value, makespan)"
        rows = self.connection.execute(
            f"SELECT {', '.join(Key._fields)}, makespan, {value}, seconds, sequence FROM runs"
        )
        return {Key(*row[:4]): Stored(row[4], int(row[5]), *row[6:]) for row in rows}

    def forget(self, keys: Iterable[Key]) -> None:
        with self.connection.transaction():
            self.connection.executemany(
                "DELETE FROM runs WHERE (instance, method, direction, seed) = (?,?,?,?)", keys
            )

    def add(self, outcomes: Mapping[Key, Outcome]) -> dict[Key, Stored]:
        added, rows = {}, []
        for key, run in outcomes.items():
            sequence, proven = (
                " ".join(map(str, (run.sequence + 1).tolist())),
                run.bound == run.value,
            )
            added[key] = Stored(run.makespan, run.value, run.seconds, sequence)
            rows.append(
                (*key, run.makespan, run.seconds, sequence, proven, run.engine, str(run.value))
            )
        with self.connection.transaction():
            self.connection.executemany("REPLACE INTO runs VALUES (?,?,?,?,?,?,?,?,?,?)", rows)
        return added

    def layout(self) -> Layout | None:
        """That of the last experiment to be started."""
        row = self.connection.execute("SELECT layout FROM experiment").fetchone()
        try:
            return Layout.from_json(row[0]) if row else None
        except (ValueError, TypeError, KeyError):
            raise sqlite3.DatabaseError("its record of the experiment is unreadable") from None

    def begin(self, layout: Layout) -> None:
        """Record the experiment, in today's format. The log lets no reader hold up a run."""
        self.connection.execute("PRAGMA journal_mode = WAL")
        with self.connection.transaction():
            for statement in FROM_FORMAT_1 if self.format == 1 else ():
                self.connection.execute(statement)
            self.connection.execute("REPLACE INTO experiment VALUES (1, ?)", [layout.to_json()])


def store_path(out: Path, name: str) -> Path:
    return out / name / FILE


@contextmanager
def open_store(path: Path) -> Iterator[Store]:
    """The store at `path`, new if there is none. A damaged or newer one is left as it is."""
    try:
        with closing(Database(path)) as connection:
            _prepare(connection, path)
            yield Store(connection)
    except sqlite3.DatabaseError as error:
        if (
            isinstance(error, sqlite3.OperationalError)
            and error.sqlite_errorcode != sqlite3.SQLITE_ERROR
        ):
            raise RunError(
                f"{path}: {error}; the finished runs are kept, so mend that and run again"
            ) from None
        raise InputError(f"{path} is damaged ({error}); move it away to start afresh") from None


def _prepare(connection: Database, path: Path) -> None:
    value, count = connection.value, "SELECT count(*) FROM sqlite_master"
    if not value(count):
        with connection.transaction():
            for statement in () if value(count) else SCHEMA:  # another process may have won
                connection.execute(statement)
    if value("PRAGMA application_id") != APPLICATION:
        raise sqlite3.DatabaseError("it is no pfsp store")
    if (version := value("PRAGMA user_version")) not in (1, FORMAT):
        raise InputError(
            f"{path} has store format {version}, from a newer pfsp than this one, which reads "
            f"up to {FORMAT}; upgrade pfsp, or choose another --out"
        )
    value("SELECT count(*) FROM runs, experiment WHERE 0")  # fails if a table is gone
    if value("PRAGMA quick_check(1)") != "ok":
        raise sqlite3.DatabaseError("it fails SQLite's integrity check")
