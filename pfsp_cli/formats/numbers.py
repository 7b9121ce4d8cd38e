"""Parsing cells of text as exact numbers."""

import re
from collections.abc import Sequence
from decimal import Decimal
from fractions import Fraction
from typing import NamedTuple, Protocol

import numpy as np

from pfsp_cli.arrays import Ints, integer_type
from pfsp_cli.errors import InputError, excerpt, note
from pfsp_cli.formats.cells.rows import CALENDAR, CLOCK, UNCALCULATED, clock_seconds, is_number
from pfsp_cli.formats.cells.typed import as_text

MAY_BE_THOUSANDS = re.compile(r"[1-9]\d{0,2}[.,]\d{3}")
SAVED_FLOAT = re.compile(r"\d\.\d{18}e[-+]\d\d")
"""This matches a binary fraction as `numpy.savetxt` writes it."""
BLANKS = "", "-", "\u2013", "\u2014"
MAX_DECIMALS = 18
SECONDS_IN = {"s": 1, "min": 60, "h": 3600}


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
    value_of = dict.fromkeys(BLANKS, Fraction(0)) if may_be_blank else {}
    for field in fields:
        if field.fault:
            raise InputError(field.fault)
        for text in dict.fromkeys(field.cells):
            if text in value_of:
                continue
            try:
                value_of[text] = _parse_cell(text, noun, clock, may_be_negative)
            except InputError as error:
                raise InputError(f"{field.place_of(field.cells.index(text))}: {error}") from None
    if clock:
        value_of |= _convert_plain_numbers(value_of, noun, clock, unit)
    _check_decimal_marks(list(value_of), are_times=noun == "time")
    denominators = {value.denominator for value in value_of.values()}
    decimals = 0
    while any(10**decimals % denominator for denominator in denominators):
        decimals += 1
    ticks_of = {text: int(value * 10**decimals) for text, value in value_of.items()}
    dtype = integer_type(max(map(abs, ticks_of.values())))
    ticks: Ints = np.array([[ticks_of[text] for text in field.cells] for field in fields], dtype)
    return Numbers(ticks, decimals)


def _parse_cell(text: str, noun: str, clock: int, may_be_negative: bool) -> Fraction:
    """Return one cell's value, or raise an error that says what is wrong with it."""
    if not text:
        cure = "write 0 if the job skips the machine" if noun == "time" else "fill it in"
        raise InputError(f"the {noun} is missing; {cure}")
    if text == UNCALCULATED:
        raise InputError(
            "formulas have no saved values; open the file in a spreadsheet and save it"
        )
    if match := CLOCK.fullmatch(text):
        seconds = clock_seconds(match)
        if not clock or (clock > 1 and seconds % clock):
            raise InputError(f"{excerpt(text)} is a clock time; give it in the unit of the times")
        return seconds / clock
    if CALENDAR.fullmatch(text):
        raise InputError(
            f"{excerpt(text)} is a calendar date; give the {noun} as a number, in the unit of the "
            "times, or use `pfsp plan`, which takes dates"
        )
    if not is_number(text):
        cure = f"write a {noun} like 12 or 7.5, with no unit or thousands mark"
        if noun == "time":
            cure += ", and 0 for a skipped machine"
        raise InputError(f"{excerpt(text)} is not a number; {cure}")
    digits = as_text(float(text)) if SAVED_FLOAT.fullmatch(text) else text
    value = Decimal(digits.replace(",", ".").replace("\u2212", "-"))
    if not value.is_finite() or (value < 0 and not may_be_negative):
        raise InputError(f"{excerpt(text)} is no valid {noun}; it must be finite and not negative")
    if value.copy_abs() >= 2**62:
        raise InputError(f"{excerpt(text)} is over the limit of 62 bits; use a larger unit")
    is_tiny = value and value.adjusted() < -MAX_DECIMALS  # Its fraction would be huge.
    if is_tiny or 10**MAX_DECIMALS % Fraction(value).denominator:
        raise InputError(f"{excerpt(text)} has more than {MAX_DECIMALS} decimals; round it")
    return Fraction(value)


def _convert_plain_numbers(
    value_of: dict[str, Fraction], noun: str, clock: int, unit: str
) -> dict[str, Fraction]:
    """Return the values that are no clock times, converted from `unit` to that of the clock times.

    A note says what the first of them was taken to mean.
    """
    plain = {text: value for text, value in value_of.items() if value and not CLOCK.fullmatch(text)}
    if not plain:
        return {}
    clock_unit = "s" if clock == 1 else "min"
    seconds = SECONDS_IN.get(unit or clock_unit, 0)
    if seconds < clock:
        raise InputError(
            f"the {noun}s are in {unit}, but clock times count in {clock_unit}; write them as "
            "clock times too"
        )
    example, *_ = plain
    meaning = _as_clock_time(plain[example] * seconds)
    note(f"took a {noun} of {example} to mean {meaning}; if not, write them as clock times too")
    return {text: value * (seconds // clock) for text, value in plain.items()}


def _as_clock_time(seconds: Fraction) -> str:
    """Return seconds as h:mm, or as h:mm:ss if they make no whole minutes."""
    if seconds < 0:
        return f"-{_as_clock_time(-seconds)}"
    minutes, rest = divmod(seconds, 60)
    text = f"{minutes // 60}:{minutes % 60:02}"
    if rest:
        text += f":{'0' if rest < 10 else ''}{float(rest):g}"
    return text


def _check_decimal_marks(texts: list[str], are_times: bool) -> None:
    """Note a point or a comma that could be a thousands mark, and refuse it if both occur.

    Processing times that all have a point and three decimals are common, and get no note.
    """
    with_point = [text for text in texts if "." in text]
    with_comma = [text for text in texts if "," in text]
    doubtful = [
        marked[0]
        for marked in (with_point, with_comma)
        if marked and all(map(MAY_BE_THOUSANDS.fullmatch, marked))
    ]
    if not doubtful:
        return
    if with_point and with_comma:
        raise InputError(
            f"{with_point[0]!r} and {with_comma[0]!r} mix points and commas; remove the thousands "
            "marks, or leave their column out with --machines"
        )
    if not (are_times and len(with_point) == len(texts)):
        note(f"read {doubtful[0]!r} as a decimal number; if it means thousands, remove the marks")
