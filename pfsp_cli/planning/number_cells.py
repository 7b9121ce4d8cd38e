"""Reading a planner's numbers exactly, with a decimal point or comma and with thousands marks."""

import re
from collections.abc import Iterable
from dataclasses import dataclass
from fractions import Fraction
from functools import lru_cache

from pfsp_cli.errors import Fault, excerpt, note
from pfsp_cli.formats.cells.rows import CLOCK, clock_seconds
from pfsp_cli.formats.numbers import SECONDS_IN
from pfsp_cli.formats.words.vocabulary import SINGULAR_UNITS, UNITS
from pfsp_cli.planning.named_tables import NamedTable

LONGEST_NUMBER = 40
SIMPLE_DENOMINATOR, ROUNDING = 10_000, Fraction(1, 10**9)
"""A number within `ROUNDING` of a fraction with a denominator up to this stands for it."""
_WITH_POINT = re.compile(r"(\d+|[1-9]\d{0,2}(,\d{3})+|(?=\.\d))(\.\d*)?(e[-+]?\d\d?)?", re.I | re.A)
_GROUPING_SPACE = re.compile(r"(?<=\d)[\s'\u2019](?=\d{3}(?!\d))")
_SWAP_MARKS = str.maketrans(".,", ",.")


@dataclass(frozen=True)
class NumberStyle:
    """How the numbers of some columns are written.

    Attributes:
        decimal: "point" or "comma" if the decimal mark is known, which decides what 1,200 means.
        has_decimal_points: Whether 1.200 has a decimal point, though 1,200 would be in doubt.
        is_workbook: Whether 1:30 was a spreadsheet's time, and so is hours and minutes.
    """

    decimal: str | None
    has_decimal_points: bool = False
    is_workbook: bool = False

    def number(self, text: str, noun: str) -> Fraction:
        """Return the number in a cell, which is 0 or more. Messages call it `noun`.

        Raises:
            Fault: The cell has no such number, or can be read in two ways.
        """
        if not text:
            raise Fault(f"the {noun} is missing", "fill it in")
        values = _readings(text)
        if not values:
            cure = "write a number of 0 or more, such as 12 or 7.5, with no unit"
            raise Fault(f"{excerpt(text)} is no {noun}", cure)
        if len(set(values.values())) == 1:
            return next(iter(values.values()))
        if self.has_decimal_points and "." in text:
            return values["point"]
        if self.decimal:
            return values[self.decimal]
        raise Fault(
            f"the mark in {excerpt(text)} could be for decimals or for thousands",
            "put `decimal: point` or `decimal: comma` in the line file, and use that mark alone",
        )

    def seconds(self, text: str, unit: str) -> Fraction:
        """Return the seconds in a cell that has a number of that unit, or h:mm:ss."""
        clock = CLOCK.fullmatch(text)
        if not clock:
            return self.number(text, "time") * SECONDS_IN[unit]
        if not (clock[3] or self.is_workbook or unit == "h"):
            cause = f"{excerpt(text)} could be hours and minutes, or minutes and seconds"
            raise Fault(cause, f"write it as h:mm:ss, or as a number of {unit}")
        return clock_seconds(clock)


def style_of(
    table: NamedTable, headings: Iterable[str], stated: str | None, are_counts: bool = False
) -> NumberStyle:
    """Return the style of these columns. A number that has only one reading shows their mark.

    The mark stays unknown if the numbers contradict each other or the line file.

    Args:
        table: The table.
        headings: The headings of the columns.
        stated: The decimal mark that the line file states, if any.
        are_counts: Whether the numbers are quantities. Those often run into the thousands, so
            commas between the cells are too little proof that their points are decimal.
    """
    texts = {table.text(row, heading) for heading in headings for row in table.rows}
    shown = {mark for each in map(_readings, texts) if len(each) == 1 for mark in each}
    if table.is_workbook:  # Its real numbers say nothing about those that were typed as text.
        shown.clear()
    marks = shown | ({stated} if stated else set())
    has_points = table.separator == "," and not are_counts and not marks
    decimal = marks.pop() if len(marks) == 1 else None
    return NumberStyle(decimal, has_points, table.is_workbook)


def note_other_unit(table: NamedTable, heading: str | None, unit: str) -> None:
    """Note a heading such as "Minutes" or "Rate (kg/h)" if its column is read in another unit."""
    *_, last_word = ["", *re.findall(r"[a-z]+", (heading or "").lower())]
    if (UNITS | SINGULAR_UNITS).get(last_word, unit) != unit:
        note(
            f"{table.place}: the column {excerpt(heading)} is read in {unit}; if that is wrong, "
            "give its table a unit of its own in the line file"
        )


@lru_cache(maxsize=10_000)
def _readings(text: str) -> dict[str, Fraction]:
    """Return the text's value under each decimal mark with which it is a number."""
    if len(text) > LONGEST_NUMBER:
        return {}
    digits = _GROUPING_SPACE.sub("", text).removeprefix("+")
    spellings = {"point": digits, "comma": digits.translate(_SWAP_MARKS)}
    return {
        mark: _unrounded(Fraction(spelling.replace(",", "")))
        for mark, spelling in spellings.items()
        if _WITH_POINT.fullmatch(spelling)
    }


def _unrounded(value: Fraction) -> Fraction:
    """Return 2/3 for a spreadsheet's 0.666666667, which would otherwise cost a whole second."""
    simple = value.limit_denominator(SIMPLE_DENOMINATOR)
    return simple if simple and abs(simple - value) <= ROUNDING else value
