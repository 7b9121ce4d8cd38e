"""From a caller's request to a schedule: one instance and one method, in one direction or both."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import partial
from typing import Any

from pfsp_cli.errors import InputError, look_up, note
from pfsp_cli.methods import catalogue
from pfsp_cli.methods.best import BEST
from pfsp_cli.methods.quick_rules import quick_rule
from pfsp_cli.methods.second_objective import THEN
from pfsp_cli.problem import Instance, Problem, Schedule
from pfsp_cli.problem.checks import as_permutation
from pfsp_cli.solving.choosing import Choice, ChosenMethod, NameOrFunction, configured, method_for
from pfsp_cli.solving.runs import DIRECTIONS, Outcome, Run, check_fit, engine_for, execute
from pfsp_cli.solving.user_files import load_function, names_a_function
from pfsp_cli.solving.user_functions import UserFunction
from pfsp_cli.toolkit.method import Method
from pfsp_cli.toolkit.search import THREADS, TIME_LIMITS


@dataclass(frozen=True)
class Request:
    """What a caller of `solve` asks for, whatever the instance. None means the default.

    Attributes:
        heuristic: The name of a method, "order+tie", or a user's method in the forms below.
        order: An initial order for NEH: a name, "FILE.py:function" or a function.
        tie: A tie-breaker for NEH, in the same forms.
        search: A user's search: "FILE.py:function" or a function.
        direction: "direct", "inverse" or "both".
        params: The values of the method's parameters.
        shop: The name of the shop.
        objective: The name of the objective.
        seed: The seed of a stochastic method.
        program: An outside program, in place of all those methods.
        spare_threads: The threads of a search under a time limit, unless `params` has a number.
    """

    heuristic: NameOrFunction = None
    order: NameOrFunction = None
    tie: NameOrFunction = None
    search: NameOrFunction = None
    direction: str | None = None
    params: Mapping[str, Any] = field(default_factory=dict)
    shop: str = "buffered"
    objective: str = "makespan"
    seed: int = 1
    program: Method | None = None
    spare_threads: int = 1

    @property
    def is_timed(self) -> bool:
        """Whether the request has a `time_limit` or a `time_factor`."""
        return any(limit.name in self.params for limit in TIME_LIMITS)


def runs_for(instance: Instance, request: Request, start: Sequence[int] | None = None) -> list[Run]:
    """Return the runs that the request asks for on this instance, one for each direction.

    Args:
        instance: The instance.
        request: The problem, the method and its settings.
        start: A sequence for a search to improve, as job indices from 0.

    Raises:
        InputError: A name is unknown, or the method, the problem and the settings do not fit.
    """
    problem = Problem.of(instance, request.shop, request.objective)
    method, name_means_both = _requested_method(request, problem)
    direction = request.direction or ("both" if name_means_both else "direct")
    directions = look_up("direction", direction, DIRECTIONS)
    if name_means_both and len(directions) == 1:
        raise InputError(
            f"{request.heuristic} means both directions; use {method.name} for {direction} alone"
        )
    params = request.params
    if request.is_timed and THREADS in method.parameters:
        params = {THREADS.name: request.spare_threads, **params}
    method = _with_time_divided(configured(method, params), len(directions))
    check_fit(method, problem, directions)
    if start is not None and not method.takes_start:
        raise InputError(f"{method.name} builds its own sequence; to improve one, use BEST")
    first = None if start is None else as_permutation(start, problem.jobs)
    return [Run(problem, method, each, request.seed, first) for each in directions]


def _requested_method(request: Request, problem: Problem) -> ChosenMethod:
    """Return the requested method.

    If the request names none, that is BEST under a time limit or with a second objective, and else
    the problem's quick rule.
    """
    name, order, tie = request.heuristic, request.order, request.tie
    if isinstance(name, str) and not (order or tie):
        first, _, second = name.partition("+")
        if first.lower() in catalogue.ORDERS:
            name, order, tie = None, first, second
            if not tie and (rule := f"SORT_{order.upper()}") in catalogue.HEURISTICS:
                note(f"{order} runs NEH from that order; {rule} is the textbook's rule")
    search = load_function(request.search) if isinstance(request.search, str) else request.search
    choice = Choice(_loaded(name), _loaded(order), _loaded(tie), search, request.program)
    if choice == Choice():
        wants_search = request.is_timed or THEN.name in request.params
        return ChosenMethod(BEST if wants_search else quick_rule(problem))
    if callable(choice.method):
        _refuse_a_search(UserFunction.of(choice.method))
    return method_for(choice)


def _loaded(given: NameOrFunction) -> NameOrFunction:
    """Return the function that "FILE.py:function" names, None for "", and all else as it is."""
    if not isinstance(given, str):
        return given
    return load_function(given) if names_a_function(given) else given or None


def _refuse_a_search(user: UserFunction) -> None:
    if user.parameter_names[:1] == ("search",):
        raise InputError(
            f"{user.name} takes a search; give it as --search, or as search= in Python"
        )


def _with_time_divided(method: Method, runs: int) -> Method:
    """Divide the method's time limit among its `runs`, as it is a limit for the whole solve."""
    given = dict(method.given)
    for limit in TIME_LIMITS:
        if limit.name in given:
            given[limit.name] /= runs
    return replace(method, given=given)


def solve_runs(
    runs: Sequence[Run], engine: str = "auto", watch: Callable[[Schedule], None] | None = None
) -> Schedule:
    """Solve the runs of `runs_for`, and return the better schedule; the direct one on a tie.

    A search calls `watch` with the best schedule so far: on each gain, and when it ends in any way.
    """
    kernels = engine_for(runs, engine)
    outcomes: dict[str, Outcome] = {}

    def report(direction: str, outcome: Outcome) -> None:
        outcomes[direction] = outcome
        if watch:
            watch(_best_schedule(runs[0], outcomes))

    batches = [runs] if runs[0].batch_key else [[run] for run in runs]
    for batch in batches:
        results = execute(batch, kernels, partial(report, batch[0].direction) if watch else None)
        for run, outcome in zip(batch, results, strict=True):
            outcomes[run.direction] = outcome
            if run.method.is_users and run.overran(outcome.seconds, outcome.cpu_seconds):
                note(f"{run.method.name} overran its time limit, and took {outcome.seconds:.3g} s")
    return _best_schedule(runs[0], outcomes)


def _best_schedule(run: Run, outcomes: Mapping[str, Outcome]) -> Schedule:
    """Return the schedule of the best of the directions' outcomes, with the figures of all."""
    problem, instance = run.problem, run.problem.instance
    direction = min(outcomes, key=lambda each: outcomes[each].value)
    winner = outcomes[direction]
    bound = max((each.bound for each in outcomes.values() if each.bound is not None), default=None)
    return Schedule(
        instance,
        tuple(winner.sequence.tolist()),
        shop=problem.shop.name,
        objective=problem.objective.name,
        heuristic=run.method.name,
        direction=direction,
        makespans={name: instance.time_in_units(each.makespan) for name, each in outcomes.items()},
        values={name: problem.value_in_units(each.value) for name, each in outcomes.items()},
        proven=bound == winner.value,
        proven_bound=None if bound is None else problem.value_in_units(bound),
        then=None if winner.makespan_bound is None else "makespan",
        then_proven=bound == winner.value and winner.makespan_bound == winner.makespan,
        engine=winner.engine,
        seconds=sum(each.seconds for each in outcomes.values()),
    )
