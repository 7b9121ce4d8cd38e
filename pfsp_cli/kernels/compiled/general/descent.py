"""Insertion descent on any problem: move jobs to their best positions until no move gains.

Both versions take the jobs in the order of `turns`, and give the cost that they reach.
"""

from typing import NamedTuple

import numpy as np

from pfsp_cli.arrays import Array, Ints
from pfsp_cli.kernels.compiled import simd
from pfsp_cli.kernels.compiled.general.packing import Packed, PackedPair
from pfsp_cli.kernels.compiled.general.recurrences import append, append_each, change, setups_from
from pfsp_cli.kernels.compiled.general.replay import (
    SPENT,
    Room,
    after,
    before,
    replay_all,
    update_heads,
)
from pfsp_cli.kernels.compiled.jit import hot, inlined, part
from pfsp_cli.kernels.compiled.machine_rows import get, later, put
from pfsp_cli.kernels.compiled.memory import lanes_of, padded
from pfsp_cli.kernels.compiled.permutations import move

REACH = 32
"""How many positions a replayed job tries. Far moves seldom gain, and each costs a replay."""
ABSENT = -2


@hot
def descend_by_replay(line: Packed, sequence: Ints, turns: Ints, room: Room, stop: Array) -> int:
    """One job at a time, with its positions as lanes."""
    size, count = len(sequence), min(len(sequence), REACH)
    update_heads(line, sequence, 0, room)
    cost = room.sums[size, SPENT] if line.summed else room.heads[size, -1]
    valid, turn, failures = size, 0, 0
    while failures < size and not stop[0]:
        job, source = turns[turn % size], 0
        while sequence[source] != job:
            source += 1
        move(sequence, source, size - 1)
        update_heads(line, sequence[:-1], min(valid, source), room)
        first = max(0, min(source - count // 2, size - count))
        for k in range(count):
            room.positions[k] = first + k
        replay_all(line, sequence[:-1], job, room, count, cost - 1)
        target, turn, failures = source, turn + 1, failures + 1
        for k in range(count):
            if room.costs[k] < cost:
                cost, target, failures = room.costs[k], first + k, 0
        move(sequence, size - 1, target)
        valid = target
    return int(cost)


class Lanes(NamedTuple):
    """Room for a descent in which each lane moves another job."""

    tails: Ints
    """(gaps, machines, lanes): of the last g jobs, on the inverse."""
    fronts: Ints
    """(3, machines, lanes): two heads in turn, and the front behind the moved job."""
    places: Ints
    """Each job's position, or `ABSENT`."""
    moves: Ints
    """(2, lanes): the best other position, and the makespan with the job there."""


@part
def lanes_for(problem: PackedPair) -> Lanes:
    times = problem.line.times
    (jobs, machines), lanes = times.shape, lanes_of(times)
    rows = padded((jobs + 4) * machines, lanes, times).reshape(jobs + 4, machines, lanes)
    return Lanes(rows[3:], rows[:3], padded(1, jobs, times)[0], padded(2, lanes, times))


@hot
def descend_by_joining(
    problem: PackedPair, sequence: Ints, turns: Ints, work: Lanes, stop: Array
) -> int:
    """The jobs of one block are tried together, and the best of their moves is made."""
    blocks, lanes = len(problem.line.blocks), work.moves.shape[1]
    targets, makespans = work.moves[0], work.moves[1]
    for job in range(len(work.places)):
        work.places[job] = ABSENT
    block, failures, makespan = turns[0] // lanes, 0, _makespan(problem.line, sequence, work)
    while failures < blocks and not stop[0]:
        for position in range(len(sequence)):
            work.places[np.uintp(sequence[position])] = position
        _best_moves(problem, sequence, block, work)
        best = 0
        for lane in range(lanes):
            best = lane if makespans[lane] < makespans[best] else best
        failures += 1
        if makespans[best] < makespan:
            move(sequence, work.places[block * lanes + best], targets[best])
            makespan, failures = makespans[best], 0
        block = (block + 1) % blocks
    return makespan


@hot
def _makespan(line: Packed, sequence: Ints, work: Lanes) -> int:
    front = work.tails[0]
    for gap in range(len(sequence)):
        append(line, front, before(sequence, gap), sequence[gap], work.fronts[0])
        front = work.fronts[0]
    return int(front[-1, 0])


@hot
def _best_moves(problem: PackedPair, sequence: Ints, block: int, work: Lanes) -> None:
    """Fill in `work.moves` for the jobs of a block. Each lane's heads and tails skip its job."""
    (line, inverse), tails, size = problem, work.tails, len(sequence)
    machines, lanes = tails.shape[1:]
    for gap in range(size, 0, -1):
        jobs = after(sequence, gap), sequence[gap - 1], before(sequence, gap - 1)
        _pass(inverse, tails[size - gap], jobs, block, tails[size - gap + 1])

    source, front = simd.load(work.places, block * lanes), work.fronts[2]
    least = never = simd.full(front, np.iinfo(front.dtype).max)
    heads, target = tails[0], source
    for gap in range(size + 1):
        last, following, tail = before(sequence, gap), after(sequence, gap), tails[size - gap]
        makespan = append_each(line, heads, last, line.blocks[block], front)
        setup = inverse.blocks[block, setups_from(inverse, following) :]
        for i in range(machines):
            makespan = later(makespan, get(front, machines - 1 - i) + get(setup, i) + get(tail, i))
        makespan = simd.where(source == gap, never, simd.where(source == gap - 1, never, makespan))
        target = simd.where(makespan < least, simd.full(front, gap), target)
        least = simd.minimum(least, makespan)
        if gap < size:
            jobs = last, following, after(sequence, gap + 1)
            _pass(line, heads, jobs, block, work.fronts[gap & 1])
            heads = work.fronts[gap & 1]
    put(work.moves, 0, simd.where(target > source, target - 1, target))
    put(work.moves, 1, simd.where(source == ABSENT, never, least))


@inlined
def _pass(line: Packed, free: Ints, jobs: tuple[int, int, int], block: int, front: Ints) -> None:
    """Append the second of three neighbours, in every lane but the one that moves it.

    That lane keeps its front, amended so that the next job's setup comes out as from the first.
    """
    last, job, following = jobs
    append(line, free, last, job, front)
    lane = np.uintp(job - block * front.shape[1])
    if lane < front.shape[1]:
        right = line.setups[change(line, last, following)]
        wrong = line.setups[change(line, job, following)]
        for i in range(len(front)):
            front[i, lane] = free[i, lane] + right[i] - wrong[i]
