"""The plain problem's tree for a beam: its nodes, and their children's bounds and guides.

A vector holds candidate jobs. A node is a prefix and a suffix. The suffix is a prefix of the
inverse instance, so each is a `side`, with the machines in its own order:

    node[side, ENDS, i]   when the side's jobs leave machine i
    node[side, WORK, i]   their load on it; the idle time is the difference
"""

from typing import NamedTuple

import numpy as np
from numba.cpython.unsafe.numbers import trailing_zeros

from pfsp_cli.arrays import Array, Ints
from pfsp_cli.kernels.compiled import simd
from pfsp_cli.kernels.compiled.jit import hot, part
from pfsp_cli.kernels.compiled.memory import aligned, lanes_of, narrowed, padded
from pfsp_cli.kernels.problem_data import ProblemData

ENDS, WORK = range(2)
WALPHA, GAP, SLACK = range(3)


NEAR_BOUND, NEAR_BOUND_FLOOR = 0.18, 0.1
"""In mean times. `SLACK` charges a child whose bound is at `upper` the ratio of these two."""


class Tree(NamedTuple):
    root: Ints
    columns: Ints
    """(1, 2 * machines, columns): the jobs' times, for one side and then for the other."""
    job_of: Ints
    times: Ints
    """(2, jobs, machines): by side."""
    loads: Ints
    """(2, machines): the load of all jobs."""
    mean_time: float
    upper: int
    """Only a makespan under this is sought."""
    guide: int

    def costs(self, leaves: Ints) -> Ints:
        makespans: Ints = (leaves[:, 0, ENDS] + leaves[:, 1, ENDS, ::-1]).max(axis=1)
        return makespans


def make_tree(problem: ProblemData, upper: int, name: str) -> Tree:
    times, guide = narrowed(problem.times), ("walpha", "gap", "slack").index(name)
    (jobs, machines), sides = times.shape, np.array([times, times[:, ::-1]])
    columns = aligned((1, 2 * machines, jobs + -jobs % lanes_of(times)), times)
    columns[0, :, :jobs] = np.hstack([*sides]).T
    root, loads = np.zeros((2, 2, machines), times.dtype), sides.sum(axis=1, dtype=times.dtype)
    return Tree(root, columns, np.arange(jobs), sides, loads, float(times.mean()), upper, guide)


class Level(NamedTuple):
    """What the nodes of one level share, and room to work in."""

    depth: int
    used: int
    """How many columns hold a job that some node has yet to place."""
    weights: Array
    """(2, machines): what each machine's idle share counts in the guide; their mean is 1."""
    bounds: Ints
    """(2, columns): the bounds of one node's children."""
    rest: Ints
    """(2, machines): what those bounds add to a child's start."""


@part
def level(tree: Tree, depth: int, used: int, nodes: Ints, parents: Ints) -> Level:
    weights = np.ones(tree.loads.shape, np.float32)
    if tree.guide == SLACK:
        _weigh_machines(tree, nodes, parents[:: 1 + len(parents) // 8], weights)
    return Level(depth, used, weights, padded(2, used, tree.loads), np.empty_like(tree.loads))


@hot
def _weigh_machines(tree: Tree, nodes: Ints, sample: Ints, weights: Array) -> None:
    """Idle time costs more on a machine with little slack, as a sample of the nodes has it."""
    machines, total = nodes.shape[3], 0.0
    for i in range(machines):
        slack = 0.0
        for k in sample:
            idle = _idle(nodes[k], 0, i) + _idle(nodes[k], 1, -1 - i)
            slack += tree.upper - tree.loads[0, i] - idle
        weights[0, i] = 1 / np.sqrt(slack / len(sample) + tree.mean_time)
        total += weights[0, i]
    for i in range(machines):
        weights[0, i] = weights[1, -1 - i] = weights[0, i] * machines / total


@hot
def _idle(node: Ints, side: int, machine: int) -> int:
    idle: int = node[side, ENDS, machine] - node[side, WORK, machine]
    return idle


@hot
def rank(
    tree: Tree, level: Level, node: Ints, free: Array, cutoff: float, columns: Ints, guides: Array
) -> tuple[int, int, int]:
    """List the children whose guide is under `cutoff`.

    Gives their side, how many of its children survive their bounds, and how many are listed.
    """
    side, alive = _choose_side(tree, level, node, free)
    listed = _list_children(tree, level, node, side, cutoff, columns, guides) if alive else 0
    return side, alive, listed


@hot
def _choose_side(tree: Tree, level: Level, node: Ints, free: Array) -> tuple[int, int]:
    """Bound the children at both ends; give the side to branch on and its number of survivors.

    A child's bound is the greatest over machines of its start, plus the unplaced work, plus the
    other side's end. `level.bounds` gets `upper` for a child that is dropped.
    """
    columns, bounds, rest, upper = tree.columns[0], level.bounds, level.rest, tree.upper
    machines, lanes = node.shape[2], lanes_of(columns)
    for side in range(2):
        for i in range(machines):
            unplaced = tree.loads[side, i] - node[side, WORK, i]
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
        is_free = simd.load_like(free, c, zero) > 0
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
def _list_children(
    tree: Tree,
    level: Level,
    node: Ints,
    side: int,
    cutoff: float,
    columns_out: Ints,
    guides_out: Array,
) -> int:
    columns, weights, upper = tree.columns[0], level.weights, tree.upper
    machines, placed = node.shape[2], (level.depth + 1) / len(tree.job_of)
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
        if tree.guide == WALPHA or placed == 1:  # at the last level, a bound is a makespan
            guides = bound * (waste * (1 - placed) + placed)
        elif tree.guide == GAP:
            guides = bound / (gap / upper) + waste * (gap / upper)
        else:
            near, floor = NEAR_BOUND * tree.mean_time, NEAR_BOUND_FLOOR * tree.mean_time
            guides = waste * (gap + near) / (gap + floor)
        found = simd.bits((bounds < upper) & (guides < cutoff))
        while found:
            lane = trailing_zeros(found)
            columns_out[count], guides_out[count] = c + lane, simd.lane(guides, lane)
            count, found = count + 1, found & (found - 1)
    return count


@hot
def extend(tree: Tree, parent: Ints, side: int, job: int, child: Ints) -> None:
    end = 0
    for i, time in enumerate(tree.times[side, job]):
        end = max(end, parent[side, ENDS, i]) + time
        child[side, ENDS, i], child[side, WORK, i] = end, parent[side, WORK, i] + time
        child[1 - side, ENDS, i] = parent[1 - side, ENDS, i]
        child[1 - side, WORK, i] = parent[1 - side, WORK, i]
