"""An instance of the permutation flow shop: the data, whatever the question."""

from collections.abc import Iterable
from dataclasses import KW_ONLY, dataclass
from decimal import Decimal
from functools import cached_property
from typing import Any, TypeAlias

import numpy as np

from pfsp_cli.arrays import Ints
from pfsp_cli.errors import InputError, excerpt
from pfsp_cli.problem import checks
from pfsp_cli.problem.bounds import taillard_bound
from pfsp_cli.problem.limits import MAX_TOTAL

Amount: TypeAlias = int | Decimal
"""A time or a value in the user's units."""


@dataclass(frozen=True, eq=False, repr=False)
class Instance:
    """Processing times, jobs by machines, in integer ticks of 10 ** -decimals units.

    Dates and setups are in the same ticks. Jobs and machines without names are called 1, 2, ...
    and M1, M2, ...
    """

    times: Ints
    name: str = "instance"
    job_names: tuple[str, ...] = ()
    machine_names: tuple[str, ...] = ()
    decimals: int = 0
    _: KW_ONLY
    due: Ints | None = None
    weights: Ints | None = None
    """In ticks of 10 ** -weight_decimals. Fractions that are given raise `weight_decimals`."""
    release: Ints | None = None
    setups: Ints | None = None
    """Machines by the family before by the family after."""
    families: Ints | None = None
    """Each job's row in `setups`."""
    family_names: tuple[str, ...] = ()
    weight_decimals: int = 0

    def __post_init__(self) -> None:
        times = checks.times(self.times)
        jobs, machines = times.shape
        job_names = _names(self.job_names, jobs, "job", "")
        fields: dict[str, Any] = {
            "times": times,
            "decimals": checks.decimals(self.decimals, "decimals"),
            "weight_decimals": checks.decimals(self.weight_decimals, "weight_decimals"),
            "job_names": job_names,
            "machine_names": _names(self.machine_names, machines, "machine", "M"),
        }
        if self.due is not None:
            fields["due"] = checks.due(self.due, jobs)
        if self.weights is not None:
            fields["weights"], decimals = checks.weights(self.weights, jobs)
            fields["weight_decimals"] += decimals
        if self.release is not None:
            fields["release"] = checks.release(self.release, jobs)
        if self.setups is not None:
            setups = fields["setups"] = checks.setups(self.setups, jobs, machines)
            count = setups.shape[1]
            fields["families"] = checks.families(self.families, jobs, count)
            names = self.family_names or (job_names if self.families is None else ())
            fields["family_names"] = _names(names, count, "family", "F")
        elif self.families is not None:
            raise InputError("families need setups, the times to change from one to another")
        for key, value in fields.items():
            object.__setattr__(self, key, value)
        if int(times.sum()) + longest_waiting(self.release, self.setups, jobs) >= MAX_TOTAL:
            raise InputError("the times, setups and releases total more than 62 bits; round them")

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
        return amount(taillard_bound(self.times), self.decimals)


def amount(ticks: int | np.integer, decimals: int) -> Amount:
    """Ticks in the user's units, exactly."""
    return Decimal(f"{ticks}e-{decimals}") if decimals else int(ticks)


def longest_waiting(release: Ints | None, setups: Ints | None, jobs: int) -> int:
    """The most that releases and setups can add to a makespan."""
    latest, longest = (0 if each is None else int(each.max()) for each in (release, setups))
    return latest + (jobs - 1) * longest


def _names(given: tuple[str, ...], count: int, what: str, prefix: str) -> tuple[str, ...]:
    if not isinstance(given, Iterable):
        raise InputError(f"{what}_names must be a list of names, not {excerpt(given)}")
    names = tuple(map(str, given)) or tuple(f"{prefix}{k}" for k in range(1, count + 1))
    if len(names) != count:
        raise InputError(f"give {count} {what} names, or none")
    return names
