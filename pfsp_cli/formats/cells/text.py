"""Bytes to text, and text to cells."""

import codecs
import re
import unicodedata
from bisect import bisect
from itertools import takewhile
from operator import attrgetter

import numpy as np

from pfsp_cli.errors import InputError, excerpt, note
from pfsp_cli.formats.cells.lines import _delimited, _separator, _spaced
from pfsp_cli.formats.cells.rows import Row, Sheet, check_cell_count, is_number

MAX_LINES = 2_100_000
OPENING = 10_000
"""The characters in which a file shows what kind it is."""
MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
CONTROL = re.compile(r"[\x00-\x08\x0e-\x1f]")
INVISIBLE = re.compile("[\ufeff\u200b\u2060]")
NOT_READ = {
    "XML or HTML": re.compile(r"\A\s*(<[?!]|<html)", re.I),
    "a layout of tags in brackets": re.compile(r"\A\s*\[\w+="),
    "MiniZinc or OPL data": re.compile(r"= *\[\||^\s*\w+ *=\s*\[[^=]*\]\s*;", re.M),
    "AMPL data": re.compile(r"^\s*(param|set)\b[^;]*:=", re.M),
}
PRINTED_ARRAY = re.compile(r"\[\s*(\[[-+\d\s.,e]*\][\s,]*)+\]")
PRINTED_ROW = re.compile(r"^ *\[([-+\d .,e]+)\],? *$", re.M)
KEY_AND_VALUE = re.compile(r"([^=:]+?) *(?:=|: ) *(\S+)")
TAILLARD = re.compile(r"number of jobs\W+number of machines\W+initial seed", re.I)


def decode(data: bytes) -> str:
    """Text with plain line ends, from UTF-8, -16, -32 or Windows-1252."""
    encoding = next((name for mark, name in MARKS if data.startswith(mark)), "utf-8")
    if encoding == "utf-8" and data[:200].count(0) > len(data[:200]) // 4:
        encoding = "utf-16-le" if data[1:200:2].count(0) > data[:200:2].count(0) else "utf-16-be"
    try:
        text, legacy = data.decode(encoding), False
    except UnicodeDecodeError:
        text, legacy = data.decode("cp1252", errors="replace"), True
    text = text.rstrip("\x1a")  # how DOS ended a file
    if control := CONTROL.search(text):
        line = text.count("\n", 0, control.start()) + 1
        raise InputError(f"line {line} holds binary data; save the file as CSV, text or .xlsx")
    if legacy:
        note("not UTF-8, so read as Windows-1252; if names look wrong, save it as UTF-8")
    text = unicodedata.normalize("NFC", INVISIBLE.sub("", text))
    return text.replace("\r\n", "\n").replace("\r", "\n")


def split(text: str) -> Sheet:
    """The rows of a text, less empty rows and comments."""
    for name, pattern in NOT_READ.items():
        if pattern.search(text, 0, OPENING):
            raise InputError(f"this is {name}, which is not read; save the times as CSV or JSON")
    check_extent(text)
    text = PRINTED_ROW.sub(r"\1", PRINTED_ARRAY.sub(_unbracketed, text))
    declared = re.match(r'"?sep=([^\w\s"]|\t)"?\n|"?\[job\]"?([,;\t])', text, re.I)
    separator = (declared[1] or declared[2]) if declared else _separator(text)
    comments: list[Row] = []
    rows = list(
        _spaced(text, comments) if separator == " " else _delimited(text, separator, comments)
    )
    _note_jobs_among(comments, rows)
    taillard = bool(TAILLARD.search(text, 0, OPENING))
    return Sheet(_keys_apart(rows), spaced=separator == " ", taillard=taillard)


def check_extent(text: str) -> None:
    """Refuse a text that is too large before it becomes a Python object a cell."""
    if text.count("\n") > MAX_LINES:
        raise InputError(f"over the limit of {MAX_LINES:,} lines in a file; split it")
    marks = max(map(text.count, ",;\t|"))
    filled = np.frombuffer(text.encode(errors="replace"), np.uint8) > ord(" ")
    words = int(np.count_nonzero(filled[1:] > filled[:-1]))
    check_cell_count(max(marks, words))


def _unbracketed(array: re.Match[str]) -> str:
    """An array as NumPy or Python prints it, with a line for each row."""
    rows = re.findall(r"\[([^][]*)\]", array[0])
    return "\n".join(" ".join(row.replace(",", " ").split()) for row in rows)


def _keys_apart(rows: list[Row]) -> list[Row]:
    """In "A=4,2,7" the first time is joined to its row's name, unless a header says otherwise."""
    header_widths, apart = set(), {}
    for k, row in enumerate(rows):
        if not is_number(row.cells[-1]):
            header_widths.add(len(row.cells))
        elif len(row.cells) > 1 and len(row.cells) not in header_widths:
            joined = KEY_AND_VALUE.fullmatch(row.cells[0][:200])
            if joined and all(map(is_number, [joined[2], *row.cells[1:]])):
                apart[k] = row._replace(cells=[*joined.groups(), *row.cells[1:]])
    if len({row.first for row in apart.values()}) < min(2, len(apart)):  # as in "Lot: 1", "Lot: 2"
        return rows
    return [apart.get(k, row) for k, row in enumerate(rows)]


def _note_jobs_among(comments: list[Row], rows: list[Row]) -> None:
    """A comment that ends in as many numbers as a named row beside it may be a job."""
    for comment in comments[:100]:
        at = bisect(rows, comment.number, key=attrgetter("number"))
        count = _last_numbers(comment) - (
            comment.first in ("#", "//") and is_number(comment.cell(1))
        )
        if any(
            row.labelled and 0 < _last_numbers(row) in (count, count - 1)
            for row in rows[max(0, at - 1) : at + 1]
        ):
            note(
                f"left out {comment} ({excerpt(comment.text)}) as a comment; "
                "if it is a job, start its name with a letter"
            )


def _last_numbers(row: Row) -> int:
    return len(list(takewhile(is_number, reversed(row.cells))))
