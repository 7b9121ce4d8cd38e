"""The beam's nodes, and the bounds and guides of their children. A vector holds candidate jobs.

A node is a prefix and a suffix. The suffix is a prefix of the inverse instance, so each is a
`side`, with the machines in its own order:

    node[side, ENDS, i]   when the side's jobs leave machine i
    node[side, WORK, i]   their load on it; the idle time is the difference
    free[column]          whether the job of that column is still to be placed
"""

from typing import NamedTuple

import numpy as np
from numba.cpython.unsafe.numbers import trailing_zeros

from pfsp_cli.kernels.compiled import simd
from pfsp_cli.kernels.compiled.jit import hot
from pfsp_cli.kernels.compiled.memory import lanes_of
from pfsp_cli.problem import Array, Ints

ENDS, WORK = range(2)
WALPHA, GAP, SLACK = range(3)


class Level(NamedTuple):
    """What the nodes of one level share."""

    depth: int
    jobs: int
    upper: int
    guide: int
    mean_time: float
    used: int
    """How many columns hold a job that some node has yet to place."""
    columns: Ints
    """(2 * machines, columns): those jobs' times, for one side and then for the other."""
    loads: Ints
    """(2, machines): the load of all jobs."""
    weights: Array
    """(2, machines): what each machine's idle share counts in the guide; their mean is 1."""
    bounds: Ints
    """(2, columns): room for the bounds of one node's children."""
    rest: Ints
    """(2, machines): room for what those bounds add to a child's start."""


@hot
def weigh_machines(level: Level, nodes: Ints) -> None:
    """Idle time costs more on a machine with little slack, as a sample of the nodes has it."""
    machines, sample, total = nodes.shape[3], nodes[:: 1 + len(nodes) // 8], 0.0
    for i in range(machines):
        slack = 0.0
        for node in sample:
            slack += level.upper - level.loads[0, i] - _idle(node, 0, i) - _idle(node, 1, -1 - i)
        level.weights[0, i] = 1 / np.sqrt(slack / len(sample) + level.mean_time)
        total += level.weights[0, i]
    for i in range(machines):
        level.weights[0, i] = level.weights[1, -1 - i] = level.weights[0, i] * machines / total


@hot
def _idle(node: Ints, side: int, machine: int) -> int:
    idle: int = node[side, ENDS, machine] - node[side, WORK, machine]
    return idle


@hot
def choose_side(level: Level, node: Ints, free: Array) -> tuple[int, int]:
    """Bound the children at both ends; give the side to branch on and its number of survivors.

    A child's bound is the greatest over machines of its start, plus the unplaced work, plus the
    other side's end. `level.bounds` gets `upper` for a child that is dropped.
    """
    columns, bounds, rest, upper = level.columns, level.bounds, level.rest, level.upper
    machines, lanes = node.shape[2], lanes_of(columns)
    for side in range(2):
        for i in range(machines):
            unplaced = level.loads[side, i] - node[side, WORK, i]
            mirror = np.uintp(machines - 1 - i)
            rest[side, i] = unplaced + node[1 - side, ENDS, mirror] - node[1 - side, WORK, mirror]
    fronts = backs = zero = simd.full(columns, 0)
    for c in range(0, level.used, lanes):
        front = back = front_bound = back_bound = zero
        for i in range(machines):
            front = simd.maximum(front, node[0, ENDS, i])
            back = simd.maximum(back, node[1, ENDS, i])
            front_bound = simd.maximum(front_bound, front + rest[0, i])
            back_bound = simd.maximum(back_bound, back + rest[1, i])
            front = front + simd.load(columns, (i, c))
            back = back + simd.load(columns, (machines + i, c))
        is_free = simd.flags(free, c, zero)
        front_lives, back_lives = is_free & (front_bound < upper), is_free & (back_bound < upper)
        simd.store(bounds, (0, c), simd.where(front_lives, front_bound, upper))
        simd.store(bounds, (1, c), simd.where(back_lives, back_bound, upper))
        fronts = simd.where(front_lives, fronts + 1, fronts)
        backs = simd.where(back_lives, backs + 1, backs)
    forward, backward = simd.total(fronts), simd.total(backs)
    if level.depth < 2:
        side = level.depth
    elif forward != backward:
        side = int(backward < forward)
    else:
        excess = 0  # as many children were dropped on each side, so their entries cancel
        for c in range(0, level.used, lanes):
            excess += simd.total(simd.load(bounds, (1, c)) - simd.load(bounds, (0, c)))
        side = int(excess > 0)
    return side, backward if side else forward


@hot
def rank_children(
    level: Level, node: Ints, side: int, cutoff: float, columns_out: Ints, guides_out: Array
) -> int:
    """List the side's surviving children whose guide is under `cutoff`, and count them."""
    columns, weights, upper = level.columns, level.weights, level.upper
    machines, placed = node.shape[2], (level.depth + 1) / level.jobs
    # On each side and machine, the share of idle time is 1 - work / end.
    shares = np.float32(2 * machines)
    for i in range(machines):
        work, end = node[1 - side, WORK, i], max(node[1 - side, ENDS, i], 1)
        shares -= weights[1 - side, i] * np.float32(work) / np.float32(end)
    count, zero = 0, simd.full(columns, 0)
    for c in range(0, level.used, lanes_of(columns)):
        bounds = simd.load(level.bounds, (side, c))
        if not simd.bits(bounds < upper):
            continue
        ends, idle = zero, simd.astype(zero, np.float32) + shares
        for i in range(machines):
            times = simd.load(columns, (side * machines + i, c))
            ends = simd.maximum(ends, node[side, ENDS, i]) + times
            works = simd.astype(times + node[side, WORK, i], np.float32) * weights[side, i]
            idle = idle - works / simd.astype(simd.maximum(ends, 1), np.float32)
        bound, waste = simd.astype(bounds, np.float64), simd.astype(idle, np.float64)
        gap = simd.astype(simd.full(columns, upper) - bounds, np.float64)
        if level.guide == WALPHA or placed == 1:  # at the last level, a bound is a makespan
            guides = bound * (waste * (1 - placed) + placed)
        elif level.guide == GAP:
            guides = bound / (gap / upper) + waste * (gap / upper)
        else:
            guides = waste * (gap + 0.18 * level.mean_time) / (gap + 0.1 * level.mean_time)
        found = simd.bits((bounds < upper) & (guides < cutoff))
        while found:
            lane = trailing_zeros(found)
            columns_out[count], guides_out[count] = c + lane, simd.lane(guides, lane)
            count, found = count + 1, found & (found - 1)
    return count


@hot
def extend(level: Level, parent: Ints, side: int, column: int, child: Ints) -> None:
    machines, end = parent.shape[2], 0
    for i in range(machines):
        time = level.columns[side * machines + i, column]
        end = max(end, parent[side, ENDS, i]) + time
        child[side, ENDS, i], child[side, WORK, i] = end, parent[side, WORK, i] + time
        child[1 - side, ENDS, i] = parent[1 - side, ENDS, i]
        child[1 - side, WORK, i] = parent[1 - side, WORK, i]
