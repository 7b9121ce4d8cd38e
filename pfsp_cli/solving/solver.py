"""One instance, one heuristic, one or both directions."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np

from pfsp_cli.errors import InputError, choose, look_up
from pfsp_cli.kernels.ties import Score
from pfsp_cli.methods import catalogue
from pfsp_cli.methods.heuristics import Heuristic, Insertion, Order, Search, TieBreaker
from pfsp_cli.methods.params import with_params
from pfsp_cli.problem import Instance, Schedule
from pfsp_cli.problem.instance import amount
from pfsp_cli.solving.rules import CheckedScore, is_rule, load_rule, name_of
from pfsp_cli.solving.runs import (
    DIRECTIONS,
    Outcome,
    Run,
    check_fit,
    engine_for,
    execute,
    lock_step_key,
)


def pair(order: str | Order | None, tie: str | Score | None) -> Insertion:
    """NEH with an order and a tie-breaker, each a name or a function; by default plain NEH's."""
    order, tie = order or "lpt", tie or "first"
    order = load_rule(order) if isinstance(order, str) and is_rule(order) else order
    tie = load_rule(tie) if isinstance(tie, str) and is_rule(tie) else tie
    if isinstance(order, str):
        order_name = choose("order", order, catalogue.ORDERS)
        order = catalogue.ORDERS[order_name]
    else:
        order_name = name_of(order)
    if isinstance(tie, str):
        tie = choose("tie-breaker", tie, catalogue.TIE_BREAKERS)
        return Insertion(f"{order_name}+{tie}", order, catalogue.TIE_BREAKERS[tie])
    return Insertion(f"{order_name}+{name_of(tie)}", order, TieBreaker(CheckedScore(tie)))


def select(
    name: str | None,
    order: str | Order | None,
    tie: str | Score | None,
    direction: str | None,
    params: Mapping[str, Any],
) -> tuple[Heuristic, tuple[str, ...]]:
    """The heuristic and the directions that a caller's choices come to."""
    if name and (order or tie):
        raise InputError("give a heuristic, or an order and a tie-breaker, but not both")
    if not isinstance(name, str | None):
        raise InputError("a heuristic is a name; give a function as `order` or `tie`")
    if name and name.partition("+")[0].lower() in catalogue.ORDERS:
        order, _, tie = name.partition("+")
    timed = "time_limit" in params or "time_factor" in params
    heuristic, both = (
        (pair(order, tie), False)
        if order or tie
        else catalogue.named(name or ("BEST" if timed else "NEHR"))
    )
    directions = look_up("direction", direction or ("both" if both else "direct"), DIRECTIONS)
    if both and len(directions) == 1:
        raise InputError(
            f"{name} means both directions; use {heuristic.name} for {direction} alone"
        )
    return with_params(heuristic, params), directions


def solve_with(
    instance: Instance,
    heuristic: Heuristic,
    directions: tuple[str, ...],
    seed: int = 1,
    start: Sequence[int] | None = None,
    engine: str = "auto",
    watch: Callable[[Schedule], None] | None = None,
) -> Schedule:
    """The better of the directions' schedules, the direct one on a tie."""
    check_fit(heuristic, instance.jobs, instance.machines)
    if start is not None and not (isinstance(heuristic, Search) and heuristic.function != "frb5"):
        raise InputError(
            f"{heuristic.name} builds its own sequence; IG, BEAM and BEST take a start"
        )
    first = None if start is None else np.array(Schedule(instance, tuple(start)).sequence)
    runs = [
        Run(instance.times, _sharing_time(heuristic, len(directions)), way, seed, first)
        for way in directions
    ]
    kernels = engine_for(runs, engine)
    outcomes: dict[str, Outcome] = {}

    def best() -> Schedule:
        winner = min(outcomes, key=lambda way: outcomes[way].makespan)
        return Schedule(
            instance,
            tuple(outcomes[winner].sequence),
            heuristic=heuristic.name,
            direction=winner,
            makespans={
                way: amount(each.makespan, instance.decimals) for way, each in outcomes.items()
            },
            proven=any(each.proven for each in outcomes.values()),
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
    if not isinstance(heuristic, Search):
        return heuristic
    shares = {
        key: value / runs
        for key, value in heuristic.params.items()
        if key.startswith("time_") and value
    }
    return replace(heuristic, params={**heuristic.params, **shares})
