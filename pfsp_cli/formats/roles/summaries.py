"""Telling a row of totals or averages from a job that only has such a name, as Max has."""

from collections.abc import Callable, Sequence
from decimal import Decimal
from statistics import fmean, median

from pfsp_cli.errors import excerpt, note
from pfsp_cli.formats import labels
from pfsp_cli.formats.cells.rows import CLOCK, clock_seconds, is_number

STATISTICS: dict[str, Callable[[list[float]], float]] = {
    **dict.fromkeys(["total", "totals", "subtotal", "sum", "suma", "summe", "gesamt"], sum),
    **dict.fromkeys(["razem", "somme", "totale"], sum),
    **dict.fromkeys(["average", "avg", "mean"], fmean),
    **dict.fromkeys(["max", "maximum"], max),
    "minimum": min,
}
AMBIGUOUS: dict[str, Callable[[list[float]], float]] = {"min": min, "median": median, "count": len}
"""These names also stand for a unit or a machine, so only the numbers can make them a summary."""


def is_ambiguous(name: str) -> bool:
    """Return whether a name is Min, Median or Count."""
    return name.casefold().rstrip(".:") in AMBIGUOUS


def misnamed_jobs(
    names: Sequence[str], lines: Sequence[Sequence[str]], suspects: Sequence[int]
) -> list[int]:
    """Return those lines that are jobs, although their names are words for something else.

    A line that is named like a statistic is a job unless its numbers are that statistic. Numbers
    cannot confirm another name, such as Stock, so there the line must stand between two jobs.

    Args:
        names: The name of each line. A line is a row, or a column where the columns are jobs.
        lines: The cells of each line.
        suspects: The indices of the lines that have such names, in rising order.
    """
    jobs = sorted(set(range(len(lines))) - set(suspects))
    if not jobs or not suspects:
        return [at for at in suspects if is_ambiguous(names[at])]
    numbers = [[_number(cell) for cell in line] for line in lines]
    timed = [
        place
        for place in range(min(len(lines[job]) for job in jobs))
        if all(numbers[job][place] is not None for job in jobs)
    ]
    found = []
    for before, at, after in zip(
        [-1, *suspects], suspects, [*suspects[1:], len(lines)], strict=False
    ):
        if not timed or timed[-1] >= len(lines[at]) or any(numbers[at][k] is None for k in timed):
            if is_ambiguous(names[at]):
                found.append(at)
            continue
        statistic = _statistic(names[at])
        if statistic is None:
            is_job = jobs[0] < at < jobs[-1] and _could_name_a_job(names[at], names)
        else:
            # A subtotal is that of the jobs just above it or just below it.
            groups = filter(None, [jobs, range(before + 1, at), range(at + 1, after)])
            is_job = not any(
                _is_statistic(statistic, lines[at], [numbers[job] for job in group], timed)
                for group in groups
            )
            if is_job and statistic is sum:
                others = [numbers[job] for job in jobs]
                is_job = not _could_be_total(names[at], numbers[at], others, timed)
        if is_job:
            found.append(at)
    return found


def note_misnamed(name: str) -> None:
    """Say that a line was taken for a job against its name. Max is too common a name for that."""
    if _statistic(name) is not max:
        note(f"took {excerpt(name)} for a job, as nothing but its name speaks against that")


def _could_be_total(
    name: str, line: list[float | None], jobs: list[list[float | None]], places: list[int]
) -> bool:
    """Return whether a line may be a total that is weighted, stale, uncalculated or converted."""
    if "(" in name or labels.units([name]) or not any(line[place] for place in places):
        return True
    greatest = [all((line[k] or 0) >= (job[k] or 0) for job in jobs) for k in places]
    return 2 * sum(greatest) > len(places)


def _statistic(name: str) -> Callable[[list[float]], float] | None:
    if is_ambiguous(name):
        return AMBIGUOUS[name.casefold().rstrip(".:")]
    return next((STATISTICS[word] for word in labels.words(name) if word in STATISTICS), None)


def _could_name_a_job(name: str, names: Sequence[str]) -> bool:
    tells_of_jobs = labels.says([name], labels.SETUP | labels.FLAG_WORDS)
    return names.count(name) == 1 and not tells_of_jobs and not labels.counts_machines(name)


def _is_statistic(
    statistic: Callable[[list[float]], float],
    cells: Sequence[str],
    jobs: list[list[float | None]],
    places: list[int],
) -> bool:
    """Return whether most of the cells are the statistic of the jobs, as rounded for display."""
    matches = 0
    for place in places:
        expected = statistic([job[place] or 0 for job in jobs])
        last_digit = _last_digit(cells[place])
        is_exact = statistic is not fmean and last_digit >= 1
        tolerance = 0 if is_exact else last_digit / 2 if statistic is fmean else last_digit
        matches += abs((_number(cells[place]) or 0) - expected) <= tolerance + 1e-9 * expected
    return 2 * matches > len(places)


def _number(cell: str) -> float | None:
    if match := CLOCK.fullmatch(cell):
        return float(clock_seconds(match))
    try:
        return float(cell.replace(",", ".")) if is_number(cell) else None
    except ValueError:
        return None


def _last_digit(cell: str) -> float:
    """Return the worth of a number's last digit, in the unit of `_number`."""
    if match := CLOCK.fullmatch(cell):
        return 1 if match[3] else 60
    exponent = Decimal(cell.replace(",", ".")).as_tuple().exponent
    return 10.0 ** min(exponent, 0) if isinstance(exponent, int) else 1
