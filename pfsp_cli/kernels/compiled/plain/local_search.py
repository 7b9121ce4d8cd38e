"""Local search by insertion on the plain problem. Each lane of a vector moves another job.

A job with zero times delays nothing. So a lane takes its job out of the sequence by masking its
times, computes the heads and tails of the rest, and scores every position as NEH does.
"""

import numpy as np

from pfsp_cli.arrays import Array, Ints
from pfsp_cli.kernels.compiled import simd
from pfsp_cli.kernels.compiled.jit import helper_no_alloc, kernel
from pfsp_cli.kernels.compiled.memory import lanes_of, padded
from pfsp_cli.kernels.compiled.permutations import move, shuffled
from pfsp_cli.kernels.compiled.plain import accelerated_insertion
from pfsp_cli.kernels.ties import NO_SCORE

# An array of moves has these rows, and a column for each lane.
SOURCE = 0
TARGET = 1
MAKESPAN = 2


@kernel
def make_workspace(times: Ints) -> Ints:
    """Return the scratch array for `descend` on these times, ((jobs + 3) * machines, lanes).

    It has a vector on each machine for the tail of every position, for a head and for a moved job.
    """
    jobs, machines = times.shape
    return padded((jobs + 3) * machines, lanes_of(times), times)


@kernel
def descend(
    times: Ints, sequence: Ints, order: Ints, first_improvement: bool, workspace: Ints, stop: Array
) -> int:
    """Move jobs to their best positions, in place, until no move lowers the makespan.

    Args:
        times: The narrowed processing times, (jobs, machines).
        sequence: A whole or partial sequence.
        order: Its jobs in the order in which they are tried, a vector of them at a time.
        first_improvement: Whether to make the vector's first move that gains, as if the jobs were
            tried one by one, or else its best move.
        workspace: The result of `make_workspace`.
        stop: The byte that ends the descent early.

    Returns:
        The makespan that is reached.
    """
    size = len(sequence)
    lanes = lanes_of(times)
    width = min(size, lanes)
    position_of = np.empty(len(times), np.int64)
    moves = padded(3, lanes, times)
    sources, targets, makespans = moves[SOURCE], moves[TARGET], moves[MAKESPAN]
    turn = failures = 0
    while True:
        for position in range(size):
            position_of[np.uintp(sequence[position])] = position
        for lane in range(width):
            sources[lane] = position_of[order[turn]]
            turn = turn + 1 if turn + 1 < size else 0
        makespan = _find_best_moves(times, sequence, moves, workspace)
        best = 0
        for lane in range(width):
            if makespans[lane] < makespans[best]:
                best = lane
            if first_improvement and makespans[best] < makespan:
                turn = (turn - width + lane + 1) % size  # The job after this one is next.
                break
        if makespans[best] < makespan:
            move(sequence, sources[best], targets[best])
            makespan = makespans[best]
            failures = 0
        else:
            failures += width
        if failures >= size or stop[0]:
            return makespan


@kernel
def descend_in_passes(
    times: Ints, sequence: Ints, rng: np.random.Generator, score: int, workspace: Ints, stop: Array
) -> int:
    """Move each job in turn, in place, until a whole pass gains nothing. Return the makespan.

    Each pass shuffles the jobs. A job goes to its best position if that lowers the makespan, and
    the tie score numbered `score` picks among equal ones. The other arguments are those of
    `descend`.
    """
    size = len(sequence)
    position_of = np.empty(len(times), np.int64)
    earliest = np.ones(len(times), np.bool_)
    moves = padded(3, lanes_of(times), times)
    order = shuffled(sequence, rng)
    turn, has_gained = 0, False
    while True:
        for position in range(size):
            position_of[np.uintp(sequence[position])] = position
        width = min(lanes_of(times), size - turn)
        for lane in range(width):
            moves[SOURCE, lane] = position_of[order[turn + lane]]
        makespan = _find_best_moves(times, sequence, moves, workspace)
        # The lanes behind the first one that gains are void, as its move changes the sequence.
        for lane in range(width):
            turn += 1
            if moves[MAKESPAN, lane] < makespan:
                makespan, has_gained = moves[MAKESPAN, lane], True
                if score == NO_SCORE:
                    move(sequence, moves[SOURCE, lane], moves[TARGET, lane])
                else:
                    move(sequence, moves[SOURCE, lane], size - 1)
                    accelerated_insertion.insert_from(
                        times, sequence, size - 1, earliest, score, None
                    )
                break
        if stop[0] or (turn == size and not has_gained):
            return makespan
        if turn == size:
            order = shuffled(sequence, rng)
            turn, has_gained = 0, False


@helper_no_alloc
def _find_best_moves(times: Ints, sequence: Ints, moves: Ints, workspace: Ints) -> int:
    """For the job at each `SOURCE` in `moves`, write its best other position and that makespan.

    Returns:
        The makespan of the sequence as it is.
    """
    size = len(sequence)
    machines = times.shape[1]
    # The workspace holds the tails of position g from row g * machines on, and then these two.
    head_rows = (size + 1) * machines
    job_rows = (size + 2) * machines
    source = simd.load(moves, (SOURCE, 0))
    zero = simd.full(times, 0)
    for lane in range(lanes_of(times)):
        job = times[np.uintp(sequence[moves[SOURCE, lane]])]
        for i in range(machines):
            workspace[np.uintp(job_rows + i), lane] = job[i]
    for i in range(machines):
        simd.store(workspace, (size * machines + i, 0), zero)
        simd.store(workspace, (head_rows + i, 0), zero)

    for g in range(size - 1, -1, -1):
        job = times[np.uintp(sequence[g])]
        is_out = source == g
        tail = zero
        for i in range(machines - 1, -1, -1):
            tail = simd.maximum(tail, simd.load(workspace, ((g + 1) * machines + i, 0)))
            tail = simd.where(is_out, tail, tail + job[np.uintp(i)])
            simd.store(workspace, (g * machines + i, 0), tail)

    never = simd.full(times, np.iinfo(times.dtype).max)
    least = never
    target = unmoved = zero
    for g in range(size + 1):
        job = times[np.uintp(sequence[min(g, size - 1)])]
        is_out = source == g
        head = finish = makespan = zero
        for i in range(machines):
            free = simd.load(workspace, (head_rows + i, 0))
            finish = simd.maximum(finish, free) + simd.load(workspace, (job_rows + i, 0))
            makespan = simd.maximum(makespan, finish + simd.load(workspace, (g * machines + i, 0)))
            head = simd.maximum(head, free)
            head = simd.where(is_out, head, head + job[i])
            simd.store(workspace, (head_rows + i, 0), head)
        # The gaps on both sides of the job's own place leave the sequence as it is.
        unmoved = simd.where(is_out, makespan, unmoved)
        makespan = simd.where(source == g - 1, never, makespan)
        makespan = simd.where(is_out, never, makespan)
        target = simd.where(makespan < least, simd.full(times, g), target)
        least = simd.minimum(least, makespan)
    simd.store(moves, (TARGET, 0), simd.where(target > source, target - 1, target))
    simd.store(moves, (MAKESPAN, 0), least)
    return int(simd.lane(unmoved, 0))
