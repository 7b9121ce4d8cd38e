"""How the machines stand at the start, by the flags and by a previous plan that was followed."""

from dataclasses import dataclass
from datetime import datetime
from typing import NamedTuple

from pfsp_cli.errors import InputError, about, excerpt, note, some
from pfsp_cli.planning.inputs.carry_over import CarryOver, carry_over
from pfsp_cli.planning.inputs.downtime import Outage, flagged_outages
from pfsp_cli.planning.inputs.durations import parse_duration
from pfsp_cli.planning.inputs.line_file import LineFile
from pfsp_cli.planning.inputs.previous_plan import PreviousPlan, read_previous
from pfsp_cli.planning.inputs.situation import Situation, busy_until, last_families
from pfsp_cli.planning.inputs.working_time import Calendar


class LastFamily(NamedTuple):
    """The family that a machine ran last, and the flag that says so."""

    name: str
    flag: str


@dataclass(frozen=True)
class Floor:
    """How the machines stand at the start. Each is known by its index.

    Attributes:
        busy: When each machine that is not free at the start will be.
        last: The family that each machine ran last, where that is known and it has changeovers.
        corrected: The machines whose last family a flag gives. They have begun no changeover.
        outages: When machines are down.
        carried: The previous plan, if there is one.
        freeze: Its operations that start within this many line seconds are frozen, if any are.
    """

    busy: dict[int, datetime]
    last: dict[int, LastFamily]
    corrected: set[int]
    outages: list[Outage]
    carried: CarryOver | None
    freeze: int | None


def read_floor(
    line: LineFile, calendar: Calendar, situation: Situation, listed: list[Outage]
) -> Floor:
    """Return the floor, given the outages that the line file's tables have `listed`.

    Raises:
        InputError: A flag or the previous plan is bad.
    """
    stations = line.stations
    busy = busy_until(line, calendar, situation.busy)
    flagged_last = last_families(stations, situation.last)
    if flagged_last and not line.changeovers:
        note("--last changes nothing, as the line file has no changeovers")
    flagged = flagged_outages(line, calendar.start, situation.down)
    outages = listed + flagged
    with about("--freeze"):
        freeze = None if situation.freeze is None else parse_duration(situation.freeze, line)
    carried = _carried(line, calendar, situation, outages)
    if carried and carried.is_followed and carried.plan.followed:
        _check_none_is_too_early(flagged, carried.plan, line)
    with_changeovers = stations.spread((name, True) for name in line.changeovers)
    # `--last` comes second, so that it overrules what follows from the previous plan.
    last = {
        machine: LastFamily(name, flag)
        for flag, families in [
            ("--followed", carried.last if carried else {}),
            ("--last", flagged_last),
        ]
        for machine, name in families.items()
        if name and machine in with_changeovers
    }
    busy = (carried.busy if carried else {}) | busy
    busy = {machine: busy[machine] for machine in sorted(busy) if busy[machine] > calendar.start}
    return Floor(busy, last, set(flagged_last), outages, carried, freeze or None)


def _carried(
    line: LineFile, calendar: Calendar, situation: Situation, outages: list[Outage]
) -> CarryOver | None:
    """Return what is left of the previous plan, or None, after checking the flags that need it."""
    if situation.previous is None:
        if situation.followed or situation.freeze is not None:
            flag = "--followed" if situation.followed else "--freeze"
            raise InputError(f"{flag} needs the previous plan; give it with --previous plan.json")
        return None
    plan = read_previous(situation.previous, line.stations)
    if situation.followed and calendar.start < plan.start:
        raise InputError(
            f"--followed: that plan starts later, at {plan.start:%Y-%m-%d %H:%M}; correct --from"
        )
    if not calendar.covers(plan.start):
        raise InputError(f"--previous: that plan is of the year {plan.start.year}; correct --from")
    if not situation.followed and (
        plan.finished or any(each.under_way for each in plan.operations)
    ):
        note(
            "the previous plan had begun or finished work; without --followed, all is planned anew"
        )
    _note_dropped_outages(plan, line, calendar.start, outages)
    return carry_over(plan, line, calendar, outages, situation.followed)


def _check_none_is_too_early(flagged: list[Outage], plan: PreviousPlan, line: LineFile) -> None:
    """Refuse new downtime from before the previous plan's start, as that plan took work for done.

    A plan lists no downtime that was over by its start. So such downtime may be old news, and only
    gets a note.
    """
    for outage in flagged:
        is_known = any(
            outage.machine in line.stations.find(old.machine) and old.start <= outage.start
            for old in plan.down
        )
        if is_known or outage.start >= plan.start:
            continue
        cause = (
            f"{excerpt(line.stations.machines[outage.machine])} was down before the previous plan "
            f"began, at {plan.start:%Y-%m-%d %H:%M}"
        )
        if outage.end > plan.start:
            raise InputError(
                f"--down: {cause}, and that plan did not know it; give the plan before it as "
                "--previous, or start the downtime then and correct the orders with `next`"
            )
        note(f"{cause}; this changes nothing of what that plan took as done")


def _note_dropped_outages(
    plan: PreviousPlan, line: LineFile, start: datetime, outages: list[Outage]
) -> None:
    """Warn of downtime that the previous plan still expected, but that today's input lacks.

    Downtime is not carried over, so the user may have forgotten to repeat `--down`. Any overlap
    with one of today's outages on that machine counts as a repeat.
    """
    dropped = [
        f"{excerpt(old.machine)} until {old.end:%Y-%m-%d %H:%M}"
        for old in plan.down
        if old.end > start
        and not any(
            new.machine in line.stations.find(old.machine)
            and new.start < old.end
            and old.start < new.end
            for new in outages
        )
    ]
    if dropped:
        note(f"the previous plan had down: {some(dropped)}; if that still holds, repeat --down")
