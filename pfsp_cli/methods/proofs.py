"""Proofs by depth-first branch and bound; on the plain problem, that of Gmys et al. (2020).

A tree that holds no sequence under some target proves that target as a bound. The lower the target,
the smaller the tree, so a few low targets tell how large the whole proof would be.
"""

import math
from collections.abc import Callable
from functools import partial

from pfsp_cli.problem import Problem
from pfsp_cli.toolkit.search_state import SHORTEST_SECONDS, SearchState

MAX_PLAIN_JOBS = 1_000
"""A proof of the plain problem takes at most this many jobs, as its stack grows as their square."""
MAX_OTHER_JOBS = 50
"""Any other proof takes at most this many, as its kernel keeps a set of jobs in one integer."""
ROUND_CELLS = 4_000_000
"""The threads meet after this many nodes x jobs x machines. Fewer balance their work sooner."""
UNTIMED_NODES = 20_000_000
"""With no time limit, the proof of a small problem is given up after this many nodes."""
GAP_STEPS = 4
"""The next target lies above the bound by the gap to the incumbent, divided by this number."""
TRIAL_FRACTION = 0.02
"""The forecast of a proof's length may take this fraction of the time."""
TRIAL_CELLS = 100_000_000
"""With no time limit, it may take this many nodes x jobs x machines."""
FEW_JOBS = 18
"""Up to this many jobs the other searches need next to no time, so a proof is always tried."""
MARGIN = 3
"""The forecast of a tree's size is trusted to within this factor."""
MAX_EXPONENT = 100
"""A forecast's exponent is cut off here, far beyond any budget, so that it cannot overflow."""


def fits_tree_search(problem: Problem) -> bool:
    """Return whether the branch and bound can hold a problem of this size."""
    return problem.jobs <= (MAX_PLAIN_JOBS if problem.data.is_plain else MAX_OTHER_JOBS)


def exhaust(state: SearchState, target: int, budget: float) -> bool:
    """Search the whole tree for sequences that cost less than `target` and than the incumbent.

    Each one found is offered. If the search ends within `budget` nodes and within the phase, the
    bound is raised to the target or to the incumbent's value, whichever is less.

    Returns:
        Whether the whole tree was searched.
    """
    is_exhausted = _search_tree(state, budget, lambda: (min(target, state.value), None))
    if is_exhausted:
        state.bound = max(state.bound, min(target, state.value))
    return is_exhausted


def prove_makespan(state: SearchState, budget: float) -> None:
    """Search the whole tree for a shorter makespan at the incumbent's value, which is optimal.

    If the search ends within `budget` nodes and within the phase, the makespan is proven.
    """
    if _search_tree(state, budget, lambda: (state.value + 1, state.makespan)):
        state.makespan_bound = state.makespan


def _search_tree(
    state: SearchState, budget: float, uppers: Callable[[], tuple[int, int | None]]
) -> bool:
    """Offer each leaf under the limits, and return whether the whole tree was searched.

    `uppers` returns the limits on the cost and on the makespan, of which the second may be None. It
    is called before each round, as a better incumbent tightens them.
    """
    moves = state.moves
    round_nodes = 1 + ROUND_CELLS // state.problem.times.size
    last_node = state.nodes + budget
    searches = [moves.start_tree_search(state.sequence)]
    while searches:
        if state.nodes >= last_node or not state.is_running:
            return False
        upper, makespan = uppers()
        explore = partial(moves.explore, upper=upper, budget=round_nodes, makespan=makespan)
        for visited, sequence in state.in_parallel(explore, searches):
            state.nodes += visited
            if sequence is not None:
                state.offer(sequence)
        searches = moves.share_out(searches, state.threads)
    return True


def raise_bound(state: SearchState, budget: float) -> float:
    """Prove ever higher targets as bounds, within `budget` nodes and within the phase.

    Returns:
        A forecast of the nodes in a whole proof, or infinity if too few targets were tried. It
        assumes that the tree grows exponentially with the target.
    """
    forecast = math.inf
    previous_target = previous_nodes = None
    while state.is_running:
        gap = state.value - state.bound
        target = state.bound + (gap + GAP_STEPS - 1) // GAP_STEPS
        nodes_before = state.nodes
        is_proven = exhaust(state, target, budget)
        nodes = state.nodes - nodes_before
        if previous_target is not None and previous_nodes and state.value > target:
            growth = math.log(max(1, nodes / previous_nodes)) / (target - previous_target)
            estimate = nodes * math.exp(min(MAX_EXPONENT, growth * (state.value - target)))
            # An unfinished tree only says how large the proof is at least.
            forecast = estimate if is_proven else max(estimate, forecast)
        if not is_proven:
            break
        previous_target, previous_nodes = target, nodes
        budget -= nodes
    return forecast


def prove_if_in_reach(state: SearchState, fraction: float) -> None:
    """Raise the bound a little. Try the whole proof if it may end by that fraction of the time."""
    budget = state.count_limit(None, TRIAL_CELLS // state.problem.times.size)
    with state.until(state.fraction_spent + TRIAL_FRACTION):
        nodes_before, began = state.nodes, state.clock.now()
        forecast = raise_bound(state, budget)
    if state.is_timed:
        seconds = max(SHORTEST_SECONDS, state.clock.now() - began)
        nodes_per_second = (state.nodes - nodes_before) / seconds
        budget = nodes_per_second * state.seconds_until(fraction)
    # On few jobs the proof is always tried, and only the time or a fixed budget limits it.
    if state.problem.jobs <= FEW_JOBS:
        forecast = math.inf if state.is_timed else budget
    elif forecast >= MARGIN * budget:
        return
    with state.until(fraction):
        exhaust(state, state.value, MARGIN * forecast)
