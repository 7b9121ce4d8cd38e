"""Timing only the operations that a move can have changed.

The ends rise along a queue, so the old ends tell which of two operations comes first in it. A
relinked operation has no such end, and carries `UNTIMED` until it is timed.

A queue is a ring of linked records whose head is the record with its machine's number. A relink has
put one operation behind another record. `logged` counts the old ends in `walk.old_ends`.
"""

from pfsp_cli.arrays import Array
from pfsp_cli.kernels.compiled.jit import helper_no_alloc, inlined
from pfsp_cli.line.compiled.layout import NEVER, NONE, LineArrays, NoBuffers, Record, Walk

UNTIMED = -1


@inlined
def retime_with_buffers(_: object, line: LineArrays, walk: Walk, relinks: int) -> int:
    """Time the queues again after the relinks, and return how many entries `old_ends` has.

    A relink disturbs two places: where the operation now is, and where it was. Each is marked as
    stale from the nearest record before it that still has an end. The machines are numbered along
    the route, so one pass also reaches the queues that an earlier one makes stale.
    """
    operations = walk.operations
    logged = 0
    for index in range(relinks):
        logged = _set_end(walk, logged, walk.relinks[index]["operation"], UNTIMED)
    for index in range(2 * relinks):  # Each relink comes up once for each of its two places.
        relink = walk.relinks[index // 2]
        behind = relink["was_behind"] if index % 2 else relink["operation"]
        while operations[behind]["end"] == UNTIMED:
            behind = operations[behind]["previous"]
        _mark_stale(walk, behind, operations[behind]["end"] + 1)
    for machine in range(len(line.machines)):
        if walk.stale[machine]["since"] != NEVER:
            logged = _retime_queue(line, walk, machine, logged)
    return logged


@inlined
def _mark_stale(walk: Walk, behind: int, until: int) -> None:
    """Widen the stale part of a queue, to begin behind that record and to reach the end `until`.

    The stale part is what must be timed again. It begins at the moment `since`, which is `NEVER` if
    nothing is stale. An `UNTIMED` record cannot be the beginning, and lies within that part
    already.
    """
    record = walk.operations[behind]
    stale = walk.stale[record["machine"]]
    stale["until"] = max(stale["until"], until)
    if UNTIMED < record["end"] < stale["since"]:
        stale["since"] = record["end"]
        stale["behind"] = behind


@inlined
def _retime_queue(line: LineArrays, walk: Walk, machine: int, logged: int) -> int:
    """Time the stale part of a queue, and go on for as long as the ends change.

    A stretch is a period in which the machine can work. An operation that fits into the present one
    needs no look at the calendar. The new value of `logged` is returned.
    """
    operations, stretches = walk.operations, line.stretches
    stale, machine_facts = walk.stale[machine], line.machines[machine]
    until = stale["until"]
    stretch = stretch_at(
        stretches, machine_facts["first_available"], machine_facts["last_available"], stale["since"]
    )
    free_at = max(stale["since"], stretches[stretch]["opens"])
    closes = stretches[stretch]["closes"]
    operation = operations[stale["behind"]]["next"]
    stale["since"] = NEVER
    stale["until"] = 0
    while operation != machine:
        record = operations[operation]
        # A lot's records are adjacent: the one before is its previous operation, or its release.
        arrival = operations[operation - 1]["end"]
        end = max(free_at + record["changeover"], arrival) + record["time"]
        if end > closes:
            is_unbroken = machine_facts["is_unbroken"] and not line.facts[operation]["is_running"]
            end, stretch = _end_after_pauses(
                stretches, stretch, free_at, arrival, record, is_unbroken
            )
            closes = stretches[stretch]["closes"]
        old_end = record["end"]
        if end != old_end:
            logged = _set_end(walk, logged, operation, end)
            if record["finishes"] == NONE:
                _pass_on(walk, operation + 1, NEVER if old_end == UNTIMED else max(end, old_end))
        elif end >= until:
            break
        free_at = end
        operation = record["next"]
    return logged


@inlined
def _pass_on(walk: Walk, operation: int, later_arrival: int) -> None:
    """Mark an operation as stale because its lot now arrives at another time.

    `later_arrival` is the later of the old and the new arrival. If the machine is not ready before
    then, the lot waits in both cases, and the operation's end stays as it is.
    """
    record = walk.operations[operation]
    if later_arrival > walk.operations[record["previous"]]["end"] + record["changeover"]:
        _mark_stale(walk, record["previous"], record["end"])


@inlined
def _end_after_pauses(
    stretches: Array, stretch: int, free_at: int, arrival: int, record: Record, is_unbroken: bool
) -> tuple[int, int]:
    """Return the end of an operation that leaves the stretch of `free_at`, and its last stretch.

    A stretch is a period in which the machine can work. `start` is counted in the machine's working
    time, which skips the pauses between stretches. An operation that `is_unbroken` cannot pause, so
    it starts anew in each stretch until it fits into one.
    """
    start = worked_by(stretches, stretch, free_at) + record["changeover"]
    while stretches[stretch]["closes"] < arrival:
        stretch += 1
    start = max(start, worked_by(stretches, stretch, arrival))
    while True:
        end = stretches[stretch]["opens"] + start + record["time"] - stretches[stretch]["worked"]
        if end <= stretches[stretch]["closes"]:
            return end, stretch
        stretch += 1
        if is_unbroken:
            start = max(start, stretches[stretch]["worked"])


@inlined
def stretch_at(stretches: Array, first: int, last: int, moment: int) -> int:
    """Return the first stretch from `first` to `last` that does not close before the moment."""
    while first < last:
        middle = (first + last) >> 1
        if stretches[middle]["closes"] < moment:
            first = middle + 1
        else:
            last = middle
    return first


@inlined
def worked_by(stretches: Array, stretch: int, moment: int) -> int:
    """Return the working time up to a moment that lies in the stretch, or just before it."""
    worked: int = stretches[stretch]["worked"] + max(0, moment - stretches[stretch]["opens"])
    return worked


@inlined
def _set_end(walk: Walk, logged: int, operation: int, end: int) -> int:
    """Set an end, log the old one for `undo_ends`, and return the log's new length."""
    walk.old_ends[logged]["operation"] = operation
    walk.old_ends[logged]["end"] = walk.operations[operation]["end"]
    walk.operations[operation]["end"] = end
    return logged + 1


@inlined
def undo_ends(walk: Walk, logged: int) -> None:
    """Give the operations the ends that they had before the move."""
    for index in range(logged - 1, -1, -1):
        walk.operations[walk.old_ends[index]["operation"]]["end"] = walk.old_ends[index]["end"]


@helper_no_alloc
def retime_without_buffers(space: NoBuffers, line: LineArrays, walk: Walk, _: int) -> int:
    """Time all lots of a blocking or no-wait shop, and return how many entries `old_ends` has.

    Each step has one machine. A lot passes through a machine that it skips in its turn.
    """
    operations, free_at = walk.operations, space.free_at
    logged = 0
    for machine in range(len(free_at)):
        free_at[machine] = operations[machine]["end"]
    for lot in space.trial:
        times, route = line.times[lot], line.record_at[lot]
        # A lot's gate is the record before its first operation, and its end is the lot's release.
        # If the lot skips the first step, `route[0]` is that gate already.
        gate = route[0] - (times[0] > 0)
        moment = operations[gate]["end"]
        # A lot that may not wait starts so late that it finds each machine free and set up.
        work_before = 0
        for machine in range(len(free_at)):
            if times[machine]:
                free_at[machine] += operations[route[machine]]["changeover"]
            if line.forbids_waiting:
                moment = max(moment, free_at[machine] - work_before)
            work_before += times[machine]
        for machine in range(len(free_at)):
            moment = max(moment, free_at[machine])
            if machine:
                free_at[machine - 1] = moment  # The lot has blocked that machine until now.
            moment += times[machine]
            if times[machine] and moment != operations[route[machine]]["end"]:
                logged = _set_end(walk, logged, route[machine], moment)
        free_at[-1] = moment
    return logged
