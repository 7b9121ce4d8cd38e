"""The unit of the times."""

from collections.abc import Iterable, Sequence

from pfsp_cli.errors import InputError, excerpt, note
from pfsp_cli.formats import labels
from pfsp_cli.formats.cells.rows import (
    CLOCK,
    is_number,
)
from pfsp_cli.formats.roles.fields import Field, Role, with_role


def of_one_kind(fields: list[Field]) -> list[Field]:
    """Leave out the few columns of clock times among plain ones, or the other way round."""
    guesses = [each for each in with_role(fields, Role.MACHINE) if not each.stated]
    clocks = [each for each in guesses if all(map(CLOCK.fullmatch, each.cells))]
    plain = [each for each in guesses if clocks and not any(":" in cell for cell in each.cells)]
    if len(clocks) == len(plain):
        return fields
    few = [
        each for each in min(clocks, plain, key=len) if any(cell.strip("0") for cell in each.cells)
    ]
    reason = f"the times are {'plain numbers' if len(plain) > len(clocks) else 'clock times'}"
    return [each.left_out(reason) if each in few else each for each in fields]


def clock_unit(times: Sequence[Field]) -> int:
    """The seconds in the smallest unit of times such as 1:30; 0 if they are plain numbers."""
    texts = {cell for field in times for cell in field.cells}
    if not (clocks := [match for text in texts if (match := CLOCK.fullmatch(text))]):
        return 0
    for field in times:
        for job, cell in enumerate(field.cells):
            if cell.strip("0") and is_number(cell) and not CLOCK.fullmatch(cell):
                raise InputError(
                    f"{field.place_of(job)}: {excerpt(cell)} stands among clock times such as "
                    f"{min(each[0] for each in clocks)!r}; write all times in one way"
                )
    if any(each[3] for each in clocks):
        note("read the clock times as hours:minutes:seconds, so all figures are in seconds")
        return 1
    note("read the clock times in their smallest unit, so that 1:30 is 90")
    return 60


def plain_unit(
    own: Sequence[str], machines: Sequence[Field], clock: int, titles: Sequence[str]
) -> str:
    """Return the unit of dates or setups that are plain numbers, or "" if no label names one.

    Args:
        own: The labels of the dates or the setups.
        machines: The fields of the processing times.
        clock: The `clock_unit` of the processing times.
        titles: The titles of the table of processing times.

    Raises:
        InputError: The labels name two units.
    """
    beside = unit_labels(machines)
    # Over clock times, "(h)" only says how they are written, so other columns may differ.
    if clock and labels.units(own) and labels.units(beside) == {"h"}:
        beside = []
    check_one_unit([*own, *beside])
    units = labels.units([*own, *beside]) or labels.units_of_titles(titles)
    return min(units, default="")


def check_one_unit(headings: Iterable[str], cells: bool = False) -> None:
    """A machine may well be called H or S, but in a column of units those are units."""
    if len(units := labels.units(each for each in headings if len(each) > 1 or cells)) > 1:
        raise InputError(f"the times are in {' and '.join(sorted(units))}; give all in one unit")


def unit_labels(fields: Iterable[Field]) -> list[str]:
    """Return the headings that may name the unit of these fields."""
    return [label for field in fields for label in (field.heading, field.caption) if len(label) > 1]
