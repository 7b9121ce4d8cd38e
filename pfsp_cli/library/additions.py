"""Random due dates, setups and weights, which are added to a generated instance."""

import math
from dataclasses import dataclass, replace
from fractions import Fraction

import numpy as np

from pfsp_cli.arrays import Ints
from pfsp_cli.errors import InputError
from pfsp_cli.problem import Instance

DUE_STREAM = 1
SETUP_STREAM = 2
WEIGHT_STREAM = 3
"""Each kind of data has a random stream of its own, so that it does not depend on the others."""

WIDEST_RANGE = 2
"""With this R, the due dates spread by the whole of the lower bound to either side."""
LARGEST_MAXIMUM = 1_000_000
"""With setups up to this, a file that is within the limit of cells is within that of bytes too."""


@dataclass(frozen=True)
class DueFactors:
    """The two numbers that say how tight due dates are, as Vallada, Ruiz and Minella use them.

    Attributes:
        tardiness: The tardiness factor T. The greater it is, the earlier the due dates are.
        spread: The range R. The greater it is, the more the due dates differ.

    Raises:
        InputError: A number is out of its range, or is NaN.
    """

    tardiness: float
    spread: float

    def __post_init__(self) -> None:
        if not 0 <= self.tardiness <= 1:
            raise InputError(f"the due dates' factor T must be from 0 to 1, not {self.tardiness}")
        if not 0 <= self.spread <= WIDEST_RANGE:
            raise InputError(
                f"the due dates' range R must be from 0 to {WIDEST_RANGE}, not {self.spread}"
            )

    def window(self, bound: int) -> tuple[int, int]:
        """Return the first and the last integer from B(1 - T - R/2) to B(1 - T + R/2).

        B is the `bound`. If no integer lies in between, both are the nearest one. The window starts
        at 0 at the earliest, as in the benchmark of Vallada, Ruiz and Minella.
        """
        # By way of text, 0.1 is exactly a tenth, so no rounding error moves an end.
        middle = bound * (1 - Fraction(str(self.tardiness)))
        half_width = bound * Fraction(str(self.spread)) / 2
        first = max(0, math.ceil(middle - half_width))
        last = math.floor(middle + half_width)
        if first > last:
            return round(middle), round(middle)
        return first, last


@dataclass(frozen=True)
class Additions:
    """The data to draw besides the processing times. What is None is not drawn.

    Attributes:
        due: How tight the due dates are.
        longest_setup: The setups are drawn from 1 to this.
        largest_weight: The weights are drawn from 1 to this.

    Raises:
        InputError: A maximum is out of its range.
    """

    due: DueFactors | None = None
    longest_setup: int | None = None
    largest_weight: int | None = None

    def __post_init__(self) -> None:
        _check_maximum(self.longest_setup, "longest setup")
        _check_maximum(self.largest_weight, "largest weight")

    @property
    def are_wanted(self) -> bool:
        """Whether there is anything to draw."""
        return self != Additions()

    def add_to(self, instance: Instance, seed: int) -> Instance:
        """Return a copy of the instance with the data that is drawn from the seed."""
        if self.due is not None:
            instance = replace(instance, due=_draw_due_dates(instance, self.due, seed))
        if self.longest_setup is not None:
            instance = replace(instance, setups=_draw_setups(instance, self.longest_setup, seed))
        if self.largest_weight is not None:
            weights = _draw(seed, WEIGHT_STREAM, 1, self.largest_weight, (instance.jobs,))
            instance = replace(instance, weights=weights)
        return instance


def _check_maximum(maximum: int | None, noun: str) -> None:
    if maximum is not None and not 1 <= maximum <= LARGEST_MAXIMUM:
        raise InputError(f"the {noun} must be from 1 to {LARGEST_MAXIMUM:,}, not {maximum}")


def _draw_due_dates(instance: Instance, factors: DueFactors, seed: int) -> Ints:
    """Return a due date for each job, around Taillard's lower bound."""
    first, last = factors.window(int(instance.lower_bound))
    return _draw(seed, DUE_STREAM, first, last, (instance.jobs,))


def _draw_setups(instance: Instance, longest: int, seed: int) -> Ints:
    """Return setups as (machines, job before, job after), with 0 from a job to itself."""
    shape = instance.machines, instance.jobs, instance.jobs
    setups = _draw(seed, SETUP_STREAM, 1, longest, shape)
    jobs = np.arange(instance.jobs)
    setups[:, jobs, jobs] = 0
    return setups


def _draw(seed: int, stream: int, first: int, last: int, shape: tuple[int, ...]) -> Ints:
    """Return uniform integers from `first` to `last`, both included, from one stream of a seed.

    Unlike NumPy's newer generators, `RandomState` gives the same numbers in every version.
    """
    generator = np.random.RandomState([seed, stream])
    return generator.randint(first, last + 1, shape, dtype=np.int64)
