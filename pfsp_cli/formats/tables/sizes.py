"""The size that a file states for an instance, and what it says about the rows below it."""

from collections.abc import Sequence
from dataclasses import dataclass

from pfsp_cli.errors import InputError
from pfsp_cli.formats.cells.rows import Row, is_route

TAILLARD_FORM = (5,)
"""Taillard's size line has five numbers: the jobs, the machines, a seed and two bounds."""
MOST_PARALLEL = 20
"""A greater number than this is not taken for a count of parallel machines."""
ONE_MACHINE_A_STAGE = "pfsp cannot schedule them, as it takes one machine a stage"


@dataclass(frozen=True)
class Size:
    """The two numbers that a file states for the jobs and the machines.

    Attributes:
        first: The first number, which usually counts the jobs.
        second: The second number, which usually counts the machines.
        row: The row on which the size starts.
        form: The number of cells on each of its one or two lines.
        is_worded: Whether words such as "jobs: 20" say that `first` counts the jobs.
    """

    first: int
    second: int
    row: Row
    form: tuple[int, ...]
    is_worded: bool = False

    def admits(self, shape: tuple[int, ...]) -> bool:
        """Return whether a matrix of that shape has this size, either way round."""
        return sorted(shape) == sorted((self.first, self.second))

    def fits_width(self, width: int) -> bool:
        """Return whether rows of that many cells could follow: plain, named or in pairs."""
        return width in (self.first, self.first + 1, self.second, self.second + 1, 2 * self.second)

    def row_count(self, first_row: Row) -> int:
        """Return how many rows of times should follow, given the width of the first one."""
        width = len(first_row.cells)
        is_paired = width == 2 * self.second and is_route(first_row.cells[::2])
        if width == self.second or is_paired:
            return self.first
        has_cell_for_each_job = width in (self.first, self.first + 1)  # A name may come first.
        return self.second if has_cell_for_each_job else self.first

    def has_due_dates_at(self, rows: Sequence[Row], index: int) -> bool:
        """Return whether the row at that index has a number for each job, above the jobs' rows."""
        below = rows[index + 1 : index + 1 + self.first]
        widths = {len(row.cells) for row in below}
        are_jobs = len(below) == self.first and widths in ({self.second}, {2 * self.second})
        is_list = len(rows[index].cells) == self.first > 1 and not rows[index].labelled
        return are_jobs and is_list and self.first not in widths

    def has_machine_counts_at(self, rows: Sequence[Row], index: int) -> bool:
        """Return whether the row at that index counts each stage's machines, above their rows."""
        below = rows[index + 1 : index + 1 + self.second]
        if self.first == self.second or len(below) != self.second:
            return False
        widths = {len(row.cells) for row in below}
        return widths == {self.first} and self._could_count_machines(rows[index])

    def check_start_of_times(self, rows: Sequence[Row], index: int) -> None:
        """Refuse a count of factories or of parallel machines in the row at that index."""
        row = rows[index]
        if self.has_machine_counts_at(rows, index):
            raise InputError(f"{row} counts parallel machines; {ONE_MACHINE_A_STAGE}")
        if min(self.first, self.second) == 1 or len(row.cells) != 1 or index + 1 == len(rows):
            return
        if len(rows[index + 1].cells) == 1:
            raise InputError(f"{row}: a number stands alone; give each job one row of times")
        raise InputError(
            f"{row} is a third size, as in files that count factories; pfsp schedules one "
            "line of machines, so delete it if that is what you want"
        )

    def mismatch_error(self, rows: Sequence[Row], width: int) -> InputError:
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
        if not self._could_count_machines(rows[0]):
            return InputError(f"{message}; {if_dates}")
        # The cause that leaves more jobs than machines is the likelier one, so it comes first.
        if self.first >= self.second:
            return InputError(
                f"{rows[0]} seems to count parallel machines, since {mismatch}; "
                f"{ONE_MACHINE_A_STAGE}; {if_dates}"
            )
        return InputError(
            f"{message}; {if_dates}; if {rows[0]} counts parallel machines, {ONE_MACHINE_A_STAGE}"
        )

    def _could_count_machines(self, row: Row) -> bool:
        """Return whether the row could give the number of parallel machines at each stage."""
        if self.second < 2 or len(row.cells) != self.second or set(row.cells) == {"1"}:
            return False
        return set(row.cells) <= {str(count) for count in range(1, MOST_PARALLEL + 1)}
