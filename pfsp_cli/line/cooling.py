"""What an annealer minimises in place of a criterion, and at which temperatures.

A makespan or a count of late orders is flat, as most moves leave it unchanged. So the energy has
terms that lead across such plateaus. All numbers here were tuned on generated factories.

The energy is the sum that is annealed. Like a criterion, it is a row of factors for the totals,
which are the measures of the present queues. A pass is one run from hot to cold. Its boldness goes
from 0 if it is hurried to 1 if it has ample moves. A mean time is that of an operation.
"""

import math
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from pfsp_cli.line.compiled import layout
from pfsp_cli.line.compiled.layout import LineArrays
from pfsp_cli.line.goals import Criterion
from pfsp_cli.line.line_arrays import PLACE_IN_TOTALS

HURRIED_MOVES = 1500
"""With at most this many moves for each operation, a pass stays cool and makes small moves."""
AMPLE_MOVES = 9000
"""With at least this many, it can afford to start hot and to make large moves."""
BOLD_HOT = 3.5
"""An ample pass on the lateness starts this many times as hot as a hurried one."""
BOLD_COLD = 8
"""It ends this many times as hot."""
BOLD_LATE_ORDERS = 16
"""An ample pass starts as if this many orders were late, or it would freeze once few are."""
HURRIED_WASTE = 1.2
"""A hurried pass seldom times a move that adds much more work than this many mean times."""
BOLD_WASTE = 2.5
"""An ample pass tolerates this many mean times of added work."""
EARLIER_WEIGHT = 4
"""In the energy of several criteria, each weighs this many times as much as the next."""
OVERRUN_DEPTH = 0.3
"""A machine's end counts from this many mean times below the least makespan so far."""
TIMES_PER_LATE_ORDER = 5
"""In the energy, a late order costs as much as this many mean times."""
SHARE_OF_A_DAY = 0.15
"""In the energy, a day of lateness costs this part of a working day, beside the lateness itself."""
WEIGHTED = [
    layout.WEIGHTED_FLOWTIME,
    layout.WEIGHTED_TARDINESS,
    layout.LATE_ORDERS,
    layout.DAYS_LATE,
]


class Tuning(NamedTuple):
    """The tuned numbers for one kind of criterion.

    Attributes:
        hot: The first temperature, in mean times of an operation.
        cold: The last temperature.
        waste: What a second of work or changeover adds to the energy.
        lateness: What a second of weighted lateness adds to it.
    """

    hot: float
    cold: float
    waste: float = 0
    lateness: float = 0


FOR_LATENESS = Tuning(hot=0.026, cold=0.0014, waste=0.03)
FOR_DAYS = FOR_LATENESS._replace(lateness=1)
FOR_LATE_ORDERS = Tuning(hot=1, cold=0.1, waste=0.05, lateness=0.15)
FOR_FLOW_TIME = Tuning(hot=0.04, cold=0.003)
"""These temperatures are for each order, as a delay holds all later ones up."""
FOR_MAKESPAN = Tuning(hot=0.3, cold=0.05, waste=0.15)
FOR_THE_REST = Tuning(hot=0.25, cold=0.03)


@dataclass(frozen=True)
class Tempering:
    """The energy of a pass, and its temperatures if it is hurried.

    Attributes:
        energy: The factors of the totals in the sum that is annealed.
        hot: The first temperature.
        cold: The last temperature.
        mean_time: The mean time of an operation.
        counts_late_orders: Whether the temperatures are for each late order. A delay costs more,
            the more late orders it holds up.
    """

    energy: NDArray[np.float64]
    hot: float
    cold: float
    mean_time: float
    counts_late_orders: bool = False

    def temperature(self, progress: float, boldness: float, late_orders: int) -> float:
        """Return the temperature when the part `progress` of the pass is over.

        It falls geometrically from hot to cold. Only a pass that `counts_late_orders` gets hotter
        with its boldness and with the number of orders that are late now.
        """
        hot, cold = self.hot, self.cold
        scale = 1.0
        if self.counts_late_orders:
            hot, cold = hot * BOLD_HOT**boldness, cold * BOLD_COLD**boldness
            scale = max(1, late_orders, BOLD_LATE_ORDERS * boldness * (1 - progress))
        return float(scale * hot * (cold / hot) ** progress)

    def tolerated_waste(self, boldness: float) -> float:
        """Return the seconds of added work and changeover above which a move is seldom tried.

        Such moves rarely pay, so most of them are dropped before their costly timing.
        """
        return self.mean_time * (HURRIED_WASTE + (BOLD_WASTE - HURRIED_WASTE) * boldness)


def boldness_for(moves_per_operation: float) -> float:
    """Return 0 for a hurried pass, 1 for an ample one, and a number between for the others."""
    above_hurried = max(1, moves_per_operation / HURRIED_MOVES)
    return min(1.0, math.log(above_hurried) / math.log(AMPLE_MOVES / HURRIED_MOVES))


def factors_of(criterion: Criterion) -> NDArray[np.float64]:
    """Return the factors of the totals whose sum is the criterion, before its floor."""
    factors = np.zeros(layout.TOTALS)
    factors[[PLACE_IN_TOTALS[measure] for measure in criterion.terms]] = 1
    factors[layout.MOVED] += criterion.price_of_moved_order
    return factors


def cooling_for(criteria: NDArray[np.float64], arrays: LineArrays, mean_time: float) -> Tempering:
    """Return the energy and the temperatures for a pass on these criteria, one in each row.

    The temperatures are those of the last criterion. The energy adds up those of all criteria, and
    each weighs `EARLIER_WEIGHT` times as much as the next.
    """
    *earlier, cooling = (_cooling_of_one(factors, arrays, mean_time) for factors in criteria)
    energy = cooling.energy
    for distance, other in enumerate(reversed(earlier), 1):
        energy = energy + other.energy * EARLIER_WEIGHT**distance
    return replace(cooling, energy=energy)


def _cooling_of_one(
    factors: NDArray[np.float64], arrays: LineArrays, mean_time: float
) -> Tempering:
    """Return the energy and the temperatures for the criterion that has these factors.

    A count is scaled to seconds, the makespan is replaced by the machines' overrun, and small terms
    for waste and lateness are added. The temperatures grow with the orders' weights.
    """
    energy = factors.copy()
    is_weighted = factors[WEIGHTED].any()
    weight = (float(arrays.orders["weight"].mean()) or 1.0) if is_weighted else 1.0
    unit = mean_time * weight
    if factors[layout.LATE_ORDERS]:
        tuning = FOR_LATE_ORDERS
        energy *= TIMES_PER_LATE_ORDER * mean_time
    elif factors[layout.DAYS_LATE]:
        tuning = FOR_DAYS
        energy *= SHARE_OF_A_DAY * arrays.working_day
    elif factors[[layout.TARDINESS, layout.WEIGHTED_TARDINESS]].any():
        tuning = FOR_LATENESS
    elif factors[[layout.FLOWTIME, layout.WEIGHTED_FLOWTIME]].any():
        tuning = FOR_FLOW_TIME
        unit *= len(arrays.orders)
    else:
        tuning = FOR_MAKESPAN if factors[layout.MAKESPAN] else FOR_THE_REST
    # The overrun sums how far the machines end after a target just below the best makespan.
    energy[layout.OVERRUN], energy[layout.MAKESPAN] = energy[layout.MAKESPAN], 0
    energy[[layout.WORK, layout.CHANGEOVERS]] += tuning.waste * weight
    energy[layout.WEIGHTED_TARDINESS] += tuning.lateness
    counts_late_orders = tuning in (FOR_LATENESS, FOR_DAYS)
    return Tempering(energy, tuning.hot * unit, tuning.cold * unit, mean_time, counts_late_orders)
