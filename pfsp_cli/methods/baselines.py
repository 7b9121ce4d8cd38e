"""Four published iterated greedies, as baselines for a researcher's own search.

They use nothing but the `search` object that a user's function gets. So a comparison at equal time
compares ideas, and this file can be copied and changed.
"""

import math
from collections.abc import Callable

import numpy as np

from pfsp_cli.arrays import Ints
from pfsp_cli.methods.search_view import SearchView

FEWEST_JOBS_FOR_PAIRS = 5
"""The start of IG_BOB tries pair moves once it has placed this many jobs."""


def ig_rs(search: SearchView, removed: int = 4, temperature: float = 0.4) -> None:
    """Run the iterated greedy of Ruiz and Stützle (2007)."""

    def rebuild(rest: Ints, out: Ints) -> Ints:
        return search.descend(search.insert(rest, out), in_turn=True)

    start = search.start if search.has_start else search.insert([], longest_first(search))
    search.offer(start)
    iterate(search, search.descend(start, in_turn=True), rebuild, removed, temperature)


def ig_ff(search: SearchView, removed: int = 4, temperature: float = 0.4) -> None:
    """Run IG_RS with the tie-breaker of Fernandez-Viagas and Framinan (2014)."""

    def rebuild(rest: Ints, out: Ints) -> Ints:
        return search.descend(search.insert(rest, out, tie="ff"), tie="ff")

    if search.has_start:
        start = search.start
    else:
        order = longest_first(search)
        start = search.insert(search.insert([], order[:-1], tie="ff"), order[-1])
    search.offer(start)
    iterate(search, search.descend(start, tie="ff"), rebuild, removed, temperature)


def ig_all(search: SearchView, removed: int = 2, temperature: float = 0.7) -> None:
    """Run the search of Dubois-Lacoste, Pagnozzi and Stützle (2017), from `start: FRB5`."""

    def rebuild(rest: Ints, out: Ints) -> Ints:
        rest = search.descend(rest, tie="ff")
        return search.descend(search.insert(rest, out, tie="ff"), tie="ff")

    search.offer(search.start)
    iterate(search, search.descend(search.start, tie="ff"), rebuild, removed, temperature)


def ig_bob(search: SearchView, removed: int = 2, temperature: float = 0.7) -> None:
    """Run the best-of-breed iterated greedy of Fernandez-Viagas and Framinan (2019)."""

    def rebuild(rest: Ints, out: Ints) -> Ints:
        rest = search.descend(rest, tie="ff")
        return descend_by_pairs(search, search.insert(rest, out, tie="ff"))

    start = search.start if search.has_start else neh_with_pairs(search)
    search.offer(start)
    iterate(search, descend_by_pairs(search, start), rebuild, removed, temperature)


def iterate(
    search: SearchView,
    current: Ints,
    rebuild: Callable[[Ints, Ints], Ints],
    removed: int,
    temperature: float,
) -> None:
    """Take random jobs out and rebuild, again and again. A worse result is sometimes accepted.

    Args:
        search: The moves and the budget.
        current: The first sequence.
        rebuild: Given the jobs that remain and those that are out, this returns a whole sequence.
        removed: How many jobs are taken out.
        temperature: A result that is worse by this many tenths of the mean time is accepted with
            the probability 1/e.
    """
    value = search.offer(current)
    scale = temperature * search.problem.times.mean() / 10
    for _ in search.iterations():
        positions = search.rng.permutation(len(current))[:removed]
        stays = np.ones(len(current), bool)
        stays[positions] = False
        trial = rebuild(current[stays], current[positions])
        cost = search.offer(trial)
        if cost <= value or search.rng.random() < math.exp((value - cost) / scale):
            current, value = trial, cost


def longest_first(search: SearchView) -> Ints:
    """Return the jobs by falling total time, which is NEH's order."""
    return np.argsort(-search.problem.times.sum(axis=1), kind="stable")


def neh_with_pairs(search: SearchView) -> Ints:
    """Return NEH's sequence, with pair moves on positions 1 and 2, 3 and 4, ... after each job."""
    sequence = np.empty(0, np.int64)
    for job in longest_first(search):
        sequence = search.insert(sequence, job, tie="ff")
        if len(sequence) >= FEWEST_JOBS_FOR_PAIRS:
            for first in range(0, len(sequence) - 1, 2):
                sequence = search.move_pairs(sequence, [sequence[first : first + 2]], tie="ff")
    return sequence


def descend_by_pairs(search: SearchView, sequence: Ints) -> Ints:
    """Move each turning job with each of its neighbours, until a whole pass gains nothing."""
    while True:
        turning = search.turning_positions(sequence)
        firsts = np.column_stack([turning - 1, turning]).ravel()
        firsts = search.rng.permutation(firsts[(firsts >= 0) & (firsts < len(sequence) - 1)])
        pairs = np.column_stack([sequence[firsts], sequence[firsts + 1]])
        moved = search.move_pairs(sequence, pairs, tie="ff")
        if np.array_equal(moved, sequence):
            return sequence
        sequence = moved
