"""Keeping the measures up to date, from the orders that a move has touched."""

from pfsp_cli.kernels.compiled.jit import inlined
from pfsp_cli.line.compiled import layout
from pfsp_cli.line.compiled.layout import NEVER, NONE, LineArrays, Record, Scoring, Walk
from pfsp_cli.line.compiled.retiming import stretch_at, worked_by

DAY = 24 * 3600
"""Compiled code takes constants only from files whose changes its cache notices."""


@inlined
def update_totals(line: LineArrays, walk: Walk, scoring: Scoring, logged: int) -> int:
    """Bring `walk.trial` up to date with the new ends, and return how many orders were touched.

    `walk.trial` has a total for each measure. The move has changed `logged` ends, and each order
    that it has touched adds the difference between its new and its old finish.
    """
    touched = _find_new_finishes(line, walk, logged)
    flowtime = tardiness = disorder = 0
    weighted_flowtime = weighted_tardiness = late_orders = 0.0
    for index in range(touched):
        new = walk.new_finishes[index]
        old, order = walk.finishes[new["order"]], line.orders[new["order"]]
        walk.is_touched[new["order"]] = False
        delay = new["end"] - old["end"]
        more_lateness = max(new["end"], order["due"]) - max(old["end"], order["due"])
        flowtime += delay
        tardiness += more_lateness
        # Orders early in the list weigh more, so this measure favours the order of the list.
        disorder += delay * (len(line.orders) - new["order"])
        weighted_flowtime += order["weight"] * delay
        weighted_tardiness += order["weight"] * more_lateness
        late_orders += order["weight"] * (
            int(new["end"] > order["due"]) - int(old["end"] > order["due"])
        )
        if scoring.is_counted[layout.DAYS_LATE]:
            more_days = _days_late(line, order, new["end"]) - _days_late(line, order, old["end"])
            walk.trial[layout.DAYS_LATE] += order["weight"] * more_days
        if scoring.is_counted[layout.MARGIN]:
            more_lack = _lack_of_margin(line, order, new) - _lack_of_margin(line, order, old)
            walk.trial[layout.MARGIN] += more_lack
    walk.trial[layout.FLOWTIME] += flowtime
    walk.trial[layout.TARDINESS] += tardiness
    walk.trial[layout.DISORDER] += disorder
    walk.trial[layout.WEIGHTED_FLOWTIME] += weighted_flowtime
    walk.trial[layout.WEIGHTED_TARDINESS] += weighted_tardiness
    walk.trial[layout.LATE_ORDERS] += late_orders
    if scoring.is_counted[layout.MAKESPAN]:
        _count_machine_ends(line, walk, scoring.target)
    if scoring.is_counted[layout.WAITING]:
        walk.trial[layout.WAITING] = _needless_waiting(line, walk)
    return touched


@inlined
def _find_new_finishes(line: LineArrays, walk: Walk, logged: int) -> int:
    """List in `walk.new_finishes` the orders that the move has touched, and return their number.

    An order is touched if the last operation of one of its lots is among the `logged` changed ends.
    It finishes with the latest of all its lots.
    """
    operations = walk.operations
    touched = 0
    for index in range(logged):
        last = operations[walk.old_ends[index]["operation"]]
        # A lot's last operation has the index of its order in `finishes`, and any other has NONE.
        order = last["finishes"]
        if order == NONE or walk.is_touched[order]:
            continue
        walk.is_touched[order] = True
        first_lot, last_lot = line.orders[order]["first_lot"], line.orders[order]["last_lot"]
        if first_lot < last_lot:
            last = operations[line.record_at[first_lot, -1]]
            for lot in range(first_lot + 1, last_lot + 1):
                if operations[line.record_at[lot, -1]]["end"] > last["end"]:
                    last = operations[line.record_at[lot, -1]]
        finish = walk.new_finishes[touched]
        finish["order"] = order
        finish["end"] = last["end"]
        finish["machine"] = last["machine"]
        touched += 1
    return touched


@inlined
def keep_finishes(walk: Walk, touched: int) -> None:
    """Make the finishes of the move that was tried the present ones."""
    for index in range(touched):
        new = walk.new_finishes[index]
        walk.finishes[new["order"]]["end"] = new["end"]
        walk.finishes[new["order"]]["machine"] = new["machine"]


@inlined
def _days_late(line: LineArrays, order: Record, end: int) -> int:
    """Return the calendar days by which an order that ends then is late, or 0 if it is not.

    Ends are in working time, which stands still while the whole line is closed, but nights and
    weekends count toward the days. So a binary search finds the stretch of open time in which `end`
    falls, and that turns it into clock time. A late order is at least one day late.
    """
    if end <= order["due"]:
        return 0
    first, last = 0, line.clock_stretches - 1
    while first < last:
        middle = (first + last + 1) >> 1
        if line.stretches[middle]["worked"] < end:
            first = middle
        else:
            last = middle - 1
    by_the_clock = line.stretches[first]["opens"] + end - line.stretches[first]["worked"]
    return int(max(1, (by_the_clock - order["days_from"]) // DAY))


@inlined
def _lack_of_margin(line: LineArrays, order: Record, finish: Record) -> int:
    """Return by how much the order's time to spare before its due date is under `line.margin`.

    The time to spare counts only the open hours of the machine that finishes the order.
    """
    if order["due"] == NEVER or not line.margin:
        return 0
    machine, stretches = line.machines[finish["machine"]], line.stretches
    first, last = machine["first_hours"], machine["last_hours"]
    due = worked_by(stretches, stretch_at(stretches, first, last, order["due"]), order["due"])
    end = worked_by(stretches, stretch_at(stretches, first, last, finish["end"]), finish["end"])
    return max(0, line.margin - (due - end))


@inlined
def _count_machine_ends(line: LineArrays, walk: Walk, target: int) -> None:
    """Set the trial's makespan, and the sum of the times by which machines end after `target`."""
    makespan = overrun = 0
    for machine in range(len(line.machines)):
        # A queue is a ring whose head is record `machine`, so its last comes before the head.
        last = walk.operations[machine]["previous"]
        if last != machine:
            makespan = max(makespan, walk.operations[last]["end"])
            overrun += max(0, walk.operations[last]["end"] - target)
    walk.trial[layout.MAKESPAN] = makespan
    walk.trial[layout.OVERRUN] = overrun


@inlined
def _needless_waiting(line: LineArrays, walk: Walk) -> int:
    """Return how long machines wait for a release while a released lot is later in their queue.

    Only waits of a working day or more count. Each queue is read from its back, so that
    `earliest_behind` is the earliest release of the lots behind the present one.
    """
    operations = walk.operations
    total = 0
    for machine in range(len(line.machines)):
        earliest_behind = NEVER
        operation = operations[machine]["previous"]
        while operation != machine:
            last = line.record_at[line.facts[operation]["lot"], -1]
            release = line.orders[operations[last]["finishes"]]["release"]
            operation = operations[operation]["previous"]
            # `operation` is now the one before. The wait is needless from when that one has ended
            # and a lot further back is released.
            wait = release - max(operations[operation]["end"], earliest_behind)
            if wait >= line.working_day:
                total += wait
            earliest_behind = min(earliest_behind, release)
    return total
