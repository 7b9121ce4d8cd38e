"""A problem as the kernels take it: arrays in ticks, a shop's rule and a cost function."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property
from typing import TypeAlias

import numpy as np

from pfsp_cli.arrays import Ints
from pfsp_cli.kernels.costs import CostFunction, latest_end, weighted_excess

NO_JOB = -1
"""This index stands for the job before the first and after the last."""
JOBS_PER_FAMILY = 2
"""With fewer jobs than this for each family, there are no batches to speak of."""

DelayRule: TypeAlias = Callable[[Ints], Ints]
"""A shop's rule for how late a job is on each machine. `problem/shops.py` explains it."""


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class ProblemData:
    """The numbers that decide the cost of a sequence. `Problem.data` makes them.

    Attributes:
        times: The processing times, (jobs, machines).
        release: The earliest start of each job, or None if all are 0.
        setups: The setup times, (machines, family before, family after), or None if all are 0.
        families: Each job's index into `setups`, or None without setups.
        ready: When each machine is first free, or None if all are at 0.
        last_family: The family from which the first job needs a setup, or None if it needs none.
        dates: The date of each job that the cost function gets.
        weights: The weight of each job that the cost function gets; ones if it has none.
        cost_function: The objective.
        start_delays: The shop's rule for when a job starts on each machine.
        leave_delays: The shop's rule for when it leaves each machine.
        has_buffers: Whether jobs may queue before every machine.
        is_symmetric: Whether the shop's rule is the same on the line run backward in time.
        compiled_shop: The name of the shop's compiled recurrence, or None if it has none.
    """

    times: Ints
    release: Ints | None
    setups: Ints | None
    families: Ints | None
    ready: Ints | None
    last_family: int | None
    dates: Ints
    weights: Ints
    cost_function: CostFunction
    start_delays: DelayRule
    leave_delays: DelayRule
    has_buffers: bool
    is_symmetric: bool
    compiled_shop: str | None

    @property
    def jobs(self) -> int:
        """The number of jobs."""
        return len(self.times)

    @property
    def machines(self) -> int:
        """The number of machines."""
        return len(self.times.T)

    @property
    def is_makespan(self) -> bool:
        """Whether the cost is the completion time of the last job."""
        return self.cost_function is latest_end

    @property
    def is_sum(self) -> bool:
        """Whether the cost is a weighted sum of how far each job ends after its date."""
        return self.cost_function is weighted_excess

    @property
    def is_compiled(self) -> bool:
        """Whether the compiled kernels have code for both the shop and the objective."""
        return self.compiled_shop is not None and (self.is_makespan or self.is_sum)

    @property
    def starts_afresh(self) -> bool:
        """Whether any job can start at time 0, as no release, machine or setup holds it up."""
        return self.release is None and self.ready is None and self.last_family is None

    @property
    def is_reversible(self) -> bool:
        """Whether every sequence, read backward, costs the same on the inverse."""
        return self.is_makespan and self.is_symmetric and self.starts_afresh

    @property
    def is_plain_shop(self) -> bool:
        """Whether the shop is the paper's: with buffers, no setups, and all free at time 0."""
        return self.has_buffers and self.starts_afresh and self.setups is None

    @property
    def is_plain(self) -> bool:
        """Whether the problem is the paper's, Fm|prmu|Cmax, which has faster kernels."""
        return self.is_plain_shop and self.is_makespan

    @cached_property
    def has_batches(self) -> bool:
        """Whether jobs share families, so that a good sequence runs them in batches."""
        families = 1 if self.families is None else len(np.unique(self.families))
        return 1 < families <= self.jobs / JOBS_PER_FAMILY

    @cached_property
    def inverse(self) -> "ProblemData":
        """The line run backward in time: machines reversed, setups transposed, starting afresh."""
        setups = None if self.setups is None else inverse_setups(self.setups)
        times = self.times[:, ::-1]
        return replace(self, times=times, setups=setups, release=None, ready=None, last_family=None)

    @cached_property
    def first_front(self) -> Ints:
        """When each machine is free before the first job."""
        return np.zeros(self.machines, np.int64) if self.ready is None else self.ready

    @cached_property
    def arrivals(self) -> Ints:
        """The releases, or zeros if there are none."""
        return np.zeros(self.jobs, np.int64) if self.release is None else self.release

    @cached_property
    def horizon(self) -> int:
        """A time that no sequence's makespan exceeds."""
        work = buffered_horizon(self.times) if self.has_buffers else int(self.times.sum())
        # The first job needs no setup unless a family ran before it.
        setup_count = self.jobs - (self.last_family is None)
        return work + longest_waiting(self.release, self.ready, self.setups, setup_count)

    @cached_property
    def work_through(self) -> Ints:
        """Each job's own time up to the end of each machine, (machines, jobs)."""
        return np.ascontiguousarray(self.times.cumsum(axis=1).T)

    @cached_property
    def work_before(self) -> Ints:
        """Each job's own time before each machine, (machines, jobs)."""
        return np.ascontiguousarray(self.work_through - self.times.T)


def inverse_setups(setups: Ints) -> Ints:
    """Return the setups, (machines, before, after), of the line run backward in time."""
    return setups[::-1].transpose(0, 2, 1)


def buffered_horizon(times: Ints) -> int:
    """Return a time that no makespan exceeds in a buffered shop with no releases and no setups.

    Each operation on a critical path is the path's first of its job or its first on its machine.
    So the path is no longer than each job's longest time plus each machine's longest time.

    Args:
        times: One instance or several, (..., jobs, machines). The result holds for all of them.
    """
    by_job = int(times.max(axis=-1).sum(axis=-1).max())
    by_machine = int(times.max(axis=-2).sum(axis=-1).max())
    all_work = int(times.sum(axis=(-2, -1)).max())
    return min(by_job + by_machine, all_work)


def longest_waiting(
    release: Ints | None, ready: Ints | None, setups: Ints | None, setup_count: int
) -> int:
    """Return the most that releases, ready times and `setup_count` setups can add to a makespan."""
    latest_release, latest_ready, longest_setup = (
        0 if each is None else int(each.max()) for each in (release, ready, setups)
    )
    return max(latest_release, latest_ready) + setup_count * longest_setup
