"""The quick rule that suits each problem best, as `benchmarks/defaults.py` measures it."""

from pfsp_cli.methods import appending, neh, orders, tie_breakers
from pfsp_cli.problem import Problem
from pfsp_cli.toolkit import needs
from pfsp_cli.toolkit.method import Direct, Insertion


def quick_rule(problem: Problem) -> Insertion | Direct:
    objective, queues = problem.objective, problem.shop.has_buffers
    if problem.data.is_reversible:
        return neh.NEHR if problem.data.is_plain else appending.PFNEH
    if not needs.is_small(problem):
        return neh.WINDOW
    if objective.has_deadlines:
        return (
            neh.neh(orders.EDD, tie_breakers.IDLE) if problem.data.release is None else neh.NEHEDD
        )
    if objective.weights or (queues and problem.data.release is not None):
        return neh.WINDOW
    if problem.data.is_sum and (problem.data.is_plain_shop or problem.data.release is not None):
        return appending.LR
    return appending.PFNEH
