"""Rules that build a sequence from the front, from several first jobs side by side.

A candidate's lost time on a machine is the new front less the old, less its own time there.
"""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

import numpy as np

from pfsp_cli.arrays import Array, Ints, widened
from pfsp_cli.kernels import evaluation
from pfsp_cli.kernels.problem_data import NO_JOB
from pfsp_cli.methods import orders, tie_breakers
from pfsp_cli.problem import Problem
from pfsp_cli.toolkit import needs
from pfsp_cli.toolkit.engines import Engine
from pfsp_cli.toolkit.method import Direct, insertion_seconds
from pfsp_cli.toolkit.parameters import COUNT, FLAG, Parameter

SIDE_BY_SIDE_CELLS = 100_000
"""The size of a working array. It bounds the memory, and keeps the work in cache."""


@dataclass(frozen=True)
class Candidates:
    """The jobs that could come next. Each array is (machines, sequences, candidates)."""

    placed: int
    times: Ints
    fronts: Ints
    lost: Ints

    @property
    def weighted_lost(self) -> Array:
        """Time lost early in the line and early in the sequence counts most."""
        machines, _, left = self.times.shape
        i = np.arange(1, machines + 1)[:, None, None]
        weights = machines / (i + self.placed * (machines - i) / max(1, self.placed + left - 2))
        weighted: Array = weights * self.lost
        return weighted


def pfneh(problem: Problem, engine: Engine, starts: int, last: int, weighted: bool) -> Ints:
    firsts, kept = orders.spt(problem.times)[:starts], max(0, problem.jobs - last)
    earliest = tie_breakers.first(problem.times)
    sequences = (
        engine.insert_from(problem.data, sequence, kept, earliest, None, problem.jobs)
        for sequence in _append_all(problem, firsts, partial(_least_lost, weighted=weighted))
    )
    return min(sequences, key=problem.cost)


def _least_lost(candidates: Candidates, weighted: bool) -> Ints:
    lost = candidates.weighted_lost if weighted else widened(candidates.lost, len(candidates.lost))
    choices: Ints = lost.sum(axis=0).argmin(axis=1)
    return choices


def _pfneh_seconds(problem: Problem) -> float:
    """A hundred insertions into a whole sequence, each twice as long as NEH's mean one."""
    return 200 * insertion_seconds(problem, problem.jobs) / problem.jobs


PFNEH = Direct(
    name="PFNEH",
    summary="Pan and Wang: append by least lost time, then insert the last jobs again",
    function=pfneh,
    parameters=(
        Parameter("starts", COUNT, 5, "first jobs to try"),
        Parameter("last", COUNT, 20, "jobs to insert again"),
        Parameter("weighted", FLAG, False, "whether to weigh the lost time"),
    ),
    seconds=_pfneh_seconds,
)


def liu_reeves(problem: Problem, starts: int | None) -> Ints:
    nothing = np.zeros((problem.machines, 1), np.int64)
    everyone = _candidates(problem, nothing, np.array([NO_JOB]), np.arange(problem.jobs)[None])
    index, lost = _flowtime_index(everyone)
    firsts = np.lexsort((lost[0], index[0]))[: starts or max(1, problem.jobs // problem.machines)]
    return min(_append_all(problem, firsts, _least_index), key=problem.cost)


def _least_index(candidates: Candidates) -> Ints:
    index, lost = _flowtime_index(candidates)
    choices: Ints = np.where(index == index.min(axis=1)[:, None], lost, np.inf).argmin(axis=1)
    return choices


def _flowtime_index(candidates: Candidates) -> tuple[Array, Array]:
    """Liu and Reeves's index, and its weighted lost time."""
    times, others = candidates.times, candidates.times.shape[2] - 1
    lost = candidates.weighted_lost[1:].sum(axis=0)
    average = (times.sum(axis=2, keepdims=True) - times) / max(1, others)
    average_end = np.zeros_like(lost)
    for free, time in zip(candidates.fronts, average, strict=True):
        average_end = np.maximum(average_end, free) + time
    return (others - 1) * lost + candidates.fronts[-1] + average_end, lost


LR = Direct(
    name="LR",
    summary="Liu and Reeves: append by an index of idle time and flow time",
    function=liu_reeves,
    parameters=(Parameter("starts", COUNT, None, "first jobs to try; by default n // m"),),
    needs=(needs.cubic(),),
)


def _append_all(problem: Problem, firsts: Ints, choose: Callable[[Candidates], Ints]) -> list[Ints]:
    groups = min(len(firsts), 1 + len(firsts) * problem.times.size // SIDE_BY_SIDE_CELLS)
    return [
        sequence
        for group in np.array_split(firsts, groups)
        for sequence in _append(problem, group, choose)
    ]


def _append(problem: Problem, firsts: Ints, choose: Callable[[Candidates], Ints]) -> Ints:
    """A sequence from each first job. `choose` gives each one's candidate, by its column."""
    rows = np.arange(len(firsts))
    left = np.tile(np.arange(problem.jobs), (len(firsts), 1))
    sequences, last = np.empty_like(left), np.full(len(firsts), NO_JOB)
    fronts = np.zeros((problem.machines, len(firsts)), np.int64)
    for k in range(problem.jobs):
        candidates = _candidates(problem, fronts, last, left)
        columns = choose(candidates) if k else firsts
        last = sequences[:, k] = left[rows, columns]
        fronts = candidates.fronts[:, rows, columns]
        left = left[left != last[:, None]].reshape(len(firsts), -1)
    return sequences


def _candidates(problem: Problem, fronts: Ints, last: Ints, left: Ints) -> Candidates:
    """fronts: (machines, sequences); last: (sequences,); left: (sequences, candidates)"""
    before, times = fronts[:, :, None], problem.times.T.take(left, axis=1)
    after = evaluation.append(problem.data, before, last[:, None], left)
    return Candidates(problem.jobs - left.shape[1], times, after, after - before - times)
