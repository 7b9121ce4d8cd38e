"""The lines that state an instance's size."""

import re
from collections.abc import Sequence
from dataclasses import dataclass

from pfsp_cli.errors import note
from pfsp_cli.formats import labels
from pfsp_cli.formats.cells.rows import Row, Sheet

WORDED = re.compile(
    r"\W*(?:(?:number of |n_?|num_?)?(jobs|machines|n|m)\W+(\d{1,9})|(\d{1,9}) (jobs|machines))\b",
    re.I,
)
TAILLARD_FORM = (5,)


@dataclass(frozen=True)
class Size:
    """Two numbers, usually the jobs and then the machines."""

    first: int
    second: int
    row: Row
    form: tuple[int, ...]
    """The number of cells on each of its lines."""
    worded: bool = False

    def fits(self, width: int) -> bool:
        """Whether rows of that width could follow: plain, with a label, or in pairs."""
        return width in (self.first, self.first + 1, self.second, self.second + 1, 2 * self.second)

    def rows_for(self, width: int) -> int:
        by_job = width in (self.second, 2 * self.second)
        return self.second if not by_job and width - self.first in (0, 1) else self.first

    def admits(self, shape: tuple[int, ...]) -> bool:
        return sorted(shape) == sorted((self.first, self.second))


def as_size(rows: Sequence[Row], at: int) -> Size | None:
    """The size that the row, alone or with the next, would state."""
    return _worded(rows[at : at + 2]) or _bare(rows[at : at + 2])


def first_size(sheet: Sheet, at: int) -> Size | None:
    """The size line that opens a file's first table, unless the row is the first of the times."""
    size = as_size(sheet.rows, at)
    if not size or size.worded or (sheet.taillard and size.form == TAILLARD_FORM):
        return size
    start, own_width = at + len(size.form), size.form[0]
    below = next(filter(sheet.has_times, sheet.rows[start : start + 5]), None)
    if not below:
        return None
    width = len(below.cells)
    if width != own_width:
        # One or two numbers above longer rows are a size even when it is wrong; more may be a
        # short row of times.
        plainly = width > own_width + (own_width > 2)
        return size if size.fits(width) or plainly else None
    if width > 2 or (at and labels.series(sheet.rows[at - 1].cells[-1:])):
        return None
    # The line is as wide as the rows below it, so only their number can tell.
    counted = _counts_rows(sheet, at, width)
    if counted and (sheet.spaced or below.labelled):
        note(f"took {size.row} for a size line; if it holds times, put a header (M1 M2) above it")
        return size
    if counted or (sheet.spaced and size.second == width and size.first > 2):
        note(f"took {size.row} for times; if it is a size line, correct or delete it")
    return None


def _counts_rows(sheet: Sheet, at: int, width: int) -> bool:
    """Whether size lines, from this one on, account for all rows up to the next title."""
    rows = sheet.rows
    while size := as_size(rows, at):
        if not (width in (size.first, size.second, 2 * size.second) and size.first and size.second):
            return False
        at += len(size.form) + size.rows_for(width)
        if at >= len(rows) or (rows[at].labelled and not rows[at - 1].labelled):
            return at <= len(rows)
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
    """As in "20 5", on one line or two, or with Taillard's seed and bounds behind."""
    lines = rows if len(rows[0].cells) == 1 else rows[:1]
    form = tuple(len(row.cells) for row in lines)
    if form not in ((1, 1), (2,), (3,), (4,), TAILLARD_FORM):
        return None
    cells = [cell for row in lines for cell in row.cells]
    if not all(cell.isdecimal() and len(cell) < 20 for cell in cells):
        return None
    return Size(int(cells[0]), int(cells[1]), rows[0], form)
