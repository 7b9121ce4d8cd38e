"""Rows of cells, to which every kind of file is reduced. A cell is text, and may be `Typed`."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from pfsp_cli.errors import InputError
from pfsp_cli.formats.words.labels import Label

MAX_BYTES = 100 * 2**20
MAX_FILE_CELLS = 10_000_000
"""This leaves room for the largest instance as a long table."""
LINE_SAMPLE = 20
"""This many of a line's first cells are enough to tell times from a sentence."""

UNCALCULATED = "=?"
"""This text stands in the cell of a formula whose value was never saved."""
CLOCK = re.compile(r"(\d{1,9}):([0-5]\d)(?::([0-5]\d(?:[.,]\d{1,9})?))?")
"""This matches a clock time such as 1:30 or 1:30:05.5. Its groups are its three parts."""
CALENDAR = re.compile(
    r"([^\W\d]{2,9}[.,]* )?"  # A day of the week may come first.
    r"(\d{1,4}([-/.] ?)\w{1,9}\3\d{1,4}(\b|T).*"  # 2027-01-05T08:00 and 5.1.2027
    r"|\d{1,2}[-/ .]+[^\W\d]{3}.*\d\d"  # 5 Jan 2027
    r"|[^\W\d]{3,9}\.? \d{1,2},? \d{4}.*"  # Jan 5, 2027
    r"|\d{8}T\d{4}.*|\d{4}-W\d\d.*)"  # 20270105T0800 and 2027-W02
)
NUMBER = re.compile(
    r"[-+\u2212]?((\d+([.,]\d+|\.)?|\.\d+)(e[-+]?\d{1,6})?|inf|infinity|nan)"
    r"|\d{1,3}([ .,]\d{3})+[.,]\d\d?|\d{1,3}([\xa0\u202f'\u2019]\d{3})+([.,]\d+)?"  # 1 200,5
    rf"|{CLOCK.pattern}|{re.escape(UNCALCULATED)}",
    re.I,
)


class Row(NamedTuple):
    """A line of a text, or a row of a sheet.

    Attributes:
        number: The row's number in its file, from 1.
        cells: The cells, without spaces around them and without empty ones at the end.
        unit: What messages call the row: "line" or "row".
    """

    number: int
    cells: list[str]
    unit: str = "line"

    def __str__(self) -> str:
        return f"{self.unit} {self.number}"

    def cell(self, column: int) -> str:
        """Return the cell in a column that counts from 0, or "" if the row ends before it."""
        return self.cells[column] if column < len(self.cells) else ""

    @property
    def filled(self) -> int:
        """The number of cells that are not empty."""
        return len(self.cells) - self.cells.count("")

    @property
    def text(self) -> str:
        """The cells that are not empty, joined by spaces."""
        return " ".join(cell for cell in self.cells if cell)

    @property
    def first(self) -> str:
        """The first cell that is not empty."""
        return self.cells[0] or first_filled(self.cells)

    @property
    def indent(self) -> int:
        """The number of empty cells before the first filled one."""
        return self.cells.index(self.first)

    @property
    def labelled(self) -> bool:
        """Whether the first filled cell is text, and no number."""
        return not is_number(self.first)

    @property
    def label(self) -> Label:
        """The first filled cell as a label."""
        return Label(self.first)

    def fill(self, columns: list[int], value: str) -> None:
        """Write a value into those columns, and lengthen the row if it is too short."""
        self.cells.extend([""] * (max(columns) + 1 - len(self.cells)))
        for column in columns:
            self.cells[column] = value

    def adjoins(self, above: "Row") -> bool:
        """Return whether this row follows the other directly, with no empty row between them."""
        return self.number == above.number + 1


@dataclass(frozen=True)
class Sheet:
    """The rows of a text file, or of one sheet of a workbook.

    Attributes:
        rows: The rows that are not empty.
        name: The sheet's name in its workbook.
        spaced: Whether spaces separate the cells, so that a sentence looks like a row.
        taillard: Whether the text has the words of Taillard's header.
        notes: What the user should be told if the sheet turns out to hold an instance.
        merged: For each merged cell of a workbook, its rows' numbers and its first column.
        is_hidden: Whether its workbook hides it.
    """

    rows: list[Row]
    name: str = ""
    spaced: bool = False
    taillard: bool = False
    notes: tuple[str, ...] = ()
    merged: Sequence[tuple[range, int]] = ()
    is_hidden: bool = False

    def has_times(self, row: Row) -> bool:
        """Return whether a row of this sheet holds numbers, and is no sentence."""
        if self.spaced:
            cells = row.cells[:LINE_SAMPLE]
            return all(map(str.isdecimal, cells)) or 2 * sum(map(is_number, cells)) >= len(cells)
        return any(map(is_number, reversed(row.cells)))


def is_number(cell: str) -> bool:
    """Return whether a cell is meant as a number or a clock time, even an invalid one like -3."""
    return cell.isdecimal() or NUMBER.fullmatch(cell) is not None


def first_filled(cells: Iterable[str]) -> str:
    """Return the first cell that is not empty, or "" if all are."""
    for cell in cells:
        if cell:
            return cell
    return ""


def counts_up(cells: Sequence[str]) -> bool:
    """Return whether the cells are 1, 2, 3, ... or 0, 1, 2, ..., with or without leading zeros."""
    numbers = [cell.lstrip("0") or cell[:1] for cell in cells]
    return any(numbers == [str(start + k) for k in range(len(numbers))] for start in (1, 0))


def is_route(cells: Sequence[str]) -> bool:
    """Return whether the cells are the numbers 1, 2, 3, ... or 0, 1, 2, ... in any order."""
    return counts_up(sorted(cells, key=lambda cell: (len(cell), cell)))


def trimmed(cells: list[str]) -> list[str]:
    """Return the cells without spaces around them, and without the empty ones at the end."""
    return without_empty_end([cell.strip() for cell in cells])


def without_empty_end(cells: list[str]) -> list[str]:
    """Remove the empty cells from the end of a list, and return that list."""
    while cells and not cells[-1]:
        cells.pop()
    return cells


def check_cell_count(count: int) -> None:
    """Refuse a file that has more cells than the limit."""
    if count > MAX_FILE_CELLS:
        raise InputError(f"over the limit of {MAX_FILE_CELLS:,} cells in a file; split it")
