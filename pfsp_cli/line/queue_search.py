"""The search for the best queues of a line, from its starts to its result.

A line with one machine at each step may start from BEST, pfsp's strongest method for a flow shop.
Other lines start from quick rules. Annealing then improves on the start.
"""

from dataclasses import replace

from pfsp_cli.line.dispatch import by_quick_rules
from pfsp_cli.line.effort import Effort
from pfsp_cli.line.flow_shop import FlowShopResult, is_exact, is_flow_shop, solve_as_flow_shop
from pfsp_cli.line.incumbent import Incumbent
from pfsp_cli.runtime.clock import Clock, paused, started

EXACT_FLOW_SHOP_PART = 0.9
"""BEST gets this part of the effort where the line is exactly a flow shop."""
ROUGH_FLOW_SHOP_PART = 0.3
"""It gets this part where its sequence is only a start."""
QUICK_RULES_PART = 0.1
"""Where a search follows, no further quick rule begins after this part of the time."""


def search_queues(best: Incumbent, effort: Effort, can_compile: bool) -> None:
    """Offer better and better queues to `best`, which holds the result even after Ctrl-C.

    Args:
        best: The baseline and the goal.
        effort: The limit and the seed.
        can_compile: Whether Numba is there. Without it, only the quick rules run.
    """
    line = best.timetable.line
    has_flow_shop_start = is_flow_shop(line, best.goal)
    if has_flow_shop_start and can_compile:
        effort = _start_from_best(best, effort)
    elif has_flow_shop_start:
        best.offer(solve_as_flow_shop(best.timetable, best.goal, None, lambda _: None).queues)
    with started() as clock:
        if not (has_flow_shop_start and can_compile):
            _try_quick_rules(best, effort, clock, QUICK_RULES_PART if can_compile else 1)
        if can_compile:
            with paused():
                from pfsp_cli.line.rounds import anneal  # This loads Numba.

            anneal(best, effort, clock, has_good_aim=has_flow_shop_start and is_exact(line))


def _start_from_best(best: Incumbent, effort: Effort) -> Effort:
    """Offer BEST's sequence, even after Ctrl-C, and return the effort that is left.

    If BEST overruns its part of the time, the annealing still gets half of its own. A number of
    moves is returned whole.
    """
    part = EXACT_FLOW_SHOP_PART if is_exact(best.timetable.line) else ROUGH_FLOW_SHOP_PART
    moves = effort.moves and 1 + int(part * effort.moves)
    share = replace(effort, seconds=part * effort.seconds, moves=moves)
    latest: list[FlowShopResult] = []

    def keep(result: FlowShopResult) -> None:
        latest[:] = [result]

    try:
        keep(solve_as_flow_shop(best.timetable, best.goal, share, keep))
    finally:
        for result in latest:
            best.offer(result.queues, is_proven=result.is_proven)
    seconds = max(effort.seconds - latest[0].seconds, (1 - part) / 2 * effort.seconds)
    return replace(effort, seconds=seconds)


def _try_quick_rules(best: Incumbent, effort: Effort, clock: Clock, part: float) -> None:
    """Offer the rules' queues. After a previous plan, that plan is the only start."""
    line = best.timetable.line
    for queues in [] if line.has_previous else by_quick_rules(line):
        best.offer(queues)
        if not effort.moves and clock.now() > part * effort.seconds:
            return
