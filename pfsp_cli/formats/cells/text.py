"""Decoding bytes into text, and turning that text into a sheet."""

import codecs
import re
import unicodedata
from bisect import bisect
from itertools import takewhile
from operator import attrgetter

import numpy as np

from pfsp_cli.errors import InputError, excerpt, note
from pfsp_cli.formats.cells.lines import find_separator, split_at_separator, split_at_spaces
from pfsp_cli.formats.cells.rows import Row, Sheet, check_cell_count, is_number
from pfsp_cli.formats.words.spelling import LONGEST_LABEL

MAX_LINES = 2_100_000
OPENING = 10_000
"""A file shows what kind it is within this many characters."""
ENCODING_SAMPLE = 200
"""This many bytes are enough to recognise UTF-16 that has no byte order mark."""
COMMENTS_CHECKED = 100
"""Only this many comments are checked for being jobs, so that the notes stay few."""

BYTE_ORDER_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
CONTROL = re.compile(r"[\x00-\x08\x0e-\x1f]")
INVISIBLE = re.compile("[\ufeff\u200b\u200e\u200f\u2060\xad]")
UNSUPPORTED = {
    "XML or HTML": re.compile(r"\A\s*(<[?!]|<html)", re.I),
    "a layout of tags in brackets": re.compile(r"\A\s*\[\w+="),
    "MiniZinc or OPL data": re.compile(r"= *\[\||^\s*\w+ *=\s*\[[^=]*\]\s*;", re.M),
    "AMPL data": re.compile(r"^\s*(param|set)\b[^;]*:=", re.M),
}
PRINTED_ARRAY = re.compile(r"\[\s*(\[[-+\d\s.,e]*\][\s,]*)+\]")
"""This matches a matrix as NumPy or Python prints it."""
PRINTED_ROW = re.compile(r"^ *\[([-+\d .,e]+)\],? *$", re.M)
KEY_AND_VALUE = re.compile(r"([^=:]+?) *(?:=|: ) *(\S+)")
TAILLARD_HEADER = re.compile(r"number of jobs\W+number of machines\W+initial seed", re.I)


def decode(data: bytes) -> str:
    """Return the text in UTF-8, UTF-16, UTF-32 or Windows-1252 bytes, with plain line ends.

    Raises:
        InputError: The bytes are binary data.
    """
    try:
        text = data.decode(_unicode_encoding(data))
        is_unicode = True
    except UnicodeDecodeError:
        text = data.decode("cp1252", errors="replace")
        is_unicode = False
    text = text.rstrip("\x1a")  # DOS ended a file with this character.
    if control := CONTROL.search(text):
        line = text.count("\n", 0, control.start()) + 1
        raise InputError(f"line {line} holds binary data; save the file as CSV, text or .xlsx")
    if not is_unicode:
        note("not UTF-8, so read as Windows-1252; if names look wrong, save it as UTF-8")
    return tidied(text)


def tidied(text: str) -> str:
    """Return a text with no invisible characters, and one spelling of accents and line ends."""
    text = unicodedata.normalize("NFC", INVISIBLE.sub("", text))
    return text.replace("\r\n", "\n").replace("\r", "\n")


def split(text: str) -> Sheet:
    """Split a text into rows of cells, and leave out its empty lines and its comments.

    Raises:
        InputError: The text is too large, is of a kind that is not read, or leaves a quote open.
    """
    for kind, pattern in UNSUPPORTED.items():
        if pattern.search(text, 0, OPENING):
            raise InputError(f"this is {kind}, which is not read; save the times as CSV or JSON")
    check_text_size(text)
    text = PRINTED_ARRAY.sub(_array_as_lines, text)
    text = PRINTED_ROW.sub(r"\1", text)
    separator = find_separator(text)
    is_spaced = separator == " "
    rows, comments = split_at_spaces(text) if is_spaced else split_at_separator(text, separator)
    _note_comments_like_jobs(comments, rows)
    is_taillard = bool(TAILLARD_HEADER.search(text, 0, OPENING))
    return Sheet(_split_off_keys(rows), spaced=is_spaced, taillard=is_taillard)


def check_text_size(text: str) -> None:
    """Refuse a text with too many lines or cells, before each cell becomes a Python object."""
    if text.count("\n") > MAX_LINES:
        raise InputError(f"over the limit of {MAX_LINES:,} lines in a file; split it")
    separators = max(map(text.count, ",;\t|"))
    is_visible = np.frombuffer(text.encode(errors="replace"), np.uint8) > ord(" ")
    starts_word = is_visible[1:] & ~is_visible[:-1]
    check_cell_count(max(separators, int(np.count_nonzero(starts_word))))


def _unicode_encoding(data: bytes) -> str:
    """Return the encoding that a byte order mark or many zero bytes show, or else UTF-8."""
    for mark, encoding in BYTE_ORDER_MARKS:
        if data.startswith(mark):
            return encoding
    sample = data[:ENCODING_SAMPLE]
    if sample.count(0) <= len(sample) // 4:
        return "utf-8"
    return "utf-16-le" if sample[1::2].count(0) > sample[::2].count(0) else "utf-16-be"


def _array_as_lines(array: re.Match[str]) -> str:
    """Return a printed matrix without its brackets and commas, with a line for each row."""
    rows = re.findall(r"\[([^][]*)\]", array[0])
    return "\n".join(" ".join(row.replace(",", " ").split()) for row in rows)


def _split_off_keys(rows: list[Row]) -> list[Row]:
    """Return the rows with a first cell such as the "A=4" of "A=4,2,7" split into name and time.

    A row stays as it is if a header of its width stands above it.
    """
    header_widths = set()
    split_rows = {}
    for index, row in enumerate(rows):
        if not is_number(row.cells[-1]):
            header_widths.add(len(row.cells))
        elif len(row.cells) > 1 and len(row.cells) not in header_widths:
            joined = KEY_AND_VALUE.fullmatch(row.cells[0][:LONGEST_LABEL])
            if joined and all(map(is_number, [joined[2], *row.cells[1:]])):
                split_rows[index] = row._replace(cells=[*joined.groups(), *row.cells[1:]])
    keys = {row.first for row in split_rows.values()}
    if len(split_rows) > 1 and len(keys) == 1:
        return rows  # In "Lot: 1" and "Lot: 2" the number is part of the name.
    return [split_rows.get(index, row) for index, row in enumerate(rows)]


def _note_comments_like_jobs(comments: list[Row], rows: list[Row]) -> None:
    """Note each comment that may be a job, as "# bolt,3,6" may be beside the row "A,4,2"."""
    for comment in comments[:COMMENTS_CHECKED]:
        count = _count_final_numbers(comment)
        if comment.first in ("#", "//") and is_number(comment.cell(1)):
            count -= 1  # In "# 7 3 2" the 7 would be the job's name.
        below = bisect(rows, comment.number, key=attrgetter("number"))
        neighbours = [row for row in rows[max(0, below - 1) : below + 1] if row.labelled]
        counts = {_count_final_numbers(row) for row in neighbours} - {0}
        if count in counts or count - 1 in counts:  # The comment's name may end in a number.
            note(
                f"left out {comment} ({excerpt(comment.text)}) as a comment; "
                "if it is a job, start its name with a letter"
            )


def _count_final_numbers(row: Row) -> int:
    return len(list(takewhile(is_number, reversed(row.cells))))
