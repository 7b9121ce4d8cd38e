"""Any problem's tree for a beam, in which a node is a prefix. A vector holds candidate jobs.

A node is its front, and behind that its `COST`, its `LAST` job and a `KEY` of its set of jobs. Its
guide is its cost, plus its front times the rates, plus the prices of the jobs that it has not
placed.
"""

from typing import NamedTuple

import numpy as np
from numba.cpython.unsafe.numbers import trailing_zeros

from pfsp_cli.arrays import Array, Ints
from pfsp_cli.kernels.compiled import simd
from pfsp_cli.kernels.compiled.general.packing import DATE, WEIGHT, Packed, line_of, tick
from pfsp_cli.kernels.compiled.general.recurrences import append, append_each, share
from pfsp_cli.kernels.compiled.jit import hot, inlined, part
from pfsp_cli.kernels.compiled.machine_rows import get, later
from pfsp_cli.kernels.compiled.memory import aligned, lanes_of, padded
from pfsp_cli.kernels.problem_data import NO_JOB, ProblemData

COST, LAST, KEY = -3, -2, -1


class Tree(NamedTuple):
    root: Ints
    columns: Ints
    """The line's blocks."""
    job_of: Ints
    line: Packed
    rates: Array
    """(stages, machines). The levels are shared evenly among the stages."""
    prices: Array
    """(stages, jobs)"""
    keys: Ints
    """(2, jobs): random bits that stand for a job in a set, and for a last job."""

    def costs(self, leaves: Ints) -> Ints:
        return leaves[:, COST if self.line.summed else COST - 1]


def make_tree(problem: ProblemData, rates: Array, prices: Array) -> Tree:
    line = line_of(problem)
    (jobs, machines), dtype = line.times.shape, line.times.dtype
    root = np.array([0] * machines + [0, NO_JOB, 0], dtype)
    columns = aligned(line.blocks.shape, line.blocks)
    columns[:] = line.blocks
    keys = np.random.RandomState(0).randint(2**30, size=(2, jobs)).astype(dtype)
    rates, prices = (
        np.ascontiguousarray(each / tick(problem), np.float32) for each in (rates, prices)
    )
    return Tree(root, columns, np.arange(jobs), line, rates, prices, keys)


class Level(NamedTuple):
    """What the nodes of one level share, and room to work in."""

    used: int
    rates: Array
    prices: Array
    """By column."""
    front: Ints
    """(machines, lanes)"""


@part
def level(tree: Tree, depth: int, used: int, nodes: Ints, parents: Ints) -> Level:
    times, stage = tree.line.times, depth * len(tree.rates) // len(tree.job_of)
    prices = np.zeros(used + lanes_of(times), np.float32)
    for column in range(used):
        prices[column] = tree.prices[stage, tree.job_of[column]]
    return Level(used, tree.rates[stage], prices, padded(times.shape[1], 1, times))


@hot
def rank(
    tree: Tree, level: Level, node: Ints, free: Array, cutoff: float, columns: Ints, guides: Array
) -> tuple[int, int, int]:
    """As `bidirectional.rank`. There is one side, and every child survives."""
    line, front, lanes = tree.line, level.front, lanes_of(node)
    zero = simd.astype(simd.full(node, 0), np.float32)
    unplaced, alive, count = zero, 0, 0
    for c in range(0, level.used, lanes):
        is_free = simd.load_like(free, c, zero) > 0
        unplaced = simd.where(is_free, unplaced + simd.load_like(level.prices, c, zero), unplaced)
    base = node[COST] + simd.total(unplaced)
    for c in range(0, level.used, lanes):
        found = simd.bits(simd.load_like(free, c, zero) > 0)
        if not found:
            continue
        block, alive = tree.columns[np.uintp(c // lanes)], alive + simd.ones(found)
        end = append_each(line, node, node[LAST], block, front)
        cost = (later(end - get(block, DATE), 0) >> line.shift) * get(block, WEIGHT)
        own = simd.astype(cost, np.float32) - simd.load_like(level.prices, c, zero)
        for i in range(len(front)):
            own = own + simd.astype(get(front, i), np.float32) * level.rates[i]
        found &= simd.bits(own < cutoff - base)
        while found:
            lane = trailing_zeros(found)
            columns[count], guides[count] = c + lane, base + simd.lane(own, lane)
            count, found = count + 1, found & (found - 1)
    return 0, alive, count


@hot
def extend(tree: Tree, parent: Ints, side: int, job: int, child: Ints) -> None:
    end = append(tree.line, parent, parent[LAST], job, child)
    child[COST] = parent[COST] + share(tree.line, job, end)
    child[LAST], child[KEY] = job, parent[KEY] ^ tree.keys[0, job]


@part
def drop_twins(tree: Tree, nodes: Ints, children: Ints, guides: Array, count: int) -> int:
    """Of the children with the same jobs and the same last one, keep that of least guide.

    They would fill the beam with near copies. A few slip through, where two kinds share a slot.
    """
    size = 4
    while size < 2 * count:
        size *= 2
    keys, holders = np.empty(count, np.int32), np.full(size, -1, np.int32)
    for k in range(count):
        key = keys[k] = _key(tree, nodes, children[k])
        holder = holders[key & (size - 1)]
        if holder >= 0 and keys[holder] == key:
            loser = k if guides[holder] <= guides[k] else holder
            holders[key & (size - 1)], guides[loser] = holder + k - loser, np.inf
        else:
            holders[key & (size - 1)] = k
    kept = 0
    for k in range(count):
        children[kept], guides[kept] = children[k], guides[k]
        kept += guides[k] < np.inf
    return kept


@inlined
def _key(tree: Tree, nodes: Ints, child: int) -> int:
    parent, column = divmod(np.uint32(child >> 1), np.uint32(len(tree.job_of)))
    return int(nodes[parent, KEY] ^ tree.keys[1, tree.job_of[column]])
