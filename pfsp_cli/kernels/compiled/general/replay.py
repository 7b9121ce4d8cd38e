"""The cost of an insertion, by scheduling the jobs behind it again. A vector holds positions.

Position g is the gap behind g jobs. All lanes replay the same jobs, from the first lane's position
on, and each lane takes up its own front when the replay reaches its position.
"""

from typing import Any, NamedTuple

import numpy as np

from pfsp_cli.arrays import Ints
from pfsp_cli.kernels.compiled import simd
from pfsp_cli.kernels.compiled.general.packed_jobs import (
    append,
    job_after,
    job_before,
    job_cost,
    setup_index,
)
from pfsp_cli.kernels.compiled.general.packing import DATE, RELEASE, WEIGHT, Packed
from pfsp_cli.kernels.compiled.general.recurrences import next_front
from pfsp_cli.kernels.compiled.jit import helper, helper_no_alloc, inlined
from pfsp_cli.kernels.compiled.machine_rows import get, put
from pfsp_cli.kernels.compiled.memory import lanes_of, padded
from pfsp_cli.kernels.problem_data import NO_JOB

# These are the columns of `sums`. The late weight is that of the jobs that end after their dates.
COST = 0
LATE_WEIGHT = 1

BOUND_EVERY = 4
"""A replay asks at this interval of jobs whether a lane can still win, which costs about a job."""


class Workspace(NamedTuple):
    """What is known of a partial sequence, and scratch space for inserting a job into it.

    Attributes:
        heads: (jobs + 1, machines). Row g is the front behind the first g jobs.
        tails: (jobs + 1, machines). Row g is the front behind the last g jobs on the inverse.
        sums: (jobs + 1, 2). Row g is the `COST` of the first g jobs, and their `LATE_WEIGHT`.
        positions: The positions to try, in rising order.
        costs: The cost for each of `positions`.
        finish: (machines, lanes). The front behind the inserted job at a vector of positions.
        front: (machines + 1, lanes). The fronts of a replay, and one spare row.
    """

    heads: Ints
    tails: Ints
    sums: Ints
    positions: Ints
    costs: Ints
    finish: Ints
    front: Ints


@helper
def make_workspace(problem: Packed) -> Workspace:
    """Return a workspace for any sequence of this problem."""
    times = problem.times
    jobs, machines = times.shape
    lanes = lanes_of(times)
    fronts = np.zeros((2, jobs + 1, machines), times.dtype)
    sums = np.zeros((jobs + 1, 2), times.dtype)
    lists = padded(2, jobs + 1 + lanes, times)
    rows = padded(2 * machines + 1, lanes, times)
    return Workspace(
        fronts[0], fronts[1], sums, lists[0], lists[1], rows[:machines], rows[machines:]
    )


@helper_no_alloc
def update_heads(problem: Packed, sequence: Ints, valid: int, work: Workspace) -> None:
    """Bring `work.heads` and `work.sums` up to date. The first `valid` jobs have not changed."""
    heads, sums = work.heads, work.sums
    for k in range(valid, len(sequence)):
        job = sequence[k]
        end = append(problem, heads[k], job_before(sequence, k), job, heads[k + 1])
        if problem.is_sum:
            late_weight = (end > problem.job_data[job, DATE]) * problem.job_data[job, WEIGHT]
            sums[k + 1, COST] = sums[k, COST] + job_cost(problem, job, end)
            sums[k + 1, LATE_WEIGHT] = sums[k, LATE_WEIGHT] + late_weight


@helper_no_alloc
def place_job(problem: Packed, sequence: Ints, job: int, positions: Ints, work: Workspace) -> Any:
    """Write into `work.finish` the fronts behind the job at a vector of positions.

    Returns:
        The vector of the job's ends.
    """
    finish = work.finish
    for lane, position in enumerate(positions):
        setup = problem.setups[setup_index(problem, job_before(sequence, position), job)]
        set_lane(finish, lane, work.heads[np.uintp(position)], setup)
    release = simd.full(finish, problem.job_data[job, RELEASE])
    no_setup = problem.setups[-1, -1]
    return next_front(problem.shop, release, finish, no_setup, problem.times[job], finish)


@inlined
def set_lane(rows: Ints, lane: int, front: Ints, setup: Ints) -> None:
    """Write front + setup, both (machines,), into one lane of `rows`, (machines, lanes)."""
    for i in range(len(front)):
        rows[i, np.uintp(lane)] = get(front, i) + get(setup, i)


@helper_no_alloc
def pad_positions(work: Workspace, count: int) -> None:
    """Repeat the last of the first `count` positions behind them, so that vectors are whole."""
    simd.store(work.positions, count, simd.full(work.positions, work.positions[count - 1]))


@helper_no_alloc
def replay(
    problem: Packed, sequence: Ints, job: int, work: Workspace, first: int, limit: int
) -> Any:
    """Return the costs with the job at one vector of positions, from `work.positions[first]` on.

    The fronts behind the last job are left in `work.front`. If no lane can end at `limit` or under,
    the replay may stop early, and then returns lower bounds that are all above `limit`.
    """
    finish, front = work.finish, work.front
    machines = len(finish)
    positions = work.positions[first : first + lanes_of(front)]
    end = place_job(problem, sequence, job, positions, work)
    for lane, position in enumerate(positions):  # The spare row gathers these into a vector.
        front[machines, lane] = work.sums[np.uintp(position), COST]
    costs_at_start = get(front, machines) + job_cost(problem, job, end)
    costs = costs_at_start

    for k in range(positions[0], len(sequence) + 1):
        last, following = job_before(sequence, k), job_after(sequence, k)
        begins_here = simd.load(positions, 0) == k
        if simd.bits(begins_here):
            # Every lane will get the setup from `last`. These need that from the job instead.
            own_setup = problem.setups[setup_index(problem, job, following)]
            common_setup = problem.setups[setup_index(problem, last, following)]
            for i in range(machines):
                amended = get(finish, i) + (own_setup[i] - common_setup[i])
                put(front, i, simd.where(begins_here, amended, get(front, i)))
            costs = simd.where(begins_here, costs_at_start, costs)
        elif problem.is_sum and k > positions[-1] and k % BOUND_EVERY == 0:
            bounds = costs + _least_cost_to_come(problem, work, k, len(sequence))
            if simd.least(bounds) > limit:
                return bounds
        if following != NO_JOB:
            end = append(problem, front, last, following, front)
            costs = costs + job_cost(problem, following, end)
    return costs if problem.is_sum else get(front, machines - 1)


@inlined
def _least_cost_to_come(problem: Packed, work: Workspace, k: int, size: int) -> Any:
    """Return, for each lane, a lower bound on the cost of the jobs from position k to `size`.

    A front that is later by some time on every machine makes each late job later by that time.

    The least such delay over the machines, times the weight of the late jobs, is added to what
    these jobs cost without the inserted one.
    """
    heads, sums = work.heads[k], work.sums
    delay = get(work.front, 0) - heads[0]
    for i in range(1, len(heads)):
        delay = simd.minimum(delay, get(work.front, i) - heads[i])
    if problem.has_releases:  # Waiting for a release can swallow a delay.
        delay = simd.minimum(delay, 0)
    late_weight = sums[size, LATE_WEIGHT] - sums[k, LATE_WEIGHT]
    cost_without_job = sums[size, COST] - sums[k, COST]
    return (delay >> problem.dropped_bits) * late_weight + cost_without_job


@helper_no_alloc
def replay_all(
    problem: Packed, sequence: Ints, job: int, work: Workspace, count: int, limit: int
) -> None:
    """Write `work.costs` for the first `count` positions. The least is exact if at most `limit`.

    Others may be mere lower bounds above it. The replays start at the back, where they are short.
    """
    lanes = lanes_of(work.front)
    pad_positions(work, count)
    for first in range((count - 1) // lanes * lanes, -1, -lanes):
        costs = replay(problem, sequence, job, work, first, limit)
        simd.store(work.costs, first, costs)
        limit = min(limit, simd.least(costs))
