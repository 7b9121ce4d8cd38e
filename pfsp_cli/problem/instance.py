"""An instance of the permutation flow shop: the data, whatever the shop and the objective."""

import inspect
from collections.abc import Iterable, Sequence
from dataclasses import KW_ONLY, dataclass, replace
from functools import cached_property, wraps
from typing import TypeVar

from pfsp_cli.arrays import Ints
from pfsp_cli.errors import InputError, excerpt, unknown
from pfsp_cli.kernels.problem_data import longest_waiting
from pfsp_cli.problem import checks
from pfsp_cli.problem.bounds import taillard_bound
from pfsp_cli.problem.job_columns import JOB_COLUMNS, JobColumn
from pfsp_cli.problem.limits import MAX_TOTAL
from pfsp_cli.problem.units import Amount, to_units

Built = TypeVar("Built")


def _with_keyword_hints(cls: type[Built]) -> type[Built]:
    """Make a class refuse an unknown keyword with an InputError that names the nearest one."""
    initialise = cls.__init__
    keywords = list(inspect.signature(cls).parameters)

    @wraps(initialise)
    def checked(self: Built, *arguments: object, **given: object) -> None:
        for name in given:
            if name not in keywords:
                raise unknown("argument", name, keywords)
        initialise(self, *arguments, **given)

    cls.__init__ = checked  # type: ignore[assignment,method-assign]
    return cls


@_with_keyword_hints
@dataclass(frozen=True, eq=False, repr=False)
class Instance:
    """The jobs of a flow shop, with their times on its machines. It cannot be changed.

    Times, dates and setups are whole numbers of ticks, and a tick is 10 ** -decimals of the user's
    unit. `read` makes an instance from decimal numbers. Lists are accepted in place of arrays.

    Attributes:
        times: The processing times, jobs by machines, with the machines in the order of the route.
        name: The name that outputs show.
        job_names: The jobs' names. The default is 1, 2, ...
        machine_names: The machines' names. The default is M1, M2, ...
        decimals: How many decimal places a tick has.
        due: Each job's due date. None or NaN in it means that the job has none.
        weights: Each job's weight, in ticks of 10 ** -weight_decimals. Fractions are accepted, and
            raise `weight_decimals`.
        release: The earliest start of each job.
        setups: The setup times, (machines, family before, family after). A single square matrix
            holds for all machines.
        families: Each job's row in `setups`. By default, each job is a family of its own.
        family_names: The families' names.
        weight_decimals: How many decimal places a tick of a weight has.
        ready: When each machine is first free. A setup on it starts no earlier.
        last_family: The family that the line ran last, by its row in `setups` or by its name. The
            first job needs the setup from it.

    Raises:
        InputError: A value is negative, fractional, missing or over a limit.
    """

    times: Ints
    name: str = "instance"
    job_names: tuple[str, ...] = ()
    machine_names: tuple[str, ...] = ()
    decimals: int = 0
    _: KW_ONLY
    due: Ints | None = None
    weights: Ints | None = None
    release: Ints | None = None
    setups: Ints | None = None
    families: Ints | None = None
    family_names: tuple[str, ...] = ()
    weight_decimals: int = 0
    ready: Ints | None = None
    last_family: int | None = None

    def __post_init__(self) -> None:
        self._set("times", checks.processing_times(self.times))
        jobs, machines = self.times.shape
        self._set("job_names", _names(self.job_names, jobs, "job", prefix=""))
        self._set("machine_names", _names(self.machine_names, machines, "machine", prefix="M"))
        for column in JOB_COLUMNS:
            self._normalise_column(column)
        self._normalise_setups()
        if self.ready is not None:
            self._set("ready", checks.ready_times(self.ready, machines))
        # The first job needs a setup only if the line ran some family before it.
        setup_count = jobs - 1 if self.last_family is None else jobs
        waiting = longest_waiting(self.release, self.ready, self.setups, setup_count)
        if int(self.times.sum()) + waiting >= MAX_TOTAL:
            raise InputError("the times, setups and releases total more than 62 bits; round them")

    def _normalise_column(self, column: JobColumn) -> None:
        """Check a column, and store it in ticks. Weights such as 0.5 add to its decimals."""
        decimals = checks.decimal_places(self.decimals_of(column), column.decimals_field)
        if (given := self.values_of(column)) is not None:
            values = checks.one_for_each(given, self.jobs, "jobs", column.noun)
            ticks, added_decimals = column.check(values, column.noun)
            self._set(column.field, ticks)
            decimals += added_decimals
        self._set(column.decimals_field, decimals)

    def _normalise_setups(self) -> None:
        if self.setups is None:
            if self.families is not None or self.last_family is not None:
                raise InputError("families need setups, the times to change from one to another")
            return
        setups = checks.setup_tables(self.setups, self.jobs, self.machines)
        count = setups.shape[1]
        names = self.family_names or (self.job_names if self.families is None else ())
        self._set("setups", setups)
        self._set("families", checks.family_indices(self.families, self.jobs, count))
        self._set("family_names", _names(names, count, "family", prefix="F"))
        if self.last_family is not None:
            self._set("last_family", checks.family_index(self.last_family, self.family_names))

    def _set(self, field: str, value: object) -> None:
        object.__setattr__(self, field, value)  # The class is frozen.

    def __repr__(self) -> str:
        return f"Instance({self.name!r}, jobs={self.jobs}, machines={self.machines})"

    @property
    def jobs(self) -> int:
        """The number of jobs."""
        return len(self.job_names)

    @property
    def machines(self) -> int:
        """The number of machines."""
        return len(self.machine_names)

    @cached_property
    def lower_bound(self) -> Amount:
        """Taillard's lower bound on the makespan, in the user's units."""
        return self.time_in_units(taillard_bound(self.times))

    @property
    def has_only_times(self) -> bool:
        """Whether it has no setups, and no column such as due dates."""
        return self.setups is None and all(self.values_of(each) is None for each in JOB_COLUMNS)

    def values_of(self, column: JobColumn) -> Ints | None:
        """Return each job's number in that column, in ticks, or None if the instance lacks it."""
        values: Ints | None = getattr(self, column.field)
        return values

    def decimals_of(self, column: JobColumn) -> int:
        """Return how many decimal places a tick of that column has."""
        decimals: int = getattr(self, column.decimals_field)
        return decimals

    def time_in_units(self, ticks: int) -> Amount:
        """Return a time that is given in ticks in the user's units."""
        return to_units(ticks, self.decimals)


def part_of(instance: Instance, jobs: Sequence[int]) -> Instance:
    """Return the instance that has only these jobs, in this order and under their names."""
    kept = list(jobs)
    fields = [column.field for column in JOB_COLUMNS] + ["times", "families"]
    arrays = {name: getattr(instance, name) for name in fields}
    parts = {name: values[kept] for name, values in arrays.items() if values is not None}
    return replace(instance, job_names=tuple(instance.job_names[job] for job in kept), **parts)


def _names(given: Iterable[object], count: int, noun: str, prefix: str) -> tuple[str, ...]:
    """Return the given names as text, or if there are none M1, M2, ... for the prefix M."""
    if not isinstance(given, Iterable):
        raise InputError(f"{noun}_names must be a list of names, not {excerpt(given)}")
    names = tuple(map(str, given)) or tuple(f"{prefix}{k}" for k in range(1, count + 1))
    if len(names) != count:
        raise InputError(f"give {count} {noun} names, or none")
    return names
