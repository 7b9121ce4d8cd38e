"""Finding the sequence of a plan with the engine, behind the orders that must go first."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from pfsp_cli.errors import note
from pfsp_cli.methods.best import BEST
from pfsp_cli.methods.neh import WINDOW
from pfsp_cli.methods.quick_rules import quick_rule
from pfsp_cli.planning.inputs.workload import Workload
from pfsp_cli.planning.timing import time_sequence
from pfsp_cli.problem import Instance, Schedule
from pfsp_cli.problem.checks import NO_DUE
from pfsp_cli.runtime.cores import cores
from pfsp_cli.solving.solver import Request, runs_for, solve_runs
from pfsp_cli.toolkit.engines import has_numba
from pfsp_cli.toolkit.search import MAX_THREADS

DEFAULT_SECONDS = 3
ENGINE_PART = 0.5
"""Where orders skip machines, the engine gets this part of the time, and polishing the rest."""
WITHOUT_SEARCH = (
    "this plan is from a quick rule. With the extra 'fast', pfsp also searches for one with fewer "
    'late orders and changeovers: run pip install ".[fast]" in its source folder'
)


class Found(NamedTuple):
    """A sequence of all orders, by their indices, and whether it is proven to be the best."""

    sequence: list[int]
    is_proven: bool


def find_sequence(
    workload: Workload, time_limit: float | None, watch: Callable[[Found], None] = lambda _: None
) -> Found:
    """Search for the best sequence, and among the best for the one that ends first.

    The engine takes a skipped machine for a time of 0, so where there is one it proves nothing,
    and its sequence is polished on the exact timetable.

    Args:
        workload: The orders and the line.
        time_limit: The seconds of the search, or None for the default.
        watch: A function that is called with the best sequence so far.

    Raises:
        InputError: The time limit is no positive number.
    """
    problem, others = workload.problem, workload.others
    given = {"time_limit": DEFAULT_SECONDS if time_limit is None else time_limit}
    seconds = BEST.with_params(given).params["time_limit"]  # This checks the limit.
    is_exact = bool(problem.times.all())
    if len(others) < 2:
        return Found(workload.first + others, is_exact)

    def found_in(schedule: Schedule) -> Found:
        sequence = workload.first + [others[job] for job in schedule.sequence]
        return Found(sequence, is_exact and schedule.optimal)

    request = Request(shop=problem.shop.name, objective=problem.objective.name)
    can_search = has_numba()
    if can_search:
        params = {"time_limit": seconds * (1 if is_exact else ENGINE_PART), "then": "makespan"}
        request = replace(request, params=params, spare_threads=min(cores(), MAX_THREADS))
    else:
        note(WITHOUT_SEARCH)
        if quick_rule(problem).estimated_seconds(problem) > max(seconds, DEFAULT_SECONDS):
            request = replace(request, heuristic=WINDOW.name)  # Its time is linear.
    runs = runs_for(_in_largest_ticks(_behind_the_first(workload)), request)
    schedule = solve_runs(runs, watch=lambda best: watch(found_in(best)))
    found = found_in(schedule)
    if can_search and not is_exact:
        from pfsp_cli.planning.polishing import polish  # This needs Numba.

        for sequence in polish(workload, found.sequence, seconds - (schedule.seconds or 0)):
            found = Found(sequence, False)
            watch(found)
    return found


def _behind_the_first(workload: Workload) -> Instance:
    """Return the instance of the other orders, on the line as the first orders leave it."""
    instance, first, others = workload.problem.instance, workload.first, workload.others
    if not first:
        return instance
    of_others: dict[str, Any] = {
        name: values[others]
        for name in ("times", "due", "weights", "release", "families")
        if (values := getattr(instance, name)) is not None
    }
    return replace(
        instance,
        **of_others,
        job_names=(),
        ready=time_sequence(workload.problem, first).front,
        last_family=None if instance.families is None else int(instance.families[first[-1]]),
    )


def _in_largest_ticks(instance: Instance) -> Instance:
    """Divide all times by their common divisor, as the kernels are faster on small numbers."""
    times = {
        name: values
        for name in ("times", "due", "release", "setups", "ready")
        if (values := getattr(instance, name)) is not None
    }
    tick = np.gcd.reduce(np.concatenate([each[each != NO_DUE] for each in times.values()]))
    divided: dict[str, Any] = {
        name: np.where(each == NO_DUE, each, each // tick) for name, each in times.items()
    }
    return replace(instance, **divided)
