"""The no-wait makespan as a travelling salesman's tour through the jobs."""

from contextlib import closing

import numpy as np

from pfsp_cli.problem import Problem
from pfsp_cli.runtime import clock
from pfsp_cli.runtime.child_process import run_in_subprocess
from pfsp_cli.toolkit.search_state import TINY_JOBS, State

MAX_JOBS = 2_000
"""The solver holds several tables of jobs by jobs."""
MAX_UNITS = 10**6
"""The longest distance that its floating-point numbers are trusted with."""


def is_tour(problem: Problem) -> bool:
    """Whether it is one, and of a size for which the solver is the best way."""
    if not (problem.shop.forbids_waiting and problem.data.is_reversible):
        return False
    setup = 0 if problem.data.setups is None else int(problem.data.setups.max())
    longest = int(problem.times.sum(axis=1).max()) + setup
    return TINY_JOBS < problem.jobs <= MAX_JOBS and longest <= MAX_UNITS * _unit(problem)


def solve(state: State, rounds: float) -> None:
    if not state.running:
        return
    with clock.paused():
        from pfsp_cli.kernels.salesman import no_wait_sequences

    arguments = state.problem.data, _unit(state.problem)
    with closing(
        run_in_subprocess(no_wait_sequences, arguments, lambda: not state.running)
    ) as results:
        for done, (sequence, bound) in enumerate(results, 1):
            state.offer(sequence)
            state.bound = max(state.bound, bound)
            if done >= rounds:
                return


def _unit(problem: Problem) -> int:
    setups = 0 if problem.data.setups is None else np.gcd.reduce(problem.data.setups, axis=None)
    return max(1, int(np.gcd(np.gcd.reduce(problem.times, axis=None), setups)))
