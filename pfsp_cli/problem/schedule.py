"""A sequence of an instance's jobs, with all that follows from it."""

from collections.abc import Mapping
from dataclasses import KW_ONLY, dataclass, field
from functools import cached_property
from typing import Any

import numpy as np

from pfsp_cli.errors import InputError
from pfsp_cli.problem.arrays import Ints, completion_times
from pfsp_cli.problem.instance import Amount, Instance, amount


@dataclass(frozen=True, eq=False, repr=False)
class Schedule:
    """Every operation started as early as `sequence` (job indices from 0) allows.

    The keyword fields say how `solve` came by the sequence.
    """

    instance: Instance
    sequence: tuple[int, ...]
    _: KW_ONLY
    heuristic: str | None = None
    direction: str | None = None
    makespans: Mapping[str, Amount] = field(default_factory=dict)
    proven: bool = False
    engine: str | None = None
    seconds: float | None = None

    def __post_init__(self) -> None:
        sequence = as_permutation(self.sequence, self.instance.jobs)
        object.__setattr__(self, "sequence", tuple(sequence.tolist()))

    def __repr__(self) -> str:
        return f"Schedule({self.instance.name!r}, makespan={self.makespan})"

    @cached_property
    def ends(self) -> Ints:
        """Completion times in ticks, positions by machines."""
        ends = completion_times(self.instance.times[list(self.sequence)])
        ends.flags.writeable = False
        return ends

    @property
    def starts(self) -> Ints:
        """Start times in ticks, positions by machines."""
        return self.ends - self.instance.times[list(self.sequence)]

    @property
    def makespan(self) -> Amount:
        """In the user's units."""
        return amount(self.ends[-1, -1], self.instance.decimals)

    @property
    def optimal(self) -> bool:
        """True only on a proof: the method's own, or a makespan at the lower bound."""
        return self.proven or self.makespan == self.instance.lower_bound

    @property
    def critical_path(self) -> list[tuple[int, int]]:
        """(position, machine) of back-to-back operations that run from 0 to the makespan."""
        starts = self.starts
        position, machine = self.instance.jobs - 1, self.instance.machines - 1
        path = [(position, machine)]
        while position or machine:
            if position and self.ends[position - 1, machine] == starts[position, machine]:
                position -= 1
            else:
                machine -= 1
            path.append((position, machine))
        return path[::-1]


def as_permutation(values: Any, jobs: int) -> Ints:
    """`values` as an array, if they hold each of 0 .. jobs-1 once."""
    try:
        array = np.array(list(values) if not isinstance(values, np.ndarray) else values)
    except (TypeError, ValueError):
        array = np.array([])
    if (
        array.shape != (jobs,)
        or array.dtype.kind not in "iu"
        or (np.sort(array) != np.arange(jobs)).any()
    ):
        raise InputError(f"a sequence must be a permutation of the integers 0 to {jobs - 1}")
    return array.astype(np.int64)
