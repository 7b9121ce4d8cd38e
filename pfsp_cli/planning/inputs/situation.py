"""How the line stands when a plan starts: the flags, and the checks of the simple ones."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date, datetime, timedelta
from pathlib import Path

from pfsp_cli.errors import InputError, about, excerpt, unknown
from pfsp_cli.formats.cells.dates import parse_date, start_of
from pfsp_cli.planning.inputs.line_file import LineFile
from pfsp_cli.planning.inputs.named_tables import by_name, folded
from pfsp_cli.planning.inputs.stations import Stations
from pfsp_cli.planning.inputs.working_time import YEARS, Calendar

TIME_OF_DAY = re.compile(r"\s*\d\d?:\d\d\s*")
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
        down: Pairs of a machine and a time such as "2027-03-05 13:00..15:00" in which it is down.
        previous: The path of a previous plan, which is kept where a change does not pay.
        followed: Whether the floor has followed that plan up to the start.
        freeze: The working time within which that plan's operations stay as they are.
    """

    start: str | date | None = None
    busy: Sequence[tuple[str, str | date]] = ()
    last: Sequence[str] = ()
    first: str | Sequence[str] = ()
    down: Sequence[tuple[str, str]] = ()
    previous: Path | None = None
    followed: bool = False
    freeze: str | None = None


def start_moment(line: LineFile, start: str | date | None) -> datetime:
    """Return the given start in whole seconds, or the next minute if it is None."""
    if start is None:
        return datetime.now().replace(second=0, microsecond=0) + timedelta(minutes=1)
    with about("--from"):
        moment = start_of(parse_date(str(start), line.dates))
        if moment.year not in START_YEARS:
            raise InputError(f"a plan cannot start in the year {moment.year}; correct it")
    return moment


def parse_moment(text: str, day: datetime, line: LineFile) -> date:
    """Return the date or the moment in a flag. A time of day alone is on the given day."""
    return parse_date(f"{day.date()} {text}" if TIME_OF_DAY.fullmatch(text) else text, line.dates)


def busy_until(
    line: LineFile, calendar: Calendar, busy: Sequence[tuple[str, str | date]]
) -> dict[int, datetime]:
    """Return when each machine that the flags name is free, which may be before the start."""
    moments = []
    with about("--busy"):
        for name, until in busy:
            moment = start_of(parse_moment(str(until), calendar.start, line))
            if TIME_OF_DAY.fullmatch(str(until)) and moment < calendar.start:
                raise InputError(f"{excerpt(until)} is before the start; give its date too")
            if moment > calendar.start and not calendar.covers(moment):
                raise InputError(f"{excerpt(until)} is over the limit of {YEARS} years; correct it")
            moments.append((name, moment))
        return line.stations.spread(moments, "give its later time only")


def last_families(stations: Stations, last: Sequence[str]) -> dict[int, str]:
    """Return the family that each machine ran last. MACHINE=FAMILY overrules a plain family."""
    with about("--last"):
        pairs = [_machine_and_family(text, stations) for text in last]
        for text, (_, family) in zip(last, pairs, strict=True):
            if not family:
                raise InputError(f"{excerpt(text)} names no family; give FAMILY or MACHINE=FAMILY")
        for_all = [family for machine, family in pairs if not machine]
        if len(for_all) > 1:
            raise InputError("give one family for all machines, or MACHINE=FAMILY for each")
        named = stations.spread((pair for pair in pairs if pair[0]), "give its last family only")
    everywhere = dict.fromkeys(range(len(stations.machines)), for_all[0]) if for_all else {}
    return everywhere | named


def _machine_and_family(text: str, stations: Stations) -> tuple[str, str]:
    """Split MACHINE=FAMILY into its two names, or return "" and a family that stands alone.

    Both names may hold a =, so the text is split behind the longest start that names a machine.
    """
    for equals in reversed(list(re.finditer("=", text))):
        if stations.find(machine := text[: equals.start()]):
            return machine, text[equals.end() :].strip()
    return "", text.strip()


def first_indices(first: str | Sequence[str], names: Sequence[str]) -> list[int]:
    """Return the indices of the orders that go first, whose names may be in any letter case.

    A single text is split at its commas, unless it is itself the name of an order.
    """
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
