"""The asymmetric travelling salesman problem, solved exactly with SciPy.

A tour, or any set of cycles, is an array with each city's successor. A set of arcs is a mask of
(cities, cities). A cut is a mask of cities that stands for a subtour elimination constraint: fewer
arcs than it has cities may lie inside it.
"""

import math
from collections.abc import Iterator
from typing import Any

import numpy as np
from scipy import sparse
from scipy.optimize import Bounds, LinearConstraint, linear_sum_assignment, linprog, milp
from scipy.sparse.csgraph import connected_components

from pfsp_cli.arrays import Array, Ints
from pfsp_cli.kernels.evaluation import start_times
from pfsp_cli.kernels.problem_data import NO_JOB, ProblemData

TOLERANCE = 1e-4
"""This is far more than the solver's rounding, and far less than a unit of distance."""
NEAREST = 6
"""The linear program starts with this many arcs from and to each city, and a round adds as many."""
FIRST_ARCS = 3
"""The first integer program has this many arcs for each city. Their number doubles as needed."""
RELAXED_ROUNDS = 60
"""The linear program is solved at most this many times before the integer programs take over."""
SUPPORTS = 0.001, 0.3, 0.55, 0.8
"""Cuts are sought among the components of the arcs that are used at least this much."""
LEAST_OUTFLOW = 0.99
"""A tour leaves every set of cities once. A set that is left less than this violates its cut."""


def no_wait_sequences(data: ProblemData, unit: int) -> Iterator[tuple[Ints, int]]:
    """Yield ever better (sequence, lower bound) for a no-wait makespan, until the two meet.

    The distance from one job to another is the least gap between their starts. One more city is an
    empty job, which starts at time 0 and again after the last end.

    Args:
        data: A no-wait problem without releases.
        unit: A common divisor of all kinds of times, which keeps the distances small.
    """
    jobs = np.arange(data.jobs)
    gaps = np.zeros((data.jobs + 1, data.jobs + 1))
    for job in range(data.jobs):
        front = data.work_through[:, job]
        starts = start_times(data, front[:, None].repeat(data.jobs, 1), jobs[[job]], jobs)
        gaps[job] = np.append(starts[0], front[-1]) // unit
    first_fronts = data.first_front[:, None].repeat(data.jobs, 1)
    gaps[-1, :-1] = start_times(data, first_fronts, np.array([NO_JOB]), jobs)[0] // unit
    for successors, bound in tours(gaps):
        sequence = [int(successors[-1])]
        while len(sequence) < data.jobs:
            sequence.append(successors[sequence[-1]])
        yield np.array(sequence), bound * unit


def tours(distances: Array) -> Iterator[tuple[Ints, int]]:
    """Yield (the best tour so far, a lower bound on its length), until the two meet.

    The assignment problem gives the first bound, and linear programs with more and more arcs and
    cuts raise it. Integer programs on the arcs of least reduced cost then close the gap.

    Args:
        distances: Whole numbers as floats, (cities, cities), from the row to the column.
    """
    distances = distances + np.diag(np.full(len(distances), np.inf))

    def length(successors: Ints) -> int:
        return int(distances[np.arange(len(successors)), successors].sum())

    _, cycles = linear_sum_assignment(distances)
    best = _patched(distances, cycles)
    bound = length(cycles)
    yield best, bound

    cuts: list[Array] = []
    arcs = _arcs_of(best) | _arcs_of(cycles) | _short_arcs(distances)
    for _round in range(RELAXED_ROUNDS):
        use, reduced_costs, relaxed_bound = _solve_linear(distances, arcs, cuts)
        # An assignment that favours the used and the cheap arcs rounds the solution to cycles.
        _, cycles = linear_sum_assignment(reduced_costs - use)
        best = min(best, _patched(distances, cycles), key=length)
        bound = max(bound, math.ceil(relaxed_bound - TOLERANCE))
        yield best, bound
        new_arcs = _least_in_rows(reduced_costs) & (reduced_costs < -TOLERANCE)
        new_cuts = _violated_cuts(use)
        if bound == length(best) or not (new_arcs.any() or new_cuts):
            break
        arcs = arcs | new_arcs
        cuts += new_cuts

    # The relaxed bound includes each row's least reduced cost if that is negative. Once it is taken
    # out of the row, a tour through an arc is at least the arc's reduced cost longer than the
    # bound.
    reduced_costs -= reduced_costs.min(axis=1, keepdims=True).clip(max=0)
    least_lengths = relaxed_bound + reduced_costs - TOLERANCE
    ranked_arcs = np.argsort(reduced_costs, axis=None, kind="stable")
    count = FIRST_ARCS * len(distances)
    while bound < (upper := length(best)):
        # Only the arcs that could be part of a shorter tour are worth offering.
        count = min(count, int(np.count_nonzero(least_lengths <= upper - 1)))
        arcs = _arcs_of(best)
        arcs.flat[ranked_arcs[:count]] = True
        cycles = _solve_integer(distances, arcs, cuts)
        best = min(best, _patched(distances, cycles), key=length)
        # A tour on the offered arcs is no shorter than `cycles`. Any other tour uses an arc that
        # was left out, of which the next in rank gives the least length.
        bound_with_other_arcs = math.ceil(min(upper, least_lengths.flat[ranked_arcs[count]]))
        bound = max(bound, min(length(cycles), bound_with_other_arcs))
        yield best, bound
        cuts += _violated_cuts(_arcs_of(cycles).astype(float))
        if length(cycles) == length(best):  # These arcs hold no shorter tour.
            count *= 2


def _short_arcs(distances: Array) -> Array:
    """Return a mask of the `NEAREST` shortest arcs from and to each city.

    Every tour enters and leaves each city once, so taking the same amount off a whole column or row
    changes no tour's rank. The arcs are compared after the least has been taken off.
    """
    by_column = distances - distances.min(axis=0)
    by_both = by_column - by_column.min(axis=1)[:, None]
    arcs: Array = _least_in_rows(by_column) | _least_in_rows(by_both.T).T
    return arcs


def _solve_linear(distances: Array, arcs: Array, cuts: list[Array]) -> tuple[Array, Array, float]:
    """Solve the linear relaxation on these arcs under these cuts.

    Returns:
        How much it uses each arc, the reduced cost of every arc (also of those left out), and the
        lower bound on any tour that its dual solution proves.
    """
    degrees, inside, most_inside = _constraints(arcs, cuts)
    cities = len(distances)
    result: Any = linprog(distances[arcs], inside, most_inside, degrees, np.ones(2 * cities))
    out_prices, in_prices = result.eqlin.marginals.reshape(2, cities)
    cut_prices = result.ineqlin.marginals.clip(max=0)
    reduced_costs = distances - out_prices[:, None] - in_prices
    for k in np.flatnonzero(cut_prices):
        reduced_costs[np.ix_(cuts[k], cuts[k])] -= cut_prices[k]
    use = np.zeros_like(distances)
    use[arcs] = result.x
    dual_value = out_prices.sum() + in_prices.sum() + cut_prices @ most_inside
    # An arc that was left out may have a negative reduced cost, and a tour uses one from each city.
    return use, reduced_costs, dual_value + reduced_costs.min(axis=1).clip(max=0).sum()


def _solve_integer(distances: Array, arcs: Array, cuts: list[Array]) -> Ints:
    """Return the shortest cycles on these arcs that visit every city and violate no cut."""
    degrees, inside, most_inside = _constraints(arcs, cuts)
    result: Any = milp(
        distances[arcs],
        integrality=[1],
        bounds=Bounds(0, 1),
        constraints=[LinearConstraint(degrees, 1, 1), LinearConstraint(inside, ub=most_inside)],
        options={"mip_rel_gap": 0},
    )
    if not result.success:
        raise ArithmeticError(result.message)
    successors: Ints = np.nonzero(arcs)[1][result.x > 0.5]
    return successors


def _constraints(arcs: Array, cuts: list[Array]) -> tuple[Any, Any, Array]:
    """Return the programs' constraints, as sparse matrices with a column for each arc.

    Returns:
        A row for each city's outgoing and incoming arcs, a row for the arcs inside each cut, and
        how many arcs each cut may hold.
    """
    sources, targets = np.nonzero(arcs)
    identity = sparse.eye_array(len(arcs), format="csc")
    degrees = sparse.vstack([identity[:, sources], identity[:, targets]])
    members = np.array(cuts, bool).reshape(len(cuts), len(arcs))
    sets = sparse.csc_array(members, dtype=float)
    inside = sets[:, sources].multiply(sets[:, targets])
    return degrees, inside, members.sum(axis=1) - 1.0


def _violated_cuts(use: Array) -> list[Array]:
    """Return cuts that this use of the arcs violates, each as the smaller of its two sides."""
    violated = {}
    links = sparse.coo_array(use)
    for support in SUPPORTS:
        count, components = connected_components(links + links.T >= support, directed=False)
        if count == 1:
            continue
        is_leaving = components[links.row] != components[links.col]
        outflows = np.bincount(components[links.row[is_leaving]], links.data[is_leaving], count)
        for component in np.flatnonzero(outflows < LEAST_OUTFLOW):
            cut = components == component
            if 2 * cut.sum() > len(cut):
                cut = ~cut
            violated[cut.tobytes()] = cut
    return list(violated.values())


def _patched(distances: Array, cycles: Ints) -> Ints:
    """Join cycles into one tour by Karp's patching.

    The smallest cycle exchanges two successors with another at least cost, until one is left.
    """
    successors = cycles.copy()
    count, cycle_of = connected_components(_arcs_of(cycles))
    for _ in range(count - 1):
        names, sizes = np.unique(cycle_of, return_counts=True)
        is_inside = cycle_of == names[sizes.argmin()]
        inside = np.flatnonzero(is_inside)[:, None]
        outside = np.flatnonzero(~is_inside)
        added = distances[inside, successors[outside]] + distances[outside, successors[inside]]
        removed = distances[inside, successors[inside]] + distances[outside, successors[outside]]
        row, column = np.unravel_index((added - removed).argmin(), added.shape)
        a, b = inside[row, 0], outside[column]
        successors[[a, b]] = successors[[b, a]]
        cycle_of[is_inside] = cycle_of[b]
    return successors


def _least_in_rows(costs: Array) -> Array:
    """Return a mask of the `NEAREST` least costs in each row."""
    count = min(NEAREST, len(costs) - 1)
    mask = np.zeros(costs.shape, bool)
    np.put_along_axis(mask, np.argpartition(costs, count - 1)[:, :count], True, axis=1)
    return mask


def _arcs_of(successors: Ints) -> Array:
    """Return the mask of the arcs from each city to its successor."""
    return np.eye(len(successors), dtype=bool)[successors]
