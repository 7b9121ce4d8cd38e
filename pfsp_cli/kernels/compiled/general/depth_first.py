"""Branch and bound on any problem of a few dozen jobs at most, in which a node is a prefix.

A node is an array of its front, followed by its `COST` and its set of `PLACED` jobs as bits. The
bounds are weak, so most of the pruning comes from a table of visited nodes that dominate others.
"""

import numpy as np

from pfsp_cli.arrays import Ints
from pfsp_cli.kernels.compiled.general.packed_jobs import append, job_cost
from pfsp_cli.kernels.compiled.general.packing import (
    FAMILY,
    RELEASE,
    WEIGHT,
    Packed,
    cost_unit,
    kernel_cost,
    pack,
)
from pfsp_cli.kernels.compiled.general.recurrences import BUFFERED, next_front
from pfsp_cli.kernels.compiled.jit import helper_no_alloc, kernel_no_alloc
from pfsp_cli.kernels.compiled.tree_search import DEPTH, HEIGHT, JOB, TreeSearch, at_root
from pfsp_cli.kernels.problem_data import NO_JOB, ProblemData

# These are the places at the end of a node's row.
COST = -2
PLACED = -1

ANY_MAKESPAN = -1
"""This stands for no limit on the makespan."""
TABLE_CELLS = 4_000_000
"""The table of visited nodes has at most this many integers in each thread. More prunes more."""
SLOTS_PER_SET = 16
"""On few jobs, it has this many rows for each set of jobs, as the last job's family counts too."""
FAMILY_BITS = 6
"""A visited node's key is its set of jobs, and in these low bits its last job's family."""


def start(data: ProblemData, order: Ints) -> TreeSearch:
    """Return a search at the root of the tree, which tries each node's children in that order.

    Its arrays are the nodes on the current path with a scratch one, the table of visited nodes, and
    the order in which children are pushed. Rounded costs cannot be compared, so they get no table.
    """
    node_size = data.machines + 2
    rows = 0
    if cost_unit(data) == 1:  # An odd number of rows spreads the keys better.
        rows = min(TABLE_CELLS // node_size, SLOTS_PER_SET * 2**data.jobs) | 1
    nodes = np.zeros((data.jobs + 2, node_size), np.int64)
    visited = np.zeros((rows, node_size), np.int64)
    return at_root(data.jobs, nodes, visited, order[::-1].copy())


def explore(
    data: ProblemData, search: TreeSearch, upper: int, budget: int, makespan: int | None
) -> tuple[int, bool]:
    """Visit nodes, depth first, until a leaf is under `upper`, the budget is spent or none is left.

    Under a sum whose least value is `upper` - 1, the leaf must also end before `makespan`, if that
    is given.

    Returns:
        How many nodes were visited, and whether the last one is such a leaf. Where the kernels'
        costs are rounded, its true cost may not be under `upper` after all.
    """
    limit = ANY_MAKESPAN if makespan is None else makespan
    return _explore(pack(data), search, kernel_cost(data, upper), budget, limit)


@kernel_no_alloc
def _explore(
    problem: Packed, search: TreeSearch, upper: int, budget: int, makespan: int
) -> tuple[int, bool]:
    """Do the work of `explore`, with `upper` in the kernels' unit."""
    stack, counters, path, (nodes, table, push_order) = search
    height = counters[HEIGHT]
    visited = 0
    found = False
    keeps_ties = makespan != ANY_MAKESPAN
    while height and visited < budget and not found:
        height -= 1
        visited += 1
        depth, job = stack[height, DEPTH], stack[height, JOB]
        path[depth, JOB] = job
        node = nodes[depth]
        if depth:
            parent = nodes[depth - 1]
            last = path[depth - 1, JOB] if depth > 1 else NO_JOB
            end = append(problem, parent, last, job, node)
            node[COST] = parent[COST] + job_cost(problem, job, end)
            node[PLACED] = parent[PLACED] | 1 << job
            if len(table) and _is_dominated(problem, node, job, table, keeps_ties):
                continue
        if _may_beat(problem, node, nodes[-1], upper, makespan):
            found = depth == len(push_order)  # A node that has placed all jobs is a leaf.
            for child in push_order:
                if not node[PLACED] >> child & 1:
                    stack[height, DEPTH] = depth + 1
                    stack[height, JOB] = child
                    height += 1
    counters[HEIGHT] = height
    return visited, found


@helper_no_alloc
def _is_dominated(problem: Packed, node: Ints, last: int, table: Ints, keeps_ties: bool) -> bool:
    """Return whether a visited node with the same jobs is at least as good as this one.

    If not, this node takes its place in the table. The two must end in the same family, so that the
    same setups follow. If the rival's front is later by up to `delay`, each unplaced job ends at
    most that much later behind it, and the rival must be cheaper by what that can cost. With
    `keeps_ties`, a later rival must be strictly better, as it may lose on the makespan.
    """
    key = node[PLACED] << FAMILY_BITS | _first_of_family(problem, last)
    rival = table[key % len(table)]  # The rival is the node that holds this slot.
    if rival[PLACED] == key:
        delay = unplaced_weight = 0
        for i in range(problem.times.shape[1]):
            delay = max(delay, rival[i] - node[i])
        for job in range(len(problem.times)):
            unplaced_weight += (~node[PLACED] >> job & 1) * problem.job_data[job, WEIGHT]
        cost_of_delay = delay * unplaced_weight if problem.is_sum else delay
        margin = 1 if keeps_ties and delay else 0
        if rival[COST] + cost_of_delay + margin <= node[COST]:
            return True
    for i in range(len(node)):
        rival[i] = node[i]
    rival[PLACED] = key
    return False


@helper_no_alloc
def _first_of_family(problem: Packed, job: int) -> int:
    """Return the lowest job of the same family, as a number for it that fits in `FAMILY_BITS`."""
    first = 0
    while problem.job_data[first, FAMILY] != problem.job_data[job, FAMILY]:
        first += 1
    return first


@helper_no_alloc
def _may_beat(problem: Packed, node: Ints, scratch: Ints, upper: int, upper_makespan: int) -> bool:
    """Return whether a sequence that begins with this node could still be better than the best.

    Its cost must be under `upper`. Under a sum, its makespan must also be under `upper_makespan`,
    unless that is `ANY_MAKESPAN`. Both are bounded from below by the fact that no job ends sooner
    than if it came next, with no setup, in a buffered shop.
    """
    jobs, machines = problem.times.shape
    cost = node[COST]
    makespan = node[machines - 1]
    no_setup = problem.setups[-1, -1]
    for job in range(jobs):
        if not node[PLACED] >> job & 1:
            release = np.int64(problem.job_data[job, RELEASE])
            end = next_front(BUFFERED, release, node, no_setup, problem.times[job], scratch)
            cost += job_cost(problem, job, end)
            makespan = max(makespan, end)
    if problem.is_sum and (cost >= upper or upper_makespan == ANY_MAKESPAN):
        return bool(cost < upper)
    makespan = max(makespan, _machine_bound(problem, node))
    return bool(makespan < (upper_makespan if problem.is_sum else upper))


@helper_no_alloc
def _machine_bound(problem: Packed, node: Ints) -> int:
    """Return the greatest, over the machines, of the front + the unplaced work + a least tail.

    The tail is the sum of the shortest unplaced time on each later machine.
    """
    jobs, machines = problem.times.shape
    bound = tail = 0
    for i in range(machines - 1, -1, -1):
        end = node[i]
        shortest = -1
        for job in range(jobs):
            if not node[PLACED] >> job & 1:
                time = problem.times[job, i]
                end += time
                shortest = time if shortest < 0 else min(shortest, time)
        bound = max(bound, end + tail)
        tail += max(shortest, 0)
    return bound
