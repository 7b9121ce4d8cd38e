"""Iterated greedy (Ruiz and Stützle): take jobs out, put them back, descend, perhaps accept."""

import math
from copy import deepcopy

from pfsp_cli.methods.guides import late_weights
from pfsp_cli.toolkit.method import TIME_LIMITS, Search
from pfsp_cli.toolkit.parameters import AMOUNT, COUNT, FLAG, Parameter
from pfsp_cli.toolkit.search_state import THREADS, State, begin

UNTIMED_ITERATIONS = 1_000
ROUND_CELLS = 20_000_000
"""Iterations times jobs^2 times machines between two reports of the best."""
SHARED_ROUND = 32
"""The least iterations between two meetings of the threads, so that they end at about one time."""
PLAIN_REMOVED, OTHER_REMOVED = 2, 5
"""The plain descent is so cheap that it runs with the jobs out too, and then fewer suffice."""
SUM_HEAT = 0.15
"""A delay is paid for by this share of the late jobs."""

ITERATIONS = Parameter("iterations", COUNT, None, "of IG, a thread; 1000 if there is no time limit")
REMOVED = Parameter(
    "removed", COUNT, None, "jobs taken out at a time; 2 on the paper's problem, else 5"
)
TEMPERATURE = Parameter("temperature", AMOUNT, 0.7, "how readily a worse sequence is accepted")
PARTIAL = Parameter("partial", FLAG, None, "whether to descend with those jobs out too")


def iterated_greedy(
    state: State,
    iterations: int | None,
    removed: int | None,
    temperature: float,
    partial: bool | None,
) -> None:
    begin(state)
    with state.until(1):
        iterate(state, state.count(iterations, UNTIMED_ITERATIONS), removed, temperature, partial)


def iterate(
    state: State,
    iterations: float,
    removed: int | None = None,
    temperature: float = TEMPERATURE.default,
    partial: bool | None = None,
) -> None:
    """Each thread walks by itself, and all go on from a new best that one of them finds."""
    from pfsp_cli.kernels.compiled import greedy_loop as greedy

    problem = state.problem
    if not state.running:
        return
    removed = min(
        problem.jobs, removed or (PLAIN_REMOVED if problem.data.is_plain else OTHER_REMOVED)
    )
    partial = problem.data.is_plain if partial is None else partial
    heat = temperature * _unit_of_heat(state)
    first = greedy.start(problem.data, state.sequence, state.value, removed, heat, partial)
    walkers = [deepcopy(first) for _ in range(state.threads)]
    data, rngs = greedy.data_of(problem.data), [state.rng, *state.rng.spawn(state.threads - 1)]
    step = 1 + ROUND_CELLS // (problem.times.size * problem.jobs)
    step = max(step, SHARED_ROUND) if state.threads > 1 else step

    def walk(k: int) -> None:
        greedy.iterate(data, walkers[k], rngs[k], math.ceil(min(step, iterations)), state.stop)

    least = first.least()
    while iterations > 0 and state.running:
        state.each(walk, range(state.threads))
        iterations -= step
        leader = min(walkers, key=greedy.Walker.least)
        if leader.least() < least:
            least = leader.least()
            state.offer(leader.sequences[1])
            for walker in walkers:
                walker.catch_up(leader)


def _unit_of_heat(state: State) -> float:
    """What a delay of a tenth of the mean time costs."""
    problem = state.problem
    late = late_weights(problem, state.sequence).sum() if problem.data.is_sum else 0
    return float(problem.times.mean() / 10 * (SUM_HEAT * late or 1))


IG = Search(
    name="IG",
    summary="Iterated greedy (Ruiz and Stützle)",
    function=iterated_greedy,
    parameters=(*TIME_LIMITS, THREADS, ITERATIONS, REMOVED, TEMPERATURE, PARTIAL),
    stochastic=True,
)
