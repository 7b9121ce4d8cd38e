"""Any problem's tree for a beam search, in which a node is a prefix of the sequence.

A node is an array. It begins with its front, which is when each machine becomes free and ends at
`LAST_END`. Then come its `COST`, its `LAST` job and a `KEY` that hashes its set of jobs.

The beam keeps the nodes of least guide. A node's guide is its cost, plus its front times the rates
(what a tick of delay on each machine will cost), plus the prices (what each job will cost) of the
jobs that it has not placed. `methods/guides.py` sets the rates and the prices.

Each lane of a vector evaluates one child. A child's code is 2 * (parent * jobs + column) + side.
"""

from typing import NamedTuple

import numpy as np

from pfsp_cli.arrays import Array, Ints
from pfsp_cli.kernels.compiled import simd
from pfsp_cli.kernels.compiled.general.packed_jobs import append, append_block, job_cost
from pfsp_cli.kernels.compiled.general.packing import DATE, WEIGHT, Packed, cost_unit, pack
from pfsp_cli.kernels.compiled.jit import helper, helper_no_alloc, inlined
from pfsp_cli.kernels.compiled.machine_rows import get, later
from pfsp_cli.kernels.compiled.memory import aligned, lanes_of, padded
from pfsp_cli.kernels.problem_data import NO_JOB, ProblemData

# These are the places at the end of a node's row.
LAST_END = -4
COST = -3
LAST = -2
KEY = -1

# These are the rows of `keys`.
AS_MEMBER = 0
AS_LAST = 1

KEY_BITS = 30
"""A key has this many bits, so that it fits in a node of any type."""


class ForwardTree(NamedTuple):
    """The data of one beam search from the front.

    Attributes:
        root: The node with no job placed.
        columns: A copy of the problem's blocks, whose columns the search reorders.
        job_of: The job in each column.
        problem: The packed problem.
        rates: (stages, machines). The levels are divided evenly among the stages.
        prices: (stages, jobs).
        keys: (2, jobs). Random bits. Row `AS_MEMBER` hashes a job in a set, and row `AS_LAST`
            hashes it as the last job.
    """

    root: Ints
    columns: Ints
    job_of: Ints
    problem: Packed
    rates: Array
    prices: Array
    keys: Ints

    def costs(self, leaves: Ints) -> Ints:
        """Return the cost of each of these complete nodes, in the kernels' `cost_unit`."""
        return leaves[:, COST if self.problem.is_sum else LAST_END]


def make_tree(data: ProblemData, rates: Array, prices: Array) -> ForwardTree:
    """Return a fresh tree whose guide has these rates and prices, which are in ticks."""
    problem = pack(data)
    dtype = problem.times.dtype
    columns = aligned(problem.blocks.shape, problem.blocks)
    columns[:] = problem.blocks
    return ForwardTree(
        root=np.array([0] * data.machines + [0, NO_JOB, 0], dtype),
        columns=columns,
        job_of=np.arange(data.jobs),
        problem=problem,
        rates=np.ascontiguousarray(rates / cost_unit(data), np.float32),
        prices=np.ascontiguousarray(prices / cost_unit(data), np.float32),
        keys=np.random.RandomState(0).randint(2**KEY_BITS, size=(2, data.jobs)).astype(dtype),
    )


class ForwardLevel(NamedTuple):
    """What the nodes of one level share, and one thread's scratch space.

    Attributes:
        used: How many columns hold a job that some node has yet to place.
        rates: The rates of this level's stage, (machines,).
        prices: Its prices, by column.
        front: Scratch space for the fronts of a vector of children, (machines, lanes).
    """

    used: int
    rates: Array
    prices: Array
    front: Ints


@helper
def start_level(
    tree: ForwardTree, depth: int, used: int, nodes: Ints, parents: Ints
) -> ForwardLevel:
    """Return what is needed to expand nodes at `depth`. `nodes` and `parents` are unused."""
    times = tree.problem.times
    stage = depth * len(tree.rates) // len(tree.job_of)
    prices = np.zeros(used + lanes_of(times), np.float32)
    for column in range(used):
        prices[column] = tree.prices[stage, tree.job_of[column]]
    return ForwardLevel(used, tree.rates[stage], prices, padded(times.shape[1], 1, times))


@helper_no_alloc
def list_children(
    tree: ForwardTree,
    level: ForwardLevel,
    node: Ints,
    unplaced: Array,
    cutoff: float,
    columns: Ints,
    guides: Array,
) -> tuple[int, int, int]:
    """List the node's children whose guide is under `cutoff`.

    `unplaced` marks the columns of the node's unplaced jobs. Each listed child's column and guide
    are written to the start of `columns` and `guides`.

    A guide is the sum of `common_part`, which is the node's cost and the prices of all its unplaced
    jobs, and the child's `own_part`. That is the new job's cost in place of its price, plus the new
    front at the level's rates.

    Returns:
        The side, which is always 0, how many children the node has, and how many are listed.
    """
    problem, front = tree.problem, level.front
    lanes = lanes_of(node)
    zero = simd.astype(simd.full(node, 0), np.float32)
    prices = zero
    for c in range(0, level.used, lanes):
        is_unplaced = simd.load_like(unplaced, c, zero) > 0
        prices = simd.where(is_unplaced, prices + simd.load_like(level.prices, c, zero), prices)
    common_part = node[COST] + simd.total(prices)

    children = count = 0
    for c in range(0, level.used, lanes):
        wanted = simd.bits(simd.load_like(unplaced, c, zero) > 0)
        if not wanted:
            continue
        children += simd.count_bits(wanted)
        block = tree.columns[np.uintp(c // lanes)]
        end = append_block(problem, node, node[LAST], block, front)
        excess = later(end - get(block, DATE), 0)
        cost = (excess >> problem.dropped_bits) * get(block, WEIGHT)
        own_part = simd.astype(cost, np.float32) - simd.load_like(level.prices, c, zero)
        for i in range(len(front)):
            own_part = own_part + simd.astype(get(front, i), np.float32) * level.rates[i]
        wanted &= simd.bits(own_part < cutoff - common_part)
        while wanted:
            lane = simd.trailing_zeros(wanted)
            columns[count] = c + lane
            guides[count] = common_part + simd.lane(own_part, lane)
            count += 1
            wanted &= wanted - 1  # This clears the lowest set bit.
    return 0, children, count


@helper_no_alloc
def extend(tree: ForwardTree, parent: Ints, side: int, job: int, child: Ints) -> None:
    """Write into `child` the node that `parent` becomes with the job appended. `side` is unused."""
    end = append(tree.problem, parent, parent[LAST], job, child)
    child[COST] = parent[COST] + job_cost(tree.problem, job, end)
    child[LAST] = job
    child[KEY] = parent[KEY] ^ tree.keys[AS_MEMBER, job]


@helper
def drop_duplicates(
    tree: ForwardTree, nodes: Ints, children: Ints, guides: Array, count: int
) -> int:
    """Among children with the same jobs and the same last one, keep that of least guide.

    They would fill the beam with near copies. A few slip through where two kinds share a slot of
    the hash table.

    Returns:
        How many of the first `count` children are kept. Their codes and their guides are moved to
        the front of `children` and `guides`, in order.
    """
    slots = 4
    while slots < 2 * count:
        slots *= 2
    keys = np.empty(count, np.int32)
    holders = np.full(slots, -1, np.int32)
    for k in range(count):
        key = _child_key(tree, nodes, children[k])
        keys[k] = key
        slot = key & (slots - 1)
        holder = holders[slot]
        if holder >= 0 and keys[holder] == key:
            winner, loser = (holder, k) if guides[holder] <= guides[k] else (k, holder)
            holders[slot] = winner
            guides[loser] = np.inf
        else:
            holders[slot] = k
    kept = 0
    for k in range(count):
        children[kept] = children[k]
        guides[kept] = guides[k]
        kept += guides[k] < np.inf  # Adding a truth value avoids a branch that is hard to predict.
    return kept


@inlined
def _child_key(tree: ForwardTree, nodes: Ints, child_code: int) -> int:
    """Return a hash of a child's set of jobs together with its last job."""
    parent, column = divmod(np.uint32(child_code >> 1), np.uint32(len(tree.job_of)))
    return int(nodes[parent, KEY] ^ tree.keys[AS_LAST, tree.job_of[column]])
