"""BEST: the searches, sharing the time."""

import math
from dataclasses import dataclass
from functools import partial

from pfsp_cli.methods import beam, proofs, tour
from pfsp_cli.methods.iterated_greedy import ITERATIONS, UNTIMED_ITERATIONS, iterate
from pfsp_cli.problem import Problem
from pfsp_cli.toolkit.method import TIME_LIMITS, Search
from pfsp_cli.toolkit.search_state import THREADS, TINY_JOBS, State, first_sequence

GROWTH = 4
"""From one beam's width to the next."""
TINY_SHARE, TINY_NODES = 0.5, 20_000_000
TOUR_SHARE, TOUR_ROUNDS = 0.9, 40
PROOF_SHARE = 0.9
"""What those parts may take, with a time limit and without."""
FIRST_ITERATIONS = 0.2
"""The share of IG's iterations that come before the wide beam."""
LEAST_GROWING = 0.7
"""Part of a narrow beam's time does not grow with its width, but at least this share does."""
OVERRUN, CAUTION, WORTH_WIDENING = 1.25, 0.9, 1.5
"""A beam cut short gives nothing: it may overrun its share, and is planned a little narrower."""


@dataclass(frozen=True)
class Shares:
    """When each part ends, as a share of the time limit. IG has the rest."""

    narrow_beams: float
    first_greedy: float
    wide_beam: float


PLAIN, LONG_LINE = Shares(0.04, 0.12, 0.75), Shares(0.03, 0.05, 0.25)
FLOW_TIME, OTHER = Shares(0.1, 0.1, 0.8), Shares(0.1, 0.1, 0.55)
LONG_LINE_MACHINES, LONG_LINE_JOBS = 20, 4
"""With that many machines and so few jobs for each, IG does better than the beam."""


def best(state: State, iterations: int | None, width: int | None, memory: int) -> None:
    problem, count = state.problem, state.count(iterations, UNTIMED_ITERATIONS)
    ways = [problem, problem.inverse] if problem.data.is_plain else [problem]
    direct, *inverse = state.each(partial(first_sequence, state), ways)
    for sequence in (direct, *(each[::-1] for each in inverse)):
        state.offer(sequence)
    state.opened = state.clock.now()
    if problem.jobs <= TINY_JOBS:
        with state.until(TINY_SHARE):
            proofs.exhaust(state, state.value, state.count(None, TINY_NODES))
    if tour.is_tour(problem):
        with state.until(TOUR_SHARE):
            tour.solve(state, state.count(None, TOUR_ROUNDS))
    elif state.running:
        _beams(state, beam.widest(state, width, memory), FIRST_ITERATIONS * count)
    with state.until(1):
        iterate(state, (1 - FIRST_ITERATIONS) * count)


def _beams(state: State, last: int, iterations: float) -> None:
    """Narrow beams and a short IG give a good sequence, for a proof or a wide beam to build on."""
    shares = _shares(state.problem)
    if state.problem.data.is_plain:
        with state.until(shares.narrow_beams / 2):
            for narrow in (1, 4, 16, 64):
                beam.from_both_ends(state, "gap", min(narrow, last))
    with state.until(shares.narrow_beams):
        sweep = beam.best_pass(state, last)
    reached = _widen(state, sweep, 1, last, shares.narrow_beams)
    with state.until(shares.first_greedy):
        iterate(state, iterations)
    if state.problem.jobs <= proofs.NEAR_JOBS:
        proofs.prove_if_in_reach(state, PROOF_SHARE)
    _widen(state, sweep, reached, last, shares.wide_beam)
    # On more jobs a proof needs the wide beam's sequence, and a wrong forecast must not cost that.
    if state.problem.data.is_plain and proofs.NEAR_JOBS < state.problem.jobs <= proofs.PLAIN_JOBS:
        proofs.prove_if_in_reach(state, PROOF_SHARE)


def _shares(problem: Problem) -> Shares:
    if not problem.data.is_plain:
        return FLOW_TIME if problem.data.is_sum and not problem.objective.has_deadlines else OTHER
    is_long = problem.machines >= max(LONG_LINE_MACHINES, problem.jobs / LONG_LINE_JOBS)
    return LONG_LINE if is_long else PLAIN


def _widen(state: State, sweep: beam.Pass, width: int, last: int, share: float) -> int:
    """Ever wider beams, the last sized to end with that share of the time. Gives its width."""
    before = 0, 0.0
    with state.until(share * OVERRUN):
        while state.running:
            began = state.clock.now()
            sweep(width)
            seconds = max(state.clock.now() - began, 1e-9)
            growing = width * (seconds - before[1]) / (width - before[0])
            growing, before = min(max(growing, LEAST_GROWING * seconds), seconds), (width, seconds)
            affordable = CAUTION * width * state.seconds_until(share) / growing
            if width == last or affordable < WORTH_WIDENING * width:
                break
            two_more = affordable > (GROWTH + GROWTH**2) * width
            width = min(last, GROWTH * width if two_more else math.ceil(min(last, affordable)))
    return width


BEST = Search(
    name="BEST",
    summary="Beam search, iterated greedy and a proof if one is in reach, sharing the time",
    function=best,
    parameters=(*TIME_LIMITS, THREADS, ITERATIONS, beam.WIDTH, beam.MEMORY),
    stochastic=True,
)
