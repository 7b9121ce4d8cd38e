"""Beam search: from both ends on the plain problem (Libralesso et al.), and else from the front."""

from collections.abc import Callable
from functools import partial
from typing import TYPE_CHECKING

import numpy as np

from pfsp_cli.arrays import Ints
from pfsp_cli.methods import guides
from pfsp_cli.toolkit.method import TIME_LIMITS, Search
from pfsp_cli.toolkit.parameters import COUNT, Parameter, one_of
from pfsp_cli.toolkit.search_state import THREADS, State, begin

if TYPE_CHECKING:
    from pfsp_cli.kernels.compiled.beam_pass import Tree

UNTIMED_WIDTH = 256
THREAD_CELLS = 300_000
"""The nodes times jobs times machines of a level that repay one more thread."""
THREAD_WIDTH = 8
"""Each thread keeps the best of its own children, which is fair only if it has several."""
STRENGTHS = 0.7, 1.0, 0.5, 0.85, 1.25, 0.35
"""Of a sum's charge for a delay, the likeliest first."""
RACE_WIDTH, LESSON_WIDTH = 24, 8
FITTING_SHARE = 0.2
LESSONS, LESSON_STEP = 20, 0.09
"""How many narrow passes learn which jobs are awkward, and how far the first moves the prices."""

WIDTH = Parameter("width", COUNT, None, "of the widest beam; 256 if there is no time limit")
MEMORY = Parameter("memory", COUNT, 512, "megabytes for the beam, which caps its width")
GUIDE = Parameter(
    "guide",
    one_of("both", "walpha", "gap", "slack"),
    "both",
    "on the paper's problem: walpha, gap, both of those, or slack",
)

Pass = Callable[[int], object]
"""One pass of a beam, given its width."""


def beam(state: State, width: int | None, guide: str, memory: int) -> None:
    """Beams of width 1, 2, 4, ..."""
    begin(state)
    last = widest(state, width, memory)
    with state.until(FITTING_SHARE):
        passes = (
            [partial(from_both_ends, state, each) for each in _guides(guide)]
            if state.problem.data.is_plain
            else [best_pass(state, last)]
        )
    with state.until(1):
        for power in range((last - 1).bit_length() + 1):
            for each in passes:
                each(min(2**power, last))


def _guides(name: str) -> list[str]:
    return ["walpha", "gap"] if name == "both" else [name]


def widest(state: State, width: int | None, memory: int) -> int:
    from pfsp_cli.kernels.compiled import beam_pass as beam

    return int(
        min(state.count(width, UNTIMED_WIDTH), beam.widest(state.problem.data, memory << 20))
    )


def from_both_ends(state: State, guide: str, width: int) -> None:
    """A pass that cuts no child is a proof."""
    from pfsp_cli.kernels.compiled.plain import bidirectional_tree as bidirectional

    if state.running:
        tree = bidirectional.plant(state.problem.data, state.value, guide)
        sequence, uncut = _sweep(state, tree, width)
        if sequence is not None:
            state.offer(sequence)
        if uncut:
            state.bound = state.value


def from_the_front(state: State, guide: guides.Guide, width: int) -> Ints | None:
    """Gives its sequence, unless it is stopped."""
    from pfsp_cli.kernels.compiled.general import forward_tree as forward

    if not state.running:
        return None
    sequence, _ = _sweep(state, forward.plant(state.problem.data, guide.rates, guide.prices), width)
    if sequence is not None:
        state.offer(sequence)
    return sequence


def best_pass(state: State, last: int) -> Pass:
    """The pass for wide beams. A forward one has its guide fitted in narrow trials."""
    if state.problem.data.is_plain:
        return partial(from_both_ends, state, "slack")
    fit, width = (_race, RACE_WIDTH) if state.problem.data.is_sum else (_learn, LESSON_WIDTH)
    return partial(from_the_front, state, fit(state, min(width, last)))


def _race(state: State, width: int) -> guides.Guide:
    problem, costs = state.problem, {}
    for strength in STRENGTHS:
        guide = guides.for_sum(problem, state.sequence, strength)
        if (sequence := from_the_front(state, guide, width)) is None:
            break
        costs[strength] = problem.cost(sequence)
    strength = min(costs, key=costs.__getitem__, default=STRENGTHS[0])
    return guides.for_sum(problem, state.sequence, strength)


def _learn(state: State, width: int) -> guides.Guide:
    """A beam leaves the awkward jobs to the end, unless their prices say how awkward they are."""
    problem, awkward = state.problem, np.zeros(state.problem.jobs)
    for lesson in range(LESSONS):
        guide = guides.for_makespan(problem, awkward)
        if (sequence := from_the_front(state, guide, width)) is None:
            break
        step = LESSON_STEP / np.sqrt(1 + lesson)
        awkward = awkward + step * (guides.lost_times(problem, sequence) - awkward)
    return guides.for_makespan(problem, awkward)


def _sweep(state: State, tree: "Tree", width: int) -> tuple[Ints | None, bool]:
    from pfsp_cli.kernels.compiled import beam_pass as beam

    worthwhile = min(width * state.problem.times.size // THREAD_CELLS, width // THREAD_WIDTH)
    return beam.sweep(tree, width, max(1, min(state.threads, worthwhile)), state.each, state.stop)


BEAM = Search(
    name="BEAM",
    summary="Beam search; can prove optimality on the plain problem",
    function=beam,
    parameters=(*TIME_LIMITS, THREADS, WIDTH, GUIDE, MEMORY),
)
