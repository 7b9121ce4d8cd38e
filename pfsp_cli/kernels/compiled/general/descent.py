"""Local search by insertion: jobs move to their best positions until none gains.

A reversible problem tries a block of jobs at once, each in its own lane, by heads and tails. A sum
in a buffered shop has `bounded_descent.py`. Any other problem tries one job at a time, with its
positions as lanes, by replay.

Gap g lies behind the first g jobs. Its head is when each machine is free behind them, and its tail
is the time from there to the end. A block is as many jobs, by index, as a vector has lanes.
"""

from typing import NamedTuple

import numpy as np

from pfsp_cli.arrays import Array, Ints
from pfsp_cli.kernels.compiled import simd
from pfsp_cli.kernels.compiled.general.packed_jobs import (
    append,
    append_block,
    append_unless_moved,
    first_setup_row,
    job_after,
    job_before,
)
from pfsp_cli.kernels.compiled.general.packing import Packed, PackedPair
from pfsp_cli.kernels.compiled.general.replay import (
    COST,
    Workspace,
    make_workspace,
    replay_all,
    update_heads,
)
from pfsp_cli.kernels.compiled.jit import helper, helper_no_alloc, inlined, kernel
from pfsp_cli.kernels.compiled.machine_rows import get, later, put
from pfsp_cli.kernels.compiled.memory import lanes_of, padded
from pfsp_cli.kernels.compiled.permutations import move

REACH = 32
"""In iterated greedy a replayed job tries only this many positions, as far moves are dear."""
ABSENT = -2
"""A job that is not in the sequence has this position, which no gap is next to."""

# These are the rows of `moves`.
TARGET = 0
MAKESPAN = 1


@helper_no_alloc
def descend_by_replay(
    problem: Packed, sequence: Ints, order: Ints, work: Workspace, stop: Array, reach: int
) -> int:
    """Move jobs, in place, to the best of their `reach` nearest positions until no move gains.

    The jobs take their turns in `order`, again and again. Setting `stop` ends the descent early.

    Returns:
        The cost that is reached, scaled as `packing.kernel_cost` scales a cost.
    """
    size = len(sequence)
    count = min(size, reach)
    update_heads(problem, sequence, 0, work)
    cost = work.sums[size, COST] if problem.is_sum else work.heads[size, -1]
    valid_heads = size
    turn = failures = 0
    while failures < size and not stop[0]:
        job = order[turn % size]
        turn += 1
        source = 0
        while sequence[source] != job:
            source += 1
        # The job is parked at the back, so that `sequence[:-1]` is the sequence without it.
        move(sequence, source, size - 1)
        update_heads(problem, sequence[:-1], min(valid_heads, source), work)
        first = max(0, min(source - count // 2, size - count))
        for k in range(count):
            work.positions[k] = first + k
        replay_all(problem, sequence[:-1], job, work, count, cost - 1)
        target = source
        failures += 1
        for k in range(count):
            if work.costs[k] < cost:
                cost = work.costs[k]
                target = first + k
                failures = 0
        move(sequence, size - 1, target)
        valid_heads = target
    return int(cost)


@kernel
def descend_fully(problem: Packed, sequence: Ints, stop: Array) -> None:
    """Move jobs, in place, until none gains at any position, or until `stop` is set.

    The near moves are made first, as they are cheap.
    """
    work = make_workspace(problem)
    order = sequence.copy()
    descend_by_replay(problem, sequence, order, work, stop, min(REACH, len(sequence)))
    if len(sequence) > REACH:
        descend_by_replay(problem, sequence, order, work, stop, len(sequence))


class LaneWorkspace(NamedTuple):
    """Scratch space for a descent in which each lane moves another job.

    Attributes:
        tails: (jobs + 1, machines, lanes). Row g is the inverse's front behind the last g jobs.
        fronts: (3, machines, lanes). Two heads that take turns, and the front behind the moved job.
        position_of: Each job's position, or `ABSENT`.
        moves: (2, lanes). Each lane's best `TARGET`, and the `MAKESPAN` with its job there.
    """

    tails: Ints
    fronts: Ints
    position_of: Ints
    moves: Ints


@helper
def make_lane_workspace(problem: PackedPair) -> LaneWorkspace:
    """Return the scratch space for `descend_by_tails` on this problem."""
    times = problem.direct.times
    jobs, machines = times.shape
    lanes = lanes_of(times)
    rows = padded((jobs + 4) * machines, lanes, times).reshape(jobs + 4, machines, lanes)
    return LaneWorkspace(rows[3:], rows[:3], padded(1, jobs, times)[0], padded(2, lanes, times))


@inlined
def mark_all_absent(position_of: Ints) -> None:
    """Give every job the position `ABSENT`, so that no lane moves it."""
    for job in range(len(position_of)):
        position_of[job] = ABSENT


@inlined
def record_positions(position_of: Ints, sequence: Ints) -> None:
    """Write the position of each of the sequence's jobs, and leave the other jobs' as they are."""
    for position in range(len(sequence)):
        position_of[np.uintp(sequence[position])] = position


@helper_no_alloc
def descend_by_tails(
    problem: PackedPair, sequence: Ints, order: Ints, work: LaneWorkspace, stop: Array
) -> int:
    """Move jobs, in place, to their best positions until no move lowers the makespan.

    The blocks of jobs take turns, beginning with that of `order[0]`. A block makes its best move.
    Setting `stop` ends the descent early.

    Returns:
        The makespan that is reached.
    """
    blocks = len(problem.direct.blocks)
    lanes = work.moves.shape[1]
    targets, makespans = work.moves[TARGET], work.moves[MAKESPAN]
    mark_all_absent(work.position_of)
    block = order[0] // lanes
    makespan = _makespan(problem.direct, sequence, work)
    failures = 0
    while failures < blocks and not stop[0]:
        record_positions(work.position_of, sequence)
        _find_best_moves(problem, sequence, block, work)
        best = 0
        for lane in range(lanes):
            best = lane if makespans[lane] < makespans[best] else best
        failures += 1
        if makespans[best] < makespan:
            move(sequence, work.position_of[block * lanes + best], targets[best])
            makespan = makespans[best]
            failures = 0
        block = (block + 1) % blocks
    return makespan


@kernel
def descend_reversible(problem: PackedPair, sequence: Ints, stop: Array) -> None:
    """Move jobs, in place, until none lowers the makespan anywhere, or until `stop` is set."""
    descend_by_tails(problem, sequence, sequence, make_lane_workspace(problem), stop)


@helper_no_alloc
def _makespan(problem: Packed, sequence: Ints, work: LaneWorkspace) -> int:
    """Return the makespan of the sequence as it is."""
    front = work.tails[0]  # This row is always zeros.
    for k in range(len(sequence)):
        append(problem, front, job_before(sequence, k), sequence[k], work.fronts[0])
        front = work.fronts[0]
    return int(front[-1, 0])


@helper_no_alloc
def _find_best_moves(problem: PackedPair, sequence: Ints, block: int, work: LaneWorkspace) -> None:
    """Write into `work.moves` the best other position of each job of a block, and that makespan.

    Each lane's heads and tails are those of the sequence without its job.
    """
    direct, inverse = problem
    tails = work.tails
    size = len(sequence)
    machines, lanes = tails.shape[1:]
    # The tails come first, from the back. They are the heads of the inverse problem.
    for g in range(size, 0, -1):
        neighbours = job_after(sequence, g), sequence[g - 1], job_before(sequence, g - 1)
        append_unless_moved(inverse, tails[size - g], neighbours, block, tails[size - g + 1])

    # Then each gap is tried from the front, while the heads advance. `source` is where each lane's
    # job stands now, and `target` is its best gap so far.
    source = simd.load(work.position_of, block * lanes)
    finish = work.fronts[2]
    never = simd.full(finish, np.iinfo(finish.dtype).max)
    least = never
    target = source
    heads = tails[0]
    for g in range(size + 1):
        last, following = job_before(sequence, g), job_after(sequence, g)
        makespan = append_block(direct, heads, last, direct.blocks[block], finish)
        setup = inverse.blocks[block, first_setup_row(inverse, following) :]
        tail = tails[size - g]
        for i in range(machines):  # The inverse has the machines in the opposite order.
            path = get(finish, machines - 1 - i) + get(setup, i) + get(tail, i)
            makespan = later(makespan, path)
        # The gaps on both sides of the job's own place leave the sequence as it is.
        makespan = simd.where(source == g - 1, never, makespan)
        makespan = simd.where(source == g, never, makespan)
        target = simd.where(makespan < least, simd.full(finish, g), target)
        least = simd.minimum(least, makespan)
        if g < size:
            neighbours = last, following, job_after(sequence, g + 1)
            append_unless_moved(direct, heads, neighbours, block, work.fronts[g & 1])
            heads = work.fronts[g & 1]
    # A gap behind the job's own place is one position earlier once the job is taken out.
    put(work.moves, TARGET, simd.where(target > source, target - 1, target))
    put(work.moves, MAKESPAN, simd.where(source == ABSENT, never, least))
