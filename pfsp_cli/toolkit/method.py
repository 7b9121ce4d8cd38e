"""A method as a value: all that the rest of the package knows about it.

A method's function is handed, by name, those that it asks for of `times`, `problem`, `engine`,
`rng` and its own parameters.
"""

import inspect
import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from functools import partial
from typing import Any, Self, TypeAlias

from pfsp_cli.arrays import Array, Ints
from pfsp_cli.errors import InputError, look_up
from pfsp_cli.kernels.ties import Score
from pfsp_cli.problem import Problem
from pfsp_cli.toolkit import needs
from pfsp_cli.toolkit.needs import Need
from pfsp_cli.toolkit.parameters import AMOUNT, Parameter

TIME_LIMITS = (
    Parameter("time_limit", AMOUNT, None, "seconds"),
    Parameter("time_factor", AMOUNT, None, "milliseconds for each job and machine"),
)


def instant(problem: Problem) -> float:
    return 0.0


def never(problem: Problem) -> bool:
    return False


@dataclass(frozen=True)
class Order:
    """The order in which NEH inserts the jobs."""

    name: str
    function: Callable[..., Any]
    needs: tuple[Need, ...] = ()
    seconds: Callable[[Problem], float] = instant
    revision: int = 1


@dataclass(frozen=True)
class TieBreaker:
    """Of the positions that tie, those of least score; of those, the job's side."""

    name: str
    side: Callable[[Ints], Array]
    score: Score | None = None
    needs: tuple[Need, ...] = ()
    revision: int = 1


@dataclass(frozen=True, kw_only=True)
class Method:
    name: str
    summary: str = ""
    parameters: tuple[Parameter, ...] = ()
    given: Mapping[str, Any] = field(default_factory=dict)
    """The parameters that differ from their defaults."""
    needs: tuple[Need, ...] = ()
    stochastic: bool = False
    revision: int = 1
    """Raise it when the results change, so that stored runs are solved again."""

    @property
    def params(self) -> dict[str, Any]:
        return {each.name: each.default for each in self.parameters} | dict(self.given)

    def with_params(self, values: Mapping[str, Any]) -> Self:
        if values and not self.parameters:
            raise InputError(
                f"{self.name} takes no {next(iter(values))}; `pfsp list` shows the methods that do"
            )
        known, given = {each.name: each for each in self.parameters}, dict(self.given)
        for name, value in values.items():
            parameter = look_up(f"{self.name} parameter", name.replace("-", "_"), known)
            given[parameter.name] = parameter.checked(value)
        return replace(self, given={k: v for k, v in given.items() if v != known[k].default})

    def refusal(self, problem: Problem) -> str | None:
        """Why it cannot take the problem, if it cannot."""
        return _refusal(self.name, self.needs, problem)


@dataclass(frozen=True, kw_only=True)
class Insertion(Method):
    """NEH's scheme: an order, and each job in turn at its best position."""

    order: Order
    tie: TieBreaker

    def refusal(self, problem: Problem) -> str | None:
        return (
            _refusal(f"the order {self.order.name}", self.order.needs, problem)
            or _refusal(f"the tie-breaker {self.tie.name}", self.tie.needs, problem)
            or _refusal(self.name, (needs.cubic(_is_small_or_reversible),), problem)
        )

    def seconds(self, problem: Problem) -> float:
        """A rough time on NumPy: enough to choose an engine and to share out work."""
        scoring = 1 + problem.machines / 10 if self.tie.score and problem.data.is_plain else 1
        return scoring * insertion_seconds(problem, problem.jobs) + self.order.seconds(problem)


@dataclass(frozen=True, kw_only=True)
class Direct(Method):
    """A function that gives the sequence."""

    function: Callable[..., Any]
    seconds: Callable[[Problem], float] = instant
    """Of the NumPy kernels that have compiled twins."""
    proves: Callable[[Problem], bool] = never
    """Where its sequence is optimal."""


@dataclass(frozen=True, kw_only=True)
class Search(Method):
    """A function that improves a `State` until something stops it. It needs Numba."""

    function: Callable[..., None]
    takes_start: bool = True

    def refusal(self, problem: Problem) -> str | None:
        if not problem.data.is_compiled:
            return f"{self.name} needs compiled code, which {problem.description} lacks"
        return super().refusal(problem)

    def time_limit(self, problem: Problem) -> float:
        """In seconds: the lesser of the two limits."""
        by_factor = self.given.get("time_factor", math.inf) * problem.times.size / 1000
        return float(min(self.given.get("time_limit", math.inf), by_factor))

    def seconds(self, problem: Problem) -> float:
        return min(self.time_limit(problem), 1e-3 * problem.times.size)


Heuristic: TypeAlias = Insertion | Direct | Search


def bind(function: Callable[..., Any], **offered: Any) -> Callable[..., Any]:
    """The function with those of the offered arguments that it names."""
    wanted = offered.keys() & inspect.signature(function).parameters.keys()
    return partial(function, **{name: offered[name] for name in wanted}) if wanted else function


def insertion_seconds(problem: Problem, reach: int) -> float:
    """Roughly, on NumPy, to insert every job among so many positions."""
    jobs, machines = problem.jobs, problem.machines
    if problem.data.is_plain:
        return 1e-8 * jobs * (jobs + 100) * machines
    step = 1e-5 + (0 if problem.data.is_reversible else 2e-9 * reach * machines)
    return step * jobs * reach / 2


def _is_small_or_reversible(problem: Problem) -> bool:
    return problem.data.is_reversible or needs.is_small(problem)


def _refusal(name: str, wanted: tuple[Need, ...], problem: Problem) -> str | None:
    unmet = (need for need in wanted if not need.met(problem))
    return next((f"{name} {need.otherwise.format(problem=problem)}" for need in unmet), None)
