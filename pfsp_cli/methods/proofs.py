"""Proofs by depth-first branch and bound.

A tree that holds no sequence under some target proves that target as a bound. The lower the target,
the smaller the tree, so a few low ones tell how large the whole proof would be.
"""

import math

from pfsp_cli.problem import Problem
from pfsp_cli.toolkit.search_state import State

PLAIN_JOBS, OTHER_JOBS = 1_000, 50
"""The stack grows as the square of the jobs, and the other problems keep a set of jobs in bits."""
ROUND_CELLS = 4_000_000
"""Nodes times jobs times machines between two meetings of the threads."""
STEPS = 4
"""Each target closes this fraction of the gap."""
TRIAL_SHARE, TRIAL_CELLS = 0.02, 100_000_000
"""What finding out whether a proof is in reach may cost, with a time limit and without."""
NEAR_JOBS = 25
"""Up to here narrow beams and a short IG find the sequence that a proof needs."""
FEW_JOBS = 18
"""Up to here the other searches need next to no time, so a proof is tried in any case."""
MARGIN = 3
"""How far a forecast of a tree's size is trusted, either way."""


def has_tree(problem: Problem) -> bool:
    return problem.jobs <= (PLAIN_JOBS if problem.data.is_plain else OTHER_JOBS)


def exhaust(state: State, target: int, budget: float) -> bool:
    """Seek all sequences under the target, within so many nodes. Gives whether that was done."""
    from pfsp_cli.kernels.compiled.general import depth_first as general
    from pfsp_cli.kernels.compiled.plain import branch_and_bound as plain
    from pfsp_cli.kernels.compiled.tree_search import Walk, shared_out

    problem = state.problem
    tree, step = plain if problem.data.is_plain else general, 1 + ROUND_CELLS // problem.times.size

    def explore(walk: Walk) -> tuple[int, bool]:
        result: tuple[int, bool] = tree.explore(problem.data, walk, min(target, state.value), step)
        return result

    walks, nodes = [tree.start(problem.data, state.sequence)], 0
    while walks:
        if nodes >= budget or not state.running:
            return False
        for walk, (visited, found) in zip(walks, state.each(explore, walks), strict=True):
            nodes, state.nodes = nodes + visited, state.nodes + visited
            if found:
                state.offer(walk.sequence())
        walks = shared_out(walks, state.threads)
    state.bound = max(state.bound, min(target, state.value))
    return True


def climb(state: State, budget: float) -> float:
    """Raise the bound, within so many nodes. Gives a forecast of the nodes in a whole proof."""
    forecast, before = math.inf, None
    while state.running:
        target = state.bound + -(-(state.value - state.bound) // STEPS)
        visited, whole = state.nodes, exhaust(state, target, budget)
        nodes = state.nodes - visited
        if before and state.value > target:
            growth = math.log(max(1, nodes / before[1])) / (target - before[0])
            guess = nodes * math.exp(min(100, growth * (state.value - target)))
            forecast = guess if whole else max(guess, forecast)  # a part says how large at least
        if not whole:
            break
        before, budget = (target, nodes), budget - nodes
    return forecast


def prove_if_in_reach(state: State, share: float) -> None:
    """Raise the bound a little, and go for the proof if it seems to fit before that share."""
    budget = state.count(None, TRIAL_CELLS // state.problem.times.size)
    with state.until(state.spent + TRIAL_SHARE):
        began = state.nodes, state.clock.now()
        forecast = climb(state, budget)
    if state.timed:
        pace = (state.nodes - began[0]) / max(1e-9, state.clock.now() - began[1])
        budget = pace * state.seconds_until(share)
    if state.problem.jobs <= FEW_JOBS:
        forecast = state.count(None, int(budget))
    elif forecast >= MARGIN * budget:
        return
    with state.until(share):
        exhaust(state, state.value, MARGIN * forecast)
