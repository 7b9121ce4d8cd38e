"""Telling a row of totals or averages from a job that only has such a name, as Max has.

A line is a row, or a column where the columns are jobs.
"""

from collections import Counter
from collections.abc import Callable, Sequence
from decimal import Decimal
from statistics import fmean, median
from typing import TypeAlias

from pfsp_cli.errors import excerpt, note
from pfsp_cli.formats.cells.amounts import clock_seconds, readings
from pfsp_cli.formats.cells.rows import CLOCK
from pfsp_cli.formats.words.labels import Label

Statistic: TypeAlias = Callable[[list[float]], float]

STATISTICS: dict[str, Statistic] = {
    **dict.fromkeys(["total", "totals", "subtotal", "sum", "suma", "summe", "gesamt"], sum),
    **dict.fromkeys(["razem", "somme", "totale"], sum),
    **dict.fromkeys(["average", "avg", "mean"], fmean),
    **dict.fromkeys(["max", "maximum"], max),
    "minimum": min,
}
AMBIGUOUS: dict[str, Statistic] = {"min": min, "median": median, "count": len}
"""These count only as a label's whole text, as "min" is usually a unit."""
FLOAT_ERROR = 1e-9
"""A sum of floats may be off by this fraction of itself."""


def find_misnamed_jobs(
    labels: Sequence[Label], lines: Sequence[Sequence[str]], suspects: Sequence[int]
) -> list[int]:
    """Return the indices of the lines that are jobs, although they are named like something else.

    A line that is named like a statistic is a job unless its numbers could be that statistic.
    Numbers cannot confirm another name, such as Stock, so that line must stand between two jobs.

    Args:
        labels: The name of each line.
        lines: The cells of each line.
        suspects: The indices of the lines that have such names, in rising order.
    """
    jobs = sorted(set(range(len(lines))) - set(suspects))
    places = _numeric_places([lines[job] for job in jobs]) if jobs and suspects else []
    if not places:
        return [index for index in suspects if labels[index].ambiguous_statistic]
    numbers = {job: [_number(lines[job][k]) or 0 for k in places] for job in jobs}
    name_counts = Counter(label.text for label in labels)
    bounds = [-1, *suspects, len(lines)]  # Only jobs stand between two neighbours in this list.
    misnamed = []
    for previous, index, following in zip(bounds, bounds[1:], bounds[2:], strict=False):
        label = labels[index]
        cells = [lines[index][k] for k in places if k < len(lines[index])]
        statistic = _statistic_named_by(label)
        if len(cells) < len(places) or None in map(_number, cells):
            is_job = bool(label.ambiguous_statistic)
        elif statistic is None:
            is_between_jobs = jobs[0] < index < jobs[-1]
            is_never_a_job = label.mentions_setups or label.flag or label.counts_machines
            is_job = is_between_jobs and name_counts[label.text] == 1 and not is_never_a_job
        elif statistic is sum and _could_be_total(label, cells, list(numbers.values())):
            is_job = False
        else:
            # A subtotal is that of the jobs just above it or just below it.
            groups = jobs, range(previous + 1, index), range(index + 1, following)
            is_job = not any(
                _is_statistic(statistic, cells, [numbers[job] for job in group])
                for group in groups
                if group
            )
        if is_job:
            misnamed.append(index)
    return misnamed


def note_misnamed(label: Label) -> None:
    """Note that a line was taken for a job against its name, unless that is the common name Max."""
    if _statistic_named_by(label) is not max:
        note(f"took {excerpt(label.text)} for a job despite its name; if it is none, delete it")


def _statistic_named_by(label: Label) -> Statistic | None:
    if label.ambiguous_statistic:
        return AMBIGUOUS[label.ambiguous_statistic]
    return next((STATISTICS[word] for word in label.words if word in STATISTICS), None)


def _numeric_places(lines: list[Sequence[str]]) -> list[int]:
    """Return the indices at which every line has a number."""
    places = range(min(map(len, lines)))
    return [k for k in places if all(_number(line[k]) is not None for line in lines)]


def _could_be_total(label: Label, cells: list[str], jobs: list[list[float]]) -> bool:
    """Return whether cells may be a total that is weighted, stale, uncalculated or converted.

    Such a total is not the plain sum. It shows by a label such as "Total (h)", by being all zeros,
    or by being at least as great as every job in most places.
    """
    numbers = [_number(cell) or 0 for cell in cells]
    if "(" in label.text or label.unit or not any(numbers):
        return True
    is_greatest = [all(number >= job[k] for job in jobs) for k, number in enumerate(numbers)]
    return 2 * sum(is_greatest) > len(numbers)


def _is_statistic(statistic: Statistic, cells: list[str], jobs: list[list[float]]) -> bool:
    """Return whether most of the cells are the statistic of the jobs, as rounded for display."""
    matches = 0
    for k, cell in enumerate(cells):
        expected = statistic([job[k] for job in jobs])
        tolerance = _rounding_error(statistic, cell) + FLOAT_ERROR * expected
        if abs((_number(cell) or 0) - expected) <= tolerance:
            matches += 1
    return 2 * matches > len(cells)


def _rounding_error(statistic: Statistic, cell: str) -> float:
    """Return how far a statistic that is shown as that cell may be from its true value."""
    last_digit = _worth_of_last_digit(cell)
    if statistic is fmean:
        return last_digit / 2
    return last_digit if last_digit < 1 else 0  # A whole sum or extreme must be exact.


def _number(cell: str) -> float | None:
    """Return a cell's number, in seconds if it is a clock time, or None if it holds none."""
    value = _decimal(cell)
    return None if value is None else float(value)


def _decimal(cell: str) -> Decimal | None:
    """Return a cell's number or seconds. Of the two readings of 1,200, it takes the smaller."""
    return min(readings(cell).values(), key=Decimal.copy_abs, default=clock_seconds(cell))


def _worth_of_last_digit(cell: str) -> float:
    """Return what 1 in a number's last digit is worth, in seconds if it is a clock time."""
    if clock := CLOCK.fullmatch(cell):
        return 1 if clock[3] else 60
    exponent = (_decimal(cell) or Decimal(0)).as_tuple().exponent
    return 10.0 ** min(int(exponent), 0)
