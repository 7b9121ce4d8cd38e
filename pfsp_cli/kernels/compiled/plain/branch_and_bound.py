"""Branch and bound on the plain problem (Gmys et al. 2020). A vector holds the unplaced jobs.

The nodes, their bound and the choice of a side are those of `bidirectional`:

    node[side, ENDS, i]   when the side's jobs leave machine i
    node[side, REST, i]   the unplaced work on it, plus the other side's end

Most nodes have few jobs left, so the vectors are half as long as elsewhere. The unplaced jobs keep
to the first columns, until they fit in one vector. A node is extended with the machines as lanes,
and spare machines without work fill those up: last on the front side, and so first on the back.
"""

from typing import Any

import numpy as np
from numba.cpython.unsafe.numbers import trailing_zeros

from pfsp_cli.arrays import Ints
from pfsp_cli.kernels.compiled import simd
from pfsp_cli.kernels.compiled.jit import hot_kernel, inlined
from pfsp_cli.kernels.compiled.machine_rows import get, put
from pfsp_cli.kernels.compiled.memory import aligned, lanes_of, narrowed
from pfsp_cli.kernels.compiled.tree_search import BOUND, DEPTH, JOB, SIDE, TreeSearch, at_root
from pfsp_cli.kernels.problem_data import ProblemData

ENDS, REST = range(2)
HEAD, TIME = range(2)


def start(problem: ProblemData) -> TreeSearch:
    """An empty side ends when the quickest job could reach each machine."""
    times = narrowed(problem.times)
    (jobs, machines), lanes = times.shape, lanes_of(times)
    filled = np.pad(times, [(0, 0), (0, -machines % lanes)])
    sides = np.array([filled, filled[:, ::-1]])
    heads = sides.cumsum(axis=2, dtype=times.dtype) - sides
    nodes = aligned((jobs + 1, 2, 2, filled.shape[1]), times)
    nodes[0, :, ENDS] = heads.min(axis=1)
    nodes[0, :, REST] = sides.sum(axis=1) + nodes[0, ::-1, ENDS, ::-1]
    size = jobs + -jobs % (lanes // 2)
    columns = aligned((2, machines, size), times)
    columns[:, :, :jobs] = times.T, times.T[::-1]
    # The bounds of each side's children, and the floor that they start from.
    bounds = aligned((3, size), times)
    bounds[2, jobs:] = np.iinfo(times.dtype).max
    places = np.tile(np.arange(jobs), (2, 1))
    return at_root(jobs, np.stack([heads, sides], axis=2), nodes, columns, bounds, places)


def explore(walk: TreeSearch, upper: int, budget: int) -> tuple[int, bool]:
    """Visit up to `budget` nodes. Gives their number, and if the last is a leaf under `upper`."""
    return _explore(walk, upper, budget)


@hot_kernel
def _explore(walk: TreeSearch, upper: int, budget: int) -> tuple[int, bool]:
    stack, marks, path, (sides, nodes, columns, bounds, places) = walk
    job_of, column_of, floor = places[0], places[1], bounds[2]
    jobs, lanes = len(job_of), lanes_of(columns) // 2
    spare = nodes.shape[3] - columns.shape[1]
    top, placed, visited, found = marks[0], marks[1], 0, False
    while top and visited < budget and not found:
        top -= 1
        row = stack[np.uintp(top)]
        if get(row, BOUND) >= upper:
            continue
        depth, side, job = get(row, DEPTH), np.uintp(get(row, SIDE)), np.uintp(get(row, JOB))
        left, node = jobs - depth, nodes[np.uintp(depth)]
        if depth:
            for k in range(depth, placed + 1):
                put(floor, get(column_of, get(path[np.uintp(k)], JOB)), 0)
            put(path[np.uintp(depth)], SIDE, side)
            put(path[np.uintp(depth)], JOB, job)
            if left >= lanes:
                _swap_columns(columns, places, get(column_of, job), left)
            put(floor, get(column_of, job), np.iinfo(floor.dtype).max)
            _extend(nodes[np.uintp(depth - 1)], side, sides[side, job], node)
        placed, visited, found = depth, visited + 1, not left

        forward = _bound_children(node[0], 0, columns[0], floor, left, upper, bounds[0])
        if not forward:
            continue
        backward = _bound_children(node[1], spare, columns[1], floor, left, upper, bounds[1])
        if backward:
            side = np.uintp(
                _excess(bounds, left) > 0 if forward == backward else backward < forward
            )
            top = _push(stack, top, depth + 1, side, bounds[side], left, upper, job_of)
    marks[0], marks[1] = top, placed
    return visited, found


@inlined
def _swap_columns(columns: Ints, places: Ints, a: int, b: int) -> None:
    for side in range(2):
        for i in range(columns.shape[1]):
            row = columns[side, i]
            time = get(row, a)
            put(row, a, get(row, b))
            put(row, b, time)
    job_of, column_of = places[0], places[1]
    job_of[a], job_of[b] = job_of[b], job_of[a]
    column_of[job_of[a]], column_of[job_of[b]] = a, b


@inlined
def _extend(parent: Ints, side: Any, job: Ints, child: Ints) -> None:
    """A job begins on a machine at its head there, plus the greatest delay on the way."""
    other, lanes, machines = np.uintp(1) - side, lanes_of(job), job.shape[1]
    delay = simd.full(job, 0)
    for i in range(0, machines, lanes):
        head, time = simd.load(job, (HEAD, i)), simd.load(job, (TIME, i))
        free = simd.load(parent, (side, ENDS, i))
        delay = simd.maximum(simd.running_max(free - head), simd.lane(delay, lanes - 1))
        begin, mirror = head + delay, machines - lanes - i
        simd.store(child, (side, ENDS, i), begin + time)
        simd.store(child, (side, REST, i), simd.load(parent, (side, REST, i)) - time)
        simd.store(child, (other, ENDS, i), simd.load(parent, (other, ENDS, i)))
        rest = simd.load(parent, (other, REST, mirror)) + simd.flipped(begin - free)
        simd.store(child, (other, REST, mirror), rest)


@inlined
def _bound_children(
    side: Ints, first: int, columns: Ints, floor: Ints, left: int, upper: int, out: Ints
) -> int:
    """Write the bounds, cut off at `upper`, and count those under it."""
    alive, zero = 0, simd.half(simd.full(columns, 0))
    for c in range(0, left, lanes_of(columns) // 2):
        time, bound = zero, simd.load_like(floor, c, zero)
        for i in range(len(columns)):
            time = simd.maximum(time, get(side[ENDS], first + i))
            bound = simd.maximum(bound, time + get(side[REST], first + i))
            time = time + simd.load_like(columns, (i, c), zero)
        simd.store(out, c, simd.minimum(bound, upper))
        alive += simd.ones(simd.bits(bound < upper))
    return alive


@inlined
def _excess(bounds: Ints, left: int) -> int:
    """Of the second side's bounds over the first's. Those that are cut off cancel."""
    excess, like = 0, simd.half(simd.full(bounds, 0))
    for c in range(0, left, lanes_of(bounds) // 2):
        excess += simd.total(
            simd.load_like(bounds, (1, c), like) - simd.load_like(bounds, (0, c), like)
        )
    return excess


@inlined
def _push(
    stack: Ints, top: int, depth: int, side: Any, bounds: Ints, left: int, upper: int, job_of: Ints
) -> int:
    """Stack the children that survive, with the least bound on top. Gives the new height."""
    bottom, like = top, simd.half(simd.full(bounds, 0))
    for c in range(0, left, lanes_of(bounds) // 2):
        found = simd.bits(simd.load_like(bounds, c, like) < upper)
        while found:
            column, k = c + trailing_zeros(found), top
            bound = get(bounds, column)
            while k > bottom and get(stack[np.uintp(k - 1)], BOUND) < bound:
                for field in (JOB, BOUND):
                    put(stack[np.uintp(k)], field, get(stack[np.uintp(k - 1)], field))
                k -= 1
            put(stack[np.uintp(k)], JOB, get(job_of, column))
            put(stack[np.uintp(k)], BOUND, bound)
            put(stack[np.uintp(top)], DEPTH, depth)
            put(stack[np.uintp(top)], SIDE, side)
            top, found = top + 1, found & (found - 1)
    return top
