"""The kind of method that improves a sequence until a limit, a proof or Ctrl-C stops it."""

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from typing import Self

from pfsp_cli.arrays import Ints
from pfsp_cli.errors import InputError
from pfsp_cli.problem import Problem
from pfsp_cli.runtime.supervisor import supervise
from pfsp_cli.toolkit.method import Method, Solution, Task
from pfsp_cli.toolkit.parameters import POSITIVE, Parameter, count_up_to, one_of
from pfsp_cli.toolkit.quick_methods import QuickMethod
from pfsp_cli.toolkit.search_state import SearchState

MAX_THREADS = 256
UNTIMED_SECONDS_PER_CELL = 1e-3
"""A search without a time limit takes very roughly this long for each job and machine."""

TIME_LIMITS = (
    Parameter("time_limit", POSITIVE, None, "the time limit in seconds"),
    Parameter("time_factor", POSITIVE, None, "the time limit in ms for each job and machine"),
)
CLOCK = Parameter("clock", one_of("wall", "cpu"), "wall", "whether the limits count processor time")
THREADS = Parameter("threads", count_up_to(MAX_THREADS), 1, "how many threads share the work")


def seconds_allowed(params: Mapping[str, float], problem: Problem) -> float:
    """Return the lesser of the `TIME_LIMITS` in `params` in seconds, or infinity for none."""
    by_factor = params.get("time_factor", math.inf) * problem.times.size / 1000
    return float(min(params.get("time_limit", math.inf), by_factor))


@dataclass(frozen=True, kw_only=True)
class Search(Method):
    """A method that works on a `SearchState`, with the compiled moves.

    Attributes:
        function: This takes the state and each parameter by name, and leaves its best sequence in
            the state. It does not get `TIME_LIMITS`, `CLOCK` and `THREADS`, which the state takes
            care of.
        construction: If the search only builds one sequence, this returns it. The search can then
            be another's start.
        start_method: The method whose sequence is the start, unless the user gives a sequence.
    """

    kind = "Searches"
    needs_numba = True
    has_trace = True

    function: Callable[..., None]
    construction: Callable[[SearchState], Ints] | None = None
    start_method: Method | None = None
    takes_start: bool = True

    def __post_init__(self) -> None:
        super().__post_init__()
        object.__setattr__(self, "parameters", tuple(dict.fromkeys([*self.parameters, CLOCK])))

    def solve(self, task: Task) -> Solution:
        """Run the search in a thread. The task's `watch` sees each gain, and the last state."""
        of_state = [each.name for each in (*TIME_LIMITS, CLOCK, THREADS)]
        params = {name: value for name, value in self.params.items() if name not in of_state}
        threads = self.params.get(THREADS.name, 1)
        time_limit = self.time_limit(task.problem)
        state = SearchState(task.problem, task.make_rng(), task.start, time_limit, threads)
        last_seen = None

        def best_so_far() -> Solution:
            return Solution(
                state.sequence,
                state.bound,
                task.clock.wall_seconds(),
                "numba",
                state.recorder.trace,
                state.makespan_bound,
                state.iterations,
            )

        def report_change() -> None:
            nonlocal last_seen
            if task.watch and self.has_result(state) and last_seen != (state.value, state.bound):
                last_seen = state.value, state.bound
                task.watch(best_so_far())

        def search() -> None:
            if self.start_method and task.start is None:
                state.start_from(_start_by(self.start_method, state))
            self.function(state, **params)

        try:
            with state.pool:
                supervise(search, report_change, state.interrupted, state.stop_kernels)
        finally:
            if task.watch and self.has_result(state):
                task.watch(best_so_far())
        return best_so_far()

    def starting_with(self, method: Method) -> Self:
        """Return the search with that method's sequence as its start, or raise InputError."""
        if not self.takes_start:
            return super().starting_with(method)
        if not (isinstance(method, QuickMethod) or getattr(method, "construction", None)):
            raise InputError(f"{method.name} cannot be a start; name a quick rule, or FRB5")
        return replace(self, start_method=method)

    def identity(self) -> list[object]:
        """Return the values that decide its results, with those of the method of its start."""
        return super().identity() + ([self.start_method.identity()] if self.start_method else [])

    def has_result(self, state: SearchState) -> bool:
        """Return whether the incumbent may be shown. A built-in search's always may."""
        return True

    def time_limit(self, problem: Problem) -> float:
        """Return the lesser of the two time limits in seconds, or infinity if there is none."""
        return seconds_allowed(self.given, problem)

    def estimated_seconds(self, problem: Problem) -> float:
        """Return a rough time for the search, which is at most its time limit."""
        return min(self.time_limit(problem), UNTIMED_SECONDS_PER_CELL * problem.times.size)

    def refusal(self, problem: Problem) -> str | None:
        """Return why the search cannot take the problem, or None if it can."""
        if not problem.data.is_compiled:
            return (
                f"{self.name} needs compiled code, and there is none for {problem.description}; "
                "use a quick rule, with no time limit"
            )
        of_start = self.start_method.refusal(problem) if self.start_method else None
        return super().refusal(problem) or of_start


def _start_by(method: Method, state: SearchState) -> Ints:
    if isinstance(method, Search) and method.construction:
        return method.construction(state)
    assert isinstance(method, QuickMethod)
    return method.build(state.problem, state.engine)
