"""The kind of method that improves a sequence until a limit, a proof or Ctrl-C stops it."""

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import partial

from pfsp_cli.problem import Problem
from pfsp_cli.runtime.supervisor import supervise
from pfsp_cli.toolkit.method import Method, Solution, Task
from pfsp_cli.toolkit.parameters import POSITIVE, Parameter, count_up_to
from pfsp_cli.toolkit.search_state import SearchState

MAX_THREADS = 256
UNTIMED_SECONDS_PER_CELL = 1e-3
"""A search without a time limit takes very roughly this long for each job and machine."""

TIME_LIMITS = (
    Parameter("time_limit", POSITIVE, None, "the time limit in seconds"),
    Parameter("time_factor", POSITIVE, None, "the time limit in ms for each job and machine"),
)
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
            the state. It does not get `TIME_LIMITS` and `THREADS`, which the state takes care of.
    """

    kind = "Searches"
    needs_numba = True
    has_trace = True

    function: Callable[..., None]
    takes_start: bool = True

    def solve(self, task: Task) -> Solution:
        """Run the search in a thread. The task's `watch` sees each gain, and the last state."""
        params = self.params
        threads = params.pop(THREADS.name, 1)
        for limit in TIME_LIMITS:
            params.pop(limit.name, None)
        time_limit = self.time_limit(task.problem)
        state = SearchState(task.problem, task.make_rng(), task.start, time_limit, threads)
        last_seen = None

        def best_so_far() -> Solution:
            seconds, trace = task.clock.now(), state.recorder.trace
            return Solution(
                state.sequence, state.bound, seconds, "numba", trace, state.makespan_bound
            )

        def report_change() -> None:
            nonlocal last_seen
            if task.watch and self.has_result(state) and last_seen != (state.value, state.bound):
                last_seen = state.value, state.bound
                task.watch(best_so_far())

        search = partial(self.function, state, **params)
        try:
            with state.pool:
                supervise(search, report_change, state.interrupted, state.stop_kernels)
        finally:
            if task.watch and self.has_result(state):
                task.watch(best_so_far())
        return best_so_far()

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
        return super().refusal(problem)
