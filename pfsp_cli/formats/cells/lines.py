"""Splitting the lines of a text into cells, at a separator or at spaces."""

import csv
import io
import re
from collections import Counter
from collections.abc import Iterator
from itertools import islice

from pfsp_cli.errors import InputError
from pfsp_cli.formats.cells.rows import Row, is_number, trimmed

VOTING_LINES = 200
"""This many lines with a digit in them vote on the separator."""
VOTING_CHARACTERS = 2000
"""A line votes by this many of its first characters."""
LONGEST_NAME = 3
"""A line of more words than this, and then a single number, is a sentence."""

DECORATION = "-=+:_*`"
"""A line of these characters alone is skipped."""
OPEN_QUOTE = "a quotation mark is not closed; close or delete it"
COMMENT = re.compile(r"(?:^|\s)(?:#|//)")
DECLARED_SEPARATOR = re.compile(r'"?sep=([^\w\s"]|\t)"?\n|"?\[job\]"?([,;\t])', re.I)
"""This matches Excel's first line "sep=;", and the start of a file that pfsp wrote."""
SPACES_BETWEEN_TABS = re.compile(r"(^|\t) *\d+ +\d+ *(\t|$| \d)")
NUMBERED_NAME = re.compile(
    r"\b(?:job|order|part|product|task|batch|machine|station|stage) \d+\b", re.I
)


def find_separator(text: str) -> str:
    """Return the separator that a text declares, or else the one between most lines' numbers.

    A space stands for any run of spaces and tabs.
    """
    if declared := DECLARED_SEPARATOR.match(text):
        return declared[1] or declared[2]
    votes: Counter[str] = Counter()
    lines_with_digits = (line for line in io.StringIO(text) if re.search(r"\d", line))
    for line in islice(lines_with_digits, VOTING_LINES):
        separator, weight = _vote(line[:VOTING_CHARACTERS].strip("\n ").replace('"', ""))
        votes[separator] += weight
    return max(" ;\t|,", key=lambda separator: votes[separator])


def csv_rows(text: str, separator: str) -> Iterator[Row]:
    """Yield each row of a CSV text as it stands, with its empty cells.

    Raises:
        InputError: A quotation mark is not closed.
    """
    lines = io.StringIO(text).readlines()
    reader = csv.reader(lines, delimiter=separator, skipinitialspace=True)
    number = 1
    try:
        for cells in reader:
            if reader.line_num > number:  # A strict reader raises if an open quote joined lines.
                spanned = lines[number - 1 : reader.line_num]
                list(csv.reader(spanned, delimiter=separator, skipinitialspace=True, strict=True))
            yield Row(number, cells)
            number = reader.line_num + 1
    except csv.Error:
        raise InputError(f"line {number}: {OPEN_QUOTE}") from None


def split_at_separator(text: str, separator: str) -> tuple[list[Row], list[Row]]:
    """Return the rows and the comments of a table of times in the manner of CSV."""
    # A cell that holds something like "4,2" and then a line end has run on behind an open quote.
    swallowed_row = re.compile(rf"\d *{re.escape(separator)}.*\n")
    rows = []
    comments = []
    has_seen_numbers = False
    for row in csv_rows(text, separator):
        cells = trimmed(row.cells)
        joined = "".join(cells)
        if "\n" in joined and swallowed_row.search(joined):
            raise InputError(f"{row}: {OPEN_QUOTE}")
        if cells and cells[0].startswith(("# ", "//")):
            if has_seen_numbers or any(map(is_number, cells)):
                comments.append(Row(row.number, cells))
                continue
            cells[0] = cells[0][2:]  # numpy.savetxt writes its header as a comment.
        if len(cells) == 1 and re.fullmatch(r"\d+( +\d+)+", cells[0]):
            cells = cells[0].split()  # A size line may have spaces even here.
        if joined.strip(DECORATION):
            has_seen_numbers = has_seen_numbers or any(map(is_number, cells))
            rows.append(Row(row.number, cells))
    return rows, comments


def split_at_spaces(text: str) -> tuple[list[Row], list[Row]]:
    """Return the rows and the comments of a text whose cells stand between spaces."""
    # In "Job 1 5 3" the first number is part of a name, unless only a header begins that way.
    has_numbered_names = len(list(islice(NUMBERED_NAME.finditer(text), 2))) > 1
    rows: list[Row] = []
    comments = []
    line_above = ""
    for number, line in enumerate(io.StringIO(text), 1):
        cells = line.split()
        if not all(map(str.isdecimal, cells)):
            if COMMENT.match(line.lstrip()) and len(cells) > 2:
                comments.append(Row(number, cells))
            before_comment = COMMENT.split(line, maxsplit=1)[0]
            cells = _split_labelled_line(before_comment, has_numbered_names)
        if "".join(cells).strip(DECORATION):
            if rows and len(rows[-1].cells) > len(cells) > 2:
                rows[-1] = _as_header_of(len(cells), rows[-1], line_above)
            rows.append(Row(number, cells))
            line_above = line
    return rows, comments


def _as_header_of(width: int, row: Row, line: str) -> Row:
    """Return the row split only at wide gaps, if it is words that then make `width` headings.

    So "Work center   A   B" heads three columns.
    """
    headings = re.split(r"\s{2,}|\t", line.strip())
    is_header = len(headings) == width and not any(map(is_number, row.cells))
    return row._replace(cells=headings) if is_header else row


def _vote(line: str) -> tuple[str, int]:
    """Return the separator that a line speaks for, and how strongly: 0, 1 or 2.

    "A,4,2" gives 2 to the comma, "A 4,5 2,5" gives 2 to the space, and "Week 12" gives it only 1.
    """
    words = line.split()
    if not words or line.startswith("# "):
        return " ", 0
    ends_in_spaced_numbers = len(words) > 1 and all(map(is_number, words[-2:]))
    mixes_tabs_and_spaces = "\t" in line and SPACES_BETWEEN_TABS.search(line)
    candidates = "" if mixes_tabs_and_spaces else ";\t|"
    if not ends_in_spaced_numbers or ", " in line:  # Otherwise a comma is a decimal mark.
        candidates += ","
    for separator in candidates:
        if separator in line and any(map(is_number, trimmed(line.split(separator)))):
            return separator, 2
    if ends_in_spaced_numbers:
        return " ", 2
    return " ", 1 if is_number(words[-1]) else 0


def _split_labelled_line(line: str, has_numbered_names: bool) -> list[str]:
    """Split a line at its spaces, but keep a name of several words in one cell.

    The name is "Red door" in "Red door: 4 2" and in "Red door 4 2". With `has_numbered_names`, it
    is "Job 1" in "Job 1 4 2".
    """
    if with_colon := re.fullmatch(r"\s*([^\W\d][^:]*|\d+):(\s.*|)", line.rstrip()):
        times = with_colon[2].split()
        if times and all(map(is_number, times)):
            return [with_colon[1].strip(), *times]
    cell_pattern = r'"[^"]*"|\S+'
    if has_numbered_names:
        cell_pattern = f"{NUMBERED_NAME.pattern}|{cell_pattern}"
    cells = [cell.strip('"') for cell in re.findall(cell_pattern, line, re.I)]
    first_number = next((k for k, cell in enumerate(cells) if is_number(cell)), 0)
    name, times = cells[:first_number], cells[first_number:]
    is_sentence = len(name) > LONGEST_NAME and len(times) == 1
    if len(name) > 1 and not is_sentence and all(map(is_number, times)):
        return [" ".join(name), *times]
    return cells
