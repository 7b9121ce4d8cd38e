"""Finding a unit of time, or the unit of a rate, in a label's text."""

import re
from collections.abc import Iterable

from pfsp_cli.formats.words.spelling import (
    CAMEL_CASE_GAP,
    LONGEST_LABEL,
    decode_escapes,
    split_all_words,
)
from pfsp_cli.formats.words.vocabulary import SINGULAR_UNITS, TIME, UNITS

PER_TIME = re.compile(
    r"(\w\w\s*/"  # kg/h
    r"|[^\W\d]{2}\s*/\s*\d+"  # kg/8h
    r"|[(\[]\s*\w?\s*/"  # (1/h)
    r"|\b(per|pro|por)\s"  # per hour
    r"|\b(kg|lbs?)\s)"  # kg_h
    r"\s*(s|sec|second|min|minute|h|hr|hour|hora|std|stunde|shift|day)\b\W*$"
    r"|[(\[]\s*(uph|pph)\W*$",  # (UPH)
    re.I,
)
BESIDE_A_UNIT = TIME | {"all", "are", "in", "unit", "units"}
"""A title that gives the unit of a whole table has only these words."""


def final_time_unit(text: str) -> str:
    """Return the unit of time that a text ends in, as "Saw (min)" and "due_h" do, or else ""."""
    ending = decode_escapes(text[-LONGEST_LABEL:]).rstrip(".)] ")
    *before, last = re.split(r"([\s_(\[]+)", CAMEL_CASE_GAP.sub(" ", ending))
    # The last word is set off if it stands alone, in brackets or behind "in", as in "Time in h".
    is_set_off = not before or re.search(r"[(\[]|\bin\s+$", "".join(before[-2:]), re.I)
    # In "Press H" and "Line_S" the letter is a name.
    if is_set_off or len(last) > 1 or (before[-1] == "_" and last.islower()):
        return (UNITS | SINGULAR_UNITS).get(last.lower(), "")
    return ""


def ends_per_time(text: str) -> bool:
    """Return whether a text ends in an amount for each unit of time, such as "kg/h"."""
    return bool(PER_TIME.search(decode_escapes(text[:LONGEST_LABEL]).replace("_", " ")))


def units_in_titles(titles: Iterable[str]) -> set[str]:
    """Return the units in those titles that say nothing else, such as "Times in hours"."""
    units = set()
    for title in titles:
        words = set(split_all_words(title))
        if words <= BESIDE_A_UNIT:
            units |= {UNITS[word] for word in words if word in UNITS}
    return units


def units_named_in(text: str) -> set[str]:
    """Return the units of time in a text such as "Hours per piece", "min/pc" or "Rate (kg/h)"."""
    names = UNITS | SINGULAR_UNITS
    text = re.sub(r"\d\s*[^\W\d_]+", " ", text[:LONGEST_LABEL])  # "14 days" names no unit.
    words = split_all_words(text)
    # A lone h or s is a unit only in a ratio, as in "h/pc", "kg/h" or "per h".
    letters = re.findall(r"\b[hs](?=\s*/)|(?:(?<=/)|(?<=per[ _]))[hs]\b", text)
    found = {names[word] for word in words if len(word) > 1 and word in names}
    return {*found, *letters, final_time_unit(text)} - {""}
