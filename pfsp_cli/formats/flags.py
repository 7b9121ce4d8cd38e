"""What the user says about a file: the reader's flags, which configs and `read` take too."""

import csv
import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

from pfsp_cli.errors import InputError, choose, excerpt, unknown
from pfsp_cli.problem.job_columns import JOB_COLUMNS

OPPOSITE = {"jobs": "machines", "machines": "jobs"}

COLUMN_FLAGS = {
    "jobs": "The jobs' names.",
    **{column.flag: column.help for column in JOB_COLUMNS},
    "quantity": "A factor on each job's times.",
    "family": "Each job's name in the changeover table.",
}
"""These flags each name one column, by its heading or its number from 1. The values are help."""
KEYWORDS = ["rows", "ids", "machines", "setups", *COLUMN_FLAGS]
MOST_DIGITS = 8
"""A longer number is no position or count in a file, and is not even converted."""


@dataclass(frozen=True, kw_only=True)
class Flags:
    """How to read a file. What is None or missing is left to the reader.

    Attributes:
        rows: Whether the rows are "jobs" or "machines".
        ids: Whether a first column of numbers names the rows.
        machines: The machines' columns in the order of the route, as a list or between commas.
        setups: The changeover tables: a path or a DataFrame, a list of them, or "none".
        columns: The heading or the number that each given flag of `COLUMN_FLAGS` names.
    """

    rows: str | None = None
    ids: bool | None = None
    machines: str | int | Sequence[str | int] | None = None
    setups: Any = None
    columns: Mapping[str, str] = field(default_factory=dict)

    @staticmethod
    def from_keywords(**keywords: Any) -> "Flags":
        """Return the flags for arguments named as in `KEYWORDS`, and refuse a wrong one."""
        for keyword in keywords:
            if keyword not in KEYWORDS:
                raise unknown("argument", keyword, KEYWORDS)
        rows = keywords.get("rows")
        ids = keywords.get("ids")
        if ids not in (None, True, False):
            raise InputError(f"ids must be True or False, not {excerpt(ids)}")
        named = [flag for flag in COLUMN_FLAGS if keywords.get(flag) is not None]
        return Flags(
            rows=rows and choose("value of rows", rows, OPPOSITE),
            ids=ids,
            machines=keywords.get("machines"),
            setups=keywords.get("setups"),
            columns={flag: _column_name(flag, keywords[flag]) for flag in named},
        )

    @property
    def jobs(self) -> str | None:
        """The column of the jobs' names, if a flag names it."""
        return self.columns.get("jobs")

    @property
    def route(self) -> list[str]:
        """The machines that a flag names, in order."""
        names = [] if self.machines is None else self.machines
        if isinstance(names, str | int):
            one_line = " ".join(str(names).splitlines())
            names = next(csv.reader([one_line], skipinitialspace=True))
        return [str(name).strip() for name in names]

    @property
    def name_any(self) -> bool:
        """Whether any flag names a column."""
        return bool(self.route or self.columns)

    @property
    def refuse_setups(self) -> bool:
        """Whether the user asks to ignore the file's own changeover tables."""
        return isinstance(self.setups, str) and self.setups.lower() == "none"


def index_from_number(name: str, count: int) -> int | None:
    """Return the index that a number from 1 gives among `count` things, or None if none."""
    if name.isdecimal() and len(name) <= MOST_DIGITS and 1 <= int(name) <= count:
        return int(name) - 1
    return None


def quote_for_shell(argument: str) -> str:
    """Return a flag's argument as it would be typed in a shell, in quotes if it needs them."""
    return argument if re.fullmatch(r"[\w.,-]+", argument) else f'"{argument}"'


def _column_name(flag: str, value: object) -> str:
    """Return a flag's heading or number as text, and refuse a list of values in its place."""
    if hasattr(value, "__len__") and not isinstance(value, str):
        raise InputError(
            f"{flag} names a column, by heading or number; Instance() takes the values"
        )
    return str(value).strip()
