"""The shortest tour under one-way distances, with SciPy.

A tour, or any set of cycles, is each city's successor. A cut is a set of cities, as a mask, that
may hold at most one arc fewer than it has cities: else it would hold a cycle.
"""

import math
from collections.abc import Iterator
from typing import Any

import numpy as np
from scipy import sparse
from scipy.optimize import Bounds, LinearConstraint, linear_sum_assignment, linprog, milp
from scipy.sparse.csgraph import connected_components

from pfsp_cli.problem import Array, Ints, Problem

SLACK = 1e-4
"""Far more than the solver's rounding, and far less than a unit of distance."""
NEAREST = 6
"""The arcs from and to each city that the relaxation starts with, and that a round may add."""
FIRST_ARCS = 3
"""For each city, the arcs of the first integer program. Their number doubles as needed."""
RELAXED_ROUNDS = 60
SUPPORTS = 0.001, 0.3, 0.55, 0.8
"""Cuts are sought among the components of the arcs that are used at least this much."""


def no_wait_sequences(problem: Problem, unit: int) -> Iterator[tuple[Ints, int]]:
    """Sequences, each with a bound on the makespan, until one is proven optimal.

    The distance from one job to another is the least gap between their starts. The last city is an
    empty job, which starts before all others and after their ends.
    """
    jobs, through = np.arange(problem.jobs), problem.times.cumsum(axis=1)
    gaps = np.zeros((problem.jobs + 1, problem.jobs + 1))
    for job in range(problem.jobs):
        starts = problem.starts(through[job, :, None].repeat(len(jobs), 1), jobs[[job]], jobs)
        gaps[job] = np.append(starts[0], through[job, -1]) // unit
    for successors, bound in tours(gaps):
        sequence = [int(successors[-1])]
        while len(sequence) < len(jobs):
            sequence.append(successors[sequence[-1]])
        yield np.array(sequence), bound * unit


def tours(distances: Array) -> Iterator[tuple[Ints, int]]:
    """The best tour so far with a bound, until they meet. The distances are whole numbers."""
    distances = distances + np.diag(np.full(len(distances), np.inf))
    cycles = linear_sum_assignment(distances)[1]
    best, bound = _patched(distances, cycles), _length(distances, cycles)
    yield best, bound

    cuts, arcs = list[Array](), _arcs_of(best) | _arcs_of(cycles)
    reduced = distances - distances.min(axis=0)
    arcs |= _least_in_rows(reduced) | _least_in_rows((reduced - reduced.min(axis=1)[:, None]).T).T
    for _ in range(RELAXED_ROUNDS):
        use, reduced, floor = _relax(distances, arcs, cuts)
        cycles = linear_sum_assignment(reduced - use)[1]
        best = min(best, _patched(distances, cycles), key=lambda tour: _length(distances, tour))
        yield best, (bound := max(bound, math.ceil(floor - SLACK)))
        wanted, broken = _least_in_rows(reduced) & (reduced < -SLACK), _broken_cuts(use)
        if bound == _length(distances, best) or not (wanted.any() or broken):
            break
        arcs, cuts = arcs | wanted, cuts + broken

    # A tour through an arc is at least its reduced cost longer than the floor.
    reduced -= reduced.min(axis=1, keepdims=True).clip(max=0)
    ranked, count = np.argsort(reduced, axis=None, kind="stable"), FIRST_ARCS * len(distances)
    while bound < (upper := _length(distances, best)):
        count = min(count, int(np.count_nonzero(floor + reduced - SLACK <= upper - 1)))
        arcs = _arcs_of(best)
        arcs.flat[ranked[:count]] = True
        cycles = _solve(distances, arcs, cuts)
        best = min(best, _patched(distances, cycles), key=lambda tour: _length(distances, tour))
        outside = math.ceil(min(upper, floor + reduced.flat[ranked[count]] - SLACK))
        yield best, (bound := max(bound, min(_length(distances, cycles), outside)))
        cuts += _broken_cuts(_arcs_of(cycles).astype(float))
        if _length(distances, cycles) == _length(distances, best):
            count *= 2


def _relax(distances: Array, arcs: Array, cuts: list[Array]) -> tuple[Array, Array, float]:
    """The linear program: how much it uses each arc, all reduced costs, and the bound they give."""
    degrees, inside, most = _rows(arcs, cuts)
    cities = len(distances)
    result: Any = linprog(distances[arcs], inside, most, degrees, np.ones(2 * cities))
    out, into = result.eqlin.marginals.reshape(2, cities)
    reduced, prices = distances - out[:, None] - into, result.ineqlin.marginals.clip(max=0)
    for k in np.flatnonzero(prices):
        reduced[np.ix_(cuts[k], cuts[k])] -= prices[k]
    use = np.zeros_like(distances)
    use[arcs] = result.x
    floor = out.sum() + into.sum() + prices @ most + reduced.min(axis=1).clip(max=0).sum()
    return use, reduced, floor


def _solve(distances: Array, arcs: Array, cuts: list[Array]) -> Ints:
    """The integer program: the shortest cycles on those arcs that break none of the cuts."""
    degrees, inside, most = _rows(arcs, cuts)
    rows = [LinearConstraint(degrees, 1, 1), LinearConstraint(inside, ub=most)]
    result: Any = milp(
        distances[arcs],
        integrality=[1],
        bounds=Bounds(0, 1),
        constraints=rows,
        options={"mip_rel_gap": 0},
    )
    if not result.success:
        raise ArithmeticError(result.message)
    successors: Ints = np.nonzero(arcs)[1][result.x > 0.5]
    return successors


def _rows(arcs: Array, cuts: list[Array]) -> tuple[Any, Any, Array]:
    """With a column for each arc: the degrees, the arcs inside each cut, and their limit."""
    tails, heads = np.nonzero(arcs)
    city = sparse.eye_array(len(arcs), format="csc")
    members = np.array(cuts, bool).reshape(len(cuts), len(arcs))
    sets = sparse.csc_array(members, dtype=float)
    degrees = sparse.vstack([city[:, tails], city[:, heads]])
    return degrees, sets[:, tails].multiply(sets[:, heads]), members.sum(axis=1) - 1.0


def _broken_cuts(use: Array) -> list[Array]:
    """Each as its smaller side, which has fewer arcs inside."""
    broken, links = {}, sparse.coo_array(use)
    for least in SUPPORTS:
        count, labels = connected_components(links + links.T >= least, directed=False)
        leaving = labels[links.row] != labels[links.col]
        outflow = np.bincount(labels[links.row[leaving]], links.data[leaving], count)
        for label in np.flatnonzero(outflow < 0.99) if count > 1 else ():
            cut = labels == label
            cut = ~cut if 2 * cut.sum() > len(cut) else cut
            broken[cut.tobytes()] = cut
    return list(broken.values())


def _patched(distances: Array, cycles: Ints) -> Ints:
    """Karp's patching: the smallest cycle swaps two successors with another, until one is left."""
    successors, (count, labels) = cycles.copy(), connected_components(_arcs_of(cycles))
    for _ in range(count - 1):
        names, sizes = np.unique(labels, return_counts=True)
        is_own = labels == names[sizes.argmin()]
        own, others = np.flatnonzero(is_own)[:, None], np.flatnonzero(~is_own)
        added = distances[own, successors[others]] + distances[others, successors[own]]
        removed = distances[own, successors[own]] + distances[others, successors[others]]
        row, column = np.unravel_index((added - removed).argmin(), added.shape)
        a, b = own[row, 0], others[column]
        successors[[a, b]], labels[is_own] = successors[[b, a]], labels[b]
    return successors


def _least_in_rows(costs: Array) -> Array:
    arcs, count = np.zeros(costs.shape, bool), min(NEAREST, len(costs) - 1)
    np.put_along_axis(arcs, np.argpartition(costs, count - 1)[:, :count], True, axis=1)
    return arcs


def _arcs_of(successors: Ints) -> Array:
    return np.eye(len(successors), dtype=bool)[successors]


def _length(distances: Array, successors: Ints) -> int:
    return int(distances[np.arange(len(successors)), successors].sum())
