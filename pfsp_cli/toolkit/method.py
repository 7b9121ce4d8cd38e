"""A method as a value: all that the rest of the package knows about it.

The kinds of method are subclasses, and each knows how to run itself: `Insertion` and `Rule` in
`quick_methods.py`, `Search` in `search.py`, and a user's function or program in `solving/`.
"""

import math
from abc import ABC, abstractmethod
from collections.abc import Callable, Hashable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any, ClassVar, Self

import numpy as np

from pfsp_cli.arrays import Ints
from pfsp_cli.errors import InputError, RunError, look_up
from pfsp_cli.problem import Problem
from pfsp_cli.runtime.clock import Clock
from pfsp_cli.toolkit.engines import Engine
from pfsp_cli.toolkit.needs import Need, first_refusal
from pfsp_cli.toolkit.parameters import Parameter
from pfsp_cli.toolkit.trace import Trace
from pfsp_cli.toolkit.working import Step

FLAG_PARAMETERS = {
    "time_limit": "time_limit",
    "threads": "threads",
    "then": "second objective (then)",
}
"""These have flags of their own, so a method that lacks one has not been given a misspelling. Each
stands with the words for it in that error."""
TOLERATED_FRACTION = 0.1
"""A run may pass its time limit by this fraction of it."""
TOLERATED_SECONDS = 0.05
"""A run may pass even a short time limit by this much, as a busy machine wakes a thread late."""


@dataclass(frozen=True)
class Solution:
    """What a method has found.

    Attributes:
        sequence: The best sequence, for the problem of its task.
        bound: The lower bound that the method has proven, in ticks, or None.
        seconds: The time that the solving took, without compilation.
        engine: The name of the engine that did the work.
        trace: A search's improvements. Other methods have none.
        makespan_bound: If the makespan was the second objective, one that no sequence beats which
            is as good on the first. Otherwise it is None.
        iterations: How many iterations a search has begun, or None if it counts none.
        cpu_seconds: The processor time of an outside program. For any other method it is None, as
            the run's clock knows it.
    """

    sequence: Ints
    bound: int | None
    seconds: float
    engine: str
    trace: Trace = ()
    makespan_bound: int | None = None
    iterations: int | None = None
    cpu_seconds: float | None = None


class NothingInTimeError(RunError):
    """A search or a program has offered no sequence before its deadline."""


@dataclass(frozen=True, kw_only=True)
class Task:
    """All that a method is given for one run.

    Attributes:
        problem: The problem, already turned round if the run is in the inverse direction.
        engine: The kernels for constructive work.
        clock: The run's clock, which has just started.
        seed: The user's seed, for an outside program.
        make_rng: This returns the run's own seeded random generator. Few methods need one.
        start: A sequence to improve, if the user has given one.
        watch: A search calls this from time to time with its best so far.
        record: If this is given, a method that `has_steps` calls it with each of them.
    """

    problem: Problem
    engine: Engine
    clock: Clock
    seed: int = 0
    make_rng: Callable[[], np.random.Generator]
    start: Ints | None = None
    watch: Callable[[Solution], None] | None = None
    record: Callable[[Step], None] | None = None


@dataclass(frozen=True, kw_only=True)
class Method(ABC):
    """A way to find a sequence, together with the values of its parameters.

    Attributes:
        name: The name that users type and that outputs show.
        summary: Its line in `pfsp list`.
        key: What stands for it in the store and in its random seed; by default its name. A
            released key never changes. A config may rename a method, but it keeps its key.
        parameters: The parameters that it takes.
        given: The values of those parameters that differ from their defaults.
        needs: What it needs of a problem.
        stochastic: Whether its result depends on the seed.
        takes_start: Whether it can improve a sequence that the user gives.
        is_users: Whether it is a user's function.
        revision: Raise this when its results change, so that stored runs are solved again.
    """

    kind: ClassVar[str]
    """The help lists the methods of one class under this title."""
    needs_numba: ClassVar[bool] = False
    has_trace: ClassVar[bool] = False
    """Whether its runs record each improvement with its time."""

    name: str
    summary: str = ""
    key: str = ""
    parameters: tuple[Parameter, ...] = ()
    given: Mapping[str, Any] = field(default_factory=dict)
    needs: tuple[Need, ...] = ()
    stochastic: bool = False
    takes_start: bool = False
    is_users: bool = False
    revision: int = 1

    def __post_init__(self) -> None:
        object.__setattr__(self, "key", self.key or self.name)

    @abstractmethod
    def solve(self, task: Task) -> Solution:
        """Run the method on one task."""

    @classmethod
    def solve_batch(cls, methods: Sequence[Self], tasks: Sequence[Task]) -> list[Solution]:
        """Run each method on its task. There is one, or there are several of one `batch_key`."""
        return [method.solve(task) for method, task in zip(methods, tasks, strict=True)]

    @property
    def has_steps(self) -> bool:
        """Whether it can record its working."""
        return False

    def batch_key(self, problem: Problem) -> Hashable:
        """Return what runs must have in common to be solved together, or None to run alone."""
        return None

    def estimated_seconds(self, problem: Problem) -> float:
        """Return a rough time on NumPy, which is enough to choose an engine and to divide work."""
        return 0.0

    def time_limit(self, problem: Problem) -> float:
        """Return the seconds that a run may take, or infinity if it has no limit."""
        return math.inf

    def overran(self, problem: Problem, seconds: float) -> bool:
        """Return whether a run that took `seconds` went well over its time limit."""
        limit = self.time_limit(problem)
        return seconds > limit + max(TOLERATED_FRACTION * limit, TOLERATED_SECONDS)

    def refusal(self, problem: Problem) -> str | None:
        """Return why the method cannot take the problem, or None if it can."""
        return first_refusal(self.name, self.needs, problem)

    def caveat(self, problem: Problem) -> str | None:
        """Return sentences on why the result is worth less than the method's name suggests."""
        return None

    def identity(self) -> list[object]:
        """Return the values that decide its results. The store's key is a digest of their repr."""
        return [self.revision, sorted(self.given.items()), *self._algorithm_identity()]

    def _algorithm_identity(self) -> list[object]:
        """Return the part of `identity` that says which algorithm this is."""
        return [self.key]

    @property
    def params(self) -> dict[str, Any]:
        """The value of every parameter, whether given or by default."""
        return {each.name: each.default for each in self.parameters} | dict(self.given)

    @property
    def counts_cpu(self) -> bool:
        """Whether its time limit counts processor time."""
        return self.given.get("clock") == "cpu"

    def has_parameter(self, name: str) -> bool:
        """Return whether `with_params` takes this name."""
        return any(each.name == name for each in self.parameters)

    def starting_with(self, method: "Method") -> Self:
        """Return the method with another's sequence as its start, or raise InputError."""
        raise InputError(f"{self.name} builds its own sequence; to improve one, use BEST")

    def with_params(self, values: Mapping[str, Any]) -> Self:
        """Return the method with these values for its parameters.

        Raises:
            InputError: It has no such parameter, or a value is not allowed.
        """
        known = {each.name: each for each in self.parameters}
        given = dict(self.given)
        for name, value in values.items():
            if name not in known and (name in FLAG_PARAMETERS or not known):
                lacking = FLAG_PARAMETERS.get(name, f"parameter {name!r}")
                raise InputError(
                    f"{self.name} takes no {lacking}; `pfsp list` shows the methods that do"
                )
            parameter = look_up(f"{self.name} parameter", name.replace("-", "_"), known)
            given[parameter.name] = parameter.checked(value)
        changed = {name: value for name, value in given.items() if value != known[name].default}
        return replace(self, given=changed)
