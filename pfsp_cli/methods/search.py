"""The searches, on the compiled engine. Each improves its `State` until something stops it."""

import math
import time
from concurrent.futures import ThreadPoolExecutor

import numpy as np

from pfsp_cli.kernels import compiled, ties
from pfsp_cli.kernels.compiled.plain import descent, nodes
from pfsp_cli.kernels.compiled.plain.bidirectional import sweep, widest
from pfsp_cli.kernels.compiled.plain.insertion import insert_from
from pfsp_cli.kernels.compiled.plain.scores import NO_SCORE
from pfsp_cli.methods import orders, sides
from pfsp_cli.methods.params import IG_DEFAULTS
from pfsp_cli.problem import Ints
from pfsp_cli.solving.anytime import State

GUIDES = {
    "walpha": [nodes.WALPHA],
    "gap": [nodes.GAP],
    "both": [nodes.WALPHA, nodes.GAP],
    "slack": [nodes.SLACK],
}
ITERATIONS, WIDTH = 1_000, 256
"""Where a search stops that is given no limit at all."""
SLICE_CELLS = 20_000_000
"""Iterations times jobs^2 times machines between two reports of IG's best."""
SHARES = 0.05, 0.2, 0.7
"""When BEST's narrow beams, its first IG and its wide beam end, as shares of the time limit."""


def frb5(state: State) -> None:
    """Rad, Ruiz and Boroojerdian: NEH with a descent after every insertion."""
    times, order = state.narrow, orders.lpt(state.times)
    sequence = order.copy()
    earliest, work = sides.first(times), descent.workspace(times)
    with state.until(1):
        for size in range(1, len(times) + 1):
            partial = sequence[:size]
            insert_from(times, partial, size - 1, earliest, NO_SCORE)
            if not state.stop[0]:
                descent.descend(times, partial, order[:size], True, work, state.stop)
    state.sequence = sequence


def iterated_greedy(
    state: State, iterations: int | None, removed: int, temperature: float, partial: bool
) -> None:
    """Ruiz and Stützle: take jobs out, put them back at their best, descend, perhaps accept."""
    _begin(state)
    with state.until(1):
        _iterate(state, _count(state, iterations, ITERATIONS), removed, temperature, partial)


def beam(state: State, width: int | None, guide: str, memory: int) -> None:
    """After Libralesso et al.: beams of width 1, 2, 4, ... that grow a prefix and a suffix."""
    _begin(state)
    last = int(min(_count(state, width, WIDTH), widest(state.narrow, memory << 20)))
    with state.until(1):
        for power in range((last - 1).bit_length() + 1):
            for each in GUIDES[guide]:
                _sweep(state, min(2**power, last), each)


def best(state: State, iterations: int | None, width: int | None, memory: int) -> None:
    """Narrow beams and a short IG bring the bound down; one wide beam and IG share the rest."""
    # No time limit cuts these two short, so on a very large instance they run side by side.
    threads = 2 if state.times.size * len(state.times) > compiled.SLICE_CELLS else 1
    with ThreadPoolExecutor(threads) as pool:
        direct, inverse = pool.map(_nehr, [state, state], [state.times, state.times[:, ::-1]])
    state.offer(direct)
    state.offer(inverse[::-1])
    last = int(min(_count(state, width, WIDTH), widest(state.narrow, memory << 20)))
    count = _count(state, iterations, ITERATIONS)
    with state.until(SHARES[0] / 2):
        for narrow in (1, 4, 16, 64):
            _sweep(state, min(narrow, last), nodes.GAP)
    reached = _widen(state, 1, last, SHARES[0])
    with state.until(SHARES[1]):
        _iterate(state, 0.2 * count, **IG_DEFAULTS)
    _widen(state, reached, last, SHARES[2])
    with state.until(1):
        _iterate(state, 0.8 * count, **IG_DEFAULTS)


def _count(state: State, given: int | None, default: int) -> float:
    return given or (default if state.limit == math.inf else math.inf)


def _nehr(state: State, times: Ints) -> Ints:
    """Only Ctrl-C cuts this short, and no time limit."""
    jobs = orders.lpt_trapezium(times)
    (order,) = compiled.insert_jobs(
        times[None, jobs], sides.kk1(times[jobs])[None], ties.idle, lambda: state.interrupted
    )
    sequence: Ints = jobs[order]
    return sequence


def _begin(state: State) -> None:
    if state.start is None:
        state.offer(_nehr(state, state.times))


def _iterate(
    state: State,
    iterations: float,
    removed: int,
    temperature: float,
    partial: bool,
) -> None:
    times = state.narrow
    sequences, makespans = np.tile(state.sequence, (2, 1)), np.full(2, state.makespan, np.int64)
    heat = temperature * float(state.times.mean()) / 10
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


def _sweep(state: State, width: int, guide: int) -> None:
    if state.running:
        sequence = state.sequence.copy()
        _, proven = sweep(state.narrow, width, guide, state.makespan, sequence, state.stop)
        state.offer(sequence)
        state.proven = proven


def _widen(state: State, width: int, last: int, share: float) -> int:
    """Beams four times as wide each time, the last sized to end with that share of the time."""
    with state.until(min(1, share * 1.25)):
        while state.running:
            began = time.perf_counter()
            _sweep(state, width, nodes.SLACK)
            affordable = 0.9 * width * state.seconds_until(share) / (time.perf_counter() - began)
            if width == last or affordable < 1.5 * width:
                break
            width = int(min(last, 4 * width if affordable > 20 * width else affordable))
    return width
