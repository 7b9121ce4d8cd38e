"""Splitting the lines of a text into cells."""

import csv
import io
import re
from collections import Counter
from collections.abc import Iterator
from itertools import islice

from pfsp_cli.errors import InputError
from pfsp_cli.formats.cells.rows import Row, is_number, trimmed
from pfsp_cli.formats.labels import NUMBERED

RULES = "-=+:_*`"
"""A line of these alone is decoration."""


COMMENT = re.compile(r"(?:^|\s)(?:#|//)")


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
