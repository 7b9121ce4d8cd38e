"""EXACT, which searches until the optimum is proven. `proofs.py` and `tour.py` name its sources."""

import math
from functools import partial

from pfsp_cli.methods import beam, iterated_greedy, proofs, tour
from pfsp_cli.methods.quick_rules import TINY_JOBS, find_first_solution
from pfsp_cli.methods.second_objective import THEN, search_then_makespan
from pfsp_cli.problem import Problem
from pfsp_cli.toolkit.needs import Need
from pfsp_cli.toolkit.search import THREADS, TIME_LIMITS, Search
from pfsp_cli.toolkit.search_state import SearchState

WIDTHS = 1, 16, 256, 2048
"""EXACT begins with beams of these widths, as a better incumbent makes the tree smaller."""
GREEDY_CELLS = 100_000_000
"""After the beams, iterated greedy runs for this many iterations x jobs^2 x machines."""
HEURISTIC_FRACTION = 0.1
"""The beams and iterated greedy end at this fraction of a time limit."""
BOUND_FRACTION = 0.2
"""Until this fraction of a time limit the bound is raised, in case the proof does not end."""


def exact(state: SearchState, then: str | None) -> None:
    """Search until the objective is proven optimal, and after it the second one, if given."""
    if then:
        search_then_makespan(state, partial(_prove_objective, state), must_prove=True)
    else:
        _prove_objective(state)


def _prove_objective(state: SearchState) -> None:
    """Find a good incumbent, and then search until it or a better one is proven optimal."""
    problem = state.problem
    find_first_solution(state)
    if tour.suits_tour_solver(problem):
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


def _has_exact_method(problem: Problem) -> bool:
    """Return whether the branch and bound or the solver of tours takes a problem of this size."""
    return proofs.fits_tree_search(problem) or tour.suits_tour_solver(problem)


EXACT = Search(
    name="EXACT",
    summary="Branch and bound, until the optimum is proven; for small instances",
    key="exact",
    function=exact,
    parameters=(*TIME_LIMITS, THREADS, THEN),
    needs=(
        Need(_has_exact_method, "cannot prove {problem.jobs:,} jobs of this problem; use BEST"),
    ),
)
