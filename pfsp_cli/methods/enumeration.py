"""The optimum of a tiny problem, found on NumPy by trying every sequence. Nothing is compiled."""

import math

import numpy as np

from pfsp_cli.arrays import Ints
from pfsp_cli.kernels import evaluation
from pfsp_cli.kernels.problem_data import NO_JOB
from pfsp_cli.problem import Problem
from pfsp_cli.toolkit.engines import Engine
from pfsp_cli.toolkit.needs import Need
from pfsp_cli.toolkit.quick_methods import Rule

MOST_JOBS = 9
MOST_CELLS = 2_500_000
"""Up to this many sequences x machines, the enumeration takes well under a second."""


def _can_enumerate(problem: Problem) -> bool:
    """Return whether the problem is small enough for `optimal_sequence`."""
    jobs = problem.jobs
    return jobs <= MOST_JOBS and math.factorial(jobs) * problem.machines <= MOST_CELLS


def optimal_sequence(problem: Problem, engine: Engine) -> Ints:
    """Return the first sequence of least cost. All prefixes of one length grow side by side."""
    data = problem.data
    prefixes = np.full((1, 1), NO_JOB, np.int8)
    fronts = data.first_front[:, None]
    ends = np.zeros((1, data.jobs), np.int64)
    is_placed = np.zeros((1, data.jobs), bool)
    for _ in range(data.jobs):
        parents, jobs = np.nonzero(~is_placed)
        children = np.arange(len(jobs))
        fronts = evaluation.append(data, fronts[:, parents], prefixes[parents, -1], jobs)
        prefixes = np.column_stack([prefixes[parents], jobs.astype(np.int8)])
        ends = ends[parents]
        ends[children, jobs] = fronts[-1]
        is_placed = is_placed[parents]
        is_placed[children, jobs] = True
    best = data.cost_function(ends, data.dates, data.weights).argmin()
    sequence: Ints = prefixes[best, 1:].astype(np.int64)
    return sequence


OPTIMUM = Rule(
    name="OPTIMUM",
    summary="The best of all sequences, for up to about 9 jobs; it needs no extra",
    key="optimum",
    function=optimal_sequence,
    needs=(
        Need(_can_enumerate, "tries every sequence, and this instance has too many; use EXACT"),
    ),
    is_optimal_for=_can_enumerate,
)
