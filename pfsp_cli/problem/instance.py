"""An instance of the permutation flow shop, and its limits."""

import hashlib
from dataclasses import dataclass
from decimal import Decimal
from functools import cached_property
from typing import TypeAlias

import numpy as np

from pfsp_cli.errors import InputError
from pfsp_cli.problem.arrays import Ints, widened

MAX_JOBS = 20_000
MAX_MACHINES = 1_000
MAX_CELLS = 2_000_000
MAX_TOTAL = 2**62

Amount: TypeAlias = int | Decimal
"""A time in the user's units."""


@dataclass(frozen=True, eq=False, repr=False)
class Instance:
    """Processing times, jobs by machines, in integer ticks of 10 ** -decimals units.

    Jobs and machines without names are called 1, 2, ... and M1, M2, ...
    """

    times: Ints
    name: str = "instance"
    job_names: tuple[str, ...] = ()
    machine_names: tuple[str, ...] = ()
    decimals: int = 0

    def __post_init__(self) -> None:
        times = _checked(self.times)
        jobs, machines = times.shape
        job_names = tuple(map(str, self.job_names)) or tuple(map(str, range(1, jobs + 1)))
        machine_names = tuple(map(str, self.machine_names)) or tuple(
            f"M{i}" for i in range(1, machines + 1)
        )
        if (len(job_names), len(machine_names)) != times.shape:
            raise InputError(f"give {jobs} job names and {machines} machine names, or none")
        object.__setattr__(self, "times", times)
        object.__setattr__(self, "job_names", job_names)
        object.__setattr__(self, "machine_names", machine_names)

    def __repr__(self) -> str:
        return f"Instance({self.name!r}, jobs={self.jobs}, machines={self.machines})"

    @property
    def jobs(self) -> int:
        return len(self.job_names)

    @property
    def machines(self) -> int:
        return len(self.machine_names)

    @cached_property
    def lower_bound(self) -> Amount:
        """Taillard's bound on the makespan, in the user's units."""
        return amount(lower_bound(self.times), self.decimals)


def amount(ticks: int | np.integer, decimals: int) -> Amount:
    """Ticks in the user's units, exactly."""
    return Decimal(f"{ticks}e-{decimals}") if decimals else int(ticks)


def digest(times: Ints) -> str:
    """A fingerprint of the times and their shape, the same on every platform."""
    content = np.concatenate([times.shape, times.ravel()]).astype("<i8")
    return hashlib.sha256(content.tobytes()).hexdigest()[:24]


def lower_bound(times: Ints) -> int:
    """The longest job, or a machine's load with the least time before it and after it."""
    through = times.cumsum(axis=1)
    before, after = through - times, through[:, -1:] - through
    by_machine = before.min(axis=0) + times.sum(axis=0) + after.min(axis=0)
    return int(max(through.max(), by_machine.max()))


def check_size(jobs: int, machines: int) -> None:
    if jobs < 1 or machines < 1:
        raise InputError("an instance needs at least one job and one machine")
    for count, limit, what in (
        (jobs, MAX_JOBS, "jobs"),
        (machines, MAX_MACHINES, "machines"),
        (jobs * machines, MAX_CELLS, "cells"),
    ):
        if count > limit:
            raise InputError(f"{count:,} {what} is over the limit of {limit:,}; split the instance")


def _checked(values: object) -> Ints:
    """A read-only int64 copy of a valid matrix of times."""
    try:
        times = np.asarray(values)
    except ValueError:
        raise InputError("every job needs a time on every machine") from None
    if times.ndim != 2:
        raise InputError("times must be a matrix with a row per job and a column per machine")
    check_size(*times.shape)
    if times.dtype.kind not in "iu" and not all(type(time) is int for time in times.flat):
        raise InputError("Instance takes integer times; read() takes decimal ones too")
    if times.min() < 0:
        raise InputError("a time is negative; times must be 0 or more")
    if times.max() >= MAX_TOTAL or widened(times, times.size).sum() >= MAX_TOTAL:
        raise InputError("the times total more than 62 bits; round them or use a larger unit")
    times = np.array(times, dtype=np.int64, order="C")
    times.flags.writeable = False
    return times
