"""A changeover table as it was found, and which of its cells belongs to which change.

A table is a square with the same names along both edges, a square of plain numbers, or a list with
a row for each change.
"""

import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import NamedTuple

from pfsp_cli.errors import InputError
from pfsp_cli.formats.cells.amounts import readings
from pfsp_cli.formats.cells.rows import Row, is_number
from pfsp_cli.formats.words import vocabulary
from pfsp_cli.formats.words.spelling import split_words

LONGEST_CROSSING_OUT = 3
"""Text up to this long on a table's diagonal, such as "-" or "n/a", stands for 0."""
LABEL_OF_ROWS = re.compile(r"(\w+)\W*(\u2193|\b(rows?|down)\b)", re.I)
"""This finds the word that a corner such as "To (columns), From (rows)" gives to the rows."""
NO_ROW = Row(0, [])


class Changes(NamedTuple):
    """Where a table has the changes from one family: a row and a column for each next family.

    A change that the table lacks has `NO_ROW`, whose cells are empty.
    """

    rows: list[Row]
    columns: list[int]


@dataclass(frozen=True)
class Changeovers:
    """A table of the times to change from one family to another.

    Attributes:
        rows: The rows below the header.
        header: The header. Without one, the rows and the columns are the jobs in order.
        from_column: The column that names the family before the change.
        to_column: In a list, the column that names the family after it. None in a square.
        time_columns: The columns that hold times. A list has one.
        titles: The texts that may name its machine: its corner, the lines above it and its sheet.
        source: Its file and sheet, for messages.
        stated: Whether a flag, a tag or the file's layout says that it holds changeovers.
        machine: The machine that one of its columns gives for it, if any.
    """

    rows: list[Row]
    header: Row | None = None
    from_column: int = 0
    to_column: int | None = None
    time_columns: tuple[int, ...] = ()
    titles: tuple[str, ...] = ()
    source: str = ""
    stated: bool = False
    machine: str = ""

    @property
    def names(self) -> list[str]:
        """The families' names in the order of the table, or none if it has no header."""
        if self.to_column is None:
            return [self.header.cell(k) for k in self.time_columns] if self.header else []
        columns = self.from_column, self.to_column
        names: dict[str, str] = {}
        for name in (row.cell(k) for row in self.rows for k in columns):
            names.setdefault(name.casefold(), name)
        return list(names.values())

    @property
    def corner(self) -> str:
        """The heading of the column of names."""
        return self.header.cell(self.from_column) if self.header else ""

    @property
    def spare_columns(self) -> list[int]:
        """The columns that hold neither families nor times."""
        used = {self.from_column, self.to_column, *self.time_columns}
        width = len(self.header.cells) if self.header else 0
        return [k for k in range(width) if k not in used]

    @property
    def place(self) -> str:
        """Where the table starts, for messages."""
        return f"{self.source}, {self.header or self.rows[0]}".removeprefix(", ")

    def changes(self, number_of: Callable[[str], int | None], count: int) -> list[Changes]:
        """Return the changes from each family. One to itself takes 0 unless it is given.

        Args:
            number_of: This returns a family's number for its name, or None to ignore the family.
            count: How many families there are.

        Raises:
            InputError: A square is turned the wrong way, or a change has two different times.
        """
        found = [Changes([NO_ROW] * count, [0] * count) for _ in range(count)]
        for row, column, before, after in self._entries(number_of):
            rows, columns = found[before]
            if rows[after] is not NO_ROW and (earlier_time := rows[after].cell(columns[after])):
                _check_same_time(earlier_time, rows[after], row.cell(column), row)
            else:
                rows[after], columns[after] = row, column
        for family, (rows, columns) in enumerate(found):
            cell = rows[family].cell(columns[family])
            if not is_number(cell) and len(cell) <= LONGEST_CROSSING_OUT:
                rows[family], columns[family] = Row(0, ["0"]), 0
        return found

    def _entries(
        self, number_of: Callable[[str], int | None]
    ) -> Iterator[tuple[Row, int, int, int]]:
        """Yield the row and the column of each time, with the families before and after."""
        if self.to_column is None:
            self._check_direction()
        # Each column of times leads to a family: a square names it on top, and a list in each row.
        targets = list(zip(self.time_columns, map(number_of, self.names), strict=False))
        for row in self.rows:
            before = number_of(row.cell(self.from_column) or row.first)
            if self.to_column is not None:
                targets = [(self.time_columns[0], number_of(row.cell(self.to_column)))]
            for column, after in targets:
                if before is not None and after is not None:
                    yield row, column, before, after

    def _check_direction(self) -> None:
        """Refuse a square whose labels say that a change is from the column to the row.

        They do if the corner or a cell left of the names says "To", or a title above says "From".
        "To/From" says so in any of those places.
        """
        corner, *above = self.titles
        if label := LABEL_OF_ROWS.search(corner):
            corner = label[1]
        at_left = [cell for row in self.rows for cell in row.cells[: self.from_column]]
        if (
            any(_says(text, vocabulary.NEXT, vocabulary.PREVIOUS) for text in [corner, *at_left])
            or any(_says(title, vocabulary.PREVIOUS, set()) for title in above)
            or any(split_words(title) == ("to", "from") for title in above)
        ):
            raise InputError(
                f"{self.header}: a changeover is read from the row to the column; transpose the "
                "table, or if it is so already, write From/To in its corner and no other label"
            )


def _says(label: str, direction: set[str], opposite: set[str]) -> bool:
    """Return whether a label gives that direction first, as "Next job" and "To/From" give "to"."""
    words = [word for word in split_words(label) if word not in vocabulary.BESIDE_DIRECTION]
    return bool(words) and words[0] in direction and set(words) <= direction | opposite


def _check_same_time(first: str, first_row: Row, second: str, second_row: Row) -> None:
    """Refuse a change that is given a second time, unless that cell is empty or the same number."""
    if second not in ("", first) and not (readings(first) and readings(first) == readings(second)):
        raise InputError(f"{second_row}: {first_row} has another time for this change; keep one")
