"""When each lot would run if it had the line to itself, and the bounds that follow from that."""

from pfsp_cli.line import measures
from pfsp_cli.line.exact_timing import Slot, Timetable, slot_after
from pfsp_cli.line.goals import Criterion
from pfsp_cli.line.measures import Amount
from pfsp_cli.line.model import Line, Queues

BOUNDED = (
    measures.MAKESPAN,
    measures.FLOWTIME,
    measures.WEIGHTED_FLOWTIME,
    measures.TARDINESS,
    measures.WEIGHTED_TARDINESS,
    measures.LATE_ORDERS,
    measures.DAYS_LATE,
)
"""These measures depend on the orders' ends alone, and never fall when an order ends later."""


def each_lot_alone(line: Line) -> Timetable:
    """Return the earliest slots of each lot, with no other lot in its way and no changeover.

    The slots of different lots overlap, so this is no plan, and it has no queues.
    """
    of_lot = []
    for index, lot in enumerate(line.lots):
        route: list[Slot] = []
        arrival = line.orders[lot.order].release
        for step in range(len(line.steps)):
            slots = [
                slot_after(line, machine, index, line.machines[machine].free_at, arrival)
                for machine in line.machines_for(lot, step)
            ]
            if slots:
                route.append(min(slots, key=lambda slot: slot.end))
                arrival = route[-1].end
        of_lot.append(route)
    return Timetable(line, Queues([]), of_lot)


def lower_bound(criterion: Criterion, alone: Timetable) -> Amount:
    """Return a value that no queues beat, given the result of `each_lot_alone`."""
    bound = sum(measure.of(alone) for measure in criterion.terms if measure in BOUNDED)
    return max(bound, criterion.floor)
