"""Insertion descent, compiled. Each lane tries to move another job.

`stop` is one byte that another thread sets; a kernel then returns soon, with a whole sequence.
"""

import numpy as np

from pfsp_cli.arrays import Array, Ints
from pfsp_cli.kernels.compiled import simd
from pfsp_cli.kernels.compiled.jit import hot, kernel
from pfsp_cli.kernels.compiled.memory import lanes_of, padded
from pfsp_cli.kernels.compiled.permutations import move


@kernel
def make_workspace(times: Ints) -> Ints:
    """Room for `descend`: on each machine, a vector for every tail, a head and a moved job."""
    jobs, machines = times.shape
    return padded((jobs + 3) * machines, lanes_of(times), times)


@kernel
def descend(
    times: Ints, sequence: Ints, turns: Ints, in_turn: bool, work: Ints, stop: Array
) -> int:
    """Move the jobs, in the order of `turns`, to their best positions until no move gains.

    The jobs of one vector are tried together, and the best of their moves is made; `in_turn`, the
    first that gains, as if they were tried one by one. Gives the makespan.
    """
    size, lanes = len(sequence), lanes_of(times)
    width = min(size, lanes)
    place = np.empty(len(times), np.int64)
    moves = padded(3, lanes, times)
    sources, targets, makespans = moves[0], moves[1], moves[2]
    turn = failures = 0
    while True:
        for position in range(size):
            place[np.uintp(sequence[position])] = position
        for lane in range(width):
            sources[lane] = place[turns[turn]]
            turn = turn + 1 if turn + 1 < size else 0
        makespan = _best_moves(times, sequence, moves, work)
        best = 0
        for lane in range(width):
            if makespans[lane] < makespans[best]:
                best = lane
            if in_turn and makespans[best] < makespan:
                turn = (turn - width + lane + 1) % size
                break
        if makespans[best] < makespan:
            move(sequence, sources[best], targets[best])
            makespan, failures = makespans[best], 0
        else:
            failures += width
        if failures >= size or stop[0]:
            return makespan


@hot
def _best_moves(times: Ints, sequence: Ints, moves: Ints, work: Ints) -> int:
    """For the job at each of the positions moves[0], find its best other position, moves[1], and
    the makespan with it there, moves[2]. Gives the makespan of the sequence as it is.

    A job with zero times delays nothing, so a lane takes its job out by masking its times.
    """
    size, machines = len(sequence), times.shape[1]
    heads, own = (size + 1) * machines, (size + 2) * machines
    source, zero = simd.load(moves, (0, 0)), simd.full(times, 0)
    for lane in range(lanes_of(times)):
        job = times[np.uintp(sequence[moves[0, lane]])]
        for i in range(machines):
            work[np.uintp(own + i), lane] = job[i]
    for i in range(machines):
        simd.store(work, (size * machines + i, 0), zero)
        simd.store(work, (heads + i, 0), zero)

    for g in range(size - 1, -1, -1):
        job, tail, out = times[np.uintp(sequence[g])], zero, source == g
        for i in range(machines - 1, -1, -1):
            tail = simd.maximum(tail, simd.load(work, ((g + 1) * machines + i, 0)))
            tail = simd.where(out, tail, tail + job[np.uintp(i)])
            simd.store(work, (g * machines + i, 0), tail)

    never = simd.full(times, np.iinfo(times.dtype).max)
    least, target, unmoved = never, zero, zero
    for g in range(size + 1):
        job, out = times[np.uintp(sequence[min(g, size - 1)])], source == g
        head = finish = makespan = zero
        for i in range(machines):
            before = simd.load(work, (heads + i, 0))
            finish = simd.maximum(finish, before) + simd.load(work, (own + i, 0))
            makespan = simd.maximum(makespan, finish + simd.load(work, (g * machines + i, 0)))
            head = simd.maximum(head, before)
            head = simd.where(out, head, head + job[i])
            simd.store(work, (heads + i, 0), head)
        unmoved = simd.where(out, makespan, unmoved)
        makespan = simd.where(out, never, simd.where(source == g - 1, never, makespan))
        target = simd.where(makespan < least, simd.full(times, g), target)
        least = simd.minimum(least, makespan)
    simd.store(moves, (1, 0), simd.where(target > source, target - 1, target))
    simd.store(moves, (2, 0), least)
    return int(simd.lane(unmoved, 0))
