"""The lines that state an instance's size."""

from collections.abc import Sequence
from dataclasses import dataclass

from pfsp_cli.errors import InputError
from pfsp_cli.formats.cells.rows import Row, is_route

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
