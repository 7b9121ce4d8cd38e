"""Iterated greedy (Ruiz and Stützle): take jobs out, put them back, descend, perhaps accept."""

import math

import numpy as np

from pfsp_cli.methods import needs
from pfsp_cli.methods.method import TIME_LIMITS, Search
from pfsp_cli.methods.parameters import AMOUNT, COUNT, FLAG, Parameter
from pfsp_cli.methods.search import State, begin

UNTIMED_ITERATIONS = 1_000
SLICE_CELLS = 20_000_000
"""Iterations times jobs^2 times machines between two reports of the best."""

ITERATIONS = Parameter("iterations", COUNT, None, "of IG; 1000 if there is no time limit")
REMOVED = Parameter("removed", COUNT, 2, "jobs taken out in an iteration")
TEMPERATURE = Parameter("temperature", AMOUNT, 0.7, "how readily a worse sequence is accepted")
PARTIAL = Parameter("partial", FLAG, True, "whether to descend on the partial sequence too")


def iterated_greedy(
    state: State, iterations: int | None, removed: int, temperature: float, partial: bool
) -> None:
    begin(state)
    with state.until(1):
        iterate(state, state.count(iterations, UNTIMED_ITERATIONS), removed, temperature, partial)


def iterate(
    state: State,
    iterations: float,
    removed: int = REMOVED.default,
    temperature: float = TEMPERATURE.default,
    partial: bool = PARTIAL.default,
) -> None:
    from pfsp_cli.kernels.compiled.plain import descent

    times = state.narrow
    sequences, makespans = np.tile(state.sequence, (2, 1)), np.full(2, state.value, np.int64)
    heat = temperature * float(state.problem.times.mean()) / 10
    step = 1 + SLICE_CELLS // (times.size * len(times))
    while iterations > 0 and state.running:
        count = math.ceil(min(step, iterations))
        descent.iterate(
            times,
            sequences,
            makespans,
            state.rng,
            count,
            min(removed, len(times)),
            heat,
            partial,
            state.bound,
            state.stop,
        )
        state.offer(sequences[1])
        iterations -= count


IG = Search(
    name="IG",
    summary="Iterated greedy (Ruiz and Stützle)",
    function=iterated_greedy,
    parameters=(*TIME_LIMITS, ITERATIONS, REMOVED, TEMPERATURE, PARTIAL),
    needs=(needs.plain("a quick rule"),),
    stochastic=True,
)
