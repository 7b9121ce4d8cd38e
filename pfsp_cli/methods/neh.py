"""NEH (Nawaz, Enscore and Ham 1983), under the names that its variants have in the literature.

Each variant is an initial order and a tie-breaker, whose own files name their sources.
"""

import numpy as np

from pfsp_cli.arrays import Ints
from pfsp_cli.methods import orders
from pfsp_cli.methods import tie_breakers as ties
from pfsp_cli.problem import Problem
from pfsp_cli.toolkit.engines import Engine
from pfsp_cli.toolkit.parameters import COUNT, Parameter
from pfsp_cli.toolkit.quick_methods import Insertion, Order, Rule, TieBreaker, insertion_seconds


def neh(order: Order, tie: TieBreaker, name: str = "") -> Insertion:
    """Return NEH with this order and tie-breaker. Its name is by default "order+tie"."""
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
    """Return the sequence of pfsp's own linear-time NEH, in which a job passes `reach` at most.

    The jobs are inserted as they fall due or arrive, and then by total time over weight, so each
    can stay near the back. Ties go by idle time, and then to the last position.
    """
    data = problem.data
    with np.errstate(divide="ignore", invalid="ignore"):
        time_per_weight = problem.times.sum(axis=1) / data.weights
    dates = data.dates if problem.objective.has_deadlines else data.arrivals
    order = np.lexsort((time_per_weight, dates))
    return engine.insert_from(data, order, 0, ties.last(problem.times), ties.IDLE.score, reach)


REACH = Parameter("reach", COUNT, 48, "how many jobs an inserted job may pass")


def _window_seconds(problem: Problem) -> float:
    # The estimate is for NEH, whose insertions pass half their reach on average.
    return insertion_seconds(problem, min(problem.jobs, 2 * REACH.default))


WINDOW = Rule(
    name="WINDOW",
    summary="NEH among the last positions only, for thousands of jobs",
    key="window",
    function=window,
    parameters=(REACH,),
    numpy_seconds=_window_seconds,
)
