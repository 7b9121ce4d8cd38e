"""Branch and bound on any problem of a few dozen jobs at most. A node is a prefix.

A node is its front, and behind that its `COST` and its set of `PLACED` jobs, as bits. The bounds
are weak, so most of the pruning comes from a memory of the nodes already visited.
"""

import numpy as np

from pfsp_cli.arrays import Ints
from pfsp_cli.kernels.compiled.general.packing import (
    BUFFERED,
    FAMILY,
    RELEASE,
    WEIGHT,
    Packed,
    kernel_cost,
    line_of,
    tick,
)
from pfsp_cli.kernels.compiled.general.recurrences import append, follow, share
from pfsp_cli.kernels.compiled.jit import hot, hot_kernel
from pfsp_cli.kernels.compiled.tree_search import DEPTH, JOB, TreeSearch, at_root
from pfsp_cli.kernels.problem_data import NO_JOB, ProblemData

COST, PLACED = -2, -1
MEMORY_CELLS = 4_000_000
FAMILY_BITS = 6
"""A remembered node is known by its jobs and its last job's family, in one integer."""


def start(problem: ProblemData, order: Ints) -> TreeSearch:
    """Children are tried in that order. Rounded costs cannot be compared, so none is remembered."""
    jobs, machines = problem.times.shape
    rows = min(MEMORY_CELLS // (machines + 2), 2 ** (jobs + 4)) | 1 if tick(problem) == 1 else 0
    nodes, memory = (np.zeros((size, machines + 2), np.int64) for size in (jobs + 2, rows))
    return at_root(jobs, nodes, memory, order[::-1].copy())


def explore(problem: ProblemData, walk: TreeSearch, upper: int, budget: int) -> tuple[int, bool]:
    """As the plain problem's `explore`. Where costs are rounded, a leaf may be no better."""
    return _explore(line_of(problem), walk, kernel_cost(problem, upper), budget)


@hot_kernel
def _explore(line: Packed, walk: TreeSearch, upper: int, budget: int) -> tuple[int, bool]:
    stack, marks, path, (nodes, memory, order) = walk
    top, visited, found = marks[0], 0, False
    while top and visited < budget and not found:
        top, visited = top - 1, visited + 1
        depth, job = stack[top, DEPTH], stack[top, JOB]
        node, path[depth, JOB] = nodes[depth], job
        if depth:
            parent, last = nodes[depth - 1], path[depth - 1, JOB] if depth > 1 else NO_JOB
            node[COST] = parent[COST] + share(line, job, append(line, parent, last, job, node))
            node[PLACED] = parent[PLACED] | 1 << job
            if len(memory) and _is_dominated(line, node, job, memory):
                continue
        if _bound(line, node, nodes[-1]) < upper:
            found = depth == len(order)
            for child in order:
                if not node[PLACED] >> child & 1:
                    stack[top, DEPTH], stack[top, JOB], top = depth + 1, child, top + 1
    marks[0] = top
    return visited, found


@hot
def _is_dominated(line: Packed, node: Ints, last: int, memory: Ints) -> bool:
    """By a visited node of the same jobs, which it replaces if not.

    A front that is later by some time makes each job behind it later by at most that time.
    """
    key = node[PLACED] << FAMILY_BITS | _family_mark(line, last)
    rival = memory[key % len(memory)]
    if rival[PLACED] == key:
        delay = weight = 0
        for i in range(line.times.shape[1]):
            delay = max(delay, rival[i] - node[i])
        for job in range(len(line.times)):
            weight += (~node[PLACED] >> job & 1) * line.facts[job, WEIGHT]
        if rival[COST] + (delay * weight if line.summed else delay) <= node[COST]:
            return True
    for i in range(len(node)):
        rival[i] = node[i]
    rival[PLACED] = key
    return False


@hot
def _family_mark(line: Packed, job: int) -> int:
    """The first job of the same family."""
    first = 0
    while line.facts[first, FAMILY] != line.facts[job, FAMILY]:
        first += 1
    return first


@hot
def _bound(line: Packed, node: Ints, front: Ints) -> int:
    """No job ends sooner than if it came next, with no setup, in a buffered shop."""
    jobs, machines = line.times.shape
    cost, makespan, no_setup = node[COST], node[machines - 1], line.setups[-1, -1]
    for job in range(jobs):
        if not node[PLACED] >> job & 1:
            release = np.int64(line.facts[job, RELEASE])
            end = follow(BUFFERED, release, node, no_setup, line.times[job], front)
            cost, makespan = cost + share(line, job, end), max(makespan, end)
    return int(cost if line.summed else max(makespan, _busiest(line, node)))


@hot
def _busiest(line: Packed, node: Ints) -> int:
    """The latest end of a machine that does all its unplaced work, with the least tail after it."""
    jobs, machines = line.times.shape
    latest = tail = 0
    for i in range(machines - 1, -1, -1):
        end, shortest = node[i], -1
        for job in range(jobs):
            if not node[PLACED] >> job & 1:
                time = line.times[job, i]
                end, shortest = end + time, time if shortest < 0 else min(shortest, time)
        latest, tail = max(latest, end + tail), tail + max(shortest, 0)
    return latest
