"""Rules that build a sequence from the front, from several first jobs side by side.

A candidate's lost time on a machine is how much later the machine is free behind it, less the
candidate's own time there. It is idle, blocked or setup time.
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
from pfsp_cli.toolkit.engines import Engine
from pfsp_cli.toolkit.needs import few_jobs
from pfsp_cli.toolkit.parameters import BOOLEAN, COUNT, Parameter
from pfsp_cli.toolkit.quick_methods import Rule, insertion_seconds

SIDE_BY_SIDE_CELLS = 100_000
"""A working array has about this many cells, which bounds the memory and stays in the cache."""


@dataclass(frozen=True)
class Candidates:
    """The jobs that could come next in each of several partial sequences.

    Attributes:
        placed: How many jobs each partial sequence has.
        times: The candidates' times, (machines, sequences, candidates).
        fronts: The front behind each candidate, in the same shape.
        lost: Each candidate's lost time, in the same shape.
    """

    placed: int
    times: Ints
    fronts: Ints
    lost: Ints

    @property
    def weighted_lost(self) -> Array:
        """The lost times with Liu and Reeves's weights, which fall along the line and over time."""
        machines, _, unplaced = self.times.shape
        jobs = self.placed + unplaced
        i = np.arange(1, machines + 1)[:, None, None]
        weights = machines / (i + self.placed * (machines - i) / max(1, jobs - 2))
        weighted: Array = weights * self.lost
        return weighted


def pfneh(problem: Problem, engine: Engine, starts: int, last: int, weighted: bool) -> Ints:
    """Return the sequence of Pan and Wang's (2012) PF-NEH.

    From each of the `starts` shortest jobs, it keeps appending the job of least lost time, which is
    `weighted` or not. It then inserts the `last` jobs again, as NEH does. The best sequence wins.
    """
    first_jobs = orders.spt(problem.times)[:starts]
    fitted = _append_from_each(problem, first_jobs, partial(_least_lost, weighted=weighted))
    kept = max(0, problem.jobs - last)
    earliest = tie_breakers.first(problem.times)
    sequences = (
        engine.insert_from(problem.data, sequence, kept, earliest, None, problem.jobs)
        for sequence in fitted
    )
    return min(sequences, key=problem.cost)


def _least_lost(candidates: Candidates, weighted: bool) -> Ints:
    """Return, for each sequence, the column of the candidate with the least total lost time."""
    lost = candidates.weighted_lost if weighted else widened(candidates.lost, len(candidates.lost))
    columns: Ints = lost.sum(axis=0).argmin(axis=1)
    return columns


STARTS = Parameter("starts", COUNT, 5, "how many first jobs to try")
LAST = Parameter("last", COUNT, 20, "how many jobs at the end to insert again")
WEIGHTED = Parameter("weighted", BOOLEAN, False, "whether to weigh the lost time")


def _pfneh_seconds(problem: Problem) -> float:
    # An insertion into a whole sequence takes twice as long as NEH's average one.
    one_insertion = 2 * insertion_seconds(problem, problem.jobs) / problem.jobs
    return float(STARTS.default * LAST.default * one_insertion)


PFNEH = Rule(
    name="PFNEH",
    summary="Pan and Wang: append by least lost time, then insert the last jobs again",
    key="pfneh",
    function=pfneh,
    parameters=(STARTS, LAST, WEIGHTED),
    numpy_seconds=_pfneh_seconds,
)


def liu_reeves(problem: Problem, engine: Engine, starts: int | None) -> Ints:
    """Return the sequence of Liu and Reeves's (2001) rule for the flow time.

    From each of the `starts` best first jobs, by default n // m of them, it keeps appending the job
    of least index. The best sequence wins.
    """
    first_front = problem.data.first_front[:, None]
    all_jobs = np.arange(problem.jobs)[None]
    index, lost = _flowtime_index(_candidates(problem, first_front, np.array([NO_JOB]), all_jobs))
    count = starts or max(1, problem.jobs // problem.machines)
    first_jobs = np.lexsort((lost[0], index[0]))[:count]
    return min(_append_from_each(problem, first_jobs, _least_index), key=problem.cost)


def _least_index(candidates: Candidates) -> Ints:
    """Return, for each sequence, the column of least index, or on a tie of least lost time."""
    index, lost = _flowtime_index(candidates)
    is_least = index == index.min(axis=1)[:, None]
    columns: Ints = np.where(is_least, lost, np.inf).argmin(axis=1)
    return columns


def _flowtime_index(candidates: Candidates) -> tuple[Array, Array]:
    """Return Liu and Reeves's index and its weighted lost time, both (sequences, candidates).

    The index adds the lost time, once for each job that it delays, to the ends of the candidate and
    of an average of the other unplaced jobs behind it.
    """
    times = candidates.times
    others = times.shape[2] - 1
    lost = candidates.weighted_lost[1:].sum(axis=0)
    average_job = (times.sum(axis=2, keepdims=True) - times) / max(1, others)
    average_end = np.zeros_like(lost)
    for free, time in zip(candidates.fronts, average_job, strict=True):
        average_end = np.maximum(average_end, free) + time
    return (others - 1) * lost + candidates.fronts[-1] + average_end, lost


LR = Rule(
    name="LR",
    summary="Liu and Reeves: append by an index of idle time and flow time",
    key="liu_reeves",
    function=liu_reeves,
    parameters=(Parameter("starts", COUNT, None, "how many first jobs to try; by default n // m"),),
    needs=(few_jobs(),),
)


def _append_from_each(
    problem: Problem, first_jobs: Ints, choose: Callable[[Candidates], Ints]
) -> list[Ints]:
    """Return a sequence for each first job. `choose` picks each next job by its column."""
    cells = len(first_jobs) * problem.times.size
    groups = np.array_split(first_jobs, min(len(first_jobs), 1 + cells // SIDE_BY_SIDE_CELLS))
    return [sequence for group in groups for sequence in _append_together(problem, group, choose)]


def _append_together(
    problem: Problem, first_jobs: Ints, choose: Callable[[Candidates], Ints]
) -> Ints:
    """Build the sequences from these first jobs side by side, as the rows of one array."""
    count = len(first_jobs)
    rows = np.arange(count)
    unplaced = np.tile(np.arange(problem.jobs), (count, 1))
    sequences = np.empty_like(unplaced)
    last_jobs = np.full(count, NO_JOB)
    fronts = problem.data.first_front[:, None].repeat(count, axis=1)
    for position in range(problem.jobs):
        candidates = _candidates(problem, fronts, last_jobs, unplaced)
        # At the first position no job is placed, so a job's column is its index.
        columns = choose(candidates) if position else first_jobs
        last_jobs = unplaced[rows, columns]
        sequences[:, position] = last_jobs
        fronts = candidates.fronts[:, rows, columns]
        unplaced = unplaced[unplaced != last_jobs[:, None]].reshape(count, -1)
    return sequences


def _candidates(problem: Problem, fronts: Ints, last_jobs: Ints, unplaced: Ints) -> Candidates:
    """Return what appending each unplaced job to each partial sequence would give.

    Args:
        problem: The problem.
        fronts: The front behind each sequence, (machines, sequences).
        last_jobs: The last job of each sequence, (sequences,).
        unplaced: The candidates for each sequence, (sequences, candidates).
    """
    before = fronts[:, :, None]
    after = evaluation.append(problem.data, before, last_jobs[:, None], unplaced)
    times = problem.times.T.take(unplaced, axis=1)
    return Candidates(problem.jobs - unplaced.shape[1], times, after, after - before - times)
