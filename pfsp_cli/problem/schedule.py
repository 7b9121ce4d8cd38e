"""A sequence of an instance's jobs, with all that follows from it."""

from collections.abc import Mapping
from dataclasses import KW_ONLY, dataclass, field
from functools import cached_property
from typing import Any

import numpy as np

from pfsp_cli.arrays import Ints
from pfsp_cli.errors import InputError
from pfsp_cli.problem.instance import Amount, Instance, amount
from pfsp_cli.problem.objectives import OBJECTIVES
from pfsp_cli.problem.problem import NOBODY, Problem


@dataclass(frozen=True, eq=False, repr=False)
class Schedule:
    """Every operation started as early as `sequence` (job indices from 0) allows.

    The fields from `heuristic` on say how `solve` came by the sequence.
    """

    instance: Instance
    sequence: tuple[int, ...]
    _: KW_ONLY
    shop: str = "buffered"
    objective: str = "makespan"
    heuristic: str | None = None
    direction: str | None = None
    makespans: Mapping[str, Amount] = field(default_factory=dict)
    values: Mapping[str, Amount] = field(default_factory=dict)
    proven: bool = False
    proven_bound: Amount | None = None
    engine: str | None = None
    seconds: float | None = None
    _origin: tuple[Problem, int, tuple[int, ...]] | None = None
    """The problem, its decimals and the sequence that the fields above were given for.

    `dataclasses.replace` copies every field, so this one tells what has changed since.
    """

    def __post_init__(self) -> None:
        if not isinstance(self.instance, Instance):
            raise InputError(
                "a Schedule takes an Instance; read() makes one from a file or an array"
            )
        sequence = as_permutation(self.sequence, self.instance.jobs)
        object.__setattr__(self, "sequence", tuple(sequence.tolist()))
        object.__setattr__(self, "shop", self.problem.shop)
        object.__setattr__(self, "objective", self.problem.objective)
        for name, value in self._corrections().items():
            object.__setattr__(self, name, value)
        object.__setattr__(self, "_origin", (self.problem, self._decimals, self.sequence))
        if self.proven_bound is not None and self.proven_bound > self.value:
            raise InputError(f"{self.proven_bound} is no bound, as this sequence has {self.value}")

    def _corrections(self) -> dict[str, Any]:
        """Return new values for the fields that do not hold for this sequence and problem."""
        outdated = {"makespans": {}, "values": {}, "proven": False}
        if self._origin:
            problem, decimals, sequence = self._origin
            if (problem.digest, decimals) != (self.problem.digest, self._decimals):
                return outdated | {"proven_bound": None}
            if sequence != self.sequence:
                optimum = amount(problem.cost(sequence), decimals)
                return outdated | {"proven_bound": optimum if self.proven else self.proven_bound}
        elif self.proven and self.proven_bound not in (None, self.value):
            return {"proven": False}
        return {}

    def __repr__(self) -> str:
        return f"Schedule({self.instance.name!r}, {self.objective}={self.value})"

    @cached_property
    def problem(self) -> Problem:
        return Problem.of(self.instance, self.shop, self.objective)

    @cached_property
    def departures(self) -> Ints:
        """When each job leaves each machine, in ticks, positions by machines."""
        departures = self.problem.fronts(np.array(self.sequence))[1:]
        departures.flags.writeable = False
        return departures

    @property
    def starts(self) -> Ints:
        """Start times, likewise."""
        fronts = np.vstack([np.zeros_like(self.departures[0]), self.departures[:-1]])
        return self.problem.starts(fronts.T, *self._neighbours).T

    @cached_property
    def ends(self) -> Ints:
        """Completion times, likewise. Only in a blocking shop can a job leave later."""
        ends = self.starts + self.instance.times[list(self.sequence)]
        ends.flags.writeable = False
        return ends

    @property
    def setups(self) -> Ints:
        """The length of the setup before each operation, likewise."""
        setups = np.transpose(self.problem.setup(*self._neighbours))
        return np.broadcast_to(setups, self.departures.shape)

    @property
    def _neighbours(self) -> tuple[Ints, Ints]:
        return np.array([NOBODY, *self.sequence[:-1]]), np.array(self.sequence)

    @property
    def makespan(self) -> Amount:
        """In the user's units."""
        return amount(self.departures[-1, -1], self.instance.decimals)

    @cached_property
    def value(self) -> Amount:
        """Of the objective, in the user's units."""
        return self._amount(self.problem.cost(self.sequence))

    @property
    def bound(self) -> Amount:
        """The best proven bound: no sequence has a lower value."""
        if self.proven:
            return self.value
        return self._amount(self.problem.bound) if self.proven_bound is None else self.proven_bound

    @property
    def optimal(self) -> bool:
        """True only on a proof."""
        return self.value == self.bound

    def _amount(self, ticks: int) -> Amount:
        return amount(ticks, self._decimals)

    @property
    def _decimals(self) -> int:
        return value_decimals(self.instance, self.objective)

    @property
    def critical_path(self) -> list[tuple[int, int]]:
        """(position, machine) of back-to-back operations that run from 0 to the makespan.

        Empty where an operation may also wait for a release, a setup or a later machine.
        """
        if not self.problem.flows_freely:
            return []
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


def value_decimals(instance: Instance, objective: str) -> int:
    """A value is in ticks of 10 ** -this."""
    return instance.decimals + instance.weight_decimals * OBJECTIVES[objective].weighted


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
