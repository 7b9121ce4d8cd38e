"""NEH's insertions on any problem: the compiled twin of `kernels/insertion.py`.

A vector holds positions. A reversible problem scores them by heads and tails, and any other by
replaying the jobs behind each.
"""

import numpy as np

from pfsp_cli.arrays import Array, Ints
from pfsp_cli.kernels.compiled import simd
from pfsp_cli.kernels.compiled.general.packed_jobs import append, job_after, setup_index
from pfsp_cli.kernels.compiled.general.packing import Packed, PackedPair
from pfsp_cli.kernels.compiled.general.replay import (
    Workspace,
    make_workspace,
    pad_positions,
    place_job,
    replay,
    replay_all,
    set_lane,
    update_heads,
)
from pfsp_cli.kernels.compiled.jit import by_type, helper, helper_no_alloc, kernel
from pfsp_cli.kernels.compiled.machine_rows import get, later
from pfsp_cli.kernels.compiled.memory import lanes_of
from pfsp_cli.kernels.compiled.permutations import move


@kernel
def insert_from(
    problem: Packed | PackedPair,
    sequence: Ints,
    placed: int,
    earliest: Array,
    by_idle_time: bool | None,
    reach: int,
) -> None:
    """Move each job of `sequence[placed:]`, in turn, to its best position among those before it.

    Args:
        problem: The packed problem.
        sequence: The partial sequence and then the jobs to insert. It is changed in place.
        placed: How many jobs the partial sequence has at the start.
        earliest: For each job, whether it takes the first of the positions that still tie.
        by_idle_time: True to break ties by idle time first. With None, that is not even compiled.
        reach: How many jobs an inserted job may pass, counted from the back.
    """
    direct = direct_of(problem)
    work = make_workspace(direct)
    valid_heads = valid_tails = 0
    for size in range(placed, len(sequence)):
        partial = sequence[:size]
        job = sequence[size]
        count = min(size, reach) + 1
        for k in range(count):
            work.positions[k] = size + 1 - count + k
        update_heads(direct, partial, valid_heads, work)
        _fill_costs(problem, partial, job, work, count, valid_tails)
        count = _keep_least(work, count)
        if by_idle_time is not None and by_idle_time and count > 1:
            _fill_idle_times(direct, partial, job, work, count)
            count = _keep_least(work, count)
        position = work.positions[0 if earliest[job] else count - 1]
        move(sequence, size, position)
        # The jobs before the new one keep their heads, and those behind it keep their tails.
        valid_heads = position
        valid_tails = size - position


@helper_no_alloc
def fill_costs_by_tails(
    problem: PackedPair, sequence: Ints, job: int, work: Workspace, count: int, valid_tails: int
) -> None:
    """Write the makespans for the first `count` positions into `work.costs`.

    The tails of the last `valid_tails` jobs are right already, and the others are updated first.
    A makespan is the greatest, over the machines, of the job's finish + the next setup + the tail.
    """
    direct, inverse = problem
    tails = work.tails
    size = len(sequence)
    for behind in range(valid_tails, size):
        position = size - behind
        following = job_after(sequence, position)
        append(inverse, tails[behind], following, sequence[position - 1], tails[behind + 1])
    machines, lanes = work.finish.shape
    pad_positions(work, count)
    for first in range(0, count, lanes):
        positions = work.positions[first : first + lanes]
        makespans = place_job(direct, sequence, job, positions, work)
        # `work.front` gathers each position's next setup + tail, with the machines reversed.
        for lane, gap in enumerate(positions):
            setup = inverse.setups[setup_index(inverse, job_after(sequence, gap), job)]
            set_lane(work.front, lane, tails[np.uintp(size - gap)], setup)
        for i in range(machines):
            makespans = later(makespans, get(work.finish, i) + get(work.front, machines - 1 - i))
        simd.store(work.costs, first, makespans)


@helper_no_alloc
def _fill_costs_by_replay(
    problem: Packed, sequence: Ints, job: int, work: Workspace, count: int, valid_tails: int
) -> None:
    """Write the costs for the first `count` positions, of which the least ones are exact."""
    replay_all(problem, sequence, job, work, count, np.iinfo(work.costs.dtype).max)


@helper_no_alloc
def _fill_idle_times(
    problem: Packed, sequence: Ints, job: int, work: Workspace, count: int
) -> None:
    """Write into `work.costs`, for the first `count` positions, the sum of the last job's front.

    A machine's last end is its work plus the rest of its time, so this sum ranks the idle time.
    """
    pad_positions(work, count)
    for first in range(0, count, lanes_of(work.costs)):
        replay(problem, sequence, job, work, first, np.iinfo(work.costs.dtype).max)
        total = get(work.front, 0)
        for i in range(1, problem.times.shape[1]):
            total = total + get(work.front, i)
        simd.store(work.costs, first, total)


@helper_no_alloc
def _keep_least(work: Workspace, count: int) -> int:
    """Move those of the first `count` positions that cost least to the front, and count them."""
    least = work.costs[0]
    for k in range(count):
        least = min(least, work.costs[k])
    kept = 0
    for k in range(count):
        work.positions[kept] = work.positions[k]
        kept += work.costs[k] == least
    return kept


@helper
def _direct_of_packed(problem: Packed) -> Packed:
    return problem


@helper
def _direct_of_pair(problem: PackedPair) -> Packed:
    return problem.direct


direct_of = by_type({Packed: _direct_of_packed, PackedPair: _direct_of_pair})
"""This returns the packed problem itself, or the direct one of a pair."""
_fill_costs = by_type({Packed: _fill_costs_by_replay, PackedPair: fill_costs_by_tails})
