"""Parsing the rows or columns of an instance into whole numbers of ticks."""

import re
from collections.abc import Sequence
from decimal import Decimal
from fractions import Fraction
from functools import lru_cache
from typing import NamedTuple, Protocol

import numpy as np

from pfsp_cli.arrays import Ints, integer_type
from pfsp_cli.errors import InputError, excerpt, note
from pfsp_cli.formats.cells.amounts import (
    BLANKS,
    MARKS,
    SECONDS_IN,
    NumberStyle,
    clock_seconds,
    decimal_marks,
    is_in_doubt,
    readings,
)
from pfsp_cli.formats.cells.rows import CALENDAR
from pfsp_cli.formats.cells.typed import Typed, as_text

SAVED_FLOAT = re.compile(r"\d\.\d{18}e[-+]\d\d")
"""This matches a binary fraction as `numpy.savetxt` writes it."""
MAX_DECIMALS = 18
SHORT_NUMBER = 18
"""A whole number of up to this many digits is within every limit, and needs no check."""
MEANING_OF_0 = "write 0 if a job takes no time there, though it will still wait its turn"


class Cells(Protocol):
    """A row or a column of text cells, such as a `Field`."""

    @property
    def cells(self) -> list[str]:
        """The text of each cell."""

    @property
    def fault(self) -> str:
        """Why the cells cannot be used, or "" if nothing is known against them."""

    def place_of(self, job: int) -> str:
        """Return where the cell at that index is, for messages."""


class Numbers(NamedTuple):
    """Exact decimal numbers, as whole numbers of ticks.

    Attributes:
        ticks: A row for each field that was parsed, with a number for each of its cells.
        decimals: How many decimal places a tick has.
    """

    ticks: Ints
    decimals: int

    def scaled(self, decimals: int) -> Ints:
        """Return the numbers in ticks of that many decimal places, which must be no fewer."""
        added = decimals - self.decimals
        return self.ticks.astype(object) * 10**added if added else self.ticks

    def multiplied_by(self, factors: "Numbers") -> "Numbers":
        """Return each row times the one row of factors, with as few decimals as hold the result."""
        ticks = self.ticks.astype(object) * factors.ticks
        decimals = self.decimals + factors.decimals
        while decimals and not (ticks % 10).any():
            ticks //= 10
            decimals -= 1
        return Numbers(ticks, decimals)


def parse(
    fields: Sequence[Cells],
    noun: str,
    *,
    clock: int = 0,
    unit: str = "",
    may_be_blank: bool = False,
    may_be_negative: bool = False,
) -> Numbers:
    """Return the cells of the fields as exact numbers, with as few decimals as hold them all.

    Args:
        fields: The rows or columns to parse. All have the same number of cells.
        noun: What messages call one of the numbers, such as "time" or "due date".
        clock: The seconds that a result of 1 stands for. With 0, clock times are refused.
        unit: The unit of plain numbers if `clock` is given. The default is that of the result.
        may_be_blank: Whether an empty cell or a dash is read as 0.
        may_be_negative: Whether a number below 0 is accepted.

    Raises:
        InputError: A cell is missing, is no valid number, or is over a limit.
    """
    if not clock and all(map(_has_only_short_integers, fields)):
        return Numbers(np.array([field.cells for field in fields], np.int64), 0)
    style = _style_of(fields, noun)
    factor = _factor_of_plain_numbers(fields, noun, clock, unit, style) if clock else 1

    @lru_cache(maxsize=None, typed=True)
    def value_of(cell: str) -> Fraction:
        if may_be_blank and cell in BLANKS:
            return Fraction(0)
        if (seconds := clock_seconds(cell)) is None:
            return _parse_number(cell, noun, style, may_be_negative) * factor
        if not clock or (clock > 1 and seconds % clock):
            raise InputError(f"{excerpt(cell)} is a clock time; give it in the unit of the times")
        return Fraction(seconds) / clock

    values: list[int | Fraction] = []
    for field in fields:
        if field.fault:
            raise InputError(field.fault)
        try:
            for cell in field.cells:
                is_short = cell.isdecimal() and len(cell) <= SHORT_NUMBER and type(cell) is str
                values.append(int(cell) * factor if is_short else value_of(cell))
        except InputError as error:
            failed_job = len(values) % len(field.cells)
            raise InputError(f"{field.place_of(failed_job)}: {error}") from None
    denominators = {value.denominator for value in values}
    decimals = 0
    while any(10**decimals % denominator for denominator in denominators):
        decimals += 1
    scale = 10**decimals
    ticks = [value.numerator * scale // value.denominator for value in values]
    dtype = integer_type(max(map(abs, ticks)))
    return Numbers(np.array(ticks, dtype).reshape(len(fields), -1), decimals)


def _parse_number(cell: str, noun: str, style: NumberStyle, may_be_negative: bool) -> Fraction:
    """Return one cell's number, and refuse it if no instance can hold it."""
    if not cell and noun == "time":
        raise InputError(f"the time is missing; {MEANING_OF_0}")
    if CALENDAR.fullmatch(cell) and not readings(cell):
        raise InputError(
            f"{excerpt(cell)} is a calendar date; give the {noun} as a number, in the unit of the "
            "times, or use `pfsp plan`, which takes dates"
        )
    if SAVED_FLOAT.fullmatch(cell):
        cell = as_text(float(cell))
    value = style.number(cell, noun, may_be_negative)
    # A workbook's number is `Typed`: its text has at most 9 decimals, and its value has them all.
    if isinstance(cell, Typed) and value != Decimal(cell):
        note("numbers with more than 9 decimals were rounded to 9")
        value = Decimal(cell)
    if value.copy_abs() >= 2**62:
        raise InputError(f"{excerpt(cell)} is over the limit of 62 bits; use a larger unit")
    fraction = Fraction(value)
    if 10**MAX_DECIMALS % fraction.denominator:
        raise InputError(f"{excerpt(cell)} has more than {MAX_DECIMALS} decimals; round it")
    return fraction


def _factor_of_plain_numbers(
    fields: Sequence[Cells], noun: str, clock: int, unit: str, style: NumberStyle
) -> int:
    """Return the factor that puts plain numbers into the unit of clock times, and note an example.

    Beside times such as 1:30, which count in minutes, a due date of 2 in the `unit` "h" is 120.
    """
    cells = (cell for field in fields for cell in field.cells)
    example = next((cell for cell in cells if any(readings(cell).values())), None)
    if example is None:
        return 1
    clock_unit = "s" if clock == 1 else "min"
    seconds = SECONDS_IN.get(unit or clock_unit, 0)
    if seconds < clock:
        raise InputError(
            f"the {noun}s are in {unit}, but clock times count in {clock_unit}; write them as "
            "clock times too"
        )
    meaning = _as_clock_time(_parse_number(example, noun, style, may_be_negative=True) * seconds)
    note(f"took a {noun} of {example} to mean {meaning}; if not, write them as clock times too")
    return seconds // clock


def _as_clock_time(seconds: Fraction) -> str:
    """Return seconds as h:mm, or as h:mm:ss if they make no whole minutes."""
    if seconds < 0:
        return f"-{_as_clock_time(-seconds)}"
    minutes, rest = divmod(seconds, 60)
    text = f"{minutes // 60}:{minutes % 60:02}"
    if rest:
        text += f":{'0' if rest < 10 else ''}{float(rest):g}"
    return text


def _has_only_short_integers(field: Cells) -> bool:
    """Return whether NumPy can convert the cells at once, as all are digits and none is `Typed`."""
    cells = field.cells
    if field.fault or not cells or set(map(type, cells)) != {str}:
        return False
    return all(map(str.isdecimal, cells)) and max(map(len, cells)) <= SHORT_NUMBER


def _style_of(fields: Sequence[Cells], noun: str) -> NumberStyle:
    """Return the style of these cells, with a note on how a number such as 1,200 is read.

    An instance has no way to state its decimal mark. So unless the other cells show that the mark
    is for thousands, it is decimal. Times that all have a point and three decimals get no note.
    """
    cells = (cell for field in fields for cell in field.cells)
    texts = list(
        dict.fromkeys(cell for cell in cells if type(cell) is str and not cell.isdecimal())
    )
    are_all_marked = not any(cell.isdecimal() for field in fields for cell in field.cells)
    proven = decimal_marks(texts)
    style = NumberStyle(min(proven) if len(proven) == 1 else None, MARKS)
    # For each mark, this keeps the first text with two readings, such as 1,200 or 1.200.
    doubtful = {
        "point" if "." in text else "comma": text for text in texts[::-1] if is_in_doubt(text)
    }
    if len(doubtful) > 1 and not style.decimal:
        raise InputError(
            f"{doubtful['point']!r} and {doubtful['comma']!r} mix points and commas; remove the "
            "thousands marks, or leave their column out with --machines"
        )
    for mark, text in doubtful.items():
        if style.decimal and style.decimal != mark:
            note(
                f"read the mark in {text!r} as one for thousands, as others have a {style.decimal}"
            )
        elif mark not in proven and not (are_all_marked and mark == "point" and noun == "time"):
            note(f"read {text!r} as a decimal number; if it means thousands, remove the marks")
    return style
