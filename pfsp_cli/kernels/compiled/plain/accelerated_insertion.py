"""NEH's insertion with Taillard's (1990) acceleration. A vector holds neighbouring positions.

Position g is the gap behind g jobs. The arrays are (machines + 1, positions), with a spare row of
zeros at one edge:

    load[i + 1, g]    machine i's work on the first g jobs; it stays level behind the last job
    heads[i + 1, g]   when the first g jobs have left machine i
    tails[i, g]       the time from the start of job g on machine i to the end

With a job of times p at position g, finish[i] = max(finish[i-1], heads[i+1, g]) + p[i], and the
makespan is the greatest finish[i] + tails[i, g].
"""

from typing import Any

import numpy as np

from pfsp_cli.arrays import Array, Ints
from pfsp_cli.kernels.compiled import simd
from pfsp_cli.kernels.compiled.jit import helper_no_alloc, kernel
from pfsp_cli.kernels.compiled.memory import lanes_of, padded
from pfsp_cli.kernels.compiled.permutations import move
from pfsp_cli.kernels.compiled.plain.tie_scores import keep_least_scores
from pfsp_cli.kernels.ties import NO_SCORE


@kernel
def insert_from(
    times: Ints, sequence: Ints, placed: int, earliest: Array, score: Any, is_rare: bool | None
) -> int:
    """Move each job of `sequence[placed:]`, in turn, to its best position among those before it.

    Args:
        times: The narrowed processing times, (jobs, machines).
        sequence: The partial sequence and then the jobs to insert. It is changed in place.
        placed: How many jobs the partial sequence has at the start.
        earliest: For each job, whether it takes the first of the positions that still tie.
        score: The number of the tie score in `kernels/ties.py`, or `NO_SCORE`.
        is_rare: True if that is one of `tie_scores.RARE_SCORES`, and else None.

    Returns:
        The makespan after the last insertion.
    """
    machines = times.shape[1]
    lanes = lanes_of(times)
    size = len(sequence)
    # Each row of `load` ends in a zero, which the next row reads as its column -1.
    load = padded(machines + 1, size + 2 * lanes + 1, times)
    heads = padded(machines + 1, size, times)
    tails = padded(machines + 1, size, times)
    makespans = padded(1, size, times)[0]
    tied = np.empty(size, np.int64)
    # This fills in the load of the jobs that are placed already, and keeps it level behind them.
    for i in range(machines):
        work = 0
        for g in range(placed):
            work += times[np.uintp(sequence[g]), i]
            load[i + 1, g + 1] = work
        simd.store(load, (i + 1, placed), simd.full(load, work))
        simd.store(load, (i + 1, placed + lanes), simd.full(load, work))

    position = least = 0
    for k in range(placed, size):
        job = sequence[k]
        _update_heads(load, heads, position, k)
        _update_tails(load, tails, k)
        least = _fill_makespans(times[job], heads, tails, k, makespans)
        count = _list_ties(makespans, least, k, tied)
        if count > 1 and score != NO_SCORE:
            count = keep_least_scores(
                score, is_rare, times, sequence[: k + 1], heads, tails, least, tied[:count]
            )
        position = tied[0] if earliest[job] else tied[count - 1]
        move(sequence, k, position)
        _add_load(load, times[job], position, k)
    return least


@helper_no_alloc
def _update_heads(load: Ints, heads: Ints, valid: int, placed: int) -> None:
    """Compute the heads of the positions from `valid` to `placed`; the earlier ones are right.

    Row i belongs to one machine, and row i - 1 to the machine before it. A head is the machine's
    load so far plus the time that it has stood idle, which is a running maximum:

        heads[i, g] = load[i, g] + max over h <= g of (heads[i - 1, h] - load[i, h - 1])

    `idle` carries that maximum from one vector to the next. For h = 0, column -1 of `load` is the
    padding at the end of the row before, which is always 0.
    """
    lanes = lanes_of(load)
    start = valid // lanes * lanes
    for i in range(1, len(heads)):
        idle = simd.full(load, heads[i, start - 1] - load[i, start - 1] if start else 0)
        for g in range(start, placed + 1, lanes):
            waits = simd.running_max(simd.load(heads, (i - 1, g)) - simd.load(load, (i, g - 1)))
            simd.store(heads, (i, g), simd.maximum(waits, idle) + simd.load(load, (i, g)))
            idle = simd.maximum(idle, simd.lane(waits, lanes - 1))


@helper_no_alloc
def _update_tails(load: Ints, tails: Ints, placed: int) -> None:
    """Compute the tails of all positions up to `placed`.

    The longest path from job g stays on machine i - 1, whose load is in row i, up to some job h.
    It then goes on with the tail of h on machine i:

        tails[i - 1, g] = max over h >= g of (tails[i, h] + load[i, h + 1]) - load[i, g]

    `longest` carries that maximum from one vector to the one before it.
    """
    lanes = lanes_of(load)
    for i in range(len(tails) - 1, 0, -1):
        longest = simd.full(load, 0)
        for g in range(placed // lanes * lanes, -1, -lanes):
            paths = simd.running_max_backward(
                simd.load(tails, (i, g)) + simd.load(load, (i, g + 1))
            )
            simd.store(tails, (i - 1, g), simd.maximum(paths, longest) - simd.load(load, (i, g)))
            longest = simd.maximum(longest, simd.lane(paths, 0))


@helper_no_alloc
def _fill_makespans(job: Ints, heads: Ints, tails: Ints, placed: int, makespans: Ints) -> int:
    """Write the makespan with a job of these times at each position, and return the least."""
    never = simd.full(heads, np.iinfo(heads.dtype).max)
    least = never
    for g in range(0, placed + 1, lanes_of(heads)):
        finish = makespan = simd.full(heads, 0)
        for i in range(len(job)):
            finish = simd.maximum(finish, simd.load(heads, (i + 1, g))) + job[i]
            makespan = simd.maximum(makespan, finish + simd.load(tails, (i, g)))
        makespan = simd.where(simd.lane_numbers(heads) > placed - g, never, makespan)
        simd.store(makespans, g, makespan)
        least = simd.minimum(least, makespan)
    return int(simd.least(least))


@helper_no_alloc
def _list_ties(makespans: Ints, least: int, placed: int, tied: Ints) -> int:
    """Write the positions whose makespan is `least` into `tied`, and return their number."""
    count = 0
    for g in range(0, placed + 1, lanes_of(makespans)):
        matches = simd.bits(simd.load(makespans, g) == least)
        position = g
        while matches and position <= placed:
            tied[count] = position
            count += matches & 1
            matches >>= 1
            position += 1
    return count


@helper_no_alloc
def _add_load(load: Ints, job: Ints, position: int, placed: int) -> None:
    """Update the loads of `placed` jobs for one more, with these times, at that position.

    For every g > position, load[i, g] becomes load[i, g - 1] plus the job's time. The vectors are
    written from the back, so that none is overwritten before it is read. One more vector behind the
    last job is filled with the total, which keeps the load level there.
    """
    lanes = lanes_of(load)
    start = position // lanes * lanes
    last = (placed + 1) // lanes * lanes
    is_behind = simd.lane_numbers(load) > position - start
    for i in range(1, len(job) + 1):
        time = job[i - 1]
        total = load[i, placed] + time
        for g in range(last, start, -lanes):
            simd.store(load, (i, g), simd.load(load, (i, g - 1)) + time)
        moved = simd.load(load, (i, start - 1)) + time
        simd.store(load, (i, start), simd.where(is_behind, moved, simd.load(load, (i, start))))
        simd.store(load, (i, last + lanes), simd.full(load, total))
