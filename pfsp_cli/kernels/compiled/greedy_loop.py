"""The loop of iterated greedy, compiled once for each kind of packed problem."""

from typing import Any, NamedTuple

import numpy as np

from pfsp_cli.arrays import Array, Ints
from pfsp_cli.kernels.compiled.general import (
    best_insertion,
    bounded_descent,
    descent,
    replay,
    slopes,
)
from pfsp_cli.kernels.compiled.general.descent import REACH
from pfsp_cli.kernels.compiled.general.packing import (
    Packed,
    PackedPair,
    PackedSum,
    cost_unit,
    kernel_cost,
)
from pfsp_cli.kernels.compiled.jit import as_helper, by_type, helper, inlined, kernel
from pfsp_cli.kernels.compiled.permutations import move, shuffled
from pfsp_cli.kernels.compiled.plain import accelerated_insertion, local_search
from pfsp_cli.kernels.problem_data import ProblemData
from pfsp_cli.kernels.ties import FF

# These are the rows of a trajectory's arrays.
CURRENT = 0
BEST = 1


class Trajectory(NamedTuple):
    """One thread's iterated greedy. The kernel changes the arrays in place.

    Attributes:
        sequences: The `CURRENT` and the `BEST` sequence, (2, jobs).
        costs: Their costs in the kernels' unit, (2,).
        removed: How many jobs an iteration takes out.
        temperature: A rise in cost of this much is accepted with probability 1/e.
        partial: Whether to descend while the jobs are out, too.
    """

    sequences: Ints
    costs: Ints
    removed: int
    temperature: float
    partial: bool

    def best_cost(self) -> int:
        """Return the cost of the best sequence, in the kernels' unit."""
        return int(self.costs[BEST])

    def best_sequence(self) -> Ints:
        """Return a view of the best sequence."""
        sequence: Ints = self.sequences[BEST]
        return sequence

    def catch_up(self, leader: "Trajectory") -> None:
        """Go on from the leader's best sequence, if that is better than this one's best."""
        if leader.best_cost() < self.best_cost():
            self.sequences[:] = leader.best_sequence()
            self.costs[:] = leader.best_cost()


def start(
    data: ProblemData, sequence: Ints, value: int, removed: int, temperature: float, partial: bool
) -> Trajectory:
    """Return a trajectory that stands at a sequence. Its value and the temperature are in ticks."""
    sequences = np.tile(sequence, (2, 1))
    costs = np.full(2, kernel_cost(data, value), np.int64)
    return Trajectory(sequences, costs, removed, temperature / cost_unit(data), partial)


@kernel
def iterate(
    problem: Ints | Packed | PackedPair | PackedSum,
    trajectory: Trajectory,
    rng: np.random.Generator,
    iterations: int,
    stop: Array,
) -> Ints:
    """Advance the trajectory by that many iterations of iterated greedy, or until `stop` is set.

    An iteration takes random jobs out, inserts them again and descends. A result that is worse by d
    becomes the current sequence with probability exp(-d / temperature).

    Args:
        problem: The plain problem's narrowed times, or any other problem packed.
        trajectory: The search, which is changed in place.
        rng: The random numbers.
        iterations: How many iterations to run.
        stop: The byte that ends the loop early.

    Returns:
        The cost of the best sequence after each iteration that was run.
    """
    sequences, costs, removed, temperature, partial = trajectory
    jobs = sequences.shape[1]
    kept = jobs - removed
    workspace = _make_workspace(problem)
    best_costs = np.empty(iterations, np.int64)
    for iteration in range(iterations):
        if stop[0]:
            return best_costs[:iteration]
        trial = sequences[CURRENT].copy()
        for size in range(jobs, kept, -1):  # The removed jobs gather at the end.
            move(trial, int(rng.random() * size), size - 1)
        if partial and kept > 1:
            _descend(problem, trial[:kept], shuffled(trial[:kept], rng), workspace, stop)
        _insert(problem, trial, kept, workspace, stop)
        cost = _descend(problem, trial, shuffled(trial, rng), workspace, stop)
        increase = cost - costs[CURRENT]
        if increase <= 0 or rng.random() < np.exp(-increase / temperature):
            # The trial is copied into the row `CURRENT`, and if it is a new best into `BEST` too.
            last_row = BEST if cost < costs[BEST] else CURRENT
            for row in range(last_row + 1):
                costs[row] = cost
                for position in range(jobs):
                    sequences[row, position] = trial[position]
        best_costs[iteration] = costs[BEST]
    return best_costs


@helper
def _insert_plain(times: Ints, sequence: Ints, placed: int, workspace: Any, stop: Array) -> None:
    """Insert `sequence[placed:]` in place, with ties broken by the score `ff`."""
    earliest = np.ones(len(times), np.bool_)
    accelerated_insertion.insert_from(times, sequence, placed, earliest, np.int64(FF), None)


@helper
def _insert_general(problem: Any, sequence: Ints, placed: int, workspace: Any, stop: Array) -> None:
    """Insert `sequence[placed:]` in place, at any distance and with no score."""
    earliest = np.ones(len(sequence), np.bool_)
    best_insertion.insert_from(problem, sequence, placed, earliest, None, len(sequence))


@helper
def _descend_plain(times: Ints, sequence: Ints, order: Ints, workspace: Ints, stop: Array) -> int:
    """Descend in place by the best move of each vector of jobs, and return the makespan."""
    return _descend_in_kernel(times, sequence, order, False, workspace, stop)


@inlined
def _descend_nearby(problem: Packed, sequence: Ints, order: Ints, work: Any, stop: Array) -> int:
    """Descend in place, with each job tried only at its nearest positions. Return the cost."""
    return descent.descend_by_replay(problem, sequence, order, work, stop, REACH)


_descend_in_kernel = as_helper(local_search.descend)
_make_workspace = by_type(
    {
        np.ndarray: as_helper(local_search.make_workspace),
        Packed: replay.make_workspace,
        PackedPair: descent.make_lane_workspace,
        PackedSum: slopes.make_workspace,
    }
)
_insert = by_type(
    {
        np.ndarray: _insert_plain,
        Packed: _insert_general,
        PackedPair: _insert_general,
        PackedSum: bounded_descent.insert_from,
    }
)
_descend = by_type(
    {
        np.ndarray: _descend_plain,
        Packed: _descend_nearby,
        PackedPair: descent.descend_by_tails,
        PackedSum: bounded_descent.descend,
    }
)
