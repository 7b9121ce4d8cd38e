"""The lines that state an instance's size."""

import re
from collections.abc import Sequence
from dataclasses import dataclass

from pfsp_cli.errors import InputError, note
from pfsp_cli.formats import labels
from pfsp_cli.formats.cells.rows import Row, Sheet, is_number, is_route

WORDED = re.compile(
    r"\W*(?:(?:number[ _]?of[ _]?|n_?|num_?)?(jobs|machines|n|m)\W+(\d{1,9})"
    r"|(\d{1,9}) (jobs|machines))\b",
    re.I,
)
TAILLARD_FORM = (5,)
MOST_PARALLEL = 20
ONE_MACHINE_A_STAGE = "pfsp cannot schedule them, as it takes one machine a stage"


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

    def rows_for(self, first: Row) -> int:
        """How many rows follow, by the look of the first."""
        width = len(first.cells)
        by_job = width == self.second or (width == 2 * self.second and is_route(first.cells[::2]))
        return self.second if not by_job and width - self.first in (0, 1) else self.first

    def admits(self, shape: tuple[int, ...]) -> bool:
        return sorted(shape) == sorted((self.first, self.second))

    def has_dates_at(self, rows: Sequence[Row], at: int) -> bool:
        """Whether that row has a number for each job, and rows of another width follow for each."""
        below = rows[at + 1 : at + 1 + self.first]
        widths = {len(row.cells) for row in below}
        are_jobs = len(below) == self.first and widths in ({self.second}, {2 * self.second})
        is_list = len(rows[at].cells) == self.first > 1 and not rows[at].labelled
        return are_jobs and is_list and self.first not in widths

    def has_machine_counts_at(self, rows: Sequence[Row], at: int) -> bool:
        """Return whether that row counts each stage's machines, above a row for each stage."""
        widths = [len(row.cells) for row in rows[at + 1 : at + 1 + self.second]]
        are_stages = len(widths) == self.second != self.first and set(widths) == {self.first}
        return are_stages and self._counts_machines(rows[at])

    def check_start(self, rows: Sequence[Row], at: int) -> None:
        """Refuse the counts of factories or of parallel machines where the times should start."""
        if self.has_machine_counts_at(rows, at):
            raise InputError(f"{rows[at]} counts parallel machines; {ONE_MACHINE_A_STAGE}")
        alone = [len(row.cells) == 1 for row in rows[at : at + 2]]
        if min(self.first, self.second) == 1 or alone not in ([True, True], [True, False]):
            return
        if all(alone):
            raise InputError(f"{rows[at]}: a number stands alone; give each job one row of times")
        raise InputError(
            f"{rows[at]} is a third size, as in files that count factories; pfsp schedules one "
            "line of machines, so delete it if that is what you want"
        )

    def contradicted_by(self, rows: Sequence[Row], width: int) -> InputError:
        """Return the error for rows of `width` times that do not make up this size."""
        mismatch = (
            f"{self.row} gives the size {self.first} x {self.second}, but {len(rows)} rows of "
            f"{width} times follow"
        )
        message = f"{mismatch}; correct the size line or the times"
        if not self.admits((len(rows) - 1, width)):
            return InputError(message)
        if_dates = (
            f"if the extra row is {rows[-1]} and holds due dates, write `Due dates` on a line "
            "above it"
        )
        if not self._counts_machines(rows[0]):
            return InputError(f"{message}; {if_dates}")
        # Of the two causes, the one that leaves more jobs than machines comes first.
        if self.first >= self.second:
            return InputError(
                f"{rows[0]} seems to count parallel machines, since {mismatch}; "
                f"{ONE_MACHINE_A_STAGE}; {if_dates}"
            )
        return InputError(
            f"{message}; {if_dates}; if {rows[0]} counts parallel machines, {ONE_MACHINE_A_STAGE}"
        )

    def _counts_machines(self, row: Row) -> bool:
        """Return whether the row could give the number of parallel machines at each stage."""
        counts = {str(count) for count in range(1, MOST_PARALLEL + 1)}
        return len(row.cells) == self.second > 1 and {"1"} != set(row.cells) <= counts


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
