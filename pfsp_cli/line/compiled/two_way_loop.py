"""Annealing the order of the lots at each step, on a line of equal machines without changeovers.

A move shifts one lot at some steps. The plan is then pushed toward its end, latest lot first, and
pulled back toward its start. Those two sweeps close the gaps that the shift has left.
"""

import math
from typing import NamedTuple

from numpy.random import Generator

from pfsp_cli.arrays import Array, Ints
from pfsp_cli.kernels.compiled.jit import helper_no_alloc, inlined, kernel_no_alloc
from pfsp_cli.line.compiled.queue_moves import below

REACH = 6
"""A lot is shifted by at most this many mean times."""


class Sweeps(NamedTuple):
    """A line and the state of its search. A table has a row for each step.

    Attributes:
        times: The time of each lot, or 0 if it skips the step.
        machines: The number of machines at each step.
        releases: Each lot's release.
        ends: The present end of each lot.
        order: The lots, from about the latest to the earliest.
        trial_ends: The ends of the move that is being tried.
        trial_order: Its order.
        best_ends: The ends with the least makespan so far.
        values: The energy of `ends`, and the makespan of `best_ends`.
        arrivals: Room for a time for each lot.
        free_at: Room for a time for each machine of a step.
    """

    times: Ints
    machines: Ints
    releases: Ints
    ends: Ints
    order: Ints
    trial_ends: Ints
    trial_order: Ints
    best_ends: Ints
    values: Array
    arrivals: Ints
    free_at: Ints


@kernel_no_alloc
def try_shifts(
    state: Sweeps, rng: Generator, moves: int, temperature: float, mean_time: float
) -> None:
    """Try random moves at one temperature.

    A move adds a random time to one lot's ends. The sweeps read the ends only to sort the lots, so
    this changes the lot's place in the order of those steps.
    """
    steps, lots = state.times.shape
    for _ in range(moves):
        _copy(state.ends, state.trial_ends)
        _copy(state.order, state.trial_order)
        lot, middle = below(rng, lots), below(rng, steps)
        shift = int((rng.random() - rng.random()) * REACH * mean_time)
        # The shift covers the step `middle`, and by chance all earlier steps and all later ones.
        first = middle * below(rng, 2)
        last = middle if below(rng, 2) else steps - 1
        for step in range(first, last + 1):
            state.trial_ends[step, lot] += shift
        _sweep(state, True)
        makespan, energy = _sweep(state, False)
        # `values` holds the present energy at 0, and the least makespan so far at 1.
        if makespan < state.values[1]:
            state.values[1] = makespan
            _copy(state.trial_ends, state.best_ends)
        # This is Metropolis's rule.
        if energy <= state.values[0] - temperature * math.log(rng.random()):
            state.values[0] = energy
            _copy(state.trial_ends, state.ends)
            _copy(state.trial_order, state.order)


@helper_no_alloc
def _sweep(state: Sweeps, is_backward: bool) -> tuple[int, float]:
    """Schedule all lots again, in the opposite direction of time to the sweep before.

    What ended last in that sweep comes first in this one, so each step takes its lots by falling
    `trial_ends`, which it then overwrites. A backward sweep begins at the last step, and counts
    time back from the end of the plan.

    Returns:
        The makespan, and an energy that adds the mean end of the last step's machines.
    """
    steps, lots = state.times.shape
    arrivals = state.arrivals
    for lot in range(lots):
        arrivals[lot] = 0 if is_backward else state.releases[lot]
    for turn in range(steps):
        step = steps - 1 - turn if is_backward else turn
        order, ends, times = state.trial_order[step], state.trial_ends[step], state.times[step]
        free_at = state.free_at[: state.machines[step]]
        _sort_by_falling(order, ends)
        for machine in range(len(free_at)):
            free_at[machine] = 0
        for lot in order:
            if times[lot]:
                arrivals[lot] = _take_first_free(free_at, arrivals[lot], times[lot])
            ends[lot] = arrivals[lot]
        for position in range(lots // 2):  # This leaves little to sort for the next sweep.
            order[position], order[-1 - position] = order[-1 - position], order[position]
    makespan = sum_of_ends = 0
    for arrival in arrivals:
        makespan = max(makespan, arrival)
    for end in free_at:
        sum_of_ends += end
    return makespan, makespan + sum_of_ends / len(free_at)


@inlined
def _take_first_free(free_at: Ints, arrival: int, time: int) -> int:
    """Put the lot on the machine that is free first, keep `free_at` sorted, and return its end."""
    end: int = max(free_at[0], arrival) + time
    # The new end replaces the first entry, and sinks to its place without a branch.
    later = end
    for machine in range(1, len(free_at)):
        free_at[machine - 1] = min(later, free_at[machine])
        later = max(later, free_at[machine])
    free_at[-1] = later
    return end


@inlined
def _sort_by_falling(order: Ints, ends: Ints) -> None:
    """Sort the lots by falling end, with an insertion sort, as they are nearly in order."""
    for position in range(1, len(order)):
        lot = order[position]
        while position and ends[order[position - 1]] < ends[lot]:
            order[position] = order[position - 1]
            position -= 1
        order[position] = lot


@helper_no_alloc
def _copy(source: Ints, target: Ints) -> None:
    for step in range(source.shape[0]):
        for lot in range(source.shape[1]):
            target[step, lot] = source[step, lot]
