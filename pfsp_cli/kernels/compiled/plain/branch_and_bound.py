"""Branch and bound on the plain problem (Gmys et al. 2020). A vector holds the unplaced jobs.

A node is a prefix and a suffix. The suffix is a prefix of the inverse instance, so both are a
`side`, 0 and 1, each with the machines in its own order. A node is an array (2, 2, machines):

    node[side, ENDS, i]   when the side's jobs have left machine i
    node[side, REST, i]   the unplaced work on that machine, plus the other side's end there

A child's bound is the greatest, over the machines, of its job's start plus `REST`. A node branches
on the side with fewer surviving children, or on a tie with the greater sum of bounds.

Most nodes have few jobs left, so these vectors are half as long as elsewhere. The unplaced jobs
keep to the first columns until they fit in one vector. A node is extended with the machines as
lanes, and spare machines without work fill those up: last on side 0, and so first on side 1.
"""

from typing import Any

import numpy as np

from pfsp_cli.arrays import Ints
from pfsp_cli.kernels.compiled import simd
from pfsp_cli.kernels.compiled.jit import inlined, kernel_no_alloc
from pfsp_cli.kernels.compiled.machine_rows import get, put
from pfsp_cli.kernels.compiled.memory import aligned, lanes_of, narrowed, rounded_up
from pfsp_cli.kernels.compiled.tree_search import (
    BOUND,
    DEPTH,
    HEIGHT,
    JOB,
    PATH_LENGTH,
    SIDE,
    TreeSearch,
    at_root,
)
from pfsp_cli.kernels.problem_data import ProblemData

# These are the rows of one side of a node.
ENDS = 0
REST = 1

# These are the two figures that `jobs` has for a job on a machine.
BEFORE = 0
TIME = 1

# These are the rows of `indices`.
JOB_OF = 0
COLUMN_OF = 1

FLOOR = 2


def start(data: ProblemData) -> TreeSearch:
    """Return a search at the root of a plain problem's tree.

    Its arrays are:

        jobs      (2, jobs, 2, machines): by side, each job's work `BEFORE` a machine and its `TIME`
        nodes     the node at each depth of the current path
        columns   (2, machines, columns): by side, the times of the job in each column
        bounds    (3, columns): the children's bounds on each side, and the `FLOOR` that they start
                  from, which is the greatest integer for a column whose job is placed
        indices   (2, jobs): the `JOB_OF` each column, and the `COLUMN_OF` each job
    """
    times = narrowed(data.times)
    jobs, machines = times.shape
    lanes = lanes_of(times)
    with_spares = np.pad(times, [(0, 0), (0, -machines % lanes)])
    sides = np.array([with_spares, with_spares[:, ::-1]])
    work_before = sides.cumsum(axis=2, dtype=times.dtype) - sides

    nodes = aligned((jobs + 1, 2, 2, with_spares.shape[1]), times)
    root = nodes[0]
    root[:, ENDS] = work_before.min(axis=1)  # No job can reach a machine sooner than this.
    root[:, REST] = sides.sum(axis=1) + root[::-1, ENDS, ::-1]

    size = rounded_up(jobs, lanes // 2)
    columns = aligned((2, machines, size), times)
    columns[:, :, :jobs] = times.T, times.T[::-1]
    bounds = aligned((3, size), times)
    bounds[FLOOR, jobs:] = np.iinfo(times.dtype).max
    indices = np.tile(np.arange(jobs), (2, 1))
    return at_root(jobs, np.stack([work_before, sides], axis=2), nodes, columns, bounds, indices)


@kernel_no_alloc
def explore(search: TreeSearch, upper: int, budget: int) -> tuple[int, bool]:
    """Visit nodes, depth first, until a leaf is under `upper`, the budget is spent or none is left.

    `start` describes the search's arrays. Each turn of the loop pops a child, builds its node from
    its parent's, bounds its own children on both sides, and pushes those of one side.

    Returns:
        How many nodes were visited, and whether the last one is such a leaf.
    """
    stack, counters, path, (job_data, nodes, columns, bounds, indices) = search
    job_of, column_of = indices[JOB_OF], indices[COLUMN_OF]
    floor = bounds[FLOOR]
    jobs = len(job_of)
    lanes = lanes_of(columns) // 2
    spares = nodes.shape[3] - columns.shape[1]
    height, path_length = counters[HEIGHT], counters[PATH_LENGTH]
    visited = 0
    found = False
    while height and visited < budget and not found:
        height -= 1
        row = stack[np.uintp(height)]
        if get(row, BOUND) >= upper:
            continue
        depth = get(row, DEPTH)
        side = np.uintp(get(row, SIDE))
        job = np.uintp(get(row, JOB))
        unplaced = jobs - depth
        node = nodes[np.uintp(depth)]
        if depth:
            # The jobs that the old path had placed from this depth on are unplaced again.
            for k in range(depth, path_length + 1):
                put(floor, get(column_of, get(path[np.uintp(k)], JOB)), 0)
            put(path[np.uintp(depth)], SIDE, side)
            put(path[np.uintp(depth)], JOB, job)
            # The job leaves the first columns, and its floor keeps it from being a child.
            if unplaced >= lanes:
                _swap_columns(columns, indices, get(column_of, job), unplaced)
            put(floor, get(column_of, job), np.iinfo(floor.dtype).max)
            _extend(nodes[np.uintp(depth - 1)], side, job_data[side, job], node)
        path_length = depth
        visited += 1
        found = not unplaced

        # `forward` and `backward` count the children under `upper` on side 0 and on side 1. If
        # either is 0, no sequence through this node can be better.
        forward = _bound_children(node[0], 0, columns[0], floor, unplaced, upper, bounds[0])
        if not forward:
            continue
        backward = _bound_children(node[1], spares, columns[1], floor, unplaced, upper, bounds[1])
        # The side with fewer survivors is taken, or on a tie that with the greater bounds.
        if backward:
            side = np.uintp(
                _bound_difference(bounds, unplaced) > 0
                if forward == backward
                else backward < forward
            )
            height = _push(stack, height, depth + 1, side, bounds[side], unplaced, upper, job_of)
    counters[HEIGHT] = height
    counters[PATH_LENGTH] = path_length
    return visited, found


@inlined
def _swap_columns(columns: Ints, indices: Ints, a: int, b: int) -> None:
    """Exchange the jobs in columns a and b, with their times on both sides."""
    for side in range(2):
        for i in range(columns.shape[1]):
            row = columns[side, i]
            time = get(row, a)
            put(row, a, get(row, b))
            put(row, b, time)
    job_of, column_of = indices[JOB_OF], indices[COLUMN_OF]
    job_of[a], job_of[b] = job_of[b], job_of[a]
    column_of[job_of[a]] = a
    column_of[job_of[b]] = b


@inlined
def _extend(parent: Ints, side: Any, job: Ints, child: Ints) -> None:
    """Write into `child` the node that `parent` becomes with a job, (2, machines), on that side.

    The job starts on a machine after its own work before it, plus the greatest delay on the way.
    """
    other = np.uintp(1) - side
    lanes = lanes_of(job)
    machines = job.shape[1]
    delay = simd.full(job, 0)
    for i in range(0, machines, lanes):
        before = simd.load(job, (BEFORE, i))
        time = simd.load(job, (TIME, i))
        free = simd.load(parent, (side, ENDS, i))
        delay = simd.maximum(simd.running_max(free - before), simd.lane(delay, lanes - 1))
        begin = before + delay
        simd.store(child, (side, ENDS, i), begin + time)
        simd.store(child, (side, REST, i), simd.load(parent, (side, REST, i)) - time)
        simd.store(child, (other, ENDS, i), simd.load(parent, (other, ENDS, i)))
        # The idle time that the job causes adds to the other side's `REST`, in mirrored order.
        mirror = machines - lanes - i
        rest = simd.load(parent, (other, REST, mirror)) + simd.flipped(begin - free)
        simd.store(child, (other, REST, mirror), rest)


@inlined
def _bound_children(
    side: Ints, spares: int, columns: Ints, floor: Ints, unplaced: int, upper: int, bounds: Ints
) -> int:
    """Write the children's bounds on one side, capped at `upper`, and count those under it.

    `side` is that side of the node, whose first `spares` machines are spare ones.
    """
    survivors = 0
    zero = simd.half(simd.full(columns, 0))
    for c in range(0, unplaced, lanes_of(columns) // 2):
        time = zero
        bound = simd.load_like(floor, c, zero)
        for i in range(len(columns)):
            time = simd.maximum(time, get(side[ENDS], spares + i))
            bound = simd.maximum(bound, time + get(side[REST], spares + i))
            time = time + simd.load_like(columns, (i, c), zero)
        simd.store(bounds, c, simd.minimum(bound, upper))
        survivors += simd.count_bits(simd.bits(bound < upper))
    return survivors


@inlined
def _bound_difference(bounds: Ints, unplaced: int) -> int:
    """Return the sum of side 1's bounds less that of side 0's.

    It is called when both sides have as many survivors, so the bounds capped at `upper` cancel.
    """
    difference = 0
    like = simd.half(simd.full(bounds, 0))
    for c in range(0, unplaced, lanes_of(bounds) // 2):
        difference += simd.total(
            simd.load_like(bounds, (1, c), like) - simd.load_like(bounds, (0, c), like)
        )
    return difference


@inlined
def _push(
    stack: Ints,
    height: int,
    depth: int,
    side: Any,
    bounds: Ints,
    unplaced: int,
    upper: int,
    job_of: Ints,
) -> int:
    """Push the children whose bound is under `upper`, the least on top. Return the new height."""
    bottom = height
    like = simd.half(simd.full(bounds, 0))
    for c in range(0, unplaced, lanes_of(bounds) // 2):
        survivors = simd.bits(simd.load_like(bounds, c, like) < upper)
        while survivors:
            column = c + simd.trailing_zeros(survivors)
            bound = get(bounds, column)
            k = height
            while k > bottom and get(stack[np.uintp(k - 1)], BOUND) < bound:  # An insertion sort.
                for field in (JOB, BOUND):
                    put(stack[np.uintp(k)], field, get(stack[np.uintp(k - 1)], field))
                k -= 1
            put(stack[np.uintp(k)], JOB, get(job_of, column))
            put(stack[np.uintp(k)], BOUND, bound)
            put(stack[np.uintp(height)], DEPTH, depth)
            put(stack[np.uintp(height)], SIDE, side)
            height += 1
            survivors &= survivors - 1  # This clears the lowest set bit.
    return height
