"""One instance, one problem, one heuristic, one or both directions."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import partial
from typing import Any, TypeAlias

from pfsp_cli.errors import InputError, look_up
from pfsp_cli.methods import catalogue
from pfsp_cli.methods.best import BEST
from pfsp_cli.methods.neh import neh
from pfsp_cli.methods.quick_rules import quick_rule
from pfsp_cli.problem import Instance, Problem, Schedule
from pfsp_cli.problem.checks import as_permutation
from pfsp_cli.problem.units import to_units
from pfsp_cli.solving.runs import (
    DIRECTIONS,
    Outcome,
    Run,
    check_fit,
    engine_for,
    execute,
    lock_step_key,
)
from pfsp_cli.solving.user_files import is_rule, load_rule
from pfsp_cli.solving.user_functions import own_order, own_tie_breaker
from pfsp_cli.toolkit.method import TIME_LIMITS, Heuristic, Insertion, Search
from pfsp_cli.toolkit.search_state import THREADS

NameOrFunction: TypeAlias = str | Callable[..., Any] | None


@dataclass(frozen=True)
class Request:
    """What a caller asks for, whatever the instance."""

    heuristic: str | None = None
    order: NameOrFunction = None
    tie: NameOrFunction = None
    direction: str | None = None
    params: Mapping[str, Any] = field(default_factory=dict)
    shop: str = "buffered"
    objective: str = "makespan"
    seed: int = 1
    spare_threads: int = 1
    """For a search under a time limit, unless `params` give it a number."""


def pair(order: NameOrFunction, tie: NameOrFunction) -> Insertion:
    """NEH with an order and a tie-breaker; by default plain NEH's."""
    order, tie = (
        load_rule(each) if isinstance(each, str) and is_rule(each) else each
        for each in (order or "lpt", tie or "first")
    )
    return neh(
        own_order(order) if callable(order) else look_up("order", order, catalogue.ORDERS),
        own_tie_breaker(tie)
        if callable(tie)
        else look_up("tie-breaker", tie, catalogue.TIE_BREAKERS),
    )


def runs_for(instance: Instance, request: Request, start: Sequence[int] | None = None) -> list[Run]:
    """A run for each direction. What does not fit is refused here, before any work."""
    problem = Problem.of(instance, request.shop, request.objective)
    heuristic, both = _heuristic(request, problem)
    direction = request.direction or ("both" if both else "direct")
    directions = look_up("direction", direction, DIRECTIONS)
    if both and len(directions) == 1:
        raise InputError(
            f"{request.heuristic} means both directions; use {heuristic.name} for {direction} alone"
        )
    spare = _is_timed(request) and THREADS in heuristic.parameters
    params = {"threads": request.spare_threads, **request.params} if spare else request.params
    heuristic = _sharing_time(heuristic.with_params(params), len(directions))
    check_fit(heuristic, problem, directions)
    if start is not None and not (isinstance(heuristic, Search) and heuristic.takes_start):
        raise InputError(f"{heuristic.name} builds its own sequence; to improve one, use BEST")
    first = None if start is None else as_permutation(start, problem.jobs)
    return [Run(problem, heuristic, way, request.seed, first) for way in directions]


def _heuristic(request: Request, problem: Problem) -> tuple[Heuristic, bool]:
    """With whether its name asks for both directions."""
    name, order, tie = request.heuristic, request.order, request.tie
    if name and (order or tie):
        raise InputError("give a heuristic, or an order and a tie-breaker, but not both")
    if not isinstance(name, str | None):
        raise InputError("a heuristic is a name; give a function as `order` or `tie`")
    if name and name.partition("+")[0].lower() in catalogue.ORDERS:
        order, _, tie = name.partition("+")
    if order or tie:
        return pair(order, tie), False
    if name:
        return catalogue.named(name)
    return BEST if _is_timed(request) else quick_rule(problem), False


def _is_timed(request: Request) -> bool:
    return any(limit.name in request.params for limit in TIME_LIMITS)


def solve_runs(
    instance: Instance,
    runs: Sequence[Run],
    engine: str = "auto",
    watch: Callable[[Schedule], None] | None = None,
) -> Schedule:
    """The better of the directions' schedules, the direct one on a tie."""
    kernels, problem = engine_for(runs, engine), runs[0].problem
    decimals = problem.value_decimals
    outcomes: dict[str, Outcome] = {}

    def best() -> Schedule:
        winner = min(outcomes, key=lambda way: outcomes[way].value)
        bound = max(
            (each.bound for each in outcomes.values() if each.bound is not None), default=None
        )
        return Schedule(
            instance,
            tuple(outcomes[winner].sequence),
            shop=problem.shop.name,
            objective=problem.objective.name,
            heuristic=runs[0].heuristic.name,
            direction=winner,
            makespans={
                way: to_units(each.makespan, instance.decimals) for way, each in outcomes.items()
            },
            values={way: to_units(each.value, decimals) for way, each in outcomes.items()},
            proven=bound == outcomes[winner].value,
            proven_bound=None if bound is None else to_units(bound, decimals),
            engine=outcomes[winner].engine,
            seconds=sum(each.seconds for each in outcomes.values()),
        )

    def progress(direction: str, outcome: Outcome) -> None:
        outcomes[direction] = outcome
        if watch:
            watch(best())

    for batch in [runs] if lock_step_key(runs[0]) else [[run] for run in runs]:
        results = execute(batch, kernels, watch and partial(progress, batch[0].direction))
        outcomes.update(zip([run.direction for run in batch], results, strict=True))
    return best()


def _sharing_time(heuristic: Heuristic, runs: int) -> Heuristic:
    """A time limit is for the whole solve, so its directions share it."""
    limits = {limit.name for limit in TIME_LIMITS}
    given = {
        key: value / runs if key in limits else value for key, value in heuristic.given.items()
    }
    return replace(heuristic, given=given)
