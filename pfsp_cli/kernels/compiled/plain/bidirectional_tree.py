"""The plain problem's tree for a beam search (Libralesso et al. 2022).

A node is a prefix and a suffix. The suffix is a prefix of the inverse instance, so both are a
`side`, 0 and 1, each with the machines in its own order. A node is an array (2, 2, machines):

    node[side, ENDS, i]   when the side's jobs have left machine i
    node[side, WORK, i]   their load on it; the difference is the idle time

A node's bound is the greatest, over the machines, of the two sides' ends plus the unplaced work.
The beam keeps the nodes of least guide. docs/methods.md gives the formulas of the three guides, of
which `WALPHA` is the paper's. Each lane of a vector evaluates one child.
"""

from typing import NamedTuple

import numpy as np

from pfsp_cli.arrays import Array, Ints
from pfsp_cli.kernels.compiled import simd
from pfsp_cli.kernels.compiled.jit import helper, helper_no_alloc
from pfsp_cli.kernels.compiled.memory import aligned, lanes_of, narrowed, padded, rounded_up
from pfsp_cli.kernels.problem_data import ProblemData

# These are the rows of one side of a node.
ENDS = 0
WORK = 1

# These are the codes of the guides.
WALPHA = 0
GAP = 1
SLACK = 2

GUIDES = {"walpha": WALPHA, "gap": GAP, "slack": SLACK}

# `SLACK` multiplies the waste by (gap + NEAR_BOUND) / (gap + NEAR_BOUND_FLOOR), in mean times.
NEAR_BOUND = 0.18
NEAR_BOUND_FLOOR = 0.1

SAMPLED_NODES = 8
"""`SLACK` weighs the machines by at most this many nodes of a level, which is enough and quick."""


class BidirectionalTree(NamedTuple):
    """The data of one beam search from both ends.

    Attributes:
        root: The node with no job placed.
        columns: (1, 2 * machines, columns). The jobs' times for one side, and then for the other.
        job_of: The job in each column.
        times: The jobs' times for each side, (2, jobs, machines).
        loads: The load of all jobs for each side, (2, machines).
        mean_time: The mean processing time.
        upper: Only a makespan under this is sought.
        guide: `WALPHA`, `GAP` or `SLACK`.
    """

    root: Ints
    columns: Ints
    job_of: Ints
    times: Ints
    loads: Ints
    mean_time: float
    upper: int
    guide: int

    def costs(self, leaves: Ints) -> Ints:
        """Return the makespan of each of these nodes, which have placed every job."""
        makespans: Ints = (leaves[:, 0, ENDS] + leaves[:, 1, ENDS, ::-1]).max(axis=1)
        return makespans


def make_tree(data: ProblemData, upper: int, guide: str) -> BidirectionalTree:
    """Return a fresh tree that seeks a makespan under `upper`, with the guide of that name."""
    times = narrowed(data.times)
    jobs, machines = times.shape
    sides = np.array([times, times[:, ::-1]])
    columns = aligned((1, 2 * machines, rounded_up(jobs, lanes_of(times))), times)
    columns[0, :, :jobs] = np.hstack([*sides]).T
    return BidirectionalTree(
        root=np.zeros((2, 2, machines), times.dtype),
        columns=columns,
        job_of=np.arange(jobs),
        times=sides,
        loads=sides.sum(axis=1, dtype=times.dtype),
        mean_time=float(times.mean()),
        upper=upper,
        guide=GUIDES[guide],
    )


class BidirectionalLevel(NamedTuple):
    """What the nodes of one level share, and one thread's scratch space.

    Attributes:
        depth: How many jobs the nodes have placed.
        used: How many columns hold a job that some node has yet to place.
        weights: (2, machines). What each machine's idle time counts in the guide; the mean is 1.
        bounds: (2, columns). The bounds of one node's children on each side.
        remaining: (2, machines). What those bounds add to a child's start on each machine.
    """

    depth: int
    used: int
    weights: Array
    bounds: Ints
    remaining: Ints


@helper
def start_level(
    tree: BidirectionalTree, depth: int, used: int, nodes: Ints, parents: Ints
) -> BidirectionalLevel:
    """Return what is needed to expand the nodes at the places `parents`, which are at `depth`."""
    weights = np.ones(tree.loads.shape, np.float32)
    if tree.guide == SLACK:
        sample = parents[:: 1 + len(parents) // SAMPLED_NODES]
        _weigh_machines(tree, nodes, sample, weights)
    return BidirectionalLevel(
        depth, used, weights, padded(2, used, tree.loads), np.empty_like(tree.loads)
    )


@helper_no_alloc
def _weigh_machines(tree: BidirectionalTree, nodes: Ints, sample: Ints, weights: Array) -> None:
    """Write weights that are greater on the machines where the sampled nodes have little slack.

    A machine's slack is the idle time that it can still afford under `upper`.
    """
    machines = nodes.shape[3]
    total = 0.0
    for i in range(machines):
        slack = 0.0
        for k in sample:
            idle = _idle_time(nodes[k], 0, i) + _idle_time(nodes[k], 1, -1 - i)
            slack += tree.upper - tree.loads[0, i] - idle
        weights[0, i] = 1 / np.sqrt(slack / len(sample) + tree.mean_time)
        total += weights[0, i]
    for i in range(machines):
        weights[0, i] = weights[1, -1 - i] = weights[0, i] * machines / total


@helper_no_alloc
def _idle_time(node: Ints, side: int, machine: int) -> int:
    idle: int = node[side, ENDS, machine] - node[side, WORK, machine]
    return idle


@helper_no_alloc
def list_children(
    tree: BidirectionalTree,
    level: BidirectionalLevel,
    node: Ints,
    unplaced: Array,
    cutoff: float,
    columns: Ints,
    guides: Array,
) -> tuple[int, int, int]:
    """Choose the side to branch on, and list the node's children there with a guide under `cutoff`.

    `unplaced` marks the columns of the node's unplaced jobs. Each listed child's column and guide
    are written to the start of `columns` and `guides`.

    Returns:
        The side, how many children on it have a bound under `upper`, and how many are listed.
    """
    side, alive = _choose_side(tree, level, node, unplaced)
    listed = _list_by_guide(tree, level, node, side, cutoff, columns, guides) if alive else 0
    return side, alive, listed


@helper_no_alloc
def _choose_side(
    tree: BidirectionalTree, level: BidirectionalLevel, node: Ints, unplaced: Array
) -> tuple[int, int]:
    """Bound the children on both sides. Return the side to branch on, and how many survive.

    That is the side with fewer survivors, or on a tie with the greater sum of bounds. The first two
    levels take one side each. `level.bounds` receives the bounds, with `upper` for a dropped child.
    """
    columns, upper = tree.columns[0], tree.upper
    bounds, remaining = level.bounds, level.remaining
    machines = node.shape[2]
    lanes = lanes_of(columns)
    # From a child's start on a machine, the makespan still has all the work that is not on this
    # side, and the other side's idle time.
    for side in range(2):
        for i in range(machines):
            mirror = np.uintp(machines - 1 - i)
            other_idle = node[1 - side, ENDS, mirror] - node[1 - side, WORK, mirror]
            remaining[side, i] = tree.loads[side, i] - node[side, WORK, i] + other_idle

    front_counts = back_counts = zero = simd.full(columns, 0)
    for c in range(0, level.used, lanes):
        # `front` and `back` follow each lane's job through the machines, on side 0 and on side 1.
        front = back = front_bound = back_bound = zero
        for i in range(machines):
            front = simd.maximum(front, node[0, ENDS, i])
            back = simd.maximum(back, node[1, ENDS, i])
            front_bound = simd.maximum(front_bound, front + remaining[0, i])
            back_bound = simd.maximum(back_bound, back + remaining[1, i])
            front = front + simd.load(columns, (i, c))
            back = back + simd.load(columns, (machines + i, c))
        is_unplaced = simd.load_like(unplaced, c, zero) > 0
        front_survives = is_unplaced & (front_bound < upper)
        back_survives = is_unplaced & (back_bound < upper)
        simd.store(bounds, (0, c), simd.where(front_survives, front_bound, upper))
        simd.store(bounds, (1, c), simd.where(back_survives, back_bound, upper))
        front_counts = simd.where(front_survives, front_counts + 1, front_counts)
        back_counts = simd.where(back_survives, back_counts + 1, back_counts)

    front_survivors, back_survivors = simd.total(front_counts), simd.total(back_counts)
    if level.depth < 2:
        side = level.depth
    elif front_survivors != back_survivors:
        side = int(back_survivors < front_survivors)
    else:
        excess = 0  # As many children were dropped on each side, so their entries cancel.
        for c in range(0, level.used, lanes):
            excess += simd.total(simd.load(bounds, (1, c)) - simd.load(bounds, (0, c)))
        side = int(excess > 0)
    return side, back_survivors if side else front_survivors


@helper_no_alloc
def _list_by_guide(
    tree: BidirectionalTree,
    level: BidirectionalLevel,
    node: Ints,
    side: int,
    cutoff: float,
    listed_columns: Ints,
    listed_guides: Array,
) -> int:
    """List the surviving children on that side whose guide is under `cutoff`, and count them.

    A child's waste is the weighted sum, over both sides and all machines, of the part of the time
    that was idle: 1 - work / end.

    `WALPHA` shifts its trust from the waste to the bound as more jobs are placed. `GAP` does so as
    the bound nears `upper`. `SLACK` is the waste, raised for a bound that is very near `upper`.
    """
    columns, upper = tree.columns[0], tree.upper
    weights = level.weights
    machines = node.shape[2]
    placed_fraction = (level.depth + 1) / len(tree.job_of)
    # The weights add up to 2 * machines, from which each weighted work / end is taken. The other
    # side is the same for all children, so its part is taken first.
    base_waste = np.float32(2 * machines)
    for i in range(machines):
        work = node[1 - side, WORK, i]
        end = max(node[1 - side, ENDS, i], 1)
        base_waste -= weights[1 - side, i] * np.float32(work) / np.float32(end)
    count = 0
    zero = simd.full(columns, 0)
    for c in range(0, level.used, lanes_of(columns)):
        bounds = simd.load(level.bounds, (side, c))
        if not simd.bits(bounds < upper):
            continue
        ends = zero
        wastes = simd.astype(zero, np.float32) + base_waste
        for i in range(machines):
            times = simd.load(columns, (side * machines + i, c))
            ends = simd.maximum(ends, node[side, ENDS, i]) + times
            works = simd.astype(times + node[side, WORK, i], np.float32) * weights[side, i]
            wastes = wastes - works / simd.astype(simd.maximum(ends, 1), np.float32)
        bound = simd.astype(bounds, np.float64)
        waste = simd.astype(wastes, np.float64)
        gap = simd.astype(simd.full(columns, upper) - bounds, np.float64)
        # At the last level a bound is a makespan, and this formula ranks by that alone.
        if tree.guide == WALPHA or placed_fraction == 1:
            guides = bound * (waste * (1 - placed_fraction) + placed_fraction)
        elif tree.guide == GAP:
            guides = bound / (gap / upper) + waste * (gap / upper)
        else:
            near, floor = NEAR_BOUND * tree.mean_time, NEAR_BOUND_FLOOR * tree.mean_time
            guides = waste * (gap + near) / (gap + floor)
        wanted = simd.bits((bounds < upper) & (guides < cutoff))
        while wanted:
            lane = simd.trailing_zeros(wanted)
            listed_columns[count] = c + lane
            listed_guides[count] = simd.lane(guides, lane)
            count += 1
            wanted &= wanted - 1  # This clears the lowest set bit.
    return count


@helper_no_alloc
def extend(tree: BidirectionalTree, parent: Ints, side: int, job: int, child: Ints) -> None:
    """Write into `child` the node that `parent` becomes with the job added on that side."""
    end = 0
    for i, time in enumerate(tree.times[side, job]):
        end = max(end, parent[side, ENDS, i]) + time
        child[side, ENDS, i] = end
        child[side, WORK, i] = parent[side, WORK, i] + time
        child[1 - side, ENDS, i] = parent[1 - side, ENDS, i]
        child[1 - side, WORK, i] = parent[1 - side, WORK, i]
