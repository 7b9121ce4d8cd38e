"""The compiled twin of `pfsp_cli.kernels.insertion`."""

import numpy as np

from pfsp_cli.arrays import Array, Ints
from pfsp_cli.kernels.compiled import simd
from pfsp_cli.kernels.compiled.general.packing import Packed, PackedPair
from pfsp_cli.kernels.compiled.general.recurrences import append, change
from pfsp_cli.kernels.compiled.general.replay import (
    Room,
    add_to_lane,
    after,
    enter,
    pad_positions,
    replay,
    replay_all,
    room_for,
    update_heads,
)
from pfsp_cli.kernels.compiled.jit import by_kind, hot, kernel, part
from pfsp_cli.kernels.compiled.machine_rows import get, later
from pfsp_cli.kernels.compiled.memory import lanes_of
from pfsp_cli.kernels.compiled.permutations import move


@kernel
def insert_from(
    problem: Packed | PackedPair,
    sequence: Ints,
    placed: int,
    earliest: Array,
    idle: bool | None,
    reach: int,
) -> None:
    """Insert each of `sequence[placed:]` into the jobs before it, in place.

    `idle` says whether that score breaks ties. With None, it is not even compiled.
    """
    line = forward(problem)
    room, valid, valid_behind = room_for(line), 0, 0
    for size in range(placed, len(sequence)):
        partial, job, count = sequence[:size], sequence[size], min(size, reach) + 1
        for k in range(count):
            room.positions[k] = size + 1 - count + k
        update_heads(line, partial, valid, room)
        _fill_costs(problem, partial, job, room, count, valid_behind)
        count = _keep_least(room, count)
        if idle is not None and idle and count > 1:
            _fill_idle_times(line, partial, job, room, count)
            count = _keep_least(room, count)
        valid = room.positions[0 if earliest[job] else count - 1]
        valid_behind = size - valid
        move(sequence, size, valid)


@hot
def _join(
    problem: PackedPair, sequence: Ints, job: int, room: Room, count: int, valid_behind: int
) -> None:
    """The makespan is the greatest of front + setup + tail over the machines."""
    (line, inverse), tails, size = problem, room.tails, len(sequence)
    for c in range(valid_behind, size):
        gap = size - c
        append(inverse, tails[c], after(sequence, gap), sequence[gap - 1], tails[c + 1])
    machines, lanes = room.start.shape
    pad_positions(room, count)
    for first in range(0, count, lanes):
        positions = room.positions[first : first + lanes]
        makespans = enter(line, sequence, job, positions, room)
        for lane, gap in enumerate(positions):
            setup = inverse.setups[change(inverse, after(sequence, gap), job)]
            add_to_lane(room.front, lane, tails[np.uintp(size - gap)], setup)
        for i in range(machines):
            makespans = later(makespans, get(room.start, i) + get(room.front, machines - 1 - i))
        simd.store(room.costs, first, makespans)


@hot
def _replay(line: Packed, sequence: Ints, job: int, room: Room, count: int, _: int) -> None:
    replay_all(line, sequence, job, room, count, np.iinfo(room.costs.dtype).max)


@hot
def _fill_idle_times(line: Packed, sequence: Ints, job: int, room: Room, count: int) -> None:
    pad_positions(room, count)
    for first in range(0, count, lanes_of(room.costs)):
        replay(line, sequence, job, room, first, np.iinfo(room.costs.dtype).max)
        total = get(room.front, 0)
        for i in range(1, line.times.shape[1]):
            total = total + get(room.front, i)
        simd.store(room.costs, first, total)


@hot
def _keep_least(room: Room, count: int) -> int:
    """Move the positions of least cost to the front, and count them."""
    least, kept = room.costs[0], 0
    for k in range(count):
        least = min(least, room.costs[k])
    for k in range(count):
        room.positions[kept] = room.positions[k]
        kept += room.costs[k] == least
    return kept


@part
def _itself(line: Packed) -> Packed:
    return line


@part
def _its_line(problem: PackedPair) -> Packed:
    return problem.line


forward = by_kind({Packed: _itself, PackedPair: _its_line})
_fill_costs = by_kind({Packed: _replay, PackedPair: _join})
