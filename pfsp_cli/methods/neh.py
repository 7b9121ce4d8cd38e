"""NEH (Nawaz, Enscore and Ham) under the names that its variants have in the literature."""

import numpy as np

from pfsp_cli.arrays import Ints
from pfsp_cli.methods import orders
from pfsp_cli.methods import tie_breakers as ties
from pfsp_cli.problem import Problem
from pfsp_cli.toolkit.engines import Engine
from pfsp_cli.toolkit.method import Direct, Insertion, Order, TieBreaker, insertion_seconds
from pfsp_cli.toolkit.parameters import COUNT, Parameter


def neh(order: Order, tie: TieBreaker, name: str = "") -> Insertion:
    summary = f"NEH with order {order.name} and tie-breaker {tie.name}"
    return Insertion(name=name or f"{order.name}+{tie.name}", summary=summary, order=order, tie=tie)


NEH0 = neh(orders.LPT, ties.FIRST, "NEH0")
NEH1 = neh(orders.LPT, ties.ENDS, "NEH1")
NEHKK1 = neh(orders.LPT, ties.KK1, "NEHKK1")
NEHD = neh(orders.LPT, ties.DONG, "NEHD")
NEHR = neh(orders.LPT_TR, ties.IDLE, "NEHR")
NMR = neh(orders.NM, ties.IDLE, "NMR")
MMR = neh(orders.MM, ties.IDLE, "MMR")
PFR = neh(orders.PF, ties.IDLE, "PFR")
TRR = neh(orders.TR, ties.IDLE, "TRR")
NEHKK2 = neh(orders.KK2, ties.KK2, "NEHKK2")
NEHFF = neh(orders.AVGDEV, ties.FF, "NEHFF")
NEHLJP1 = neh(orders.LJP, ties.LJP, "NEHLJP1")
NEHEDD = neh(orders.EDD, ties.FIRST, "NEHEDD")


def window(problem: Problem, engine: Engine, reach: int) -> Ints:
    """The jobs go in as they fall due or arrive, and so can each stay near the end."""
    with np.errstate(divide="ignore", invalid="ignore"):
        urgency = problem.times.sum(axis=1) / problem.data.weights
    by_due = problem.objective.has_deadlines
    order = np.lexsort((urgency, problem.data.dates if by_due else problem.data.arrivals))
    return engine.insert_from(
        problem.data, order, 0, ties.last(problem.times), ties.IDLE.score, reach
    )


REACH = Parameter("reach", COUNT, 48, "how many jobs an inserted job may pass")


def _window_seconds(problem: Problem) -> float:
    return insertion_seconds(problem, min(problem.jobs, 2 * REACH.default))


WINDOW = Direct(
    name="WINDOW",
    summary="NEH among the last positions only, for thousands of jobs",
    function=window,
    parameters=(REACH,),
    seconds=_window_seconds,
)
