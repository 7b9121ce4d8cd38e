"""What a timetable is judged by. Each measure is exact, and less is better."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from fractions import Fraction
from typing import TypeAlias

from pfsp_cli.line.exact_timing import Slot, Timetable
from pfsp_cli.line.model import DAY, Line, WorkOrder
from pfsp_cli.line.moved_orders import moved_orders

Amount: TypeAlias = int | Fraction


@dataclass(frozen=True)
class Measure:
    """A number that says how good a timetable is.

    Attributes:
        name: Its name in a line file.
        of: This returns its value for a timetable.
        is_time: Whether its value is in seconds, and not a count.
        needs_due_dates: Whether it is always 0 if no order has a due date.
    """

    name: str
    of: Callable[[Timetable], Amount]
    is_time: bool = True
    needs_due_dates: bool = False


def lateness(line: Line, last: Slot) -> int:
    """Return the time by which the order that this slot finishes misses its due date, or 0."""
    due = _order_of(line, last).due
    return 0 if due is None else max(0, last.end - due)


def days_late(line: Line, last: Slot) -> int:
    """Return the calendar days from an order's due date to its end, and at least 1 if it is late.

    `last` is the slot that finishes the order. Its end is turned from the line's working time into
    seconds by the clock, so nights and weekends count.
    """
    if not lateness(line, last):
        return 0
    return max(1, (line.clock.ending_at(last.end) - _order_of(line, last).days_from) // DAY)


def time_to_spare(line: Line, last: Slot) -> int | None:
    """Return the time from an order's end to its due date, in the hours of its last machine.

    It is negative for a late order, and None for one that has no due date.
    """
    due = _order_of(line, last).due
    hours = line.machines[last.machine].hours
    return None if due is None else hours.worked_by(due) - hours.worked_by(last.end)


def _lack_of_margin(line: Line, last: Slot) -> int:
    spare = time_to_spare(line, last)
    return 0 if spare is None or not line.margin else max(0, line.margin - spare)


def _flow_time(line: Line, last: Slot) -> int:
    return last.end - _order_of(line, last).release


def _is_late(line: Line, last: Slot) -> int:
    return int(lateness(line, last) > 0)


def _end_by_place_in_list(line: Line, last: Slot) -> int:
    """Return an order's end, weighted the more, the earlier the order is listed.

    Of two orders that could exchange their ends, the sum is less if the first listed ends first.
    """
    return last.end * (len(line.orders) - line.lots[last.lot].order)


def _order_of(line: Line, slot: Slot) -> WorkOrder:
    return line.orders[line.lots[slot.lot].order]


def _total(part: Callable[[Line, Slot], int]) -> Callable[[Timetable], Amount]:
    """Return a function that sums `part` over the orders, given the slot that finishes each."""
    return lambda timetable: sum(part(timetable.line, last) for last in timetable.last_slots)


def _weighted_total(part: Callable[[Line, Slot], int]) -> Callable[[Timetable], Amount]:
    def total(timetable: Timetable) -> Amount:
        line = timetable.line
        parts = [part(line, last) for last in timetable.last_slots]
        pairs = zip(line.orders, parts, strict=True)
        return sum(order.weight * amount for order, amount in pairs if amount)

    return total


def _changeovers(timetable: Timetable) -> int:
    return sum(slot.changeover for route in timetable.of_lot for slot in route)


def _needless_waiting(timetable: Timetable) -> int:
    """Return the sum of the long waits for a release, during which other work was released."""
    line = timetable.line
    waits = (
        wait
        for machine, queue in zip(line.machines, timetable.of_machine, strict=True)
        for wait in _waits_for_releases(line, machine.free_at, queue)
    )
    return sum(wait for wait in waits if wait >= line.working_day)


def _waits_for_releases(line: Line, free_at: int, queue: list[Slot]) -> Iterable[int]:
    """Yield how long the machine waits for each lot's release, though a later lot is released.

    The wait counts from when the machine is idle and some lot further back in its queue has been
    released. The result is 0 or negative for a lot that causes no such wait.
    """
    first_release_behind = line.capacity
    for position in reversed(range(len(queue))):
        release = _order_of(line, queue[position]).release
        idle_from = queue[position - 1].end if position else free_at
        yield release - max(idle_from, first_release_behind)
        first_release_behind = min(first_release_behind, release)


MAKESPAN = Measure("makespan", lambda timetable: timetable.end)
FLOWTIME = Measure("flowtime", _total(_flow_time))
TARDINESS = Measure("tardiness", _total(lateness), needs_due_dates=True)
WEIGHTED_FLOWTIME = Measure("weighted-flowtime", _weighted_total(_flow_time))
WEIGHTED_TARDINESS = Measure("weighted-tardiness", _weighted_total(lateness), needs_due_dates=True)
LATE_ORDERS = Measure("late-orders", _weighted_total(_is_late), is_time=False, needs_due_dates=True)
DAYS_LATE = Measure("days-late", _weighted_total(days_late), is_time=False, needs_due_dates=True)
MARGIN = Measure("margin", _total(_lack_of_margin), needs_due_dates=True)
CHANGEOVERS = Measure("changeovers", _changeovers)
MEASURES = {
    measure.name: measure
    for measure in [
        MAKESPAN,
        FLOWTIME,
        TARDINESS,
        WEIGHTED_FLOWTIME,
        WEIGHTED_TARDINESS,
        LATE_ORDERS,
        DAYS_LATE,
        MARGIN,
        CHANGEOVERS,
    ]
}
"""These are the measures that a user can name."""

WAITING = Measure("waiting", _needless_waiting)
"""This sums the waits of a working day or more for an unreleased order, while work is ready."""
MOVED = Measure("moved", lambda timetable: len(moved_orders(timetable)), is_time=False)
"""This counts the orders that are not where a previous plan had them."""
DISORDER = Measure("disorder", _total(_end_by_place_in_list))
"""This is least where orders that are otherwise equal end in the order of their list."""
