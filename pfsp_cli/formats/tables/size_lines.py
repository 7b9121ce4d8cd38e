"""Telling a line that states an instance's size from a row of times.

Such a line is like "20 5" or "n=20 m=5". A size's `first` and `second` numbers usually count the
jobs and the machines. Its `form` has the number of cells on each of its lines.
"""

import re
from collections.abc import Sequence

from pfsp_cli.errors import note
from pfsp_cli.formats.cells.rows import Row, Sheet, is_number
from pfsp_cli.formats.tables.sizes import TAILLARD_FORM, Size
from pfsp_cli.formats.words.labels import Label
from pfsp_cli.formats.words.spelling import LONGEST_LABEL

WORDED_COUNT = re.compile(
    r"\W*(?:(?:number[ _]?of[ _]?|n_?|num_?)?(jobs|machines|n|m)\W+(\d{1,9})"
    r"|(\d{1,9}) (jobs|machines))\b",
    re.I,
)
"""This matches a count with its word before or behind it, such as "n=20" or "5 machines"."""
PLAIN_FORMS = (1, 1), (2,), (3,), (4,), TAILLARD_FORM, (6,)
"""A size without words has this many numbers on each of its lines."""
MOST_WORDS = 12
"""A size in words has at most this many cells on a line."""
MOST_DIGITS = 19
"""A number on a size line, such as a seed, has at most this many digits."""
LOOKAHEAD = 5
"""The times must start within this many rows below a size line."""


def size_at(rows: Sequence[Row], index: int) -> Size | None:
    """Return the size that the row at that index could state, alone or with the next, or None."""
    two_rows = rows[index : index + 2]
    return _worded_size(two_rows) or _plain_size(two_rows)


def first_size(sheet: Sheet, index: int) -> Size | None:
    """Return the size of a sheet's first table if the row at that index states it, or else None.

    The rows below decide whether plain numbers are a size or times. A close call gets a note.
    """
    rows = sheet.rows
    size = size_at(rows, index)
    if not size or size.is_worded or (sheet.taillard and size.form == TAILLARD_FORM):
        return size
    start = index + len(size.form)
    with_times = [row for row in rows[start : start + LOOKAHEAD] if sheet.has_times(row)]
    if not with_times:
        return None
    below = next((row for row in with_times if len(row.cells) > 1), with_times[0])
    own_width = size.form[0]
    if len(rows[index].cells) > own_width:  # Words follow the numbers.
        return size if is_number(below.cells[-1]) and _sizes_account_for_rows(rows, index) else None
    if size.has_machine_counts_at(rows, start):
        return size
    width = len(below.cells)
    if width != own_width:
        # One or two numbers above longer rows are a size even if it is wrong. More numbers may
        # be a row of times that lacks one.
        longest_in_doubt = own_width + 1 if own_width > 2 else own_width
        return size if size.fits_width(width) or width > longest_in_doubt else None
    # The line holds times if it has over two numbers, or stands under a header such as "M1 M2".
    if width > 2 or (index > 0 and Label(rows[index - 1].cells[-1]).series):
        return None
    # The line is as wide as the rows below it, so only their number can tell.
    is_count_right = _sizes_account_for_rows(rows, index)
    if is_count_right and (sheet.spaced or below.labelled):
        note(f"took {size.row} for a size line; if it holds times, put a header (M1 M2) above it")
        return size
    if is_count_right or (sheet.spaced and size.second == width and size.first > 2):
        note(f"took {size.row} for times; if it is a size line, correct or delete it")
    return None


def later_size(rows: Sequence[Row], index: int, first: Size | None) -> Size | None:
    """Return the size in the row at that index if it has the form of the file's first, or None.

    On the file's last line, numbers such as "14 13" are a size only if they repeat the first one.
    """
    size = size_at(rows, index)
    if not (size and first and size.form == first.form and size.first and size.second):
        return None
    ends_file = index + len(size.form) == len(rows)
    return None if ends_file and not size.admits((first.first, first.second)) else size


def _sizes_account_for_rows(rows: list[Row], index: int) -> bool:
    """Return whether the size line at that index, and each later one, counts its rows rightly.

    The counted rows must be followed by the end, by a row of another kind, or by such a size line.
    """
    while size := size_at(rows, index):
        start = index + len(size.form)
        if start >= len(rows):
            return False
        width = len(rows[start].cells)
        end = start + size.row_count(rows[start])
        # A row is twice as wide as the machines if each time follows its machine's number.
        if width not in (size.first, size.second, 2 * size.second) or not start < end <= len(rows):
            return False
        if any(len(row.cells) != width for row in rows[start:end]):
            return False
        if end == len(rows):
            return True
        if len(rows[end].cells) != width or rows[end].labelled != rows[end - 1].labelled:
            return True
        index = end
    return False


def _worded_size(rows: Sequence[Row]) -> Size | None:
    """Return the size in rows such as "n=20 m=5", or "jobs: 20" above "machines: 5", or None."""
    counts = {}
    form = []
    for row in rows:
        text = " ".join(row.cells[:MOST_WORDS])[:LONGEST_LABEL]
        if re.search(r"\w", WORDED_COUNT.sub("", text)):
            return None
        for word_before, number_after, number_before, word_after in WORDED_COUNT.findall(text):
            word = (word_before or word_after).lower()
            counted = "jobs" if word in ("jobs", "n") else "machines"
            counts[counted] = int(number_after or number_before)
        form.append(len(row.cells))
        if len(counts) == 2:
            return Size(counts["jobs"], counts["machines"], rows[0], tuple(form), is_worded=True)
    return None


def _plain_size(rows: Sequence[Row]) -> Size | None:
    """Return the size in numbers such as "20 5", on one line or two, or None.

    Words may follow the two numbers, and so may a seed and bounds.
    """
    cells = rows[0].cells
    if len(cells) == 1:
        lines = [row.cells for row in rows]  # "20" stands above "5".
    elif len(cells) > 2 and not is_number(cells[2]) and not is_number(cells[-1]):
        lines = [cells[:2]]  # The line is like "20 5 demo".
    else:
        lines = [cells]
    form = tuple(map(len, lines))
    if form not in PLAIN_FORMS:
        return None
    numbers = [cell for line in lines for cell in line]
    if not all(cell.isdecimal() and len(cell) <= MOST_DIGITS for cell in numbers):
        return None
    return Size(int(numbers[0]), int(numbers[1]), rows[0], form)
