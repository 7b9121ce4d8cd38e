"""Bytes to text, and text to cells."""

import codecs
import csv
import io
import re
import unicodedata
from bisect import bisect
from collections import Counter
from collections.abc import Iterator
from itertools import islice, takewhile
from operator import attrgetter

import numpy as np

from pfsp_cli.errors import InputError, excerpt, note
from pfsp_cli.formats.cells.rows import Row, Sheet, check_cell_count, is_number, trimmed
from pfsp_cli.formats.labels import NUMBERED

MAX_LINES = 2_100_000
OPENING = 10_000
"""The characters in which a file shows what kind it is."""
MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
RULES = "-=+:_*`"
"""A line of these alone is decoration."""
COMMENT = re.compile(r"(?:^|\s)(?:#|//)")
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


def _separator(text: str) -> str:
    """What parts the numbers in most lines."""
    votes: Counter[str] = Counter()
    for line in islice((line for line in io.StringIO(text) if re.search(r"\d", line)), 200):
        line = line[:2000].strip("\n ").replace('"', "")
        if line.startswith("# "):
            continue
        words = line.split()
        spaced = len(words) > 1 and all(map(is_number, words[-2:]))
        mixed = "\t" in line and re.search(r"(^|\t) *\d+ +\d+ *(\t|$| \d)", line)
        marks = ("" if mixed else ";\t|") + ("," if not spaced or ", " in line else "")
        for separator in marks:
            if separator in line and any(map(is_number, trimmed(line.split(separator)))):
                votes[separator] += 2
                break
        else:
            votes[" "] += 2 if spaced else is_number(words[-1]) if words else 0
    return max(";\t|, ", key=lambda separator: (votes[separator], separator == " "))


def _delimited(text: str, separator: str, comments: list[Row]) -> Iterator[Row]:
    reader = csv.reader(io.StringIO(text), delimiter=separator, skipinitialspace=True)
    line, started = 1, False
    try:
        for fields in reader:
            cells, number, line = trimmed(fields), line, reader.line_num + 1
            if line - number > 1 and re.search(rf"\d *{re.escape(separator)}.*\n", "".join(cells)):
                raise InputError(
                    f"line {number}: a quotation mark is not closed; close or delete it"
                )
            if cells and cells[0].startswith(("# ", "//")):
                if started or any(map(is_number, cells)):
                    comments.append(Row(number, cells))
                    continue
                cells[0] = cells[0][2:]  # a header, as numpy.savetxt writes one
            if len(cells) == 1 and re.fullmatch(r"\d+( +\d+)+", cells[0]):
                cells = cells[0].split()  # a size line
            if "".join(cells).strip(RULES):
                started = started or any(map(is_number, cells))
                yield Row(number, cells)
    except csv.Error as error:
        raise InputError(f"line {line}: {error}; check the quotation marks") from None


def _spaced(text: str, comments: list[Row]) -> Iterator[Row]:
    # In "Job 1 5 3" the first number is part of a label, unless only a header begins that way.
    numbered = len(list(islice(NUMBERED.finditer(text), 2))) > 1
    for number, line in enumerate(io.StringIO(text), 1):
        cells = line.split()
        if not all(map(str.isdecimal, cells)):
            if COMMENT.match(line.lstrip()) and len(cells) > 2:
                comments.append(Row(number, cells))
            cells = _words(COMMENT.split(line, maxsplit=1)[0], numbered)
        if "".join(cells).strip(RULES):
            yield Row(number, cells)


def _words(line: str, numbered: bool) -> list[str]:
    """The cells of a line with labels, which may hold spaces."""
    if labelled := re.fullmatch(r"\s*([^\W\d][^:]*|\d+):(\s.*|)", line.rstrip()):
        times = labelled[2].split()
        if times and all(map(is_number, times)):
            return [labelled[1].strip(), *times]
    whole = f"{NUMBERED.pattern}|" if numbered else ""
    cells = [match[0].strip('"') for match in re.finditer(rf'{whole}"[^"]*"|\S+', line, re.I)]
    start = next((k for k, cell in enumerate(cells) if is_number(cell)), 0)
    sentence = start > 3 and len(cells) - start == 1
    if start > 1 and not sentence and all(map(is_number, cells[start:])):
        return [" ".join(cells[:start]), *cells[start:]]
    return cells
