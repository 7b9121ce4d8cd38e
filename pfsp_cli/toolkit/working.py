"""The steps that a quick method records while it solves, so that its working can be shown."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from functools import partial
from typing import NamedTuple, TypeAlias

from pfsp_cli.arrays import Array, Ints
from pfsp_cli.kernels.insertion import Trials
from pfsp_cli.problem import Problem

MOST_JOBS_IN_FULL = 10
"""Up to this many jobs, every insertion is recorded. The working of more would fill pages."""
JOBS_IF_CUT_SHORT = 5
"""With more jobs, only the insertions of this many first ones are recorded."""


Arithmetic: TypeAlias = Callable[[Sequence[str]], str]
"""Given a job's times as text, this returns the calculation of a figure, such as "1 + 8"."""


class JobFigures(NamedTuple):
    """A figure for each job, by job index.

    Attributes:
        label: Its heading.
        values: The figures, computed from times in ticks.
        time_power: 1 for a time, 0 for a plain number, and -1 for a number over a time.
        arithmetic: How a figure follows from its job's times, if that is worth showing.
    """

    label: str
    values: Array
    time_power: int = 1
    arithmetic: Arithmetic | None = None


def sum_of(machines: slice) -> Arithmetic:
    """Return the arithmetic that adds a job's times on these machines."""
    return lambda times: " + ".join(times[machines])


def weighted_sum(weights: Iterable[int]) -> Arithmetic:
    """Return the arithmetic that adds a job's times, each multiplied by its machine's weight."""
    factors = list(weights)

    def arithmetic(times: Sequence[str]) -> str:
        terms = (f"{factor}·{time}" for factor, time in zip(factors, times, strict=True))
        return " + ".join(terms).replace("+ -", "- ")

    return arithmetic


Key: TypeAlias = Callable[[Problem], JobFigures]
"""A function that returns one of the figures by which an order sorts the jobs."""


def key_on_times(label: str, function: Callable[[Ints], Array]) -> Key:
    """Return the key that a function of the times alone, (jobs, machines), computes."""
    return partial(_column_on_times, label, function)


def _column_on_times(label: str, function: Callable[[Ints], Array], problem: Problem) -> JobFigures:
    return JobFigures(label, function(problem.times))


@dataclass(frozen=True)
class Sorting:
    """A step that puts all jobs in an order.

    Attributes:
        title: What the step is.
        rule: A sentence on how the jobs are sorted, or "".
        columns: The figures that the rule looks at.
        sequence: The jobs in their order.
        cost: The cost of that sequence, if the method compares it with others.
        keys: If jobs that are equal in all these arrays go by job number, the arrays.
        premise: Sentences that come before the step, or "".
    """

    title: str
    rule: str
    columns: list[JobFigures]
    sequence: Ints
    cost: int | None = None
    keys: tuple[Array, ...] = ()
    premise: str = ""


@dataclass(frozen=True)
class Wording:
    """How the working speaks of a tie-breaker.

    Attributes:
        side: Which of the positions that still tie it takes, as in "the first".
        score: The heading of its score.
        least_score: What wins by that score, as in "the least idle time".
        score_time_power: As `JobFigures.time_power`, for the score.
    """

    side: str = "the first"
    score: str = "score"
    least_score: str = "the least score"
    score_time_power: int = 0


@dataclass(frozen=True)
class Inserting:
    """A step of NEH, in which one job tries every position."""

    trials: Trials
    tie: Wording


Step: TypeAlias = Sorting | Inserting
