"""A problem: an instance, a shop and an objective. It is what the methods are handed."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np

from pfsp_cli.arrays import Ints, digest
from pfsp_cli.errors import InputError, look_up
from pfsp_cli.kernels import evaluation
from pfsp_cli.kernels.problem_data import ProblemData, inverse_setups
from pfsp_cli.problem.instance import Instance
from pfsp_cli.problem.job_columns import JobColumn
from pfsp_cli.problem.objectives import OBJECTIVES, Objective
from pfsp_cli.problem.shops import SHOPS, Shop
from pfsp_cli.problem.units import Amount, to_units


@dataclass(frozen=True, eq=False, repr=False)
class Problem:
    """An instance together with the shop that runs it and the objective to minimise.

    Its costs and bounds are in ticks; `value_in_units` turns them into the user's units.

    Raises:
        InputError: The instance lacks a column that the objective needs.
    """

    instance: Instance
    shop: Shop
    objective: Objective

    def __post_init__(self) -> None:
        if missing := _missing_columns(self.objective, self.instance):
            raise self._error_for_missing(missing[0])

    @staticmethod
    def of(instance: Instance, shop: str = "buffered", objective: str = "makespan") -> "Problem":
        """Return the problem with the shop and the objective of these names, in any letter case."""
        return Problem(
            instance, look_up("shop", shop, SHOPS), look_up("objective", objective, OBJECTIVES)
        )

    def __repr__(self) -> str:
        return f"Problem({self.jobs}x{self.machines}, {self.description})"

    @cached_property
    def data(self) -> ProblemData:
        """The arrays for the kernels. Times of a kind that are all zero count as none."""
        instance, shop = self.instance, self.shop
        setups = _unless_all_zero(instance.setups)
        return ProblemData(
            times=instance.times,
            release=_unless_all_zero(instance.release),
            setups=setups,
            families=None if setups is None else instance.families,
            ready=_unless_all_zero(instance.ready),
            last_family=None if setups is None else instance.last_family,
            dates=self._column_or(self.objective.dates, default=0),
            weights=self._column_or(self.objective.weights, default=1),
            cost_function=self.objective.cost,
            start_delays=shop.start_delays,
            leave_delays=shop.leave_delays,
            has_buffers=shop.has_buffers,
            is_symmetric=shop.is_symmetric,
            compiled_shop=shop.compiled,
        )

    @property
    def times(self) -> Ints:
        """The processing times, jobs by machines."""
        return self.instance.times

    @property
    def jobs(self) -> int:
        """The number of jobs."""
        return self.instance.jobs

    @property
    def machines(self) -> int:
        """The number of machines."""
        return self.instance.machines

    @property
    def description(self) -> str:
        """The problem in words, such as "tardiness in a blocking shop with setups"."""
        data = self.data
        constraints = {
            "releases": data.release,
            "ready times": data.ready,
            "setups": data.setups,
            "a last family": data.last_family,
        }
        present = " and ".join(name for name, values in constraints.items() if values is not None)
        text = f"{self.objective.name} in a {self.shop.name} shop"
        return f"{text} with {present}" if present else text

    @cached_property
    def inverse(self) -> "Problem":
        """The same problem with the line run backward in time, where it starts afresh."""
        instance = self.instance
        mirrored = replace(
            instance,
            times=instance.times[:, ::-1],
            machine_names=instance.machine_names[::-1],
            release=None,
            ready=None,
            last_family=None,
            setups=None if instance.setups is None else inverse_setups(instance.setups),
        )
        return replace(self, instance=mirrored)

    @cached_property
    def bound(self) -> int:
        """A cost that no sequence beats."""
        return self.objective.lower_bound(self.data)

    @cached_property
    def digest(self) -> str:
        """A fingerprint of all that decides a cost. Best-known values and seeds go by it."""
        data = self.data
        if data.is_plain:
            return digest(data.times)
        arrays = data.times, data.arrivals, data.dates, data.weights, data.setups, data.families
        present = [each for each in arrays if each is not None]
        label = f"{self.shop.name} {self.objective.name}"
        if data.ready is not None or data.last_family is not None:
            label += f" from {data.first_front.tolist()} after {data.last_family}"
        return digest(*present, label=label)

    def cost(self, sequence: Any) -> int:
        """Return the objective's value for these jobs in this order. They need not be all jobs."""
        return evaluation.cost(self.data, np.asarray(sequence, np.int64))

    @property
    def value_decimals(self) -> int:
        """How many decimal places a tick of the objective's value has."""
        objective, instance = self.objective, self.instance
        of_times = instance.decimals if objective.is_time else 0
        of_weights = instance.decimals_of(objective.weights) if objective.weights else 0
        return of_times + of_weights

    def value_in_units(self, ticks: int) -> Amount:
        """Return a cost or a bound that is given in ticks in the user's units."""
        return to_units(ticks, self.value_decimals)

    def _column_or(self, column: JobColumn | None, default: int) -> Ints:
        values = self.instance.values_of(column) if column else None
        return np.full(self.jobs, default, np.int64) if values is None else values

    def _error_for_missing(self, column: JobColumn) -> InputError:
        message = (
            f"{self.objective.name} needs {column.noun}s; name their column with --{column.flag}"
        )
        if column.is_time:
            message += (
                ", and give them not as calendar dates but as numbers in the unit of the times "
                "(`pfsp plan` takes dates)"
            )
        possible = [
            name for name, each in OBJECTIVES.items() if not _missing_columns(each, self.instance)
        ]
        return InputError(f"{message}; or choose from {', '.join(possible)}")


def _missing_columns(objective: Objective, instance: Instance) -> list[JobColumn]:
    return [column for column in objective.needs if instance.values_of(column) is None]


def _unless_all_zero(values: Ints | None) -> Ints | None:
    return values if values is not None and values.any() else None
