"""The slope bound: the least that the jobs behind a gap can cost, if its front changes.

Gap g lies behind the first g jobs. Each lane holds the sequence without one job of a block, in a
buffered shop. One backward pass finds two figures for each gap and machine:

- The slope is the weight of the late jobs whose critical paths enter there. Those paths remain
  when the front changes, so these jobs' cost rises by at least slope * delay, over all machines.
- The slack is how much later the machine may be free before a punctual job behind becomes late.
  The greatest delay beyond its slack makes some such job late by that much.

The two concern different jobs, so they add up. Both hold for a delay below 0, as setups can give.
"""

from typing import Any, NamedTuple

import numpy as np

from pfsp_cli.arrays import Ints
from pfsp_cli.kernels.compiled import simd
from pfsp_cli.kernels.compiled.general.packed_jobs import (
    append_unless_moved,
    job_after,
    job_before,
    job_cost,
    setup_index,
)
from pfsp_cli.kernels.compiled.general.packing import DATE, WEIGHT, Packed, PackedSum
from pfsp_cli.kernels.compiled.jit import helper, helper_no_alloc, inlined
from pfsp_cli.kernels.compiled.machine_rows import get, later, put
from pfsp_cli.kernels.compiled.memory import lanes_of, padded


class SlopeWorkspace(NamedTuple):
    """What is known of each lane's sequence, and scratch space for moving the lane's job.

    Attributes:
        heads: (jobs + 1, machines, lanes). Row g is the front at gap g.
        slopes: The slopes, in the same layout.
        slacks: The slacks, in the same layout.
        costs: (jobs + 1, lanes). Row g is the cost of the job at position g.
        bounds: (jobs + 1, lanes). Row g bounds the whole cost with the lane's job at gap g.
        least_bounds: The least of each row of `bounds`.
        fronts: (2, machines, lanes). The two fronts of a replay, which take turns.
        position_of: Each job's position, or `ABSENT` if it is not in the sequence.
    """

    heads: Ints
    slopes: Ints
    slacks: Ints
    costs: Ints
    bounds: Ints
    least_bounds: Ints
    fronts: Ints
    position_of: Ints


@helper
def make_workspace(problem: PackedSum) -> SlopeWorkspace:
    """Return a workspace for any sequence of this problem."""
    times = problem.direct.times
    jobs, machines = times.shape
    lanes = lanes_of(times)
    gaps = jobs + 1
    fronts = padded((3 * gaps + 2) * machines, lanes, times).reshape(3 * gaps + 2, machines, lanes)
    vectors = padded(2 * gaps, lanes, times)
    lists = padded(2, gaps, times)
    return SlopeWorkspace(
        heads=fronts[:gaps],
        slopes=fronts[gaps : 2 * gaps],
        slacks=fronts[2 * gaps : 3 * gaps],
        costs=vectors[:gaps],
        bounds=vectors[gaps:],
        least_bounds=lists[0],
        fronts=fronts[3 * gaps :],
        position_of=lists[1],
    )


@inlined
def append_at(
    problem: Packed, sequence: Ints, g: int, block: int, source: Any, free: Ints, front: Ints
) -> Any:
    """Append the job at position g, but not in the lane whose `source` is g. Return its costs."""
    job = sequence[np.uintp(g)]
    neighbours = job_before(sequence, g), job, job_after(sequence, g + 1)
    append_unless_moved(problem, free, neighbours, block, front)
    costs = job_cost(problem, job, get(front, len(front) - 1))
    return simd.where(source == g, simd.full(front, 0), costs)


@helper_no_alloc
def update_slopes(
    problem: Packed, sequence: Ints, block: int, source: Any, work: SlopeWorkspace
) -> Any:
    """Fill the heads, costs, slopes and slacks of each lane's sequence, and return its whole cost.

    `source` is the vector of the positions of the block's jobs, which the lanes leave out.
    """
    heads, slopes, slacks = work.heads, work.slopes, work.slacks
    size, machines = len(sequence), problem.times.shape[1]
    zero = simd.full(heads, 0)
    never = simd.full(heads, np.iinfo(heads.dtype).max // 2)  # An end may still be added to this.
    total = zero
    for g in range(size):
        costs = append_at(problem, sequence, g, block, source, heads[g], heads[g + 1])
        put(work.costs, g, costs)
        total = total + costs

    for i in range(machines):
        put(slopes[size], i, zero)
        put(slacks[size], i, never)
    for g in range(size - 1, -1, -1):
        job = sequence[g]
        times = problem.times[np.uintp(job)]
        setup = problem.setups[setup_index(problem, job_before(sequence, g), job)]
        is_left_out = source == g
        is_late = get(work.costs, g) > 0
        # These two travel up the job's operations: the weight whose paths pass the operation, and
        # the latest start of the operation that keeps the punctual jobs punctual.
        weight = simd.where(is_late, zero + problem.job_data[job, WEIGHT], zero)
        latest = never
        if problem.job_data[job, WEIGHT]:
            latest = simd.where(is_late, never, problem.job_data[job, DATE])
        for i in range(machines - 1, -1, -1):
            slope_behind, slack_behind = get(slopes[g + 1], i), get(slacks[g + 1], i)
            ready = get(heads[g], i) + get(setup, i)
            end = get(heads[g + 1], i)
            weight = weight + slope_behind
            waited_for_machine = ready + get(times, i) == end
            slope = simd.where(waited_for_machine, weight, zero)
            weight = weight - slope
            latest = simd.minimum(latest, end + slack_behind) - get(times, i)
            put(slopes[g], i, simd.where(is_left_out, slope_behind, slope))
            put(slacks[g], i, simd.where(is_left_out, slack_behind, latest - ready))
    return total


@inlined
def least_rise(problem: PackedSum, work: SlopeWorkspace, g: int, front: Ints) -> Any:
    """Return, for each lane, the least rise in the cost of the jobs behind gap g at this front."""
    heads, slopes, slacks = work.heads[g], work.slopes[g], work.slacks[g]
    rise = overrun = simd.full(front, 0)
    for i in range(len(front)):
        delay = get(front, i) - get(heads, i)
        rise = rise + delay * get(slopes, i)
        overrun = later(overrun, delay - get(slacks, i))
    return rise + overrun * problem.least_weight
