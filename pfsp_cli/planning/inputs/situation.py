"""How the line stands when a plan starts: checking --from, --busy, --last and --first."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date, datetime, timedelta
from pathlib import Path

from pfsp_cli.errors import InputError, about, choose, excerpt, unknown
from pfsp_cli.formats.cells.dates import parse_date, start_of
from pfsp_cli.planning.inputs.hours import parse_closed, parse_hours
from pfsp_cli.planning.inputs.line_file import Line
from pfsp_cli.planning.inputs.named_tables import by_name, folded
from pfsp_cli.planning.inputs.working_time import YEARS, Calendar, make_calendar

START_YEARS = range(1950, 2200)
"""A plan starts in one of these years."""


@dataclass(frozen=True)
class Situation:
    """How the line stands when a plan starts. A moment is text, a date or a datetime.

    Attributes:
        start: When the plan starts, or None for now.
        busy: Pairs of a machine and the moment before which it is not free.
        last: What ran last: a family for all machines, and MACHINE=FAMILY for single ones.
        first: The names of the orders that go first, in this order, or one text with commas.
    """

    start: str | date | None = None
    busy: Sequence[tuple[str, str | date]] = ()
    last: Sequence[str] = ()
    first: str | Sequence[str] = ()


def calendar_from(line: Line, line_path: Path, start: str | date | None) -> Calendar:
    """Return the line's calendar from the given start, or from the next minute if that is None."""
    if start is None:
        moment = datetime.now().replace(second=0, microsecond=0) + timedelta(minutes=1)
    else:
        with about("--from"):
            moment = _moment(start, line)
            if moment.year not in START_YEARS:
                raise InputError(f"a plan cannot start in the year {moment.year}; correct it")
    with about(f"{line_path}: hours"):
        shifts = parse_hours(line.hours)
    with about(f"{line_path}: closed"):
        return make_calendar(moment, shifts, parse_closed(line.closed, line.dates))


def _moment(when: str | date, line: Line) -> datetime:
    """Return a moment in whole seconds. A date without a time means the start of that day."""
    return start_of(parse_date(str(when), line.dates))


def busy_until(
    line: Line, calendar: Calendar, busy: Sequence[tuple[str, str | date]]
) -> dict[str, datetime]:
    """Return when each busy machine is free. A time without a date is on the day of the start."""
    free: dict[str, datetime] = {}
    with about("--busy"):
        for name, until in busy:
            machine = choose("machine", name, line.machines)
            if machine in free:
                raise InputError(f"{excerpt(machine)} is given twice; give its later time only")
            is_time_of_day = re.fullmatch(r"\s*\d\d?:\d\d\s*", str(until))
            moment = _moment(f"{calendar.start.date()} {until}" if is_time_of_day else until, line)
            if is_time_of_day and moment < calendar.start:
                raise InputError(f"{excerpt(until)} is before the start; give its date too")
            if moment > calendar.start and not calendar.covers(moment):
                raise InputError(f"{excerpt(until)} is over the limit of {YEARS} years; correct it")
            free[machine] = moment
    return {machine: moment for machine, moment in free.items() if moment > calendar.start}


def last_families(line: Line, last: Sequence[str]) -> dict[str, str]:
    """Return the family that each machine ran last. MACHINE=FAMILY overrules a plain family."""
    for_all, of_machine = [], {}
    with about("--last"):
        for text in last:
            machine, family = _machine_and_family(text, line.machines)
            if not family:
                raise InputError(f"{excerpt(text)} names no family; give FAMILY or MACHINE=FAMILY")
            if not machine:
                for_all.append(family)
            elif machine in of_machine:
                raise InputError(f"{excerpt(machine)} is given twice; give its last family only")
            else:
                of_machine[machine] = family
        if len(for_all) > 1:
            raise InputError("give one family for all machines, or MACHINE=FAMILY for each")
    return {machine: family for family in for_all for machine in line.machines} | of_machine


def _machine_and_family(text: str, machines: Sequence[str]) -> tuple[str, str]:
    """Split MACHINE=FAMILY, where both names may hold a =. Any other text is a family alone."""
    machine_named = {folded(machine): machine for machine in machines}
    for equals in reversed(list(re.finditer("=", text))):
        if machine := machine_named.get(folded(text[: equals.start()])):
            return machine, text[equals.end() :].strip()
    return "", text.strip()


def first_indices(first: str | Sequence[str], names: Sequence[str]) -> list[int]:
    """Return the indices of the orders that go first. A name may be in another letter case."""
    if isinstance(first, str):
        first = [first] if first in names else [each for each in first.split(",") if each.strip()]
    index_of = by_name((name, index) for index, name in enumerate(names))
    indices: dict[int, None] = {}
    with about("--first"):
        for name in map(str, first):
            if (index := index_of.get(folded(name))) is None:
                raise unknown("order", name.strip(), names)
            if index in indices:
                raise InputError(f"{excerpt(name)} is given twice; name each order once")
            indices[index] = None
    return list(indices)
