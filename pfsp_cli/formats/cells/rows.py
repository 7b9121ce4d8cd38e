"""What every kind of file is reduced to: rows of text cells."""

import math
import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from datetime import date, datetime, time, timedelta
from fractions import Fraction
from typing import NamedTuple

import numpy as np

from pfsp_cli.errors import InputError, note

MAX_BYTES = 100 * 2**20
MAX_FILE_CELLS = 10_000_000
"""Room for the largest instance as a long table."""

UNCALCULATED = "=?"
"""The cell of a formula whose value was never saved."""
CLOCK = re.compile(r"(\d{1,9}):([0-5]\d)(?::([0-5]\d(?:[.,]\d{1,9})?))?")
CALENDAR = re.compile(
    r"([^\W\d]{2,9}[.,]* )?"  # A day of the week may come first.
    r"(\d{1,4}([-/.] ?)\w{1,9}\3\d{1,4}(\b|T).*"  # 2027-01-05T08:00 and 5.1.2027
    r"|\d{1,2}[-/ .]+[^\W\d]{3}.*\d\d"  # 5 Jan 2027
    r"|[^\W\d]{3,9}\.? \d{1,2},? \d{4}.*"  # Jan 5, 2027
    r"|\d{8}T\d{4}.*|\d{4}-W\d\d.*)"  # The compact form and the weeks of ISO 8601
)
NUMBER = re.compile(
    r"[-+\u2212]?((\d+([.,]\d+|\.)?|\.\d+)(e[-+]?\d{1,6})?|inf|infinity|nan)"
    rf"|{CLOCK.pattern}|{re.escape(UNCALCULATED)}",
    re.I,
)


class Row(NamedTuple):
    """Trimmed cells, with no empty ones at the end."""

    number: int
    cells: list[str]
    unit: str = "line"

    def __str__(self) -> str:
        return f"{self.unit} {self.number}"

    def cell(self, column: int) -> str:
        return self.cells[column] if column < len(self.cells) else ""

    @property
    def filled(self) -> int:
        return len(self.cells) - self.cells.count("")

    @property
    def text(self) -> str:
        return " ".join(filter(None, self.cells))

    @property
    def first(self) -> str:
        return self.cells[0] or next(filter(None, self.cells))

    @property
    def indent(self) -> int:
        return self.cells.index(self.first)

    @property
    def labelled(self) -> bool:
        return not is_number(self.first)

    def adjoins(self, above: "Row") -> bool:
        return self.number == above.number + 1


@dataclass(frozen=True)
class Sheet:
    rows: list[Row]
    name: str = ""
    spaced: bool = False
    """Whether spaces part the cells, so that a sentence looks like a row."""
    taillard: bool = False
    """Whether it carries the words of Taillard's header."""
    notes: tuple[str, ...] = ()
    """What the user should be told about the sheet if it turns out to hold an instance."""

    def has_times(self, row: Row) -> bool:
        """Whether a row holds numbers and is no sentence."""
        if self.spaced:
            cells = row.cells[:20]
            return all(map(str.isdecimal, cells)) or 2 * sum(map(is_number, cells)) >= len(cells)
        return any(map(is_number, reversed(row.cells)))


def is_number(cell: str) -> bool:
    """Whether the cell is meant as a number; it may still be no valid time."""
    return cell.isdecimal() or NUMBER.fullmatch(cell) is not None


def clock_seconds(clock: re.Match[str]) -> Fraction:
    """Return the seconds in a match of `CLOCK`, read as hours, minutes and seconds."""
    hours, minutes, seconds = clock.groups("0")
    return 3600 * int(hours) + 60 * int(minutes) + Fraction(seconds.replace(",", "."))


def counts_up(cells: Sequence[str]) -> bool:
    """Whether the cells are 1, 2, 3, ... or 0, 1, 2, ..."""
    bare = [cell.lstrip("0") or cell[:1] for cell in cells]
    return any(bare == [str(k + first) for k in range(len(bare))] for first in (1, 0))


def is_route(cells: Sequence[str]) -> bool:
    """Whether they are the machines' numbers, in any order."""
    return counts_up(sorted(cells, key=lambda cell: (len(cell), cell)))


def trimmed(cells: list[str]) -> list[str]:
    cells = [cell.strip() for cell in cells]
    while cells and not cells[-1]:
        cells.pop()
    return cells


def check_cell_count(count: int) -> None:
    if count > MAX_FILE_CELLS:
        raise InputError(f"over the limit of {MAX_FILE_CELLS:,} cells in a file; split it")


def as_text(value: object) -> str:
    """A spreadsheet's or an array's value as a cell."""
    if isinstance(value, time):
        value = datetime.combine(date.min, value) - datetime.min
    if isinstance(value, timedelta):
        return _clock_text(value)
    if isinstance(value, float | np.floating):
        return _float_text(float(str(value)))  # by way of text, so that a float32's 0.1 is 0.1
    return "" if value is None else str(value)


def _clock_text(duration: timedelta) -> str:
    """Return a duration as h:mm, or as h:mm:ss with all its decimals if it has seconds."""
    if duration < timedelta(0):
        return f"-{_clock_text(-duration)}"
    minutes = duration // timedelta(minutes=1)
    nanoseconds = 1000 * duration.microseconds + getattr(duration, "nanoseconds", 0)  # pandas
    fraction = f".{nanoseconds:09}".rstrip("0").rstrip(".")
    seconds = f":{duration.seconds % 60:02}{fraction}"
    return f"{minutes // 60}:{minutes % 60:02}" + ("" if seconds == ":00" else seconds)


def _float_text(number: float) -> str:
    """A binary float stands for the 15 digits that a spreadsheet shows, to at most 9 decimals."""
    if not abs(number) < 1e15:
        return "" if math.isnan(number) else str(number)
    shown, rounded = f"{number:.15g}", f"{round(number, 9):.15g}"
    if shown != rounded and float(np.float32(number)) == number:  # a float32 that was widened
        number = float(str(np.float32(number)))
        shown, rounded = f"{number:.15g}", f"{round(number, 9):.15g}"
    if shown != rounded:
        note("numbers with more than 9 decimals were rounded to 9")
    return rounded


def rows_of(values: Iterable[Iterable[object]]) -> list[Row]:
    """Those that are not empty."""
    rows = (Row(k, trimmed(list(map(as_text, row))), "row") for k, row in enumerate(values, 1))
    return [row for row in rows if row.cells]
