"""The cost of an insertion, by running the jobs behind it again. A vector holds positions."""

from typing import Any, NamedTuple

import numpy as np

from pfsp_cli.arrays import Ints
from pfsp_cli.kernels.compiled import simd
from pfsp_cli.kernels.compiled.general.packing import DATE, RELEASE, WEIGHT, Packed
from pfsp_cli.kernels.compiled.general.recurrences import append, change, follow, share
from pfsp_cli.kernels.compiled.jit import hot, inlined, part
from pfsp_cli.kernels.compiled.machine_rows import get, put
from pfsp_cli.kernels.compiled.memory import lanes_of, padded
from pfsp_cli.kernels.problem_data import NO_JOB

SPENT, LATE = range(2)
LOOK_EVERY = 4
"""Jobs between two looks at whether any lane can still win. A look costs about as much as a job."""


class Room(NamedTuple):
    """What is known of a partial sequence, and room to work in. Row g is the gap behind g jobs."""

    heads: Ints
    tails: Ints
    """Of the last g jobs, on the inverse."""
    sums: Ints
    """(gaps, 2): the cost `SPENT` on the first g jobs, and the weight of those that are `LATE`."""
    positions: Ints
    costs: Ints
    """One for each of `positions`."""
    start: Ints
    front: Ints
    """Both (machines, lanes)."""


@part
def room_for(line: Packed) -> Room:
    times = line.times
    (jobs, machines), lanes = times.shape, lanes_of(times)
    fronts = np.zeros((2, jobs + 1, machines), times.dtype)
    lists, rows = padded(2, jobs + 1 + lanes, times), padded(2 * machines + 1, lanes, times)
    sums = np.zeros((jobs + 1, 2), times.dtype)
    return Room(fronts[0], fronts[1], sums, lists[0], lists[1], rows[:machines], rows[machines:])


@hot
def update_heads(line: Packed, sequence: Ints, valid: int, room: Room) -> None:
    """The first `valid` jobs are as they were."""
    heads, sums = room.heads, room.sums
    for k in range(valid, len(sequence)):
        job = sequence[k]
        end = append(line, heads[k], before(sequence, k), job, heads[k + 1])
        if line.summed:
            late = (end > line.facts[job, DATE]) * line.facts[job, WEIGHT]
            sums[k + 1, SPENT] = sums[k, SPENT] + share(line, job, end)
            sums[k + 1, LATE] = sums[k, LATE] + late


@inlined
def before(sequence: Ints, gap: int) -> int:
    return sequence[np.uintp(gap - 1)] if gap else NO_JOB


@inlined
def after(sequence: Ints, gap: int) -> int:
    return sequence[np.uintp(gap)] if gap < len(sequence) else NO_JOB


@hot
def enter(line: Packed, sequence: Ints, job: int, positions: Ints, room: Room) -> Any:
    """Leave in `room.start` the fronts behind the job at a vector of positions; give its ends."""
    start = room.start
    for lane, gap in enumerate(positions):
        head = room.heads[np.uintp(gap)]
        add_to_lane(start, lane, head, line.setups[change(line, before(sequence, gap), job)])
    release, no_setup = simd.full(start, line.facts[job, RELEASE]), line.setups[-1, -1]
    return follow(line.shop, release, start, no_setup, line.times[job], start)


@inlined
def add_to_lane(rows: Ints, lane: int, front: Ints, setup: Ints) -> None:
    for i in range(len(front)):
        rows[i, np.uintp(lane)] = get(front, i) + get(setup, i)


@hot
def pad_positions(room: Room, count: int) -> None:
    """Fill the last vector of positions by repeating the last one."""
    simd.store(room.positions, count, simd.full(room.positions, room.positions[count - 1]))


@hot
def replay(line: Packed, sequence: Ints, job: int, room: Room, first: int, least: int) -> Any:
    """The costs with the job at a vector of rising positions, from `room.positions[first]` on.

    The last fronts are left in `room.front`. Once no lane can end at `least` or under, the costs
    are only bounds, all above `least`.
    """
    start, front, machines = room.start, room.front, len(room.start)
    positions = room.positions[first : first + lanes_of(front)]
    end = enter(line, sequence, job, positions, room)
    for lane, gap in enumerate(positions):
        front[machines, lane] = room.sums[np.uintp(gap), SPENT]
    costs = at_start = get(front, machines) + share(line, job, end)

    for k in range(positions[0], len(sequence) + 1):
        last, following = before(sequence, k), after(sequence, k)
        begins = simd.load(positions, 0) == k
        if simd.bits(begins):
            # These lanes are about to be given the setup from `last`, and have their own instead.
            own, other = (
                line.setups[change(line, job, following)],
                line.setups[change(line, last, following)],
            )
            for i in range(machines):
                put(
                    front, i, simd.where(begins, get(start, i) + (own[i] - other[i]), get(front, i))
                )
            costs = simd.where(begins, at_start, costs)
        elif line.summed and k > positions[-1] and k % LOOK_EVERY == 0:
            bounds = costs + _still_to_spend(line, room, k, len(sequence))
            if simd.least(bounds) > least:
                return bounds
        if following != NO_JOB:
            costs = costs + share(line, following, append(line, front, last, following, front))
    return costs if line.summed else get(front, machines - 1)


@inlined
def _still_to_spend(line: Packed, room: Room, k: int, size: int) -> Any:
    """A front that is some time later on every machine makes each late job that much later."""
    heads, sums = room.heads[k], room.sums
    delay = get(room.front, 0) - heads[0]
    for i in range(1, len(heads)):
        delay = simd.minimum(delay, get(room.front, i) - heads[i])
    if line.released:  # waiting for a release can swallow a delay
        delay = simd.minimum(delay, 0)
    late, spent = sums[size, LATE] - sums[k, LATE], sums[size, SPENT] - sums[k, SPENT]
    return (delay >> line.shift) * late + spent


@hot
def replay_all(line: Packed, sequence: Ints, job: int, room: Room, count: int, least: int) -> None:
    """Fill in the costs of the first `count` positions, from the back, where replays are short."""
    lanes = lanes_of(room.front)
    pad_positions(room, count)
    for first in range((count - 1) // lanes * lanes, -1, -lanes):
        costs = replay(line, sequence, job, room, first, least)
        simd.store(room.costs, first, costs)
        least = min(least, simd.least(costs))
