"""Turning the values of a workbook, an array or a JSON document into cells."""

import math
from collections.abc import Iterable
from datetime import date, datetime, time, timedelta

import numpy as np

from pfsp_cli.errors import note
from pfsp_cli.formats.cells.rows import Row, trimmed


def rows_of(values: Iterable[Iterable[object]]) -> list[Row]:
    """Return a grid of Python values as rows of text, numbered from 1, without the empty rows."""
    rows = []
    for number, row_values in enumerate(values, 1):
        if cells := trimmed([as_text(value) for value in row_values]):
            rows.append(Row(number, cells, "row"))
    return rows


def as_text(value: object) -> str:
    """Return the text of a spreadsheet's or an array's value. None and NaN give ""."""
    if isinstance(value, time):
        value = datetime.combine(date.min, value) - datetime.min
    if isinstance(value, timedelta):
        return _duration_text(value)
    if isinstance(value, float | np.floating):
        return _float_text(float(str(value)))  # By way of text, a float32's 0.1 stays 0.1.
    return "" if value is None else str(value)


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


def _float_text(number: float) -> str:
    """Return the 15 digits of a float that a spreadsheet shows, rounded to 9 decimals."""
    if math.isnan(number):
        return ""
    if abs(number) >= 1e15:
        return str(number)
    rounded = f"{round(number, 9):.15g}"
    if f"{number:.15g}" != rounded and float(np.float32(number)) == number:
        number = float(str(np.float32(number)))  # It is a float32 that was widened.
        rounded = f"{round(number, 9):.15g}"
    if f"{number:.15g}" != rounded:
        note("numbers with more than 9 decimals were rounded to 9")
    return rounded
