"""The quick rule that suits each problem, and the first solution of a search that it gives."""

from pfsp_cli.arrays import Ints
from pfsp_cli.methods import appending, neh, orders, tie_breakers
from pfsp_cli.problem import Problem
from pfsp_cli.problem.job_columns import DUE
from pfsp_cli.toolkit.engines import NUMPY
from pfsp_cli.toolkit.needs import is_small
from pfsp_cli.toolkit.quick_methods import QuickMethod
from pfsp_cli.toolkit.search_state import SearchState

TINY_JOBS = 14
"""Up to this many jobs a proof is near, so a search tries it before it compiles other kernels."""


def quick_rule(problem: Problem) -> QuickMethod:
    """Return the constructive method that did best on such problems in benchmarks/defaults.py.

    Only the limit on the size is a need. Every other branch is a preference, and docs/problems.md
    has them as a table.
    """
    data, objective = problem.data, problem.objective
    has_releases = data.release is not None or data.ready is not None
    if data.is_reversible:  # This is a makespan without releases, which is quick at any size.
        return neh.NEHR if data.is_plain else appending.PFNEH
    if not is_small(problem):  # The rules below but for WINDOW take cubic time.
        return neh.WINDOW
    if objective.dates == DUE:  # This is the tardiness, weighted or not.
        return neh.NEHEDD if has_releases else neh.neh(orders.EDD, tie_breakers.IDLE)
    if objective.has_deadlines or objective.weights or (data.has_buffers and has_releases):
        return neh.WINDOW
    if data.is_sum and (data.is_plain_shop or has_releases):  # The only sum left is the flow time.
        return appending.LR
    return appending.PFNEH


def quick_sequence(state: SearchState, problem: Problem) -> Ints:
    """Return the quick rule's sequence for the search's problem or its inverse.

    No time limit cuts this short, so a search is never worse than the quick rule.
    """
    engine = NUMPY if problem.jobs <= TINY_JOBS else state.engine
    return quick_rule(problem).build(problem, engine)


def find_first_solution(state: SearchState) -> None:
    """Offer the quick rule's sequence unless the user gave one, and divide the time from now on."""
    if state.start is None:
        state.offer(quick_sequence(state, state.problem))
    state.first_solution_time = state.clock.now()
