"""Iterative beam search (Libralesso et al. 2022).

On the plain problem it grows a sequence from both ends, as they do. On the others it grows one from
the front, by a guide that is first fitted in a few narrow passes.
"""

from collections.abc import Callable
from functools import partial
from typing import TypeAlias

import numpy as np

from pfsp_cli.arrays import Ints
from pfsp_cli.methods import guides
from pfsp_cli.methods.quick_rules import find_first_solution
from pfsp_cli.toolkit.parameters import COUNT, Parameter, one_of
from pfsp_cli.toolkit.search import THREADS, TIME_LIMITS, Search
from pfsp_cli.toolkit.search_state import SearchState

UNTIMED_WIDTH = 256
THREAD_CELLS = 300_000
"""A level repays one more thread for this many nodes x jobs x machines."""
THREAD_WIDTH = 8
"""Each thread keeps the best of its own children, which is fair only if it keeps this many."""
FITTING_FRACTION = 0.2
"""BEAM may spend this fraction of its time on fitting the guide."""
STRENGTHS = 0.7, 1.0, 0.5, 0.85, 1.25, 0.35
"""These strengths of the guide for a sum are tried, the likeliest to win first."""
STRENGTH_WIDTH = 24
"""The passes that choose a guide's strength have this width. Wider ones judge better but slower."""
LEARNING_WIDTH = 8
"""The passes that learn the time that each job loses have this width."""
LEARNING_PASSES = 20
LEARNING_RATE = 0.09
"""The first such pass moves an estimate by this part of its error, and later ones by less."""

WIDTH = Parameter("width", COUNT, None, "the width of the widest beam; 256 with no time limit")
MEMORY = Parameter("memory", COUNT, 512, "the megabytes for the beam, which cap its width")
GUIDE = Parameter(
    "guide",
    one_of("both", "walpha", "gap", "slack"),
    "both",
    "how nodes are ranked on the plain problem: walpha, gap, both of those, or slack",
)

BeamPass: TypeAlias = Callable[[int], object]
"""A function that runs one beam search of a given width, and offers its result."""


def beam_search(state: SearchState, width: int | None, guide: str, memory: int) -> None:
    """Find a first solution, and then run beams of width 1, 2, 4, ... up to the greatest width."""
    find_first_solution(state)
    widest = greatest_width(state, width, memory)
    passes: list[BeamPass]
    with state.until(FITTING_FRACTION):
        if state.problem.data.is_plain:
            names = ["walpha", "gap"] if guide == "both" else [guide]
            passes = [partial(from_both_ends, state, name) for name in names]
        else:
            passes = [pass_for_wide_beams(state, widest)]
    with state.until(1):
        for power in range((widest - 1).bit_length() + 1):
            for run_pass in passes:
                run_pass(min(2**power, widest))


def greatest_width(state: SearchState, width: int | None, memory: int) -> int:
    """Return the user's width or its default, capped by what fits in `memory` megabytes."""
    wanted = state.count_limit(width, UNTIMED_WIDTH)
    return int(min(wanted, state.moves.widest_beam(memory * 2**20)))


def from_both_ends(state: SearchState, guide: str, width: int) -> None:
    """Run one beam on the plain problem, and offer its result. One that cuts nothing is a proof."""
    if not state.is_running:
        return
    sequence, is_exhaustive = state.moves.beam_from_both_ends(
        state.value, guide, width, _useful_threads(state, width), state.in_parallel
    )
    if sequence is not None:
        state.offer(sequence)
    if is_exhaustive:
        state.bound = state.value


def from_the_front(state: SearchState, guide: guides.Guide, width: int) -> Ints | None:
    """Run one forward beam, and offer and return its sequence. Return None if it is stopped."""
    if not state.is_running:
        return None
    sequence = state.moves.beam_from_front(
        guide.rates, guide.prices, width, _useful_threads(state, width), state.in_parallel
    )
    if sequence is not None:
        state.offer(sequence)
    return sequence


def pass_for_wide_beams(state: SearchState, widest: int) -> BeamPass:
    """Return the pass that suits the problem. A forward one first has its guide fitted here."""
    data = state.problem.data
    if data.is_plain:
        return partial(from_both_ends, state, "slack")
    if data.is_sum:
        guide = _fit_sum_guide(state, min(STRENGTH_WIDTH, widest))
    else:
        guide = _fit_makespan_guide(state, min(LEARNING_WIDTH, widest))
    return partial(from_the_front, state, guide)


def _fit_sum_guide(state: SearchState, width: int) -> guides.Guide:
    """Run a narrow beam with each of `STRENGTHS`, and return the guide with the one that won."""
    costs = {}
    for strength in STRENGTHS:
        guide = guides.for_sum(state.problem, state.sequence, strength)
        sequence = from_the_front(state, guide, width)
        if sequence is None:
            break
        costs[strength] = state.moves.cost(sequence)
    best_strength = min(costs, key=lambda strength: costs[strength], default=STRENGTHS[0])
    return guides.for_sum(state.problem, state.sequence, best_strength)


def _fit_makespan_guide(state: SearchState, width: int) -> guides.Guide:
    """Learn from narrow beams how much time each job loses, and return the guide with that.

    Without such prices, a beam leaves all the awkward jobs to the end.
    """
    problem = state.problem
    expected_losses = np.zeros(problem.jobs)
    for done in range(LEARNING_PASSES):
        sequence = from_the_front(state, guides.for_makespan(problem, expected_losses), width)
        if sequence is None:
            break
        errors = guides.lost_times(problem, sequence) - expected_losses
        expected_losses = expected_losses + LEARNING_RATE / np.sqrt(1 + done) * errors
    return guides.for_makespan(problem, expected_losses)


def _useful_threads(state: SearchState, width: int) -> int:
    """Return how many of the search's threads a beam of this width repays."""
    by_work = width * state.problem.times.size // THREAD_CELLS
    return max(1, min(state.threads, by_work, width // THREAD_WIDTH))


BEAM = Search(
    name="BEAM",
    summary="Beam search; can prove optimality on the plain problem",
    key="beam",
    function=beam_search,
    parameters=(*TIME_LIMITS, THREADS, WIDTH, GUIDE, MEMORY),
)
