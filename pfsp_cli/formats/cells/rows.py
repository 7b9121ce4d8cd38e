"""What every kind of file is reduced to: rows of text cells, and the numbers in them."""

import math
import re
from collections.abc import Sequence
from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction
from typing import NamedTuple

import numpy as np

from pfsp_cli.errors import InputError, excerpt, note
from pfsp_cli.problem import Ints
from pfsp_cli.problem.arrays import integer_type

MAX_BYTES = 100 * 2**20
MAX_FILE_CELLS = 10_000_000
"""Room for the largest instance as a long table."""

NUMBER = re.compile(r"[-+\u2212]?((\d+([.,]\d+|\.)?|\.\d+)(e[-+]?\d{1,6})?|inf|infinity|nan)", re.I)
THOUSANDS = re.compile(r"[1-9]\d{0,2}[.,]\d{3}")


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
    def labelled(self) -> bool:
        return not is_number(self.cells[0] or next(filter(None, self.cells)))


@dataclass(frozen=True)
class Sheet:
    rows: list[Row]
    name: str = ""
    spaced: bool = False
    """Whether spaces part the cells, so that a sentence looks like a row."""
    taillard: bool = False
    """Whether it carries the words of Taillard's header."""

    def has_times(self, row: Row) -> bool:
        """Whether a row holds numbers and is no sentence."""
        if self.spaced:
            cells = row.cells[:20]
            return all(map(str.isdecimal, cells)) or 2 * sum(map(is_number, cells)) >= len(cells)
        return any(map(is_number, reversed(row.cells)))


def is_number(cell: str) -> bool:
    """Whether the cell is meant as a number; it may still be no valid time."""
    return cell.isdecimal() or NUMBER.fullmatch(cell) is not None


def counts_up(cells: Sequence[str]) -> bool:
    """Whether the cells are 1, 2, 3, ... or 0, 1, 2, ..."""
    bare = [cell.lstrip("0") or cell[:1] for cell in cells]
    return any(bare == [str(k + first) for k in range(len(bare))] for first in (1, 0))


def trimmed(cells: list[str]) -> list[str]:
    cells = [cell.strip() for cell in cells]
    while cells and not cells[-1]:
        cells.pop()
    return cells


def check_cell_count(count: int) -> None:
    if count > MAX_FILE_CELLS:
        raise InputError(f"over the limit of {MAX_FILE_CELLS:,} cells in a file; split it")


def as_text(value: object) -> str:
    """A spreadsheet's or an array's value as a cell.

    A binary float stands for the 15 digits that a spreadsheet shows, to at most 9 decimals.
    """
    if not isinstance(value, float | np.floating):
        return "" if value is None else str(value)
    number = float(str(value))  # by way of text, so that a float32's 0.1 is 0.1
    if not abs(number) < 1e15:
        return "" if math.isnan(number) else str(number)
    shown, rounded = f"{number:.15g}", f"{round(number, 9):.15g}"
    if shown != rounded:
        note("numbers with more than 9 decimals were rounded to 9")
    return rounded


def parse_times(rows: Sequence[Row], columns: Sequence[int]) -> tuple[Ints, int]:
    """The cells as integer ticks (rows, columns), and the decimals of a tick."""
    values: dict[str, Fraction] = {}
    cells = [[row.cell(column) for column in columns] for row in rows]
    for row, texts in zip(rows, cells, strict=True):
        for column, text in zip(columns, texts, strict=True):
            if text not in values:
                try:
                    values[text] = _time(text)
                except InputError as error:
                    raise InputError(f"{row}, column {column + 1}: {error}") from None
    _check_marks(list(values))
    denominators = {value.denominator for value in values.values()}
    decimals = next(d for d in range(19) if all(10**d % k == 0 for k in denominators))
    ticks = {text: int(value * 10**decimals) for text, value in values.items()}
    dtype = integer_type(max(ticks.values(), default=0))
    return np.array([[ticks[text] for text in texts] for texts in cells], dtype), decimals


def _time(text: str) -> Fraction:
    if not text:
        raise InputError("the time is missing; write 0 if the job skips the machine")
    if not is_number(text):
        raise InputError(
            f"{excerpt(text)} is not a number; write times like 12 or 7.5, "
            "with no unit or thousands mark"
        )
    value = Decimal(text.replace(",", ".").replace("\u2212", "-"))
    if not value.is_finite() or value < 0:
        raise InputError(f"{excerpt(text)} is no time; times are finite and not negative")
    if value >= 2**62:
        raise InputError(f"{excerpt(text)} is over the limit of 62 bits; use a larger unit")
    if (value and value.adjusted() < -18) or 10**18 % (time := Fraction(value)).denominator:
        raise InputError(f"{excerpt(text)} has more than 18 decimals; round it")
    return time


def _check_marks(texts: list[str]) -> None:
    """A point or a comma is a decimal mark. Speak up where it could part thousands."""
    points, commas = ([text for text in texts if mark in text] for mark in ".,")
    doubtful = [
        marked for marked in (points, commas) if marked and all(map(THOUSANDS.fullmatch, marked))
    ]
    if points and commas and doubtful:
        raise InputError(
            f"{points[0]!r} and {commas[0]!r} mix points and commas; remove the thousands marks"
        )
    if doubtful and (commas or len(points) < len(texts)):
        note(
            f"read {doubtful[0][0]!r} as a decimal number; if it means thousands, remove the marks"
        )
