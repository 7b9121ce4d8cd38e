"""A field is a column or a row that has a cell for each job. Its role says what they are."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace
from enum import StrEnum
from functools import cached_property

from pfsp_cli.errors import InputError, excerpt
from pfsp_cli.formats import labels
from pfsp_cli.formats.cells.rows import CALENDAR, Row, counts_up, is_number

PLACEHOLDER = re.compile(r"n/?a|tb[cd]|none|null|x|(ca|about|approx)\b.*", re.I)
"""People write these in place of a time."""


class Role(StrEnum):
    """What a field says of the jobs. The flag of each of `JOB_COLUMNS` is a role too."""

    JOB = "job"
    MACHINE = "machine"
    QUANTITY = "quantity"
    FAMILY = "family"
    LEFT_OUT = "left out"


@dataclass(frozen=True, eq=False)
class Field:
    place: str
    heading: str
    rows: Sequence[Row]
    columns: Sequence[int]
    """With `rows`: where each job's cell is."""
    role: str = Role.MACHINE
    reason: str = ""
    """Why it is left out, where the user should be told."""
    stated: bool = False
    """Whether a flag or a tag gives the role, so that it is no guess."""
    fault: str = ""
    """Why its cells cannot be used, if that is known already."""
    caption: str = ""
    """In a long table, the heading of the column that a machine's times come from."""

    def __str__(self) -> str:
        return f"{self.place} ({excerpt(self.heading)})" if self.heading else self.place

    @cached_property
    def cells(self) -> list[str]:
        return list(map(Row.cell, self.rows, self.columns))

    def place_of(self, job: int) -> str:
        return f"{self.rows[job]}, column {self.columns[job] + 1}"

    def left_out(self, reason: str = "") -> "Field":
        return replace(self, role=Role.LEFT_OUT, reason=reason)

    def stated_as(self, role: str) -> "Field":
        return replace(self, role=role, reason="", stated=True)

    @property
    def is_text(self) -> bool:
        numbers, filled = sum(map(is_number, self.cells)), sum(map(bool, self.cells))
        return 2 * numbers < filled and not labels.member(self.heading)

    @property
    def is_plain_text(self) -> bool:
        """Whether it holds words alone, such as customers, so that no result can depend on it."""
        filled = [cell for cell in self.cells if cell]
        are_words = all(cell[0].isalpha() and not is_number(cell) for cell in filled)
        is_wanted = labels.flag_for(self.heading) not in (None, "family")
        return are_words and not is_wanted and not all(map(PLACEHOLDER.fullmatch, filled))

    @property
    def is_calendar(self) -> bool:
        return any(self.cells) and all(CALENDAR.fullmatch(cell) for cell in self.cells if cell)


def column(rows: Sequence[Row], k: int, heading: str = "") -> Field:
    return Field(f"column {k + 1}", heading, rows, [k] * len(rows))


def line(row: Row, columns: Sequence[int], heading: str = "") -> Field:
    return Field(str(row), heading, [row] * len(columns), columns)


def with_role(fields: Sequence[Field], role: str) -> list[Field]:
    return [field for field in fields if field.role == role]


def refuse_parallel(place: str, counts: Sequence[str]) -> None:
    """One number alone is that of the stages, and 1, 2, 3, ... names them."""
    if len(counts) > 1 and not set(counts) <= {"", "1"} and not counts_up(counts):
        raise InputError(
            f"{place} counts parallel machines; pfsp schedules one machine a stage, so delete it "
            "if that is what you want"
        )
