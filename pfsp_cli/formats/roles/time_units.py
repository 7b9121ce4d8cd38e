"""The unit of the processing times, which the dates and the setups must share."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from pfsp_cli.errors import InputError, excerpt, note
from pfsp_cli.formats.cells.rows import CLOCK, is_number
from pfsp_cli.formats.roles.fields import Field, Role, with_role
from pfsp_cli.formats.words.labels import Label, time_units
from pfsp_cli.formats.words.unit_words import units_in_titles


@dataclass(frozen=True)
class TimeScale:
    """How a table writes its processing times.

    Attributes:
        clock: The seconds that a time of 1 stands for if the times are clock times, or else 0.
        labels: The headings that may name the unit of the times.
        titles: The table's titles, which may name it too.
    """

    clock: int
    labels: list[Label]
    titles: list[str]

    def unit_of(self, own_labels: Iterable[Label]) -> str:
        """Return the unit of plain dates or setups with those labels, or "" if nothing names one.

        Raises:
            InputError: Their labels and those of the times name two units.
        """
        labels = list(own_labels)
        # Clock times under "Cut (h)" are no numbers of hours, so "Due (min)" is no conflict.
        may_differ = self.clock and time_units(self.labels) == {"h"}
        if not (may_differ and time_units(labels)):
            labels += self.labels
        check_one_unit(_without_single_letters(labels))
        return min(time_units(labels) or units_in_titles(self.titles), default="")


def find_time_scale(machines: Sequence[Field], titles: list[str]) -> TimeScale:
    """Return how the machines' times are written, and note how clock times will be counted.

    Raises:
        InputError: Plain numbers stand among clock times.
    """
    return TimeScale(_clock_unit(machines), unit_labels(machines), titles)


def unit_labels(fields: Iterable[Field]) -> list[Label]:
    """Return the headings and captions that may name the unit of these fields."""
    labels = (label for field in fields for label in (field.label, field.caption))
    return _without_single_letters(labels)


def check_one_unit(labels: Iterable[Label]) -> None:
    """Refuse labels that name more than one unit of time."""
    units = time_units(labels)
    if len(units) > 1:
        raise InputError(f"the times are in {' and '.join(sorted(units))}; give all in one unit")


def leave_out_odd_notation(fields: list[Field]) -> list[Field]:
    """Return the fields with a few columns of clock times among plain ones left out, or vice versa.

    Only a guessed machine is left out, and never one whose times are all 0.
    """
    guesses = [field for field in with_role(fields, Role.MACHINE) if not field.stated]
    clocks = [field for field in guesses if all(map(CLOCK.fullmatch, field.cells))]
    if not clocks:
        return fields
    plain = [field for field in guesses if not any(":" in cell for cell in field.cells)]
    if len(clocks) == len(plain):
        return fields
    minority = min(clocks, plain, key=len)
    reason = f"the times are {'plain numbers' if minority is clocks else 'clock times'}"
    odd = [field for field in minority if any(cell.strip("0") for cell in field.cells)]
    return [field.left_out(reason) if field in odd else field for field in fields]


def _without_single_letters(labels: Iterable[Label]) -> list[Label]:
    """Return the labels that are longer than a letter, as a machine may well be called H or S."""
    return [label for label in labels if len(label.text) > 1]


def _clock_unit(machines: Sequence[Field]) -> int:
    """Return 60 for times such as 1:30, 1 for times such as 1:30:05, and 0 for plain numbers."""
    texts = {cell for field in machines for cell in field.cells}
    clocks = [match for text in texts if (match := CLOCK.fullmatch(text))]
    if not clocks:
        return 0
    for field in machines:
        for job, cell in enumerate(field.cells):
            if cell.strip("0") and is_number(cell) and not CLOCK.fullmatch(cell):
                raise InputError(
                    f"{field.place_of(job)}: {excerpt(cell)} stands among clock times such as "
                    f"{min(clock[0] for clock in clocks)!r}; write all times in one way"
                )
    if any(clock[3] for clock in clocks):
        note("read the clock times as hours:minutes:seconds, so all figures are in seconds")
        return 1
    note("read the clock times in their smallest unit, so that 1:30 is 90")
    return 60
