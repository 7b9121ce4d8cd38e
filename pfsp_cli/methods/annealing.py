"""Simulated annealing (Kirkpatrick et al. 1983) with insertions, swaps and moves of whole batches.

A run cools from the incumbent, and is at its best only when it ends. So short runs come first,
which give an early answer and tell how fast the moves are, and the last run takes all that is left.
Each thread cools a chain of its own, and the next run starts from the best of them.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import partial

import numpy as np

from pfsp_cli.problem import Problem
from pfsp_cli.toolkit.search_state import SHORTEST_SECONDS, SearchState

FIRST_RUN = 200
"""The first run tries this many moves for each job."""
GROWTH = 8
"""Each further run tries this many times the moves of the one before."""
STEPS = 40
"""A run has this many temperatures."""
QUENCH_STEPS = 3
"""This many of the last temperatures fall quickly, so that the run settles in a minimum."""
FROZEN = 0.0004
"""The quench ends at this temperature, in mean processing times."""
POLISHING_PART = 0.2
"""Where there are batches, this last part of the time or of the moves polishes the incumbent."""


@dataclass(frozen=True)
class Cooling:
    """How the runs cool.

    Attributes:
        hot: The first temperature, in mean processing times.
        cold: The last temperature before the quench.
        longest_run: Beyond this many moves for each pair of jobs, more runs beat a longer one.
    """

    hot: float
    cold: float
    longest_run: float


OF_JOBS = Cooling(hot=0.07, cold=0.012, longest_run=400)
OF_BATCHES = Cooling(hot=0.15, cold=0.02, longest_run=20)
"""With batches, runs are short and hot, as the batches' order freezes early and often wrongly."""
POLISHING = Cooling(hot=0.04, cold=0.005, longest_run=400)
"""Polishing runs are too cold to reorder the batches, and settle the jobs within them."""


def can_anneal(problem: Problem) -> bool:
    """Return whether the kernel takes the problem. It needs the shop's mirror image for tails."""
    return problem.shop.is_symmetric and problem.jobs > 1


def anneal(state: SearchState, fraction: float, budget: float) -> None:
    """Improve the incumbent until that fraction of the time, or for `budget` moves in a thread.

    Once the search has turned to its second objective, this anneals the makespan.
    """
    if not can_anneal(state.problem):
        return
    if not state.problem.data.has_batches:
        _repeat_runs(state, OF_JOBS, fraction, budget)
        return
    polishing_fraction = POLISHING_PART * (fraction - state.fraction_spent)
    _repeat_runs(state, OF_BATCHES, fraction - polishing_fraction, (1 - POLISHING_PART) * budget)
    _repeat_runs(state, POLISHING, fraction, POLISHING_PART * budget)


def _repeat_runs(state: SearchState, cooling: Cooling, fraction: float, budget: float) -> None:
    """Cool in longer and longer runs, until that fraction of the time or for `budget` moves.

    `length` is a run's number of moves. If the next run would not fit behind this one, this one is
    the last and takes all that is left.
    """
    jobs = state.problem.jobs
    rngs = [state.rng, *state.rng.spawn(state.threads - 1)]
    cool = partial(_cool, state, rngs, _temperatures(state.problem, cooling), fraction)
    length: float = FIRST_RUN * jobs
    speed = math.inf
    with state.until(fraction):
        while budget > 0 and state.is_running:
            next_length = min(GROWTH * length, max(length, cooling.longest_run * jobs**2))
            is_last = min(budget, _affordable(state, speed, fraction)) < length + next_length
            speed = cool(budget if is_last else length, speed)
            budget = 0 if is_last else budget - length
            length = next_length


def _cool(
    state: SearchState,
    rngs: Sequence[np.random.Generator],
    temperatures: list[float],
    fraction: float,
    length: float,
    speed: float,
) -> float:
    """Cool once from the incumbent, in `length` moves, or in fewer to end by that fraction.

    `speed` says how many moves a thread is expected to try in a second.

    Returns:
        The speed that this run had on average.
    """
    moves = state.moves
    chains = [moves.start_annealing(state.sequence) for _ in rngs]
    on_makespan = state.problem.data.is_makespan or state.makespan_bound is not None

    def advance(count: int, temperature: float, thread: int) -> None:
        moves.anneal(chains[thread], rngs[thread], count, temperature, on_makespan)

    began = state.clock.now()
    tried = 0
    for step, temperature in enumerate(temperatures):
        if not state.is_running:
            break
        # The moves that still fit in the time are shared among the temperatures that are left.
        affordable = _affordable(state, speed, fraction) / (STEPS - step)
        count = math.ceil(min(length / STEPS, affordable))
        step_began = state.clock.now()
        state.in_parallel(partial(advance, count, temperature), range(len(chains)))
        speed = count / max(SHORTEST_SECONDS, state.clock.now() - step_began)
        tried += count
        state.offer(*moves.best_of(chains))
    return max(1, tried) / max(SHORTEST_SECONDS, state.clock.now() - began)


def _affordable(state: SearchState, speed: float, fraction: float) -> float:
    """Return how many moves fit, at that speed, until that fraction of the time."""
    return speed * max(SHORTEST_SECONDS, state.seconds_until(fraction))


def _temperatures(problem: Problem, cooling: Cooling) -> list[float]:
    """Return a run's temperatures, in ticks."""
    slow = np.geomspace(cooling.hot, cooling.cold, STEPS - QUENCH_STEPS)
    quench = np.geomspace(cooling.cold, FROZEN, QUENCH_STEPS + 1)[1:]
    unit = float(problem.times.mean()) or 1
    return [unit * each for each in [*slow.tolist(), *quench.tolist()]]
