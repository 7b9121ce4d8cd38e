"""A problem: an instance's numbers, a shop and an objective. It is what methods are handed."""

from dataclasses import dataclass, replace
from functools import cached_property
from itertools import pairwise
from typing import Any

import numpy as np

from pfsp_cli.arrays import Ints, completion_times, digest, horizon, widened
from pfsp_cli.errors import InputError, choose
from pfsp_cli.problem import bounds
from pfsp_cli.problem.instance import Instance, longest_waiting
from pfsp_cli.problem.objectives import OBJECTIVES
from pfsp_cli.problem.shops import SHOPS

NOBODY = -1
"""The job before the first and after the last. No setup leads to it or from it."""
LONG_ROW = 150
"""From this length on, a NumPy call for each machine beats `accumulate`, which is scalar."""


@dataclass(frozen=True, eq=False, repr=False)
class Problem:
    """The arrays are those of `Instance`, and all figures are in ticks.

    A front is when each machine is free again, with the machines as its first axis.
    """

    times: Ints
    shop: str = "buffered"
    objective: str = "makespan"
    due: Ints | None = None
    weights: Ints | None = None
    release: Ints | None = None
    setups: Ints | None = None
    families: Ints | None = None

    @staticmethod
    def of(instance: Instance, shop: str = "buffered", objective: str = "makespan") -> "Problem":
        """Releases and setups that are all zero count as none."""
        shop, objective = choose("shop", shop, SHOPS), choose("objective", objective, OBJECTIVES)
        if OBJECTIVES[objective].dates == "due" and instance.due is None:
            raise InputError(
                f"{objective} needs due dates; name their column with --due, and give them not as "
                "calendar dates but as numbers in the unit of the times; or choose flowtime"
            )
        if OBJECTIVES[objective].weighted and instance.weights is None:
            raise InputError(
                f"{objective} needs weights; name their column with --weight, "
                f"or choose {objective.removeprefix('weighted-')}"
            )
        release, setups = (
            each if each is not None and each.any() else None
            for each in (instance.release, instance.setups)
        )
        families = None if setups is None else instance.families
        return Problem(
            instance.times,
            shop,
            objective,
            instance.due,
            instance.weights,
            release,
            setups,
            families,
        )

    def __repr__(self) -> str:
        return f"Problem({self.jobs}x{self.machines}, {self.description})"

    @property
    def jobs(self) -> int:
        return len(self.times)

    @property
    def machines(self) -> int:
        return len(self.times.T)

    @property
    def description(self) -> str:
        """Such as `tardiness in a blocking shop with setups`."""
        extras = {"releases": self.release, "setups": self.setups}
        present = " and ".join(name for name, values in extras.items() if values is not None)
        return f"{self.objective} in a {self.shop} shop" + (present and f" with {present}")

    @property
    def is_sum(self) -> bool:
        return OBJECTIVES[self.objective].dates is not None

    @property
    def is_reversible(self) -> bool:
        """Whether every sequence, read backward, costs the same on the inverse."""
        return not self.is_sum and self.release is None

    @property
    def flows_freely(self) -> bool:
        """Whether an operation waits for nothing but its job and its machine."""
        return self.shop == "buffered" and self.release is None and self.setups is None

    @property
    def is_plain(self) -> bool:
        """Whether it is the paper's problem, Fm|prmu|Cmax."""
        return self.flows_freely and not self.is_sum

    @cached_property
    def inverse(self) -> "Problem":
        """The line run backward in time, where releases have no meaning."""
        setups = None if self.setups is None else self.setups[::-1].transpose(0, 2, 1)
        return replace(self, times=self.times[:, ::-1], setups=setups, release=None)

    @cached_property
    def arrivals(self) -> Ints:
        """The releases, or zeros."""
        return np.zeros(self.jobs, np.int64) if self.release is None else self.release

    @cached_property
    def dates(self) -> Ints:
        """What each job's part of a sum counts from."""
        by_due = OBJECTIVES[self.objective].dates == "due"
        return self.due if by_due and self.due is not None else self.arrivals

    @cached_property
    def factors(self) -> Ints:
        """The weights if the objective has them, or ones."""
        if OBJECTIVES[self.objective].weighted and self.weights is not None:
            return self.weights
        return np.ones(self.jobs, np.int64)

    @cached_property
    def horizon(self) -> int:
        """A time that no sequence's makespan exceeds."""
        work = horizon(self.times) if self.shop == "buffered" else int(self.times.sum())
        return work + longest_waiting(self.release, self.setups, self.jobs)

    @cached_property
    def bound(self) -> int:
        """A cost that no sequence beats."""
        if self.is_sum:
            return bounds.sum_bound(self.times, self.arrivals, self.dates, self.factors)
        setup_time = np.zeros(self.machines, np.int64)
        if self.setups is not None and self.families is not None:
            setup_time = bounds.least_setup_time(self.setups, self.families)
        return bounds.makespan_bound(self.times, self.arrivals, setup_time)

    @cached_property
    def digest(self) -> str:
        """Of all that decides a cost. The plain problem's is that of its times."""
        if self.is_plain:
            return digest(self.times)
        arrays = self.times, self.arrivals, self.dates, self.factors, self.setups, self.families
        present = (each for each in arrays if each is not None)
        return digest(*present, label=f"{self.shop} {self.objective}")

    def cost(self, sequence: Any) -> int:
        """The objective's value for these jobs in this order. They need not be all the jobs."""
        jobs = np.asarray(sequence, np.int64)
        return self.cost_of(jobs, self.fronts(jobs)[:, -1])

    def cost_of(self, jobs: Ints, ends: Ints) -> int:
        """The same, from the last column of their `fronts`."""
        if not self.is_sum:
            return int(ends[-1])
        excess = (ends[1:] - self.dates[jobs]).clip(0)
        return int(widened(excess, int(self.factors.sum())) @ self.factors[jobs])

    def fronts(self, sequence: Ints) -> Ints:
        """(jobs + 1, machines): row k is the front behind the first k jobs."""
        fronts = np.zeros((len(sequence) + 1, self.machines), np.int64)
        if self.flows_freely:
            fronts[1:] = completion_times(self.times[sequence])
            return fronts
        # This is `follow` for one job after another, with all that can be done for all at once.
        lasts, leave = np.concatenate([[NOBODY], sequence])[:-1], SHOPS[self.shop].leave
        steps = (self.setup(lasts, sequence) - self._before[:, sequence]).T
        fronts[1:] = self._through[:, sequence].T
        for k, (front, behind) in enumerate(pairwise(fronts)):
            delays = front + steps[k]
            if self.release is not None:
                delays[0] = max(delays[0], self.release[sequence[k]])
            behind += leave(np.maximum.accumulate(delays))
        return fronts

    def follow(self, front: Ints, last: Any, job: Any) -> Ints:
        """The front after `job` is appended behind `last`.

        Many at once: with `front` as (machines, lanes), each job is an array of one or `lanes`.
        """
        late = SHOPS[self.shop].leave(self._delays(front, last, job))
        departures: Ints = self._through.take(job, 1) + late
        return departures

    def starts(self, front: Ints, last: Any, job: Any) -> Ints:
        """As `follow`, but when the job starts on each machine."""
        late = SHOPS[self.shop].start(self._delays(front, last, job))
        starts: Ints = self._before.take(job, 1) + late
        return starts

    def setup(self, last: Any, job: Any) -> Ints | int:
        """The time that each machine takes to change from one job to the other."""
        if self.setups is None or self.families is None:
            return 0
        between_jobs = (last != NOBODY) & (job != NOBODY)
        times: Ints = self.setups[:, self.families[last], self.families[job]] * between_jobs
        return times

    def _delays(self, front: Ints, last: Any, job: Any) -> Ints:
        delays: Ints = front - self._before.take(job, 1)
        if self.setups is not None:
            delays += self.setup(last, job)
        if self.release is not None:
            delays[0] = np.maximum(delays[0], self.release[job])
        if delays.size < LONG_ROW * len(delays):
            return np.maximum.accumulate(delays)
        for before, machine in pairwise(delays):
            np.maximum(before, machine, out=machine)
        return delays

    @cached_property
    def _through(self) -> Ints:
        """(machines, jobs): each job's own time up to the end of each machine."""
        return np.ascontiguousarray(self.times.cumsum(axis=1).T)

    @cached_property
    def _before(self) -> Ints:
        return np.ascontiguousarray(self._through - self.times.T)
