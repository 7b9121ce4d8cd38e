"""Finding the lines that state a size."""

import re
from collections.abc import Sequence

from pfsp_cli.errors import note
from pfsp_cli.formats import labels
from pfsp_cli.formats.cells.rows import Row, Sheet, is_number
from pfsp_cli.formats.tables.sizes import TAILLARD_FORM, Size

WORDED = re.compile(
    r"\W*(?:(?:number[ _]?of[ _]?|n_?|num_?)?(jobs|machines|n|m)\W+(\d{1,9})"
    r"|(\d{1,9}) (jobs|machines))\b",
    re.I,
)


def as_size(rows: Sequence[Row], at: int) -> Size | None:
    """The size that the row, alone or with the next, would state."""
    return _worded(rows[at : at + 2]) or _bare(rows[at : at + 2])


def first_size(sheet: Sheet, at: int) -> Size | None:
    """The size line that opens a file's first table, unless the row is the first of the times."""
    size = as_size(sheet.rows, at)
    if not size or size.worded or (sheet.taillard and size.form == TAILLARD_FORM):
        return size
    start, own_width = at + len(size.form), size.form[0]
    timed = list(filter(sheet.has_times, sheet.rows[start : start + 5]))
    if not timed:
        return None
    below = next((row for row in timed if len(row.cells) > 1), timed[0])
    if len(sheet.rows[at].cells) > own_width:  # words follow it
        return size if is_number(below.cells[-1]) and _counts_rows(sheet, at) else None
    if size.has_machine_counts_at(sheet.rows, start):
        return size
    width = len(below.cells)
    if width != own_width:
        # One or two numbers above longer rows are a size even when it is wrong; more may be a
        # short row of times.
        plainly = width > own_width + (own_width > 2)
        return size if size.fits(width) or plainly else None
    if width > 2 or (at and labels.series(sheet.rows[at - 1].cells[-1:])):
        return None
    # The line is as wide as the rows below it, so only their number can tell.
    counted = _counts_rows(sheet, at)
    if counted and (sheet.spaced or below.labelled):
        note(f"took {size.row} for a size line; if it holds times, put a header (M1 M2) above it")
        return size
    if counted or (sheet.spaced and size.second == width and size.first > 2):
        note(f"took {size.row} for times; if it is a size line, correct or delete it")
    return None


def later_size(rows: Sequence[Row], at: int, first: Size | None) -> Size | None:
    """A size line like the first. Two other numbers that end the file are none."""
    size = as_size(rows, at)
    if not (size and first and size.form == first.form and size.first and size.second):
        return None
    is_last = at + len(size.form) == len(rows)
    return None if is_last and not size.admits((first.first, first.second)) else size


def _counts_rows(sheet: Sheet, at: int) -> bool:
    """Whether size lines, from this one on, account for all rows up to some of another kind."""
    rows = sheet.rows
    while (size := as_size(rows, at)) and (start := at + len(size.form)) < len(rows):
        width = len(rows[start].cells)
        at = start + size.rows_for(rows[start])
        if width not in (size.first, size.second, 2 * size.second) or not start < at <= len(rows):
            return False
        if any(len(row.cells) != width for row in rows[start:at]):
            return False
        if (
            at == len(rows)
            or len(rows[at].cells) != width
            or rows[at].labelled != rows[at - 1].labelled
        ):
            return True
    return False


def _worded(rows: Sequence[Row]) -> Size | None:
    """As in "jobs: 20" above "machines: 5", or "n=20 m=5"."""
    stated: dict[bool, int] = {}
    for count, row in enumerate(rows, 1):
        text = " ".join(row.cells[:12])[:200]
        if re.search(r"\w", WORDED.sub("", text)):
            return None
        for label, number, number_first, label_last in WORDED.findall(text):
            stated[(label or label_last).lower() in ("jobs", "n")] = int(number or number_first)
        if len(stated) == 2:
            form = tuple(len(line.cells) for line in rows[:count])
            return Size(stated[True], stated[False], rows[0], form, worded=True)
    return None


def _bare(rows: Sequence[Row]) -> Size | None:
    """As in "20 5", on one line or two, or with words or Taillard's seeds and bounds behind."""
    lines = [row.cells for row in (rows if len(rows[0].cells) == 1 else rows[:1])]
    if len(lines[0]) > 2 and not is_number(lines[0][2]) and not is_number(lines[0][-1]):
        lines = [lines[0][:2]]
    form = tuple(map(len, lines))
    if form not in ((1, 1), (2,), (3,), (4,), TAILLARD_FORM, (6,)):
        return None
    cells = [cell for line in lines for cell in line]
    if not all(cell.isdecimal() and len(cell) < 20 for cell in cells):
        return None
    return Size(int(cells[0]), int(cells[1]), rows[0], form)
