"""The loop of iterated greedy. Its steps are those of the problem's kind."""

from typing import Any, NamedTuple

import numpy as np

from pfsp_cli.arrays import Array, Ints
from pfsp_cli.kernels.compiled.general import descent as general
from pfsp_cli.kernels.compiled.general.best_insertion import insert_from
from pfsp_cli.kernels.compiled.general.packing import (
    Packed,
    PackedPair,
    kernel_cost,
    tick,
)
from pfsp_cli.kernels.compiled.general.replay import room_for
from pfsp_cli.kernels.compiled.jit import by_kind, kernel, part
from pfsp_cli.kernels.compiled.permutations import move, shuffled
from pfsp_cli.kernels.compiled.plain import accelerated_insertion as insertion
from pfsp_cli.kernels.compiled.plain import local_search as descent
from pfsp_cli.kernels.problem_data import ProblemData
from pfsp_cli.kernels.ties import FF


class Trajectory(NamedTuple):
    """One thread's search."""

    sequences: Ints
    """(2, jobs): the current and the best."""
    costs: Ints
    """(2,): theirs."""
    removed: int
    temperature: float
    partial: bool

    def best_cost(self) -> int:
        return int(self.costs[1])

    def best_sequence(self) -> Ints:
        best: Ints = self.sequences[1]
        return best

    def catch_up(self, leader: "Trajectory") -> None:
        if leader.best_cost() < self.best_cost():
            self.sequences[:], self.costs[:] = leader.sequences[1], leader.best_cost()


def start(
    problem: ProblemData,
    sequence: Ints,
    value: int,
    removed: int,
    temperature: float,
    partial: bool,
) -> Trajectory:
    costs = np.full(2, kernel_cost(problem, value), np.int64)
    return Trajectory(
        np.tile(sequence, (2, 1)), costs, removed, temperature / tick(problem), partial
    )


@kernel
def iterate(
    problem: Ints | Packed | PackedPair,
    walker: Trajectory,
    rng: np.random.Generator,
    iterations: int,
    stop: Array,
) -> None:
    sequences, costs, removed, temperature, partial = walker
    jobs = sequences.shape[1]
    kept = jobs - removed
    earliest, work = np.ones(jobs, np.bool_), _workspace(problem)
    for _ in range(iterations):
        if stop[0]:
            return
        trial = sequences[0].copy()
        for size in range(jobs, kept, -1):
            move(trial, int(rng.random() * size), size - 1)
        if partial and kept > 1:
            _descend(problem, trial[:kept], shuffled(trial[:kept], rng), work, stop)
        _insert(problem, trial, kept, earliest)
        cost = _descend(problem, trial, shuffled(trial, rng), work, stop)
        increase = cost - costs[0]
        if increase <= 0 or rng.random() < np.exp(-increase / temperature):
            for row in range(2 if cost < costs[1] else 1):
                costs[row] = cost
                for position in range(jobs):
                    sequences[row, position] = trial[position]


@part
def _insert_plainly(times: Ints, sequence: Ints, placed: int, earliest: Array) -> None:
    insertion.insert_from(times, sequence, placed, earliest, np.int64(FF))


@part
def _insert_generally(problem: Any, sequence: Ints, placed: int, earliest: Array) -> None:
    insert_from(problem, sequence, placed, earliest, None, len(sequence))


@part
def _descend_plainly(times: Ints, sequence: Ints, turns: Ints, work: Ints, stop: Array) -> int:
    return descent.descend(times, sequence, turns, False, work, stop)


_workspace = by_kind(
    {np.ndarray: descent.make_workspace, Packed: room_for, PackedPair: general.lanes_for}
)
_insert = by_kind(
    {np.ndarray: _insert_plainly, Packed: _insert_generally, PackedPair: _insert_generally}
)
_descend = by_kind(
    {
        np.ndarray: _descend_plainly,
        Packed: general.descend_by_replay,
        PackedPair: general.descend_by_joining,
    }
)
