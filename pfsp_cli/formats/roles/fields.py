"""A field is a column or a row that has a cell for each job. Its role says what the cells are."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace
from enum import StrEnum
from functools import cached_property

from pfsp_cli.errors import excerpt
from pfsp_cli.formats.cells.rows import CALENDAR, Row, is_number
from pfsp_cli.formats.words.labels import Label

NO_LABEL = Label()
PLACEHOLDER = re.compile(r"n/?a|tb[cd]|none|null|x|(ca|about|approx)\b.*", re.I)
"""This matches what people write in place of a time."""


class Role(StrEnum):
    """What a field says of the jobs. The flag of each of `JOB_COLUMNS` is a role too."""

    JOB = "job"
    MACHINE = "machine"
    QUANTITY = "quantity"
    FAMILY = "family"
    LEFT_OUT = "left out"


@dataclass(frozen=True, eq=False)
class Field:
    """One cell for each job, from a column or a row of the file. A field equals only itself.

    Attributes:
        place: Where the field is, for messages, such as "column 3".
        label: Its heading, with what that means.
        rows: The row of each job's cell.
        columns: The column of each job's cell, from 0.
        role: A `Role`, or the flag of a job column such as "due".
        reason: Why it is left out, if the user should be told.
        stated: Whether a flag, a tag or the layout gives the role, so that it is no guess.
        fault: Why its cells cannot be used, if that is known already.
        caption: In a long table, the label of the column that a machine's times come from.
    """

    place: str
    label: Label
    rows: Sequence[Row]
    columns: Sequence[int]
    role: str = Role.MACHINE
    reason: str = ""
    stated: bool = False
    fault: str = ""
    caption: Label = NO_LABEL

    def __str__(self) -> str:
        return f"{self.place} ({excerpt(self.heading)})" if self.heading else self.place

    @property
    def heading(self) -> str:
        """The text of the field's heading, or "" if it has none."""
        return self.label.text

    @cached_property
    def cells(self) -> list[str]:
        """The text of each job's cell."""
        return list(map(Row.cell, self.rows, self.columns))

    @property
    def first_column(self) -> int:
        """The column of the first job's cell, from 0."""
        return self.columns[0]

    @property
    def is_text(self) -> bool:
        """Whether most filled cells are no numbers. A field headed like M1 or J1 is never text."""
        numbers = sum(map(is_number, self.cells))
        filled = sum(map(bool, self.cells))
        return 2 * numbers < filled and not self.label.series

    @property
    def is_plain_text(self) -> bool:
        """Whether the field holds only words, such as customers, on which no result can depend."""
        filled = [cell for cell in self.cells if cell]
        are_words = all(cell[0].isalpha() and not is_number(cell) for cell in filled)
        should_hold_numbers = self.label.flag not in (None, "family")
        are_placeholders = all(map(PLACEHOLDER.fullmatch, filled))
        return are_words and not should_hold_numbers and not are_placeholders

    @property
    def is_calendar(self) -> bool:
        """Whether the field has filled cells, and all of them are calendar dates."""
        return any(self.cells) and all(CALENDAR.fullmatch(cell) for cell in self.cells if cell)

    def place_of(self, job: int) -> str:
        """Return where a job's cell is, for messages, such as "line 4, column 3"."""
        return f"{self.rows[job]}, column {self.columns[job] + 1}"

    def left_out(self, reason: str = "") -> "Field":
        """Return a copy that is left out. If a reason is given, the user will get a note."""
        return replace(self, role=Role.LEFT_OUT, reason=reason)

    def guessed_as(self, role: str) -> "Field":
        """Return a copy with a role that the reader has worked out."""
        return replace(self, role=role)

    def stated_as(self, role: str) -> "Field":
        """Return a copy with a role that is certain, as one that a flag gives is."""
        return replace(self, role=role, reason="", stated=True)


def column(rows: Sequence[Row], index: int, label: Label = NO_LABEL) -> Field:
    """Return the field that runs down the column at that index, where each row is a job."""
    return Field(f"column {index + 1}", label, rows, [index] * len(rows))


def line(row: Row, columns: Sequence[int], label: Label = NO_LABEL) -> Field:
    """Return the field that runs along one row, where each of those columns is a job."""
    return Field(str(row), label, [row] * len(columns), columns)


def with_role(fields: Sequence[Field], role: str) -> list[Field]:
    """Return those fields that have the role, in their order."""
    return [field for field in fields if field.role == role]
