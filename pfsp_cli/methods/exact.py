"""EXACT, which searches until the optimum is proven. `proofs.py` and `tour.py` name its sources."""

import math

from pfsp_cli.methods import beam, iterated_greedy, proofs, tour
from pfsp_cli.methods.quick_rules import TINY_JOBS, find_first_solution
from pfsp_cli.problem import Problem
from pfsp_cli.toolkit.needs import Need
from pfsp_cli.toolkit.search import THREADS, TIME_LIMITS, Search
from pfsp_cli.toolkit.search_state import SearchState

# The better the incumbent is before the branch and bound, the smaller the tree.
WIDTHS = 1, 16, 256, 2048
"""Beams of these widths come first."""
GREEDY_CELLS = 100_000_000
"""Iterated greedy follows, for this many iterations x jobs^2 x machines."""
HEURISTIC_FRACTION, BOUND_FRACTION = 0.1, 0.2
"""Under a time limit those end at the first fraction of it. The bound is then raised until the
second, in case the proof does not end."""


def exact(state: SearchState) -> None:
    """Find a good incumbent, and then search until it or a better one is proven optimal."""
    problem = state.problem
    find_first_solution(state)
    if tour.is_tour(problem):
        with state.until(1):
            tour.solve_tour(state, rounds=math.inf)
        return
    if problem.jobs > TINY_JOBS:
        cells = problem.times.size
        with state.until(HEURISTIC_FRACTION):
            run_pass = beam.pass_for_wide_beams(state, WIDTHS[-1])
            for width in WIDTHS:
                run_pass(beam.greatest_width(state, width, beam.MEMORY.default))
            iterated_greedy.improve(state, GREEDY_CELLS / (cells * problem.jobs))
        with state.until(BOUND_FRACTION):
            proofs.raise_bound(state, state.count_limit(None, proofs.TRIAL_CELLS // cells))
    with state.until(1):
        proofs.exhaust(state, state.value, budget=math.inf)


def _can_be_held(problem: Problem) -> bool:
    return proofs.fits_tree_search(problem) or tour.is_tour(problem)


EXACT = Search(
    name="EXACT",
    summary="Branch and bound, until the optimum is proven; for small instances",
    key="exact",
    function=exact,
    parameters=(*TIME_LIMITS, THREADS),
    needs=(Need(_can_be_held, "cannot prove {problem.jobs:,} jobs of this problem; use BEST"),),
)
