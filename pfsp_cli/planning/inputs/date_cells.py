"""Reading a column of dates, in which a plain number may count from the line file's `origin`."""

from contextlib import suppress
from dataclasses import dataclass
from datetime import date, datetime, time, timedelta
from typing import Self

from pfsp_cli.errors import Fault, about, excerpt
from pfsp_cli.formats.cells.amounts import SECONDS_IN, NumberStyle, readings
from pfsp_cli.formats.cells.dates import parse_date, start_of
from pfsp_cli.planning.inputs.line_file import LineFile
from pfsp_cli.planning.inputs.named_tables import NamedTable

NAME_THE_ORIGIN = (
    "write it like 2027-03-24, or if it counts hours from some moment, add "
    "`origin: {at: 2027-03-08 00:00, unit: h}` with that moment to the line file"
)


def origin_of(line: LineFile) -> datetime | None:
    """Return the moment from which plain numbers count, or raise InputError."""
    with about("origin.at"):
        return start_of(parse_date(line.origin.at, line.dates)) if line.origin else None


@dataclass(frozen=True)
class DateColumn:
    """How the cells of one column are read."""

    line: LineFile
    style: NumberStyle

    @classmethod
    def under(cls, table: NamedTable, heading: str | None, line: LineFile) -> Self:
        """Return the reader of the column that has this heading."""
        return cls(line, table.style_of(table.cells_under(heading), line.decimal))

    def parse(self, cell: str) -> date:
        """Return a cell's date, or a datetime if it has a time of day, or raise Fault.

        A plain number counts from the line file's origin. Without one it may still spell a date,
        and if it does not, the message suggests an origin.
        """
        is_number = bool(readings(cell))
        if not is_number:
            return parse_date(cell, self.line.dates)
        origin = origin_of(self.line)
        if not (origin and self.line.origin):
            try:
                return parse_date(cell, self.line.dates)
            except Fault as fault:
                raise Fault(fault.cause, NAME_THE_ORIGIN) from None
        number = self.style.number(cell, "date", may_be_negative=True)
        try:
            return origin + timedelta(seconds=round(number * SECONDS_IN[self.line.origin.unit]))
        except OverflowError:
            raise Fault(f"{excerpt(cell)} is too far from the origin", "correct it") from None

    def is_at_midnight(self, cell: str) -> bool:
        """Return whether a cell has a date with the time 00:00, in any spelling.

        24:00 does not count, as it plainly means the end of its day.
        """
        with suppress(Fault):
            when = parse_date(cell, self.line.dates)
            return isinstance(when, datetime) and when.time() == time.min and "24:" not in cell
        return False
