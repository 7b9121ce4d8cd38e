"""The descent by insertion under a sum, where the slope bound rules out most positions.

Each lane moves another job of a block, and tries every gap. The gaps are replayed in the order of
their bounds, until no bound is under the best cost so far. The same bound ends a replay early.
"""

from typing import Any

import numpy as np

from pfsp_cli.arrays import Array, Ints
from pfsp_cli.kernels.compiled import simd
from pfsp_cli.kernels.compiled.general.descent import ABSENT, mark_all_absent, record_positions
from pfsp_cli.kernels.compiled.general.packed_jobs import (
    append,
    append_block,
    first_setup_row,
    job_after,
    job_before,
    job_cost,
    setup_index,
)
from pfsp_cli.kernels.compiled.general.packing import DATE, WEIGHT, PackedSum
from pfsp_cli.kernels.compiled.general.slopes import (
    SlopeWorkspace,
    append_at,
    least_rise,
    make_workspace,
    update_slopes,
)
from pfsp_cli.kernels.compiled.jit import helper_no_alloc, inlined, kernel
from pfsp_cli.kernels.compiled.machine_rows import get, later, put
from pfsp_cli.kernels.compiled.memory import lanes_of
from pfsp_cli.kernels.compiled.permutations import move

BOUND_EVERY = 2
"""A replay asks at this interval of jobs whether a lane can still win."""


@helper_no_alloc
def insert_from(
    problem: PackedSum, sequence: Ints, placed: int, work: SlopeWorkspace, stop: Array
) -> None:
    """Move each job of `sequence[placed:]`, in turn, to a best position among those before it.

    A job that gains nothing stays at the back, and so do all once `stop` is set. Replay is quicker
    for a single job, but would double what a search must compile.
    """
    for position in range(placed, len(sequence)):
        job = sequence[position]
        mark_all_absent(work.position_of)
        work.position_of[job] = position
        partial = sequence[: position + 1]
        block = job // lanes_of(work.position_of)
        _make_best_move(problem, partial, block, _cost(problem, partial, work), work, stop)


@helper_no_alloc
def descend(
    problem: PackedSum, sequence: Ints, order: Ints, work: SlopeWorkspace, stop: Array
) -> int:
    """Move jobs, in place, to their best positions until no move gains, or until `stop` is set.

    The blocks of jobs take turns, beginning with that of `order[0]`. A block makes its best move.

    Returns:
        The cost that is reached, without what the jobs are late by at time 0.
    """
    blocks = len(problem.direct.blocks)
    block = order[0] // lanes_of(work.position_of)
    mark_all_absent(work.position_of)
    cost = _cost(problem, sequence, work)
    failures = 0
    while failures < blocks and cost > 0 and not stop[0]:
        record_positions(work.position_of, sequence)
        new_cost = _make_best_move(problem, sequence, block, cost, work, stop)
        failures = 0 if new_cost < cost else failures + 1
        cost = new_cost
        block = (block + 1) % blocks
    return cost


@kernel
def descend_once(problem: PackedSum, sequence: Ints, stop: Array) -> None:
    """Do the work of `descend`, for a caller that has no workspace."""
    descend(problem, sequence, sequence, make_workspace(problem), stop)


@helper_no_alloc
def _cost(problem: PackedSum, sequence: Ints, work: SlopeWorkspace) -> int:
    front = work.heads[0]  # This row is always zeros.
    costs = simd.full(front, 0)
    for k in range(len(sequence)):
        end = append(problem.direct, front, job_before(sequence, k), sequence[k], work.fronts[0])
        costs = costs + job_cost(problem.direct, sequence[k], end)
        front = work.fronts[0]
    cost: int = simd.least(costs)  # All lanes are alike.
    return cost


@helper_no_alloc
def _make_best_move(
    problem: PackedSum, sequence: Ints, block: int, cost: int, work: SlopeWorkspace, stop: Array
) -> int:
    """Make the move of one of a block's jobs that lowers `cost` most, and return the new cost."""
    first_job = block * lanes_of(work.position_of)
    source = simd.load(work.position_of, first_job)
    without_job = update_bounds(problem, sequence, block, source, work)
    old_position = new_position = 0
    while not stop[0]:
        gap = _first_least(work.least_bounds[: len(sequence) + 1])
        if work.least_bounds[gap] >= cost:
            break
        work.least_bounds[gap] = np.iinfo(work.bounds.dtype).max  # This gap has had its turn.
        is_hopeful = get(work.bounds, gap) < cost
        undelayed = without_job + _place(problem, sequence, block, gap, work)
        costs = _replay(problem, sequence, block, gap, undelayed, is_hopeful, cost, work)
        if simd.least(costs) < cost:
            cost = simd.least(costs)
            lane = simd.trailing_zeros(simd.bits(costs == cost))
            old_position = work.position_of[first_job + lane]
            # A gap behind the job's own place is one position earlier once the job is taken out.
            new_position = gap - 1 if gap > old_position else gap
    move(sequence, old_position, new_position)
    return cost


@inlined
def update_bounds(
    problem: PackedSum, sequence: Ints, block: int, source: Any, work: SlopeWorkspace
) -> Any:
    """Bound the cost of each of a block's jobs at each gap. Return the costs without those jobs.

    `source` is the vector of their positions. What is no move gets a bound that can never win.
    """
    without_job = update_slopes(problem.direct, sequence, block, source, work)
    never = simd.full(work.bounds, np.iinfo(work.bounds.dtype).max)
    for gap in range(len(sequence) + 1):
        bounds = without_job + _place(problem, sequence, block, gap, work)
        bounds = bounds + least_rise(problem, work, gap, work.fronts[0])
        # The gaps on both sides of the job's own place leave the sequence as it is.
        bounds = simd.where(source == gap - 1, never, bounds)
        bounds = simd.where(source == gap, never, bounds)
        bounds = simd.where(source == ABSENT, never, bounds)
        put(work.bounds, gap, bounds)
        work.least_bounds[gap] = simd.least(bounds)
    return without_job


@inlined
def _first_least(values: Ints) -> int:
    """Return the index of the least value. Two loops are quicker than one, as this vectorises."""
    least = values[0]
    for k in range(len(values)):
        least = min(least, values[np.uintp(k)])
    index = 0
    while values[np.uintp(index)] != least:
        index += 1
    return index


@inlined
def _place(problem: PackedSum, sequence: Ints, block: int, gap: int, work: SlopeWorkspace) -> Any:
    """Write into `work.fronts[0]` the front behind each lane's job at a gap. Return their costs.

    The next job will get the setup from its old predecessor in every lane, but needs that from the
    lane's job. So the difference between the two is added to the front now.
    """
    direct, front = problem.direct, work.fronts[0]
    last, following = job_before(sequence, gap), job_after(sequence, gap)
    jobs = direct.blocks[block]
    ends = append_block(direct, work.heads[gap], last, jobs, front)
    own_setup = problem.outgoing_blocks[block, first_setup_row(direct, following) :]
    common_setup = direct.setups[setup_index(direct, last, following)]
    for i in range(len(front)):
        put(front, i, get(front, i) + get(own_setup, i) - get(common_setup, i))
    return later(ends - get(jobs, DATE), 0) * get(jobs, WEIGHT)


@inlined
def _replay(
    problem: PackedSum,
    sequence: Ints,
    block: int,
    gap: int,
    costs: Any,
    is_hopeful: Any,
    limit: int,
    work: SlopeWorkspace,
) -> Any:
    """Schedule the jobs behind a gap again, from the front in `work.fronts[0]`.

    `costs` has each lane's whole cost as if those jobs were not delayed.

    Returns:
        The true costs in the hopeful lanes, and `limit` in the others. It is `limit` in all lanes
        as soon as none can end under it.
    """
    source = simd.load(work.position_of, block * lanes_of(work.position_of))
    for steps, g in enumerate(range(gap, len(sequence))):
        free, front = work.fronts[steps & 1], work.fronts[~steps & 1]
        new_costs = append_at(problem.direct, sequence, g, block, source, free, front)
        costs = costs + new_costs - get(work.costs, g)
        if (steps + 1) % BOUND_EVERY == 0:
            can_win = costs + least_rise(problem, work, g + 1, front) < limit
            if not simd.bits(can_win & is_hopeful):
                return simd.full(front, limit)
    return simd.where(is_hopeful, costs, limit)
