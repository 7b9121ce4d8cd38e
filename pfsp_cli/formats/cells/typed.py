"""Cells from a workbook, an array or a JSON document, which keep their value beside their text."""

import math
import re
from collections.abc import Iterable
from datetime import date, datetime, time, timedelta
from typing import Self

import numpy as np

from pfsp_cli.formats.cells.rows import Row, without_empty_end

FIXED_DIGITS = re.compile(r'(?P<prefix>"[^"]*"|(?:\\.)*)(?P<whole>0+)(?:\.(?P<decimals>0+))?')
"""This matches a number format that names are given, such as 00000, 0.000 or "WO-"0000."""


class Typed(str):
    """The text of a number or a duration that was stored as one, and so has only one meaning.

    Attributes:
        value: The number or the duration.
        number_format: The format in which a spreadsheet shows it.
    """

    __slots__ = "number_format", "value"
    value: float | timedelta
    number_format: str

    @classmethod
    def of(cls, text: str, value: float | timedelta, number_format: str) -> Self:
        """Return the text as a cell that has this value."""
        cell = cls(text)
        cell.value = value
        cell.number_format = number_format
        return cell


def rows_of(values: Iterable[Iterable[object]]) -> list[Row]:
    """Return a grid of Python values as rows of cells, numbered from 1, without the empty rows."""
    rows = []
    for number, row_values in enumerate(values, 1):
        if cells := without_empty_end([as_text(value) for value in row_values]):
            rows.append(Row(number, cells, "row"))
    return rows


def as_text(value: object, number_format: str = "") -> str:
    """Return a value as a cell. None and NaN give "", and a date at midnight has no time of day."""
    if isinstance(value, time):
        value = datetime.combine(date.min, value) - datetime.min
    if isinstance(value, timedelta):
        return Typed.of(_duration_text(value), value, number_format)
    if isinstance(value, float | np.floating):
        return _float_cell(float(str(value)), number_format)  # A float32's 0.1 must stay 0.1.
    if type(value) is int and FIXED_DIGITS.fullmatch(number_format):
        return Typed.of(str(value), value, number_format)
    if isinstance(value, datetime):
        return str(value).removesuffix(" 00:00:00")
    return "" if value is None else str(value).strip()


def as_shown(cell: str) -> str:
    """Return a name as the spreadsheet shows it: the number 123 in the format 00000 is 00123."""
    if not isinstance(cell, Typed) or isinstance(cell.value, timedelta):
        return cell
    if not (layout := FIXED_DIGITS.fullmatch(cell.number_format)):
        return cell
    digits = f"{cell.value:.{len(layout['decimals'] or '')}f}"
    if float(digits) != cell.value:  # Two names must not become one by rounding.
        return cell
    whole, point, decimals = digits.partition(".")
    prefix = re.sub(r'["\\]', "", layout["prefix"])
    text = prefix + whole.zfill(len(layout["whole"])) + point + decimals
    return Typed.of(text, cell.value, cell.number_format)


def spellings(cell: str) -> list[str]:
    """Return the texts by which another table may call this name: as it is shown, and plainly."""
    return [as_shown(cell), as_text(cell.value)] if isinstance(cell, Typed) else [cell]


def _duration_text(duration: timedelta) -> str:
    """Return a duration as h:mm, or as h:mm:ss with all its decimals if it has seconds."""
    if duration < timedelta(0):
        return f"-{_duration_text(-duration)}"
    minutes = duration // timedelta(minutes=1)
    # Only the durations of pandas have nanoseconds.
    nanoseconds = 1000 * duration.microseconds + getattr(duration, "nanoseconds", 0)
    fraction = f".{nanoseconds:09}".rstrip("0").rstrip(".")
    seconds = f":{duration.seconds % 60:02}{fraction}"
    return f"{minutes // 60}:{minutes % 60:02}" + ("" if seconds == ":00" else seconds)


def _float_cell(number: float, number_format: str) -> str:
    """Return a cell whose text has the 15 digits of a spreadsheet, rounded to 9 decimals."""
    if math.isnan(number):
        return ""
    if abs(number) >= 1e15:
        return str(number)
    if round(number, 9) != number and float(np.float32(number)) == number:
        number = float(str(np.float32(number)))  # It is a float32 that was widened.
    return Typed.of(f"{round(number, 9):.15g}", number, number_format)
