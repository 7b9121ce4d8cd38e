"""One pass of a beam search, over the plain problem's tree or over the forward tree.

A node is a partial sequence, and a child adds a job to its prefix (side 0) or its suffix (side 1).
The guide is a score of how promising a node is, where less is better.

Each level expands every node of the beam, and keeps the children of least guide. A tree supplies
the nodes' layout and four steps: `start_level`, `list_children`, `extend`, and dropping duplicates.

A tree keeps its jobs' data in `columns`, (blocks, rows, lanes), and `job_of[column]` is a column's
job. Once every node has placed a job, its column is dropped, so `used` columns are left. A child is
coded in one integer as (parent * jobs + column) * 2 + side.
"""

from collections import deque
from collections.abc import Callable, Iterable
from functools import partial
from typing import Any, NamedTuple, TypeAlias

import numpy as np

from pfsp_cli.arrays import Array, Ints
from pfsp_cli.kernels.compiled import simd
from pfsp_cli.kernels.compiled.general import forward_tree
from pfsp_cli.kernels.compiled.general.forward_tree import ForwardTree
from pfsp_cli.kernels.compiled.jit import by_type, helper_no_alloc, kernel
from pfsp_cli.kernels.compiled.memory import lanes_of, narrowed, rounded_up
from pfsp_cli.kernels.compiled.plain import bidirectional_tree
from pfsp_cli.kernels.compiled.plain.bidirectional_tree import BidirectionalTree
from pfsp_cli.kernels.compiled.selection import keep_best
from pfsp_cli.kernels.problem_data import ProblemData

Tree: TypeAlias = BidirectionalTree | ForwardTree
ParallelMap: TypeAlias = Callable[..., Iterable[Any]]
"""A function like `map`, which may work on several items at once."""

GATHERED_WIDTHS = 3
"""The worst children are dropped once there are this many times as many as the beam is wide."""
CHILD_BYTES = 24
"""A gathered child takes this much memory, for its code and its two guides."""
OTHER_NODE_BYTES = 80
"""Beside its own row, a node takes at most this much memory in small arrays."""
MAX_CODES = 2**30
"""Width x jobs must stay within this, so that a child's code fits in 32 bits."""


class Beam(NamedTuple):
    """The nodes of one level.

    Attributes:
        nodes: One node after another, each in its tree's layout.
        unplaced: (nodes, columns). It is 1 where the node has yet to place that column's job.
    """

    nodes: Ints
    unplaced: Array


class ThreadPart(NamedTuple):
    """One thread's part of each level: every `threads`-th parent, from the `thread`-th on.

    Attributes:
        thread: The thread's number, from 0.
        threads: How many threads there are.
        width: How many children this thread keeps.
        children: Space for the codes of the children that it gathers.
        guides: Space for their guides, and as much again for the selection.
    """

    thread: int
    threads: int
    width: int
    children: Ints
    guides: Array


def widest(data: ProblemData, memory: int) -> int:
    """Return the greatest width that `run` can hold in `memory` bytes, and at least 1.

    Each unit of width costs a node and its `unplaced` row in both beams, a 4-byte code at each
    level of the history, and room for the gathered children.
    """
    jobs, machines = data.times.shape
    node_bytes = 4 * machines * narrowed(data.times).itemsize if data.is_plain else 8 * machines
    two_beams = 2 * (node_bytes + jobs + simd.BYTES)
    history = 4 * jobs
    bytes_per_width = two_beams + history + GATHERED_WIDTHS * CHILD_BYTES + OTHER_NODE_BYTES
    return max(1, min(memory // bytes_per_width, MAX_CODES // jobs))


def run(
    tree: Tree, width: int, threads: int, in_parallel: ParallelMap, stop: Array
) -> tuple[Ints | None, bool]:
    """Run one beam search from the root of a fresh tree, which it uses up.

    Args:
        tree: The tree.
        width: How many nodes each level keeps. Each thread keeps an equal part of them.
        threads: Into how many parts each level is divided.
        in_parallel: This maps a function over those parts.
        stop: The byte that ends the search early.

    Returns:
        The best leaf's sequence, or None if the search was stopped or the bounds left no node, and
        whether it was exhaustive: neither stopped, nor cut anywhere by the width.
    """
    jobs = len(tree.job_of)
    own_width = max(1, width // threads)
    width = own_width * threads
    capacity = GATHERED_WIDTHS * own_width + jobs
    parts = [
        ThreadPart(thread, threads, own_width, np.empty(capacity, np.int64), np.empty(2 * capacity))
        for thread in range(threads)
    ]
    beam, next_beam = _empty_beam(tree, width), _empty_beam(tree, width)
    beam.nodes[0] = tree.root
    beam.unplaced[0, :jobs] = 1
    history = np.empty((jobs, width), np.uint32)
    places = np.arange(width)
    parents = places[:1]
    used = jobs
    is_exhaustive = True
    for depth in range(jobs):
        expand = partial(_expand, tree, depth, used, beam, parents, next_beam, history[depth], stop)
        kept, survivors = zip(*in_parallel(expand, parts), strict=True)
        is_exhaustive = is_exhaustive and max(survivors) <= own_width and not stop[0]
        if stop[0] or not any(kept):
            return None, is_exhaustive
        # Each thread has `own_width` places in the new beam, and has filled the first of them.
        parents = np.concatenate([places[k * own_width :][:count] for k, count in enumerate(kept)])
        beam, next_beam = next_beam, beam
        # Dropping columns saves time only by whole vectors, so it is not tried at every level.
        if (depth + 1) % lanes_of(tree.root) == 0:
            used = _drop_placed_columns(tree.columns, tree.job_of, beam.unplaced, parents, used)
    best_leaf = parents[tree.costs(beam.nodes[parents]).argmin()]
    return _sequence_of(history, best_leaf), is_exhaustive


def _empty_beam(tree: Tree, width: int) -> Beam:
    nodes = np.empty((width, *tree.root.shape), tree.root.dtype)
    return Beam(nodes, np.zeros((width, rounded_up(len(tree.job_of), simd.BYTES)), np.uint8))


@kernel
def _expand(
    tree: Tree,
    depth: int,
    used: int,
    beam: Beam,
    parents: Ints,
    next_beam: Beam,
    history: Array,
    stop: Array,
    part: ThreadPart,
) -> tuple[int, int]:
    """Expand one thread's parents, and write its children of least guide into `next_beam`.

    `parents` are the places in `beam` that hold a node, and `history` is this level's row.

    Returns:
        How many children it kept, and how many survived their bounds before the width cut them.
    """
    width, children, guides = part.width, part.children, part.guides
    jobs = len(tree.job_of)
    count = survivors = 0
    cutoff = np.inf  # Once `width` children are held, a new one must beat the worst of them.
    level = _start_level(tree, depth, used, beam.nodes, parents)
    for k in range(part.thread, len(parents), part.threads):
        if stop[0]:
            return 0, 0
        parent = parents[k]
        node, unplaced = beam.nodes[parent], beam.unplaced[parent]
        side, alive, listed = _list_children(
            tree, level, node, unplaced, cutoff, children[count:], guides[count:]
        )
        survivors += alive
        # The tree has written each child's column, which now becomes its code.
        for _ in range(listed):
            children[count] = (parent * jobs + children[count]) * 2 + side
            count += 1
        if count >= GATHERED_WIDTHS * width:
            count = _drop_duplicates(tree, beam.nodes, children, guides, count)
            if count > width:
                cutoff = keep_best(children, guides, count, width)
                count = width
    count = _drop_duplicates(tree, beam.nodes, children, guides, count)
    if count > width:
        keep_best(children, guides, count, width)
        count = width
    _make_nodes(tree, used, beam, children[:count], next_beam, part.thread * width, history, stop)
    return count, survivors


@helper_no_alloc
def _make_nodes(
    tree: Tree,
    used: int,
    beam: Beam,
    children: Ints,
    next_beam: Beam,
    first_place: int,
    history: Array,
    stop: Array,
) -> None:
    """Turn the coded children into nodes of `next_beam`, from `first_place` on.

    `history` gets each one's code with the job in place of the column, as columns move.
    """
    jobs = len(tree.job_of)
    for k in range(len(children)):
        if stop[0]:
            return
        place = first_place + k
        side = children[k] & 1
        parent, column = divmod(children[k] >> 1, jobs)
        job = tree.job_of[column]
        history[place] = (parent * jobs + job) * 2 + side
        _extend(tree, beam.nodes[parent], side, job, next_beam.nodes[place])
        for c in range(0, used, simd.BYTES):
            simd.store(next_beam.unplaced, (place, c), simd.load(beam.unplaced, (parent, c)))
        next_beam.unplaced[place, column] = 0


@kernel
def _drop_placed_columns(
    columns: Ints, job_of: Ints, unplaced: Array, nodes: Ints, used: int
) -> int:
    """Drop the columns of the jobs that all `nodes` have placed, and return how many are left.

    The last column in use takes the place of each dropped one, so the first columns stay full.
    """
    lanes = columns.shape[2]
    is_needed = np.zeros(used, np.uint8)
    for node in nodes:
        for c in range(used):
            is_needed[c] |= unplaced[node, c]
    for c in range(used - 1, -1, -1):
        if not is_needed[c]:
            used -= 1
            job_of[c] = job_of[used]
            for row in range(columns.shape[1]):
                columns[c // lanes, row, c % lanes] = columns[used // lanes, row, used % lanes]
            for node in nodes:
                unplaced[node, c] = unplaced[node, used]
                unplaced[node, used] = 0
    return used


def _sequence_of(history: Array, leaf: int) -> Ints:
    """Return a leaf's sequence, by following the codes in `history` back to the root.

    That meets the jobs from the last placed to the first, so from the middle of the sequence
    outward. A job of the prefix (side 0) thus goes to the left, and one of the suffix to the right.
    """
    sequence: deque[int] = deque()
    node = leaf
    for codes in history[::-1]:
        code, side = divmod(int(codes[node]), 2)
        node, job = divmod(code, len(history))
        if side:
            sequence.append(job)
        else:
            sequence.appendleft(job)
    return np.array(sequence)


@helper_no_alloc
def _keep_duplicates(tree: Tree, nodes: Ints, children: Ints, guides: Array, count: int) -> int:
    """Drop no child, and return `count`. The plain problem's tree has this step."""
    return count


_start_level = by_type(
    {BidirectionalTree: bidirectional_tree.start_level, ForwardTree: forward_tree.start_level}
)
_list_children = by_type(
    {BidirectionalTree: bidirectional_tree.list_children, ForwardTree: forward_tree.list_children}
)
_extend = by_type({BidirectionalTree: bidirectional_tree.extend, ForwardTree: forward_tree.extend})
_drop_duplicates = by_type(
    {BidirectionalTree: _keep_duplicates, ForwardTree: forward_tree.drop_duplicates}
)
