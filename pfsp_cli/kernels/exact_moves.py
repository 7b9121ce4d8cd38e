"""Costs, insertions and a descent on NumPy, for sums too large for the compiled kernels.

They are slow, but exact at any size, as a cost may be one of Python's own integers.
"""

from collections.abc import Callable

import numpy as np

from pfsp_cli.arrays import Array, Ints
from pfsp_cli.kernels import evaluation
from pfsp_cli.kernels.insertion import position_costs
from pfsp_cli.kernels.problem_data import ProblemData


def sequence_costs(data: ProblemData, sequences: Ints) -> Array:
    """Return the cost of each row of `sequences`, as an array of Python's integers."""
    return np.array([evaluation.cost(data, sequence) for sequence in sequences], object)


def insertion_costs(data: ProblemData, sequence: Ints, job: int) -> Array:
    """Return the cost with the job at each position of the sequence, from the front."""
    heads = evaluation.fronts(data, sequence)
    tails = evaluation.fronts(data.inverse, sequence[::-1])
    positions = np.arange(len(sequence) + 1)
    return position_costs(data, sequence, heads, tails, np.array([job]), positions).astype(object)


def insert(data: ProblemData, sequence: Ints, jobs: Ints, stopped: Callable[[], bool]) -> Ints:
    """Return the sequence with each job, in turn, at its first position of least cost.

    Once `stopped` returns true, the other jobs are appended.
    """
    for job in jobs:
        position = len(sequence) if stopped() else insertion_costs(data, sequence, job).argmin()
        sequence = np.insert(sequence, position, job)
    return sequence


def descend(data: ProblemData, sequence: Ints, stopped: Callable[[], bool]) -> Ints:
    """Return the sequence after moving jobs until none gains, or until `stopped` returns true."""
    order = sequence
    turn = failures = 0
    while failures < len(order) and not stopped():
        job = order[turn % len(order)]
        turn += 1
        rest = sequence[sequence != job]
        costs = insertion_costs(data, rest, job)
        failures += 1
        if costs.min() < costs[sequence.tolist().index(job)]:
            sequence = np.insert(rest, costs.argmin(), job)
            failures = 0
    return sequence
