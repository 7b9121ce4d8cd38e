"""The result store: one SQLite file for each experiment.

Each batch is one transaction, so whatever ends the process, the batches before it are kept.
"""

import json
import sqlite3
from collections.abc import Iterable, Iterator, Mapping
from contextlib import closing, contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import Any, NamedTuple

from pfsp_cli.errors import InputError, RunError
from pfsp_cli.experiment.database import Database
from pfsp_cli.experiment.design import Design, RunKey
from pfsp_cli.solving.runs import Outcome
from pfsp_cli.toolkit.trace import Trace

FILE_NAME = "store.sqlite"
FORMAT = 4
"""This is the version of the schema. Formats 1 to 3, of pfsp 1.0 to 1.2, are still read."""
APPLICATION_ID = int.from_bytes(b"pfsp")
SCHEMA = (
    """CREATE TABLE runs (
        instance TEXT, method TEXT, direction TEXT, seed INTEGER,
        makespan INTEGER NOT NULL, seconds REAL NOT NULL, sequence TEXT NOT NULL,
        proven INTEGER NOT NULL, engine TEXT NOT NULL, value TEXT, trace TEXT,
        cpu_seconds REAL, iterations INTEGER,
        PRIMARY KEY (instance, method, direction, seed)
    )""",
    "CREATE TABLE experiment (id INTEGER PRIMARY KEY CHECK (id = 1), layout TEXT NOT NULL)",
    f"PRAGMA application_id = {APPLICATION_ID}",
    f"PRAGMA user_version = {FORMAT}",
)
"""A run's value is text, as a sum may not fit in SQLite's integers. A trace is a JSON list of
pairs, and a layout is the JSON of a `Design`. A failed run has an empty sequence."""
ADDED_COLUMNS = {
    2: {"value": "TEXT"},
    3: {"trace": "TEXT"},
    4: {"cpu_seconds": "REAL", "iterations": "INTEGER"},
}
"""Each format has added these columns of runs. A run without a value has its makespan as that."""
IN_MEMORY = Path(":memory:")
"""SQLite takes this name for a database that has no file."""

Row = tuple[Any, ...]
"""A row of the table of runs, with all the columns of `SCHEMA`."""


class StoredRun(NamedTuple):
    """The result of a run, as the store gives it back.

    Attributes:
        makespan: The makespan, in ticks.
        value: The objective's value, in ticks.
        seconds: The time of the solving.
        sequence: The job numbers, from 1, with spaces between them. It is empty if the run has
            failed, and the values then mean nothing.
        trace: A search's improvements. It is empty for other methods, and before format 3.
        cpu_seconds: The processor time of the solving, or None before format 4.
        iterations: How many iterations a search has begun, or None if none were counted.
    """

    makespan: int
    value: int
    seconds: float
    sequence: str
    trace: Trace = ()
    cpu_seconds: float | None = None
    iterations: int | None = None


class FailedRun(NamedTuple):
    """A run that has offered no sequence within its limit of `seconds`, and the message for it."""

    seconds: float
    message: str


@dataclass(frozen=True)
class Store:
    """An experiment's finished runs and its latest design. `open_store` or `open_copy` makes one.

    Attributes:
        connection: The database.
        is_copy: Whether it is a copy in memory, whose changes are lost when it is closed.
    """

    connection: Database
    is_copy: bool = False

    @property
    def format(self) -> int:
        """The version of the file's schema."""
        return int(self.connection.fetch_value("PRAGMA user_version"))

    def keys(self) -> set[RunKey]:
        """Return the keys of all stored runs."""
        rows = self.connection.execute("SELECT instance, method, direction, seed FROM runs")
        return {RunKey(*row) for row in rows}

    def runs(self) -> dict[RunKey, StoredRun]:
        """Return all stored runs, including those that the latest design no longer has."""
        added = [
            name if version <= self.format else "NULL"
            for version, columns in ADDED_COLUMNS.items()
            for name in columns
        ]
        rows = self.connection.execute(
            "SELECT instance, method, direction, seed, makespan, seconds, sequence,"
            f" {', '.join(added)} FROM runs"
        )
        return {RunKey(*row[:4]): _stored_run(*row[4:]) for row in rows}

    def delete(self, keys: Iterable[RunKey]) -> None:
        """Delete those of these runs that are stored, in one transaction."""
        with self.connection.transaction():
            self.connection.executemany(
                "DELETE FROM runs WHERE (instance, method, direction, seed) = (?,?,?,?)", keys
            )

    def add(self, outcomes: Mapping[RunKey, Outcome | FailedRun]) -> dict[RunKey, StoredRun]:
        """Store or replace these runs in one transaction, and return them as they are stored."""
        columns = {key: _columns_of(outcome) for key, outcome in outcomes.items()}
        self.add_rows((*key, *each) for key, each in columns.items())
        return {
            key: _stored_run(makespan, seconds, sequence, *added)
            for key, (makespan, seconds, sequence, _proven, _engine, *added) in columns.items()
        }

    def rows(self, keys: Iterable[RunKey]) -> list[Row]:
        """Return the rows of these stored runs, which `add_rows` can put into another store."""
        query = "SELECT * FROM runs WHERE (instance, method, direction, seed) = (?,?,?,?)"
        return [self.connection.execute(query, key).fetchone() for key in keys]

    def add_rows(self, rows: Iterable[Row]) -> None:
        """Store or replace the runs with these rows, in one transaction."""
        with self.connection.transaction():
            self.connection.executemany(
                "REPLACE INTO runs VALUES (?,?,?,?,?,?,?,?,?,?,?,?,?)", rows
            )

    def design(self) -> Design | None:
        """Return the design of the experiment that was started last, or None if none was.

        Raises:
            sqlite3.DatabaseError: The stored design is unreadable.
        """
        row = self.connection.execute("SELECT layout FROM experiment").fetchone()
        try:
            return Design.from_json(row[0]) if row else None
        except (ValueError, TypeError, KeyError):
            raise sqlite3.DatabaseError("its record of the experiment is unreadable") from None

    def start_experiment(self, design: Design) -> None:
        """Replace the stored design, and upgrade the file if it has an older format."""
        # With a write-ahead log, no reader of the file can hold up a run.
        self.connection.execute("PRAGMA journal_mode = WAL")
        with self.connection.transaction():
            for version in range(self.format + 1, FORMAT + 1):
                for name, kind in ADDED_COLUMNS[version].items():
                    self.connection.execute(f"ALTER TABLE runs ADD COLUMN {name} {kind}")
                self.connection.execute(f"PRAGMA user_version = {version}")
            self.connection.execute("REPLACE INTO experiment VALUES (1, ?)", [design.to_json()])


def _columns_of(outcome: Outcome | FailedRun) -> Row:
    """Return a run's columns of `SCHEMA`, behind those of its key."""
    if isinstance(outcome, FailedRun):
        return 0, outcome.seconds, "", False, "", None, None, None, None
    return (
        outcome.makespan,
        outcome.seconds,
        " ".join(str(job + 1) for job in outcome.sequence.tolist()),
        outcome.bound == outcome.value,
        outcome.engine,
        str(outcome.value),
        json.dumps(outcome.trace) if outcome.trace else None,
        outcome.cpu_seconds,
        outcome.iterations,
    )


def _stored_run(
    makespan: int,
    seconds: float,
    sequence: str,
    value: str | None,
    trace: str | None,
    cpu_seconds: float | None,
    iterations: int | None,
) -> StoredRun:
    try:
        number = int(makespan if value is None else value)
    except ValueError:
        raise sqlite3.DatabaseError("a value in it is no whole number") from None
    return StoredRun(
        makespan, number, seconds, sequence, _parse_trace(trace), cpu_seconds, iterations
    )


def _parse_trace(text: str | None) -> Trace:
    """Return the trace that is stored as this JSON, or raise sqlite3.DatabaseError."""
    try:
        return tuple((seconds, value) for seconds, value in json.loads(text)) if text else ()
    except (ValueError, TypeError):
        raise sqlite3.DatabaseError("a trace in it is unreadable") from None


def store_path(out: Path, name: str) -> Path:
    """Return where the experiment of that name has its store, under the results folder `out`."""
    return out / name / FILE_NAME


@contextmanager
def open_store(path: Path) -> Iterator[Store]:
    """Open the store at the path for a `with` block, and create it if there is none.

    Raises:
        InputError: The file is damaged, or is from a newer pfsp. It is left as it is.
        RunError: The surroundings failed, as with a full disk or a lock that was never released.
    """
    try:
        with closing(Database(path)) as connection:
            _create_tables_if_empty(connection)
            _check_usable(connection)
            yield Store(connection)
    except sqlite3.DatabaseError as error:
        is_operational = isinstance(error, sqlite3.OperationalError)
        # SQLITE_ERROR is an operational error too, but it means a missing table or column.
        if is_operational and error.sqlite_errorcode != sqlite3.SQLITE_ERROR:
            raise RunError(
                f"{path}: {error}; the finished runs are kept, so mend that and run again"
            ) from None
        raise InputError(f"{path} is damaged ({error}); move it away to start afresh") from None


@contextmanager
def open_copy(path: Path) -> Iterator[Store]:
    """Open a copy in memory of the store at the path, or an empty store if there is none.

    The file keeps its runs, its design and its format. The errors are those of `open_store`.
    """
    with (
        open_store(path if path.exists() else IN_MEMORY) as original,
        closing(Database(IN_MEMORY)) as copy,
    ):
        original.connection.copy_to(copy)
        yield Store(copy, is_copy=True)


def _create_tables_if_empty(connection: Database) -> None:
    if not _is_empty(connection):
        return
    with connection.transaction():
        if _is_empty(connection):  # Another process may have taken the lock first.
            for statement in SCHEMA:
                connection.execute(statement)


def _is_empty(connection: Database) -> bool:
    return not connection.fetch_value("SELECT count(*) FROM sqlite_master")


def _check_usable(connection: Database) -> None:
    """Refuse a database that is another program's, of a newer format, or damaged."""
    if connection.fetch_value("PRAGMA application_id") != APPLICATION_ID:
        raise sqlite3.DatabaseError("it is no pfsp store")
    version = connection.fetch_value("PRAGMA user_version")
    if version not in range(1, FORMAT + 1):
        raise InputError(
            f"{connection.path} has store format {version}, from a newer pfsp than this one, which "
            f"reads up to {FORMAT}; upgrade pfsp, or choose another --out"
        )
    # This query fails if either table is gone.
    connection.fetch_value("SELECT count(*) FROM runs, experiment WHERE 0")
    if connection.fetch_value("PRAGMA quick_check(1)") != "ok":
        raise sqlite3.DatabaseError("it fails SQLite's integrity check")
