"""When machines are down, from the line file's tables and from the flags."""

from collections import defaultdict
from collections.abc import Callable, Collection, Sequence
from datetime import date, datetime
from functools import cache
from typing import NamedTuple

from pfsp_cli.errors import Fault, InputError, about, excerpt
from pfsp_cli.formats.cells.dates import check_one_order, end_of, start_of
from pfsp_cli.line.open_times import OpenTimes
from pfsp_cli.planning.inputs.date_cells import DateColumn
from pfsp_cli.planning.inputs.faults import Faults
from pfsp_cli.planning.inputs.line_file import DowntimeSource, LineFile, TableSource
from pfsp_cli.planning.inputs.named_tables import TableFile
from pfsp_cli.planning.inputs.situation import parse_moment
from pfsp_cli.planning.inputs.skipped_rows import without_skipped
from pfsp_cli.planning.inputs.working_time import Calendar


class Outage(NamedTuple):
    """A time in which one machine is down."""

    machine: int
    start: datetime
    end: datetime


def flagged_outages(
    line: LineFile, start: datetime, down: Sequence[tuple[str, str]]
) -> list[Outage]:
    """Return the outages in pairs of a name and a time such as "2027-03-05 13:00..15:00".

    A time of day alone is on the day of the moment before it, or of the plan's `start`. A date
    alone is that whole day.
    """
    outages = []
    with about("--down"):
        for name, span in down:
            line.check_buffers_for("downtime")
            first, dots, last = span.partition("..")
            begin = parse_moment(first, start, line)
            if isinstance(begin, datetime) and not dots:
                raise InputError(
                    f"{excerpt(span)} has no end; write it like 2027-03-05 13:00..15:00"
                )
            end = parse_moment(last, start_of(begin), line) if dots else begin
            outages += _outages(line.stations.named(name), begin, end)
    return outages


def listed_outages(
    line: LineFile, open_file: Callable[[TableSource], TableFile], faults: Faults
) -> list[Outage]:
    """Return the outages in the line file's tables. Each bad row adds to `faults`."""
    return [each for source in line.down for each in _read(open_file(source), source, line, faults)]


def available_times(
    calendar: Calendar, outages: Sequence[Outage], unbroken: Collection[int] = ()
) -> list[OpenTimes]:
    """Return when each machine can work, which is its hours without its outages.

    The times are in the line's working seconds. `unbroken` has the machines whose work cannot
    pause. Machines with the same hours and outages share one answer.
    """
    down = defaultdict(list)
    for machine, start, end in outages:
        down[machine].append((start, end))
    open_times = cache(calendar.open_times)
    return [
        open_times(week, tuple(down[machine]), machine in unbroken)
        for machine, week in enumerate(calendar.weeks)
    ]


def _read(file: TableFile, source: DowntimeSource, line: LineFile, faults: Faults) -> list[Outage]:
    """Return the outages in one table, whose machine, start and end may each span columns."""
    headings = [*source.machine, *source.start, *source.end]
    table = file.find([*headings, *source.skip], source.sheet)
    table = without_skipped(table, source.skip, "down", source.machine)
    if not line.dates:
        with about(table.place):
            check_one_order(table.cells_under(*source.start, *source.end))
    starts, ends = (DateColumn.under(table, each[0], line) for each in (source.start, source.end))
    outages = []
    filled_rows = [row for row in table.rows if any(table.text(row, each) for each in headings)]
    for row in filled_rows:
        with faults.at(table.place, row):
            name = table.joined(row, source.machine)
            if not (machines := line.stations.find(name)):
                cure = "correct it, or leave the row out with `skip: {HEADING: [NAME]}` under down"
                raise Fault(f"the line has no machine {excerpt(name)}", cure)
            begin = starts.parse(table.joined(row, source.start))
            outages += _outages(machines, begin, ends.parse(table.joined(row, source.end)))
    return outages


def _outages(machines: range, first: date, last: date) -> list[Outage]:
    if end_of(last) <= start_of(first):
        raise Fault("the downtime does not end after it starts", "give the date of its end too")
    return [Outage(machine, start_of(first), end_of(last)) for machine in machines]
