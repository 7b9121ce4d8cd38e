"""Iterated greedy (Ruiz and Stützle 2007).

An iteration takes random jobs out (destruction), inserts them again (construction), runs a local
search, and accepts a worse result with a probability that depends on the temperature.
"""

import math
from copy import deepcopy

import numpy as np

from pfsp_cli.arrays import Ints
from pfsp_cli.methods.guides import late_weights
from pfsp_cli.methods.quick_rules import find_first_solution
from pfsp_cli.toolkit.parameters import BOOLEAN, COUNT, POSITIVE, Parameter
from pfsp_cli.toolkit.search import THREADS, TIME_LIMITS, Search
from pfsp_cli.toolkit.search_state import SearchState

UNTIMED_ITERATIONS = 1_000
ROUND_CELLS = 20_000_000
"""The kernel reports its best after this many iterations x jobs^2 x machines. More saves calls."""
SHARED_ROUND = 32
"""Threads run at least this many iterations between meetings, so as to end at about one time."""
PLAIN_REMOVED = 2
"""On the plain problem this few jobs are removed, as a descent also runs while they are out."""
OTHER_REMOVED = 5
"""On any other problem this many are."""
TEMPERATURE_DIVISOR = 10
"""Ruiz and Stützle give the temperature in tenths of the mean processing time."""
DELAYED_FRACTION = 0.15
"""Under a sum, a typical move delays about this fraction of the late jobs."""
COOLING_STEPS = 8
"""A cooling run has this many temperatures, which fall evenly toward 0."""
HOTTEST = 8
"""This is the first of them."""
COOLING_REMOVED = 8
"""A cooling run takes out this many jobs at a time."""

ITERATIONS = Parameter(
    "iterations", COUNT, None, "IG's iterations in each thread; 1000 if there is no time limit"
)
REMOVED = Parameter(
    "removed", COUNT, None, "how many jobs to take out at a time; 2 on the plain problem, else 5"
)
TEMPERATURE = Parameter("temperature", POSITIVE, 0.7, "how readily a worse sequence is accepted")
PARTIAL = Parameter("partial", BOOLEAN, None, "whether to descend while the jobs are out, too")


def iterated_greedy(
    state: SearchState,
    iterations: int | None,
    removed: int | None,
    temperature: float,
    partial: bool | None,
) -> None:
    """Find a first solution, and improve it by iterated greedy for all the time or iterations."""
    find_first_solution(state)
    count = state.count_limit(iterations, UNTIMED_ITERATIONS)
    with state.until(1):
        state.iterations = improve(state, count, removed, temperature, partial)


def improve(
    state: SearchState,
    iterations: float,
    removed: int | None = None,
    temperature: float = TEMPERATURE.default,
    partial: bool | None = None,
) -> int:
    """Run iterated greedy from the incumbent, for that many iterations or until the phase ends.

    Each thread follows its own trajectory. The threads meet after each round, which is a batch of
    iterations, and all go on from a new best that one of them has found.

    Args:
        state: The search, whose incumbent is improved.
        iterations: How many iterations each thread runs. It may be infinite.
        removed: How many jobs an iteration takes out. None takes what suits the problem.
        temperature: How readily a worse sequence is accepted, on Ruiz and Stützle's scale.
        partial: Whether to descend while the jobs are out. None takes what suits the problem.

    Returns:
        How many iterations the threads have run in all.
    """
    if not state.is_running:
        return 0
    problem, moves = state.problem, state.moves
    is_plain = problem.data.is_plain
    removed = removed or (PLAIN_REMOVED if is_plain else OTHER_REMOVED)
    first = moves.start_greedy(
        state.sequence,
        state.value,
        removed=min(removed, problem.jobs),
        temperature=temperature * _temperature_unit(state),
        partial=is_plain if partial is None else partial,
    )
    trajectories = [deepcopy(first) for _ in range(state.threads)]
    rngs = [state.rng, *state.rng.spawn(state.threads - 1)]
    round_length = 1 + ROUND_CELLS // (problem.times.size * problem.jobs)
    if state.threads > 1:
        round_length = max(round_length, SHARED_ROUND)

    def run_round(thread: int) -> Ints:
        count = math.ceil(min(round_length, iterations))
        return moves.iterate_greedy(trajectories[thread], rngs[thread], count)

    best_cost, done = first.best_cost(), 0
    while iterations > 0 and state.is_running:
        began = state.clock.now()
        gains = state.in_parallel(run_round, range(state.threads))
        iterations -= round_length
        done += sum(map(len, gains))
        leading_thread = min(range(state.threads), key=lambda each: trajectories[each].best_cost())
        leader = trajectories[leading_thread]
        if leader.best_cost() < best_cost:
            best_cost = leader.best_cost()
            _trace_round(state, gains[leading_thread], began)
            state.offer(leader.best_sequence())
            for trajectory in trajectories:
                trajectory.catch_up(leader)
    return done


def cool(state: SearchState, fraction: float, iterations: float) -> None:
    """Run iterated greedy in large steps at falling temperatures, until that fraction of the time.

    The temperatures share the `iterations`, and each goes on from the incumbent.
    """
    began = state.fraction_spent
    for step in range(COOLING_STEPS):
        temperature = HOTTEST * (1 - step / COOLING_STEPS)
        with state.until(began + (fraction - began) * (step + 1) / COOLING_STEPS):
            improve(state, iterations / COOLING_STEPS, COOLING_REMOVED, temperature)


def _trace_round(state: SearchState, gains: Ints, began: float) -> None:
    """Trace the improvements of a round that has just ended, before its best is offered.

    `gains` has the total gain after each iteration. A kernel cannot read the clock, so the
    round's time is spread evenly over its iterations.
    """
    seconds = state.clock.now() - began
    for iteration in np.flatnonzero(np.diff(gains, prepend=0)).tolist():
        reached_at = began + seconds * (iteration + 1) / len(gains)
        state.recorder.record(reached_at, state.value - int(gains[iteration]))


def _temperature_unit(state: SearchState) -> float:
    """Return what a delay of a tenth of the mean processing time costs, in ticks.

    Under a sum, the delay counts for a part of the late jobs' weight. Under the makespan, or if no
    job is late, it counts once.
    """
    problem = state.problem
    late_weight = late_weights(problem, state.sequence).sum() if problem.data.is_sum else 0
    delayed_weight = (DELAYED_FRACTION * late_weight) or 1
    return float(problem.times.mean() / TEMPERATURE_DIVISOR * delayed_weight)


IG = Search(
    name="IG",
    summary="Iterated greedy (Ruiz and Stützle)",
    key="iterated_greedy",
    function=iterated_greedy,
    parameters=(*TIME_LIMITS, THREADS, ITERATIONS, REMOVED, TEMPERATURE, PARTIAL),
    stochastic=True,
    revision=2,
)
