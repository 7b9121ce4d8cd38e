"""The second objective: the least makespan among the sequences that are best on the first.

A search first runs as it always does. It then anneals the makespan, with moves that never make the
first objective worse. Once the first is proven optimal, a branch and bound can prove the second.
"""

import math
from collections.abc import Callable

from pfsp_cli.methods import annealing, proofs
from pfsp_cli.methods.quick_rules import TINY_JOBS
from pfsp_cli.problem.bounds import makespan_bound
from pfsp_cli.toolkit.parameters import Parameter, one_of
from pfsp_cli.toolkit.search_state import SearchState

THEN = Parameter("then", one_of("makespan"), None, "a second objective, which decides ties")

RESERVED_FRACTION = 0.1
"""The second objective gets this part of a time limit, and all that the first leaves unused."""
ANNEALING_FRACTION = 0.2
"""A first annealing ends at this fraction of the second objective's time."""
PROOF_FRACTION = 0.6
"""A proof then runs until this fraction, and annealing has what is left."""
UNTIMED_MOVES = 5_000
"""With no time limit, each phase of annealing tries this many moves for each job."""


def search_then_makespan(state: SearchState, search: Callable[[], None], must_prove: bool) -> None:
    """Run the search, and then shorten the makespan of its result.

    Args:
        state: The search's state.
        search: The search for the first objective, which works on that state.
        must_prove: Whether to go on until the second objective is proven, however long that takes.
    """
    if state.problem.data.is_makespan:
        search()
        state.makespan_bound = state.bound
        return
    deadline = state.deadline
    if state.is_timed:
        state.deadline -= RESERVED_FRACTION * state.seconds_until(1)
    try:
        search()
    finally:  # A schedule that Ctrl-C leaves must say that its makespan is not proven.
        state.makespan_bound = makespan_bound(state.problem.data)
    state.deadline = deadline
    state.first_solution_time = state.clock.now()  # The fractions now divide what time is left.
    _shorten_makespan(state, must_prove)


def _shorten_makespan(state: SearchState, must_prove: bool) -> None:
    """Anneal the makespan, try to prove it if the first objective is proven, and anneal again."""
    jobs = state.problem.jobs
    moves = state.count_limit(None, UNTIMED_MOVES * jobs)
    if jobs > TINY_JOBS:
        annealing.anneal(state, ANNEALING_FRACTION, moves)
    if state.value == state.bound and (must_prove or jobs <= proofs.FEW_JOBS):
        nodes = math.inf if must_prove else state.count_limit(None, proofs.UNTIMED_NODES)
        with state.until(1 if must_prove else PROOF_FRACTION):
            proofs.prove_makespan(state, nodes)
    annealing.anneal(state, 1, moves)
