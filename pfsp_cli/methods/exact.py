"""EXACT: search until the optimum is proven."""

import math

from pfsp_cli.methods import beam, proofs, tour
from pfsp_cli.methods.iterated_greedy import iterate
from pfsp_cli.problem import Problem
from pfsp_cli.toolkit.method import TIME_LIMITS, Search
from pfsp_cli.toolkit.needs import Need
from pfsp_cli.toolkit.search_state import THREADS, TINY_JOBS, State, begin

WIDTHS = 1, 16, 256, 2048
GREEDY_CELLS = 100_000_000
"""Beams of those widths, and IG for this many iterations times jobs^2 times machines, find the
sequence to beat. The better that is, the smaller the tree."""
BOUND_SHARE = 0.2
"""Until then a limited search raises the bound, in case it cannot end the proof."""


def exact(state: State) -> None:
    problem = state.problem
    begin(state)
    if tour.is_tour(problem):
        with state.until(1):
            tour.solve(state, math.inf)
        return
    if problem.jobs > TINY_JOBS:
        with state.until(BOUND_SHARE / 2):
            sweep = beam.best_pass(state, WIDTHS[-1])
            for width in WIDTHS:
                sweep(beam.widest(state, width, beam.MEMORY.default))
            iterate(state, GREEDY_CELLS / (problem.times.size * problem.jobs))
        with state.until(BOUND_SHARE):
            proofs.climb(state, state.count(None, proofs.TRIAL_CELLS // problem.times.size))
    with state.until(1):
        proofs.exhaust(state, state.value, math.inf)


def _is_in_range(problem: Problem) -> bool:
    return proofs.has_tree(problem) or tour.is_tour(problem)


EXACT = Search(
    name="EXACT",
    summary="Branch and bound, until the optimum is proven; for small instances",
    function=exact,
    parameters=(*TIME_LIMITS, THREADS),
    needs=(Need(_is_in_range, "cannot prove {problem.jobs:,} jobs of this problem; use BEST"),),
)
