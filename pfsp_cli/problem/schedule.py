"""A sequence of an instance's jobs, with all that follows from it."""

from collections.abc import Mapping
from dataclasses import KW_ONLY, dataclass, field
from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np

from pfsp_cli.arrays import Ints
from pfsp_cli.errors import InputError
from pfsp_cli.kernels import evaluation
from pfsp_cli.kernels.problem_data import NO_JOB
from pfsp_cli.problem.checks import as_permutation
from pfsp_cli.problem.instance import Instance
from pfsp_cli.problem.problem import Problem
from pfsp_cli.problem.units import Amount

if TYPE_CHECKING:
    import pandas as pd
    from matplotlib.figure import Figure


@dataclass(frozen=True, eq=False, repr=False)
class Schedule:
    """A sequence in which every operation starts as early as it can.

    Single figures (`value`, `bound`, `makespan`) are in the user's units. The arrays (`starts`,
    `ends`, `departures`, `setups`) are in ticks like the instance's. They have a row for each
    position in the sequence, and a column for each machine.

    A copy made by `dataclasses.replace` keeps only the proof and the bound that still hold for it.

    Attributes:
        instance: The instance.
        sequence: The job indices, from 0, in the order in which the jobs run.
        shop: The name of the shop.
        objective: The name of the objective.
        heuristic: The method that found the sequence. `solve` sets this and the fields below.
        direction: The direction that won, "direct" or "inverse".
        makespans: The makespan of each direction that ran.
        values: The objective's value for each direction that ran.
        proven: Whether the method has proven the sequence optimal.
        proven_bound: A value that the method has proven no sequence to beat.
        then: The second objective, "makespan", if the method was given one.
        then_proven: Whether the sequence is proven optimal, and of least makespan among those that
            are.
        engine: The engine that ran the method, "numpy" or "numba".
        seconds: The time of the solving, without compilation.

    Raises:
        InputError: The sequence is no permutation of the jobs, the instance does not suit the
            objective, or the sequence beats `proven_bound`.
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
    then: str | None = None
    then_proven: bool = False
    engine: str | None = None
    seconds: float | None = None
    _origin: tuple[Problem, tuple[int, ...]] | None = None
    """The fields above were given for this problem and this sequence.

    `dataclasses.replace` copies every field, so this one tells a copy what has changed since.
    """

    def __post_init__(self) -> None:
        if not isinstance(self.instance, Instance):
            raise InputError("a Schedule takes an Instance; read() makes one from a file or array")
        sequence = tuple(as_permutation(self.sequence, self.instance.jobs).tolist())
        self._set(
            sequence=sequence, shop=self.problem.shop.name, objective=self.problem.objective.name
        )
        self._drop_outdated_claims()
        self._set(then_proven=self.then_proven and self.proven)
        self._set(_origin=(self.problem, sequence))
        if self.proven_bound is not None and self.proven_bound > self.value:
            raise InputError(f"{self.proven_bound} is no bound, as this sequence has {self.value}")

    def _drop_outdated_claims(self) -> None:
        """Keep only the claims that hold for this sequence and this problem.

        A copy with another problem loses its proof, bound and values. One with another sequence
        keeps the bound, which is the old value if that was proven. A new schedule is not `proven`
        if its own `proven_bound` is lower than its value.
        """
        if not self._origin:
            if self.proven and self.proven_bound not in (None, self.value):
                self._set(proven=False)
            return
        problem, sequence = self._origin
        has_same_ticks = problem.value_decimals == self.problem.value_decimals
        if problem.digest != self.problem.digest or not has_same_ticks:
            self._set(makespans={}, values={}, proven=False, proven_bound=None)
        elif sequence != self.sequence:
            if self.proven:
                self._set(proven_bound=problem.value_in_units(problem.cost(sequence)))
            self._set(makespans={}, values={}, proven=False)

    def _set(self, **fields: object) -> None:
        for name, value in fields.items():
            object.__setattr__(self, name, value)  # The class is frozen.

    def __repr__(self) -> str:
        return f"Schedule({self.instance.name!r}, {self.objective}={self.value})"

    @cached_property
    def problem(self) -> Problem:
        """The instance with the shop and the objective."""
        return Problem.of(self.instance, self.shop, self.objective)

    @cached_property
    def value(self) -> Amount:
        """The objective's value."""
        ticks = evaluation.cost(self.problem.data, self._jobs, self.departures[:, -1])
        return self.problem.value_in_units(ticks)

    @property
    def makespan(self) -> Amount:
        """The time at which the last job ends."""
        return self.instance.time_in_units(self.departures[-1, -1])

    @property
    def bound(self) -> Amount:
        """A value that no sequence beats: what a method has proven, or else the problem's."""
        if self.proven:
            return self.value
        if self.proven_bound is not None:
            return self.proven_bound
        return self.problem.value_in_units(self.problem.bound)

    @property
    def optimal(self) -> bool:
        """Whether the value is proven to be the least possible."""
        return self.value == self.bound

    @property
    def starts(self) -> Ints:
        """When each operation starts."""
        # A job's front says when each machine is free for it, which is when the job before leaves.
        fronts = np.vstack([self.problem.data.first_front, self.departures[:-1]])
        return evaluation.start_times(
            self.problem.data, fronts.T, self._previous_jobs, self._jobs
        ).T

    @cached_property
    def ends(self) -> Ints:
        """When each operation is finished."""
        ends = self.starts + self.instance.times[self._jobs]
        ends.flags.writeable = False
        return ends

    @cached_property
    def departures(self) -> Ints:
        """When each job leaves each machine. A blocked job leaves later than it ends."""
        departures = evaluation.fronts(self.problem.data, self._jobs)[1:]
        departures.flags.writeable = False
        return departures

    @property
    def setups(self) -> Ints:
        """How long the setup before each operation takes."""
        setups = evaluation.setup_times(self.problem.data, self._previous_jobs, self._jobs)
        return np.broadcast_to(np.transpose(setups), self.departures.shape)

    @property
    def critical_path(self) -> list[tuple[int, int]]:
        """The (position, machine) of operations that run back to back from 0 to the makespan.

        It is empty if an operation may also wait for a release, a setup or a later machine.
        """
        if not self.problem.data.is_plain_shop:
            return []
        starts = self.starts
        position = self.instance.jobs - 1
        machine = self.instance.machines - 1
        path = [(position, machine)]
        # The walk goes backward, each time to what the operation waited for: the job before it on
        # the same machine, or else its own job on the machine before.
        while position or machine:
            if position and self.ends[position - 1, machine] == starts[position, machine]:
                position -= 1
            else:
                machine -= 1
            path.append((position, machine))
        return path[::-1]

    def to_frame(self) -> "pd.DataFrame":
        """Return a DataFrame with a row for each operation, with its times in the user's units.

        The columns are those of `pfsp solve --out schedule.csv`.
        """
        from pfsp_cli.export import notebook

        return notebook.frame(self)

    def plot(self) -> "Figure":
        """Return the Gantt chart as a Matplotlib figure, which a notebook shows.

        Its method `savefig` writes it to a file.
        """
        from pfsp_cli.export import notebook

        return notebook.figure(self)

    def _repr_html_(self) -> str:
        from pfsp_cli.export import notebook

        return notebook.short_html(self)

    @property
    def _jobs(self) -> Ints:
        return np.array(self.sequence)

    @property
    def _previous_jobs(self) -> Ints:
        return np.array([NO_JOB, *self.sequence[:-1]])
