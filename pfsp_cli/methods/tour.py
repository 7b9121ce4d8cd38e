"""The no-wait makespan, solved as a travelling salesman's tour through the jobs (Wismer 1972)."""

import math
from contextlib import closing

import numpy as np

from pfsp_cli.methods.quick_rules import TINY_JOBS
from pfsp_cli.problem import Problem
from pfsp_cli.runtime.child_process import run_in_subprocess
from pfsp_cli.runtime.clock import paused
from pfsp_cli.toolkit.search_state import SearchState

MAX_JOBS = 2_000
"""The solver holds several tables of jobs by jobs, which limits their number."""
MAX_DISTANCE = 10**6
"""The solver's floating-point numbers are trusted with distances of up to this many units."""


def suits_tour_solver(problem: Problem) -> bool:
    """Return whether the problem is a shortest tour, of a size for which the solver is best."""
    data = problem.data
    if not (problem.shop.forbids_waiting and data.is_makespan and data.release is None):
        return False
    longest_setup = 0 if data.setups is None else int(data.setups.max())
    longest_distance = int(data.times.sum(axis=1).max() + data.first_front.max()) + longest_setup
    is_exact = longest_distance <= MAX_DISTANCE * _common_divisor(problem)
    return TINY_JOBS < problem.jobs <= MAX_JOBS and is_exact


def solve_tour(state: SearchState, rounds: float) -> None:
    """Offer the solver's sequences and bounds, for at most `rounds`, while the state is running.

    SciPy's solver cannot be stopped, so it runs in a subprocess.

    Raises:
        RunError: That process failed.
    """
    if not state.is_running:
        return
    with paused():
        from pfsp_cli.kernels.salesman import no_wait_sequences  # This loads SciPy.

    arguments = state.problem.data, _common_divisor(state.problem)
    results = run_in_subprocess(no_wait_sequences, arguments, lambda: not state.is_running)
    with closing(results):
        for done, (sequence, bound) in enumerate(results, 1):
            state.offer(sequence)
            state.bound = max(state.bound, bound)
            if done >= rounds:
                return


def _common_divisor(problem: Problem) -> int:
    """Return the greatest common divisor of all kinds of times, which is the solver's unit."""
    data = problem.data
    present = [each for each in (data.times, data.setups, data.ready) if each is not None]
    return max(1, math.gcd(*(np.gcd.reduce(each, axis=None) for each in present)))
