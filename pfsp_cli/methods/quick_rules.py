"""The quick rule that suits each problem best, as `benchmarks/defaults.py` measures it."""

from pfsp_cli.methods import appending, neh, orders, tie_breakers
from pfsp_cli.problem import Problem
from pfsp_cli.problem.objectives import OBJECTIVES
from pfsp_cli.toolkit import needs
from pfsp_cli.toolkit.method import Direct, Insertion


def quick_rule(problem: Problem) -> Insertion | Direct:
    objective, queues = OBJECTIVES[problem.objective], problem.shop == "buffered"
    if problem.is_reversible:
        return neh.NEHR if problem.is_plain else appending.PFNEH
    if not needs.is_small(problem):
        return neh.WINDOW
    if objective.dates == "due":
        return neh.neh(orders.EDD, tie_breakers.IDLE) if problem.release is None else neh.NEHEDD
    if objective.weighted or (queues and problem.release is not None):
        return neh.WINDOW
    if problem.is_sum and (problem.flows_freely or problem.release is not None):
        return appending.LR
    return appending.PFNEH
