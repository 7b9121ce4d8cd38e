"""The cells of fields as exact numbers."""

import re
from collections.abc import Sequence
from decimal import Decimal
from fractions import Fraction
from typing import NamedTuple, Protocol

import numpy as np

from pfsp_cli.arrays import Ints, integer_type
from pfsp_cli.errors import InputError, excerpt, note
from pfsp_cli.formats.cells.rows import (
    CALENDAR,
    CLOCK,
    UNCALCULATED,
    as_text,
    clock_seconds,
    is_number,
)

THOUSANDS = re.compile(r"[1-9]\d{0,2}[.,]\d{3}")
SAVED_FLOAT = re.compile(r"\d\.\d{18}e[-+]\d\d")
"""As `numpy.savetxt` writes a binary fraction."""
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
    ticks: Ints
    """(fields, cells)"""
    decimals: int

    def scaled(self, decimals: int) -> Ints:
        more = decimals - self.decimals
        return self.ticks.astype(object) * 10**more if more else self.ticks


def parse(
    fields: Sequence[Cells],
    what: str,
    clock: int = 0,
    blank: bool = False,
    signed: bool = False,
    unit: str = "",
) -> Numbers:
    """`clock` is a `clock_unit`. With `blank`, an empty cell is 0.

    `unit` is that of plain numbers among clock times.
    """
    values = dict.fromkeys(BLANKS, Fraction(0)) if blank else {}
    for field in fields:
        if field.fault:
            raise InputError(field.fault)
        for text in dict.fromkeys(field.cells):
            if text not in values:
                try:
                    values[text] = _number(text, what, clock, signed)
                except InputError as error:
                    raise InputError(
                        f"{field.place_of(field.cells.index(text))}: {error}"
                    ) from None
    plain = [text for text, value in values.items() if value and not CLOCK.fullmatch(text)]
    if clock and plain:
        factor = _clock_units_in_one(what, clock, unit, plain[0], values[plain[0]])
        values |= {text: factor * values[text] for text in plain}
    _check_marks([*values] if what == "time" else [*values, "0"])
    denominators = {value.denominator for value in values.values()}
    decimals = next(d for d in range(MAX_DECIMALS + 1) if all(10**d % k == 0 for k in denominators))
    ticks = {text: int(value * 10**decimals) for text, value in values.items()}
    dtype = integer_type(max(map(abs, ticks.values())))
    return Numbers(
        np.array([[ticks[text] for text in each.cells] for each in fields], dtype), decimals
    )


def _clock_units_in_one(what: str, clock: int, unit: str, text: str, value: Fraction) -> int:
    """Return what a plain 1 counts beside clock times, and tell the user."""
    own = "s" if clock == 1 else "min"
    unit = unit or own
    if SECONDS_IN.get(unit, 0) < clock:
        raise InputError(
            f"the {what}s are in {unit}, but clock times count in {own}; write them as clock "
            "times too"
        )
    meaning = _as_clock_time(value * SECONDS_IN[unit])
    note(f"took a {what} of {text} to mean {meaning}; if not, write them as clock times too")
    return SECONDS_IN[unit] // clock


def _as_clock_time(seconds: Fraction) -> str:
    minutes, rest = divmod(abs(seconds), 60)
    text = f"{'-' if seconds < 0 else ''}{minutes // 60}:{minutes % 60:02}"
    return f"{text}:{'0' if rest < 10 else ''}{float(rest):g}" if rest else text


def _number(text: str, what: str, clock: int, signed: bool) -> Fraction:
    if not text:
        cure = "write 0 if the job skips the machine" if what == "time" else "fill it in"
        raise InputError(f"the {what} is missing; {cure}")
    if text == UNCALCULATED:
        raise InputError("formulas have no saved values; open it in a spreadsheet and save it")
    if match := CLOCK.fullmatch(text):
        seconds = clock_seconds(match)
        if not clock or (clock > 1 and seconds % clock):
            raise InputError(f"{excerpt(text)} is a clock time; give it in the unit of the times")
        return seconds / clock
    if CALENDAR.fullmatch(text):
        raise InputError(
            f"{excerpt(text)} is a calendar date; give the {what} as a number, in the unit of the "
            "times"
        )
    if not is_number(text):
        cure = "with no unit or thousands mark" + ", and 0 for a skipped machine" * (what == "time")
        raise InputError(f"{excerpt(text)} is not a number; write a {what} like 12 or 7.5, {cure}")
    plain = as_text(float(text)) if SAVED_FLOAT.fullmatch(text) else text
    value = Decimal(plain.replace(",", ".").replace("\u2212", "-"))
    if not value.is_finite() or (value < 0 and not signed):
        raise InputError(f"{excerpt(text)} is no {what}; it must be finite and not negative")
    if value.copy_abs() >= 2**62:
        raise InputError(f"{excerpt(text)} is over the limit of 62 bits; use a larger unit")
    too_small = value and value.adjusted() < -MAX_DECIMALS
    if too_small or 10**MAX_DECIMALS % Fraction(value).denominator:
        raise InputError(f"{excerpt(text)} has more than {MAX_DECIMALS} decimals; round it")
    return Fraction(value)


def _check_marks(texts: list[str]) -> None:
    """A point or a comma is a decimal mark. Speak up where it could part thousands."""
    points, commas = ([text for text in texts if mark in text] for mark in ".,")
    doubtful = [
        marked for marked in (points, commas) if marked and all(map(THOUSANDS.fullmatch, marked))
    ]
    if points and commas and doubtful:
        raise InputError(
            f"{points[0]!r} and {commas[0]!r} mix points and commas; remove the thousands marks, "
            "or leave their column out with --machines"
        )
    if doubtful and (commas or len(points) < len(texts)):
        note(
            f"read {doubtful[0][0]!r} as a decimal number; if it means thousands, remove the marks"
        )
