"""Reading the number or the duration in a cell exactly, for every command.

The text 1,200 has two readings, as its comma may be for decimals or for thousands. The cells beside
it may settle that: 90.5 shows that the decimal mark is a point.
"""

import re
from collections.abc import Iterable
from dataclasses import dataclass
from datetime import timedelta
from decimal import Decimal
from fractions import Fraction
from functools import lru_cache

from pfsp_cli.errors import Fault, excerpt
from pfsp_cli.formats.cells.rows import CLOCK, UNCALCULATED
from pfsp_cli.formats.cells.typed import Typed

BLANKS = "", "-", "\u2013", "\u2014"
SECONDS_IN = {"s": 1, "min": 60, "h": 3600}
MARKS = "point", "comma"
MOST_DIGITS = 100
"""A number has at most this many digits, counted on either side of its decimal mark."""
SIMPLE_DENOMINATOR = 10_000
ROUNDING = Fraction(1, 10**9)
"""A number this near a fraction with a denominator up to `SIMPLE_DENOMINATOR` stands for it."""
_WITH_POINT = re.compile(
    r"-?(\d+(\.\d*)?|\.\d+)(e[-+]?\d{1,6})?|-?[1-9]\d{0,2}(,\d{3})+(\.\d*)?", re.I
)
_GROUPING_SPACE = re.compile(r"(?<=\d)[\s'\u2019](?=\d{3}(?!\d))")
_SWAP_MARKS = str.maketrans(".,", ",.")


@dataclass(frozen=True)
class NumberStyle:
    """How the numbers of some columns are written.

    Attributes:
        decimal: "point" or "comma" if the decimal mark is known.
        trusted_marks: If it is not known, these marks are taken as decimal. Others are refused.
    """

    decimal: str | None = None
    trusted_marks: tuple[str, ...] = ()

    def number(self, cell: str, noun: str, may_be_negative: bool = False) -> Decimal:
        """Return the number in a cell. Messages call it `noun`.

        Raises:
            Fault: The cell has no such number, or can be read in two ways.
        """
        if not cell:
            raise Fault(f"the {noun} is missing", "fill it in")
        if cell == UNCALCULATED:
            raise uncalculated_fault()
        values = readings(cell)
        if not values:
            cure = f"write a {noun} like 12 or 7.5, with no unit"
            raise Fault(f"{excerpt(cell)} is not a number", cure)
        value = values[self._mark_of(cell)] if is_in_doubt(cell) else next(iter(values.values()))
        if value < 0 and not may_be_negative:
            raise Fault(f"{excerpt(cell)} is no valid {noun}", "it must not be negative")
        if value and abs(value.adjusted()) > MOST_DIGITS:
            raise Fault(f"{excerpt(cell)} is over the limit of {MOST_DIGITS} digits", "round it")
        return value

    def fraction(self, cell: str, noun: str) -> Fraction:
        """Return a cell's number as `number` does, but 2/3 for a spreadsheet's 0.666666667."""
        return _unrounded(self.number(cell, noun))

    def seconds(self, cell: str, unit: str) -> Fraction:
        """Return the seconds in a cell that has a number of that unit, or a duration."""
        if (seconds := clock_seconds(cell)) is None:
            return self.fraction(cell, "time") * SECONDS_IN[unit]
        if cell.count(":") == 1 and unit != "h" and not isinstance(cell, Typed):
            cause = f"{excerpt(cell)} could be hours and minutes, or minutes and seconds"
            raise Fault(cause, f"write it as h:mm:ss, or as a number of {unit}")
        return Fraction(seconds)

    def _mark_of(self, cell: str) -> str:
        """Return the decimal mark for a cell such as 1,200, or refuse the cell if none is known."""
        own_mark = "point" if "." in cell else "comma"
        if not self.decimal and own_mark not in self.trusted_marks:
            raise Fault(
                f"the mark in {excerpt(cell)} could be for decimals or for thousands",
                "put `decimal: point` or `decimal: comma` in the line file, and use only that",
            )
        return self.decimal or own_mark


def uncalculated_fault() -> Fault:
    """Return the fault of a formula whose value was never saved."""
    return Fault("formulas have no saved values", "open the file in a spreadsheet and save it")


def decimal_marks(cells: Iterable[str]) -> set[str]:
    """Return the decimal marks, "point" and "comma", that some of these cells can only have."""
    marked = (cell for cell in cells if "." in cell or "," in cell)
    return {mark for values in map(readings, marked) if len(values) == 1 for mark in values}


def is_in_doubt(cell: str) -> bool:
    """Return whether a cell's number depends on the decimal mark, as the text 1,200 does."""
    return len(set(readings(cell).values())) > 1


def readings(cell: str) -> dict[str, Decimal]:
    """Return a cell's value under each decimal mark with which it is a number."""
    if isinstance(cell, Typed) and not isinstance(cell.value, timedelta):
        exact = cell.value if isinstance(cell.value, int) else f"{cell.value:.15g}"
        return dict.fromkeys(MARKS, Decimal(exact))
    return _readings_of_text(cell)


def clock_seconds(cell: str) -> Decimal | None:
    """Return the seconds in a cell such as 1:30 or 1:30:05.5, or None if it is no such time."""
    if not (clock := CLOCK.fullmatch(cell)):
        return None
    hours, minutes, seconds = clock.groups("0")
    return 3600 * int(hours) + 60 * int(minutes) + Decimal(seconds.replace(",", "."))


@lru_cache(maxsize=10_000)
def _readings_of_text(text: str) -> dict[str, Decimal]:
    digits = _GROUPING_SPACE.sub("", text).removeprefix("+").replace("\u2212", "-")
    # Swapping the marks turns 1.200,5 into 1,200.5, so that one pattern serves for both.
    with_point = {"point": digits, "comma": digits.translate(_SWAP_MARKS)}
    return {
        mark: Decimal(spelling.replace(",", ""))
        for mark, spelling in with_point.items()
        if _WITH_POINT.fullmatch(spelling)
    }


@lru_cache(maxsize=10_000)
def _unrounded(number: Decimal) -> Fraction:
    """Return the simple fraction that a number was rounded from, or else the number itself."""
    value = Fraction(number)
    simple = value.limit_denominator(SIMPLE_DENOMINATOR)
    return simple if simple and abs(simple - value) <= ROUNDING else value
