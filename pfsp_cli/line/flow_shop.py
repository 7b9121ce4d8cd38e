"""A line with one machine at each step as a flow shop, for BEST's start and its proofs.

BEST is pfsp's strongest method for a flow shop, in which all machines take the jobs in one
sequence. Each lot becomes a job, except running, frozen and urgent ones. Those have a turn below
`LAST_TURN`, and stay in front.
"""

from collections.abc import Callable
from dataclasses import replace
from decimal import Decimal
from typing import Any, NamedTuple

import numpy as np

from pfsp_cli.line import measures
from pfsp_cli.line.effort import DEFAULT_SECONDS, Effort
from pfsp_cli.line.exact_timing import Timetable
from pfsp_cli.line.goals import Goal
from pfsp_cli.line.model import LAST_TURN, Line, Queues
from pfsp_cli.line.open_times import ALWAYS
from pfsp_cli.methods.best import BEST, MOVES_PER_ITERATION
from pfsp_cli.methods.neh import WINDOW
from pfsp_cli.methods.quick_rules import quick_rule
from pfsp_cli.problem import Instance, Problem, Schedule
from pfsp_cli.problem.checks import NO_DUE
from pfsp_cli.problem.limits import MAX_SETUPS
from pfsp_cli.problem.objectives import OBJECTIVES
from pfsp_cli.solving.solver import Request, runs_for, solve_runs

WEIGHT_DECIMALS = 6


class FlowShopResult(NamedTuple):
    """The queues of BEST's sequence, whether their aim is proven least, and the time it took."""

    queues: Queues
    is_proven: bool
    seconds: float


def is_flow_shop(line: Line, goal: Goal) -> bool:
    """Return whether the line and its aim come close enough to a flow shop for BEST to help."""
    aim = goal[0].terms
    families = 1 + _family_count(line)  # One more stands for the start; see `_setup_fields`.
    free_lots = sum(lot.turns[0] == LAST_TURN for lot in line.lots)
    setup_cells = max(len(line.lots), families) * families * len(line.machines)
    return (
        len(line.machines) == len(line.steps)
        and all(each.available is ALWAYS and not each.is_unbroken for each in line.machines)
        and not line.has_previous
        and len(aim) == 1
        and aim[0].name in OBJECTIVES
        and (not aim[0].needs_due_dates or any(each.due is not None for each in line.orders))
        and free_lots > 1
        and setup_cells <= MAX_SETUPS
    )


def is_exact(line: Line) -> bool:
    """Return whether a flow shop's value for a sequence is the line's, and no queues do better.

    A flow shop has no overtaking and no lots, and takes a skipped machine for a time of 0.
    """
    has_skips = not all(all(lot.times) for lot in line.lots)
    return not (line.allows_overtaking or has_skips or len(line.lots) > len(line.orders))


def solve_as_flow_shop(
    listed: Timetable, goal: Goal, effort: Effort | None, watch: Callable[[FlowShopResult], None]
) -> FlowShopResult:
    """Sequence the lots behind those that must go first.

    Args:
        listed: Any timetable of a line that `is_flow_shop`.
        goal: The goal, whose aim is the objective.
        effort: The limit of BEST, or None to take a quick rule.
        watch: This is called with the best result so far.
    """
    line = listed.line
    first = [index for index, lot in enumerate(line.lots) if lot.turns[0] < LAST_TURN]
    others = [index for index, lot in enumerate(line.lots) if lot.turns[0] == LAST_TURN]
    instance = _in_largest_ticks(_instance(listed, others))
    request = Request(shop=line.shop.name, objective=goal[0].terms[0].name)
    if effort:
        params = _params(goal, effort, len(others))
        request = replace(
            request,
            heuristic=BEST.name,
            params=params,
            seed=effort.seed,
            spare_threads=effort.threads,
        )
    else:
        problem = Problem.of(instance, request.shop, request.objective)
        if quick_rule(problem).estimated_seconds(problem) > DEFAULT_SECONDS:
            # The usual rule would be too slow, and this one's time is linear in the lots.
            request = replace(request, heuristic=WINDOW.name)

    def result_of(schedule: Schedule) -> FlowShopResult:
        queues = _queues(line, first, [others[job] for job in schedule.sequence])
        return FlowShopResult(queues, schedule.optimal and is_exact(line), schedule.seconds or 0)

    runs = runs_for(instance, request)
    return result_of(solve_runs(runs, watch=lambda best: watch(result_of(best))))


def _queues(line: Line, first: list[int], others: list[int]) -> Queues:
    sequence = sorted(first, key=lambda lot: line.lots[lot].turns[0]) + others
    machines = range(len(line.machines))
    of_machine = [[lot for lot in sequence if line.lots[lot].times[each]] for each in machines]
    return Queues(of_machine, None if line.allows_overtaking else sequence)


def _params(goal: Goal, effort: Effort, jobs: int) -> dict[str, Any]:
    """Return BEST's parameters: its limit, and the makespan for ties if the goal has that next.

    BEST counts iterations and not moves, so a number of moves is converted.
    """
    params: dict[str, Any] = {"time_limit": effort.seconds}
    if effort.moves:
        params = {"iterations": 1 + effort.moves // (MOVES_PER_ITERATION * jobs)}
    if goal[1:] and goal[1].terms == (measures.MAKESPAN,):
        params["then"] = "makespan"
    return params


def _instance(listed: Timetable, others: list[int]) -> Instance:
    """Return the instance of these lots, on the line as the lots that go first leave it."""
    line = listed.line
    ready = [machine.free_at for machine in line.machines]
    last_families = [machine.last_family for machine in line.machines]
    for machine, slots in enumerate(listed.of_machine):
        for slot in slots:
            if line.lots[slot.lot].turns[0] < LAST_TURN:
                ready[machine] = slot.left
                last_families[machine] = line.lots[slot.lot].family
    lots = [line.lots[lot] for lot in others]
    orders = [line.orders[lot.order] for lot in lots]
    due: Any = [order.due for order in orders]
    weights: Any = [round(Decimal(float(order.weight)), WEIGHT_DECIMALS) for order in orders]
    return Instance(
        np.array([lot.times for lot in lots]),
        due=due,
        weights=weights,
        release=np.array([order.release for order in orders]),
        ready=np.array(ready),
        **_setup_fields(line, [lot.family for lot in lots], last_families),
    )


def _family_count(line: Line) -> int:
    tables = [each.changeovers for each in line.machines if each.changeovers is not None]
    return max(map(len, tables), default=0)


def _setup_fields(line: Line, families: list[int], last: list[int | None]) -> dict[str, Any]:
    """Return the fields of `Instance` that hold the changeovers.

    An instance has one last family for all machines. So one more row stands for the start, and on
    each machine it repeats the row of the family that ran last there.
    """
    if not (count := _family_count(line)):
        return {}
    setups = np.zeros((len(line.machines), count + 1, count + 1), np.int64)
    for table, machine, family in zip(setups, line.machines, last, strict=True):
        if machine.changeovers is not None:
            table[:count, :count] = machine.changeovers
            table[count] = 0 if family is None else table[family]
    if not setups[:, count].any():
        return {"setups": setups[:, :count, :count], "families": families}
    return {"setups": setups, "families": families, "last_family": count}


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
