"""One pass of the bidirectional beam search, compiled.

A child is coded as (parent * jobs + column) * 2 + side; the history has its job for its column.
"""

from typing import NamedTuple

import numpy as np

from pfsp_cli.kernels.compiled import simd
from pfsp_cli.kernels.compiled.jit import hot, kernel, part
from pfsp_cli.kernels.compiled.memory import lanes_of, padded
from pfsp_cli.kernels.compiled.plain.nodes import (
    ENDS,
    SLACK,
    Level,
    choose_side,
    extend,
    rank_children,
    weigh_machines,
)
from pfsp_cli.problem import Array, Ints

ROOM = 3
"""The children gathered, in widths, before the worst are dropped."""


class Beam(NamedTuple):
    nodes: Ints
    free: Array


def widest(times: Ints, memory: int) -> int:
    """The greatest width that `sweep` can hold in so many bytes, and code in 32 bits."""
    jobs, machines = times.shape
    node = 2 * (4 * machines * times.itemsize + jobs + simd.BYTES) + 4 * jobs + 24 * ROOM
    return max(1, min(memory // node, 2**31 // jobs))


@kernel
def sweep(
    times: Ints, width: int, guide: int, upper: int, sequence: Ints, stop: Array
) -> tuple[int, bool]:
    """Look for a makespan under `upper`, and if there is one, write its sequence.

    Gives the least makespan known, and whether no child was cut, which proves it optimal.
    """
    jobs, machines = times.shape
    beam, grown = _empty_beam(times, width), _empty_beam(times, width)
    columns, job_of = padded(2 * machines, jobs, times), np.empty(jobs, np.int64)
    loads, weights = np.zeros((2, machines), times.dtype), np.empty((2, machines), np.float32)
    mean_time = 0.0
    for job in range(jobs):
        beam.free[0, job], job_of[job] = 1, job
        for i in range(machines):
            columns[i, job] = columns[-1 - i, job] = times[job, i]
            loads[0, i] = loads[1, -1 - i] = loads[0, i] + times[job, i]
            weights[0, i] = weights[1, i] = 1
            mean_time += times[job, i] / times.size
    bounds, rest = padded(2, jobs, times), np.empty_like(loads)
    children = np.empty(ROOM * width + jobs, np.int64)
    guides = np.empty(2 * len(children))
    history = np.empty((jobs, width), np.uint32)

    size, used, uncut = 1, jobs, True
    for depth in range(jobs):
        level = Level(
            depth, jobs, upper, guide, mean_time, used, columns, loads, weights, bounds, rest
        )
        if guide == SLACK:
            weigh_machines(level, beam.nodes[:size])
        survivors = _select(level, beam, size, width, children, guides, stop)
        size = min(survivors, width)
        _grow(level, beam, children[:size], job_of, grown, history[depth], stop)
        if stop[0] or not size:
            return upper, uncut and not stop[0]
        uncut = uncut and survivors <= width
        beam, grown = grown, beam
        if (depth + 1) % lanes_of(times) == 0:
            used = _drop_placed(columns, job_of, beam.free[:size], used)

    best = 0
    for leaf in range(size):
        makespan = 0
        for i in range(machines):
            makespan = max(
                makespan, beam.nodes[leaf, 0, ENDS, i] + beam.nodes[leaf, 1, ENDS, -1 - i]
            )
        if makespan < upper:
            best, upper = leaf, makespan
    _trace(history, best, sequence)
    return upper, uncut


@part
def _empty_beam(times: Ints, width: int) -> Beam:
    jobs, machines = times.shape
    nodes = np.zeros((width, 2, 2, machines), times.dtype)
    return Beam(nodes, np.zeros((width, jobs + -jobs % simd.BYTES), np.uint8))


@hot
def _select(
    level: Level, beam: Beam, size: int, width: int, children: Ints, guides: Array, stop: Array
) -> int:
    """Put the `width` children of least guide first in `children`; count all that survive."""
    count, survivors, cutoff = 0, 0, np.inf
    for parent in range(size):
        if stop[0]:
            return 0
        node = beam.nodes[parent]
        side, alive = choose_side(level, node, beam.free[parent])
        if alive:
            survivors += alive
            for _ in range(
                rank_children(level, node, side, cutoff, children[count:], guides[count:])
            ):
                children[count] = (parent * level.jobs + children[count]) * 2 + side
                count += 1
            if count >= ROOM * width:
                count, cutoff = width, _keep_best(children, guides, count, width)
    if count > width:
        _keep_best(children, guides, count, width)
    return survivors


@hot
def _keep_best(children: Ints, guides: Array, count: int, width: int) -> float:
    """Keep the `width` children of least guide, the earlier on a tie; give their worst guide."""
    cutoff = _kth_least(guides[:count], width - 1, guides[len(children) :])
    at_cutoff, kept = width, 0
    for k in range(count):
        at_cutoff -= guides[k] < cutoff
    for k in range(count):
        value = guides[k]
        children[kept], guides[kept] = children[k], value
        at_cutoff -= value == cutoff
        kept += (value < cutoff) | ((value == cutoff) & (at_cutoff >= 0))
    return cutoff


@hot
def _kth_least(values: Array, k: int, scratch: Array) -> float:
    """Quickselect with no branch on the values; np.partition is slower to compile and to run."""
    while True:
        pivot, below, above = values[len(values) // 2], 0, 0
        for j in range(len(values)):
            below += values[j] < pivot
            above += values[j] > pivot
        if below <= k < len(values) - above:
            return float(pivot)
        lower, kept = k < below, 0
        k -= 0 if lower else len(values) - above
        for j in range(len(values)):
            value = scratch[np.uintp(kept)] = values[j]
            kept += value < pivot if lower else value > pivot
        values = scratch[:kept]


@hot
def _grow(
    level: Level, beam: Beam, children: Ints, job_of: Ints, grown: Beam, history: Array, stop: Array
) -> None:
    for child in range(len(children)):
        if stop[0]:
            return
        side = children[child] & 1
        parent, column = divmod(children[child] >> 1, level.jobs)
        history[child] = (parent * level.jobs + job_of[column]) * 2 + side
        extend(level, beam.nodes[parent], side, column, grown.nodes[child])
        for c in range(0, level.used, simd.BYTES):
            simd.store(grown.free, (child, c), simd.load(beam.free, (parent, c)))
        grown.free[child, column] = 0


@part
def _drop_placed(columns: Ints, job_of: Ints, free: Array, used: int) -> int:
    """Drop the columns of the jobs that every node has placed; give the number left."""
    wanted = np.zeros(used, np.uint8)
    for node in range(len(free)):
        for c in range(used):
            wanted[c] |= free[node, c]
    for c in range(used - 1, -1, -1):
        if not wanted[c]:
            used -= 1
            job_of[c] = job_of[used]
            for row in range(len(columns)):
                columns[row, c] = columns[row, used]
            for node in range(len(free)):
                free[node, c] = free[node, used]
                free[node, used] = 0
    return used


@part
def _trace(history: Array, node: int, sequence: Ints) -> None:
    """Write a leaf's sequence. Going back, its jobs spread out from where the two sides meet."""
    jobs = len(sequence)
    line, front, back = np.empty(2 * jobs, np.int64), jobs, jobs
    for depth in range(jobs - 1, -1, -1):
        code = np.int64(history[depth, node])
        node, job = divmod(int(code >> 1), jobs)
        if code & 1:
            line[back], back = job, back + 1
        else:
            line[front - 1], front = job, front - 1
    for position in range(jobs):
        sequence[position] = line[front + position]
