"""Best insertion, compiled. A vector holds neighbouring positions on one machine.

`load`, `heads` and `tails` are (machines, positions) arrays; column g is the gap behind g jobs.
"""

from typing import Any

import numpy as np

from pfsp_cli.arrays import Array, Ints
from pfsp_cli.kernels.compiled import simd
from pfsp_cli.kernels.compiled.jit import hot, kernel
from pfsp_cli.kernels.compiled.memory import lanes_of, padded
from pfsp_cli.kernels.compiled.permutations import move
from pfsp_cli.kernels.compiled.plain.tie_scores import keep_least_scores
from pfsp_cli.kernels.ties import NO_SCORE


@kernel
def insert_from(times: Ints, sequence: Ints, placed: int, earliest: Array, score: Any) -> int:
    """Insert each of `sequence[placed:]` into the jobs before it, in place; give the makespan.

    times: (jobs, machines); earliest: (jobs,), true where a job takes the first position that ties
    """
    machines, lanes, size = times.shape[1], lanes_of(times), len(sequence)
    # load[i + 1, g] is machine i's work on the first g jobs, and stays level behind the last job.
    # A spare row of zeros in each array, and the zero that ends each row of load, stand for edges.
    load = padded(machines + 1, size + 2 * lanes + 1, times)
    heads, tails = padded(machines + 1, size, times), padded(machines + 1, size, times)
    makespans, tied = padded(1, size, times)[0], np.empty(size, np.int64)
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
        least = _score_positions(times[job], heads, tails, k, makespans)
        count = _find(makespans, least, k, tied)
        if count > 1 and score != NO_SCORE:
            count = keep_least_scores(
                score, times, sequence[: k + 1], heads, tails, least, tied[:count]
            )
        position = tied[0] if earliest[job] else tied[count - 1]
        move(sequence, k, position)
        _add_load(load, times[job], position, k)
    return least


@hot
def _update_heads(load: Ints, heads: Ints, valid: int, placed: int) -> None:
    """heads[i+1, g] = W[g] + max over h <= g of (heads[i, h] - W[h-1]), W being i's load.

    Columns up to `valid` are right already.
    """
    lanes = lanes_of(load)
    start = valid // lanes * lanes
    for i in range(1, len(heads)):
        idle = simd.full(load, heads[i, start - 1] - load[i, start - 1] if start else 0)
        for g in range(start, placed + 1, lanes):
            waits = simd.running_max(simd.load(heads, (i - 1, g)) - simd.load(load, (i, g - 1)))
            simd.store(heads, (i, g), simd.maximum(waits, idle) + simd.load(load, (i, g)))
            idle = simd.maximum(idle, simd.lane(waits, lanes - 1))


@hot
def _update_tails(load: Ints, tails: Ints, placed: int) -> None:
    """tails[i, g] = max over h >= g of (tails[i+1, h] + W[h+1]), less W[g]."""
    lanes = lanes_of(load)
    for i in range(len(tails) - 1, 0, -1):
        later = simd.full(load, 0)
        for g in range(placed // lanes * lanes, -1, -lanes):
            paths = simd.running_max_backward(
                simd.load(tails, (i, g)) + simd.load(load, (i, g + 1))
            )
            simd.store(tails, (i - 1, g), simd.maximum(paths, later) - simd.load(load, (i, g)))
            later = simd.maximum(later, simd.lane(paths, 0))


@hot
def _score_positions(job: Ints, heads: Ints, tails: Ints, placed: int, makespans: Ints) -> int:
    """Fill in the makespan with `job` at each position, and give the least."""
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


@hot
def _find(makespans: Ints, least: int, placed: int, tied: Ints) -> int:
    """List the positions of least makespan, and count them."""
    count, lanes = 0, lanes_of(makespans)
    for g in range(0, placed + 1, lanes):
        found, position = simd.bits(simd.load(makespans, g) == least), g
        while found and position <= placed:
            tied[count] = position
            count += found & 1
            found, position = found >> 1, position + 1
    return count


@hot
def _add_load(load: Ints, job: Ints, position: int, placed: int) -> None:
    """W[g] = W[g-1] + p for g > position, up to a vector past the last job."""
    lanes = lanes_of(load)
    start, last = position // lanes * lanes, (placed + 1) // lanes * lanes
    behind = simd.lane_numbers(load) > position - start
    for i in range(1, len(job) + 1):
        time = job[i - 1]
        level = load[i, placed] + time
        for g in range(last, start, -lanes):
            simd.store(load, (i, g), simd.load(load, (i, g - 1)) + time)
        moved = simd.load(load, (i, start - 1)) + time
        simd.store(load, (i, start), simd.where(behind, moved, simd.load(load, (i, start))))
        simd.store(load, (i, last + lanes), simd.full(load, level))
