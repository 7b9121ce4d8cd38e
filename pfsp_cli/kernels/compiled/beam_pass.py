"""One pass of a beam search, over the plain problem's tree or the forward one.

A tree has its jobs' data in `columns`, (blocks, rows, lanes), and `free[node, column]` says whether
a node has yet to place that job. A child is coded as (parent * jobs + column) * 2 + side; the
history has its job for its column.
"""

from collections import deque
from collections.abc import Callable, Iterable
from typing import Any, NamedTuple, TypeAlias

import numpy as np

from pfsp_cli.arrays import Array, Ints
from pfsp_cli.kernels.compiled import simd
from pfsp_cli.kernels.compiled.general import forward_tree as forward
from pfsp_cli.kernels.compiled.jit import by_kind, hot, kernel
from pfsp_cli.kernels.compiled.memory import lanes_of, narrowed
from pfsp_cli.kernels.compiled.plain import bidirectional_tree as bidirectional
from pfsp_cli.kernels.compiled.selection import keep_best
from pfsp_cli.kernels.problem_data import ProblemData

Tree: TypeAlias = bidirectional.Tree | forward.Tree

ParallelMap: TypeAlias = Callable[..., Iterable[Any]]

ROOM = 3
"""The children gathered, in widths, before the worst are dropped."""


class Beam(NamedTuple):
    nodes: Ints
    free: Array


class Share(NamedTuple):
    """A thread's part of each level: every so many parents, and its own places for children."""

    thread: int
    threads: int
    width: int
    children: Ints
    guides: Array


def widest(problem: ProblemData, memory: int) -> int:
    """The greatest width that `sweep` can hold in so many bytes, and code in 32 bits."""
    jobs, machines = problem.times.shape
    root = 4 * machines * narrowed(problem.times).itemsize if problem.is_plain else 8 * machines
    node = 2 * (root + jobs + simd.BYTES) + 4 * jobs + 24 * ROOM + 80
    return max(1, min(memory // node, 2**30 // jobs))


def run(
    tree: Tree, width: int, threads: int, each: Callable[..., Iterable[Any]], stop: Array
) -> tuple[Ints | None, bool]:
    """The best leaf's sequence, if any is reached, and whether no child was cut.

    `each` maps a function over the threads. The tree is used up.
    """
    jobs = len(tree.job_of)
    own = max(1, width // threads)
    room = ROOM * own + jobs
    shares = [
        Share(k, threads, own, np.empty(room, np.int64), np.empty(2 * room)) for k in range(threads)
    ]
    beam, grown = (_empty_beam(tree, own * threads) for _ in range(2))
    beam.nodes[0], beam.free[0, :jobs] = tree.root, 1
    history, places = np.empty((jobs, own * threads), np.uint32), np.arange(own * threads)
    parents, used, uncut = places[:1], jobs, True

    def expand(share: Share) -> tuple[int, int]:
        return _expand(tree, share, depth, used, beam, parents, grown, history[depth], stop)

    for depth in range(jobs):
        sizes, survivors = zip(*each(expand, shares), strict=True)
        uncut = uncut and max(survivors) <= own and not stop[0]
        if stop[0] or not any(sizes):
            return None, uncut
        parents = np.concatenate([places[k * own :][:size] for k, size in enumerate(sizes)])
        beam, grown = grown, beam
        if (depth + 1) % lanes_of(tree.root) == 0:
            used = _drop_placed(tree.columns, tree.job_of, beam.free, parents, used)
    return _trace(history, parents[tree.costs(beam.nodes[parents]).argmin()]), uncut


def _empty_beam(tree: Tree, width: int) -> Beam:
    jobs, nodes = len(tree.job_of), np.empty((width, *tree.root.shape), tree.root.dtype)
    return Beam(nodes, np.zeros((width, jobs + -jobs % simd.BYTES), np.uint8))


@kernel
def _expand(
    tree: Tree,
    share: Share,
    depth: int,
    used: int,
    beam: Beam,
    parents: Ints,
    grown: Beam,
    history: Array,
    stop: Array,
) -> tuple[int, int]:
    """Grow the children of least guide. Gives their number, and that of all that survive."""
    _, _, width, children, guides = share
    jobs, count, survivors, cutoff = len(tree.job_of), 0, 0, np.inf
    level = _level(tree, depth, used, beam.nodes, parents)
    for k in range(share.thread, len(parents), share.threads):
        if stop[0]:
            return 0, 0
        parent = parents[k]
        side, alive, listed = _rank(
            tree,
            level,
            beam.nodes[parent],
            beam.free[parent],
            cutoff,
            children[count:],
            guides[count:],
        )
        survivors += alive
        for _ in range(listed):
            children[count] = (parent * jobs + children[count]) * 2 + side
            count += 1
        if count >= ROOM * width:
            count = _thin(tree, beam.nodes, children, guides, count)
            if count > width:
                count, cutoff = width, keep_best(children, guides, count, width)
    count = _thin(tree, beam.nodes, children, guides, count)
    if count > width:
        count, _ = width, keep_best(children, guides, count, width)
    _grow(tree, used, beam, children[:count], grown, share.thread * width, history, stop)
    return count, survivors


@hot
def _grow(
    tree: Tree,
    used: int,
    beam: Beam,
    children: Ints,
    grown: Beam,
    first: int,
    history: Array,
    stop: Array,
) -> None:
    jobs = len(tree.job_of)
    for k in range(len(children)):
        if stop[0]:
            return
        place, side = first + k, children[k] & 1
        parent, column = divmod(children[k] >> 1, jobs)
        history[place] = (parent * jobs + tree.job_of[column]) * 2 + side
        _extend(tree, beam.nodes[parent], side, tree.job_of[column], grown.nodes[place])
        for c in range(0, used, simd.BYTES):
            simd.store(grown.free, (place, c), simd.load(beam.free, (parent, c)))
        grown.free[place, column] = 0


@kernel
def _drop_placed(columns: Ints, job_of: Ints, free: Array, nodes: Ints, used: int) -> int:
    """Drop the columns of the jobs that every node has placed; give the number left."""
    wanted, lanes = np.zeros(used, np.uint8), columns.shape[2]
    for node in nodes:
        for c in range(used):
            wanted[c] |= free[node, c]
    for c in range(used - 1, -1, -1):
        if not wanted[c]:
            used -= 1
            job_of[c] = job_of[used]
            for row in range(columns.shape[1]):
                columns[c // lanes, row, c % lanes] = columns[used // lanes, row, used % lanes]
            for node in nodes:
                free[node, c] = free[node, used]
                free[node, used] = 0
    return used


def _trace(history: Array, node: int) -> Ints:
    """A leaf's sequence. Going back, its jobs spread out from where the two sides meet."""
    sequence = deque[int]()
    for codes in history[::-1]:
        code, side = divmod(int(codes[node]), 2)
        node, job = divmod(code, len(history))
        (sequence.append if side else sequence.appendleft)(job)
    return np.array(sequence)


@hot
def _keep_all(tree: Tree, nodes: Ints, children: Ints, guides: Array, count: int) -> int:
    return count


_level = by_kind({bidirectional.Tree: bidirectional.level, forward.Tree: forward.level})
_rank = by_kind({bidirectional.Tree: bidirectional.rank, forward.Tree: forward.rank})
_extend = by_kind({bidirectional.Tree: bidirectional.extend, forward.Tree: forward.extend})
_thin = by_kind({bidirectional.Tree: _keep_all, forward.Tree: forward.drop_twins})
