"""When each operation runs, given the queues. Every figure that a user sees comes from here.

An operation starts as soon as its lot is released and has finished the step before, and its machine
is free, changed over and open. A machine may change over before the lot has arrived.
"""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from pfsp_cli.line.model import Line, Queues


class Slot(NamedTuple):
    """The work on one lot at one machine.

    Attributes:
        lot: The lot.
        machine: The machine.
        start: When the work starts.
        end: When it ends.
        left: When the lot leaves the machine, which in a blocking shop may be later.
        changeover: The machine's working time for the changeover just before it.
        family_before: The family that the machine was set up for, or None if that is unknown.
    """

    lot: int
    machine: int
    start: int
    end: int
    left: int
    changeover: int
    family_before: int | None


@dataclass(frozen=True)
class Timetable:
    """The queues of a line with their times. `of_lot` has each lot's slots along its route."""

    line: Line
    queues: Queues
    of_lot: list[list[Slot]]

    @cached_property
    def of_machine(self) -> list[list[Slot]]:
        """Each machine's slots, in their turn."""
        slots: list[list[Slot]] = [[] for _ in self.line.machines]
        for route in self.of_lot:
            for slot in route:
                slots[slot.machine].append(slot)
        return [sorted(queue, key=lambda slot: slot.start) for queue in slots]

    @cached_property
    def last_slots(self) -> list[Slot]:
        """The slot that finishes each order. Of several that end together, it is the first."""
        last: dict[int, Slot] = {}
        for lot, route in zip(self.line.lots, self.of_lot, strict=True):
            if lot.order not in last or route[-1].end > last[lot.order].end:
                last[lot.order] = route[-1]
        return list(last.values())

    @property
    def end(self) -> int:
        """When the last operation ends."""
        return max(slot.end for slot in self.last_slots)


def time_queues(line: Line, queues: Queues) -> Timetable:
    """Return the timetable in which each operation is as early as the queues allow."""
    if not line.shop.has_buffers:
        return _time_without_buffers(line, queues)
    of_lot: list[list[Slot]] = [[] for _ in line.lots]
    arrivals = [line.orders[lot.order].release for lot in line.lots]
    # The machines are numbered step by step, so a lot's arrival is known when its queue is timed.
    for machine, queue in enumerate(queues.of_machine):
        slot = None
        for lot in queue:
            slot = next_slot(line, machine, slot, lot, arrivals[lot])
            arrivals[lot] = slot.end
            of_lot[lot].append(slot)
    return Timetable(line, queues, of_lot)


def next_slot(line: Line, machine: int, before: Slot | None, lot: int, arrival: int) -> Slot:
    """Return the slot of a lot that arrives at a machine, behind the slot `before` or first."""
    free_at = before.end if before else line.machines[machine].free_at
    return slot_after(
        line, machine, lot, free_at, arrival, *_changeover(line, machine, before, lot)
    )


def slot_after(
    line: Line,
    machine: int,
    lot: int,
    free_at: int,
    arrival: int,
    changeover: int = 0,
    family_before: int | None = None,
) -> Slot:
    """Return the earliest slot of a lot that arrives at a machine which is free at `free_at`.

    The sums are done in the machine's own working time, which stands still while it is closed or
    down. Unbroken work waits for a stretch that holds all of it, unless it is running already.
    """
    available = line.machines[machine].available
    duration = line.lots[lot].times[machine]
    set_up = available.worked_by(free_at) + changeover
    worked_by_start = max(set_up, available.worked_by(arrival))
    if line.machines[machine].is_unbroken and line.lots[lot].running_at != line.step_of[machine]:
        worked_by_start = available.first_fit(worked_by_start, duration)
    start = available.starting_at(worked_by_start)
    end = available.ending_at(worked_by_start + duration)
    return Slot(lot, machine, start, end, end, changeover, family_before)


def start_of_changeover(line: Line, slot: Slot) -> int:
    """Return when the changeover starts, if it is done just before the work and no sooner."""
    available = line.machines[slot.machine].available
    return available.starting_at(available.worked_by(slot.start) - slot.changeover)


def _changeover(line: Line, machine: int, before: Slot | None, lot: int) -> tuple[int, int | None]:
    """Return the time of the changeover to the lot, and the family from which it changes."""
    family = line.lots[before.lot].family if before else line.machines[machine].last_family
    time = line.lots[lot].known_changeover(line.step_of[machine])
    if time is None:
        time = line.machines[machine].changeover(family, line.lots[lot].family)
    return time, family


def _time_without_buffers(line: Line, queues: Queues) -> Timetable:
    """Time the lots one after the other, in a blocking or no-wait shop.

    A lot's delay on a machine is how much later it gets there than if it ran alone from time 0. The
    shop's rule says which machine's delay holds it up: a blocked lot leaves with that of the next
    machine, and one that must not wait has that of the last everywhere.

    A lot passes through a machine that it skips in its turn. It needs no changeover there, and it
    leaves the machine set up as it was.
    """
    assert queues.sequence is not None
    of_lot: list[list[Slot]] = [[] for _ in line.lots]
    latest: list[Slot | None] = [None] * len(line.machines)
    free_at = np.array([machine.free_at for machine in line.machines])
    for lot in queues.sequence:
        times = np.array(line.lots[lot].times)
        changes = {
            machine: _changeover(line, machine, latest[machine], lot)
            for machine in np.flatnonzero(times).tolist()
        }
        for machine, (changeover, _) in changes.items():
            free_at[machine] += changeover
        # The lot is delayed on a machine by the longest wait for that or any earlier machine.
        work_before = times.cumsum() - times
        release = line.orders[line.lots[lot].order].release
        delays = np.maximum.accumulate(np.maximum(free_at - work_before, release))
        starts = work_before + line.shop.start_delays(delays)
        free_at = work_before + times + line.shop.leave_delays(delays)
        for machine, change in changes.items():
            start = int(starts[machine])
            end, left = start + int(times[machine]), int(free_at[machine])
            slot = Slot(lot, machine, start, end, left, *change)
            latest[machine] = slot
            of_lot[lot].append(slot)
    return Timetable(line, queues, of_lot)
