"""The arrays that the compiled search works on.

Each queue is a ring of doubly linked records in `operations`. Record m is the head of machine m's
ring: its `end` is when the machine is first free, and its family is what the machine ran last.
Behind the heads, each lot has a gate and then its operations along the route. The gate's `end` is
the lot's release, so an operation's lot arrives at the `end` of the record just before it.
"""

from typing import Any, NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from pfsp_cli.arrays import Array, Ints

Record: TypeAlias = Any
"""This is one element of a structured array."""

NONE = -1
NEVER = 2**60
"""This is later than every moment."""

# These are the places of the measures in a vector of totals.
MAKESPAN = 0
FLOWTIME = 1
TARDINESS = 2
WEIGHTED_FLOWTIME = 3
WEIGHTED_TARDINESS = 4
LATE_ORDERS = 5
DAYS_LATE = 6
MARGIN = 7
CHANGEOVERS = 8
WAITING = 9
MOVED = 10
DISORDER = 11
WORK = 12
"""This sums the times of all operations, which differ between machines."""
OVERRUN = 13
"""This sums the times by which the machines end after a target for the makespan."""
TOTALS = 14

INDEX = np.uint32
"""An index has no sign, or Numba would test at each use whether it counts from the end."""


def _record(**fields: type) -> np.dtype[np.void]:
    return np.dtype(list(fields.items()), align=True)


OPERATION = _record(
    end=np.int64,
    previous=INDEX,
    next=INDEX,
    machine=INDEX,
    time=np.int32,
    changeover=np.int32,
    finishes=np.int32,
)
"""This is all that the timing reads. `finishes` is the order of a lot's last operation, or NONE."""
FACTS = _record(
    lot=np.int32,
    step=np.int32,
    family=np.int32,
    turn=np.int32,
    home=np.int32,
    rank=np.int32,
    known_changeover=np.int32,
    is_running=np.bool_,
)
"""This never changes. `home` and `rank` are an operation's place in a previous plan, and
`known_changeover` is what is left of a changeover that has begun. Each of them may be NONE."""
MACHINE = _record(
    changeovers=np.int32,
    first_available=np.int32,
    last_available=np.int32,
    first_hours=np.int32,
    last_hours=np.int32,
    is_unbroken=np.bool_,
)
"""This has the index of a machine's table of changeovers, and the ranges of its stretches."""
STRETCH = _record(opens=np.int64, closes=np.int64, worked=np.int64)
"""This is a period of open time. `worked` is the sum of the open time before it."""
ORDER = _record(
    release=np.int64,
    due=np.int64,
    days_from=np.int64,
    weight=np.float64,
    first_lot=np.int32,
    last_lot=np.int32,
)
FINISH = _record(end=np.int64, machine=INDEX, order=INDEX)
"""This says when and where an order is finished."""
STALE = _record(since=np.int64, until=np.int64, behind=INDEX)
"""This is the part of a queue that must be timed again. It begins behind the record `behind`, which
ends at `since`, and reaches at least to the operation that ended at `until`."""
RELINK = _record(operation=INDEX, behind=INDEX, was_behind=INDEX, was_moved=np.bool_)
"""A move is a list of these. Each puts one operation behind another record."""
OLD_END = _record(end=np.int64, operation=INDEX)


class LineArrays(NamedTuple):
    """A line, in arrays that no search changes.

    Attributes:
        facts: A `FACTS` for each record of `operations`.
        machines: A `MACHINE` for each machine.
        orders: An `ORDER` for each order. One without a due date has `NEVER`.
        stretches: The `STRETCH` records of all open times. Those of the clock come first.
        clock_stretches: How many stretches the clock has.
        times: The time of each lot on each machine, or 0.
        changeovers: The tables of changeovers. The last family stands for an unknown one.
        record_at: For each lot and step, its operation, or the record before it if it skips.
        first_machines: The first machine of each step, and then the number of machines.
        movable: The operations that a move may start from.
        margin: How long before its due date an order should be finished.
        working_day: The length of a working day.
        has_previous: Whether any operation has a place in a previous plan.
        forbids_waiting: Whether the shop is no-wait.
    """

    facts: Array
    machines: Array
    orders: Array
    stretches: Array
    clock_stretches: int
    times: Array
    changeovers: Array
    record_at: Array
    first_machines: Array
    movable: Array
    margin: int
    working_day: int
    has_previous: bool
    forbids_waiting: bool


class Walk(NamedTuple):
    """The state of one annealer, with the room that it needs to try a move and to take it back.

    Attributes:
        operations: An `OPERATION` for each record.
        is_moved: Whether each operation counts as having left its place in the previous plan.
        moved_counts: How many such operations each order has.
        finishes: A `FINISH` for each order.
        totals: The measures of the present queues.
        trial: The measures after the move that is being tried.
        stale: A `STALE` for each machine.
        relinks: The move that is being tried.
        old_ends: An `OLD_END` for each end that the move has changed.
        new_finishes: A `FINISH` for each order that the move has touched.
        is_touched: Whether each order is in `new_finishes`.
        best_previous: The link to each record's predecessor in the best queues so far.
        best_values: Their value by each criterion.
    """

    operations: Array
    is_moved: Array
    moved_counts: Array
    finishes: Array
    totals: NDArray[np.float64]
    trial: NDArray[np.float64]
    stale: Array
    relinks: Array
    old_ends: Array
    new_finishes: Array
    is_touched: Array
    best_previous: Array
    best_values: NDArray[np.float64]


class Scoring(NamedTuple):
    """How queues are judged.

    Attributes:
        criteria: A row of factors of the totals for each criterion.
        floors: The value below which each criterion does not fall.
        guarded: This many of the first criteria must not get worse than in the best queues.
        energy: The factors of the totals in the sum that is annealed.
        is_counted: Whether each measure is needed. The dearer ones are otherwise left out.
        target: The makespan beyond which a machine's end counts in `OVERRUN`.
    """

    criteria: NDArray[np.float64]
    floors: NDArray[np.float64]
    guarded: int
    energy: NDArray[np.float64]
    is_counted: Array
    target: int


class FreeQueues(NamedTuple):
    """What the moves need on a line where lots may overtake.

    Attributes:
        neighbours: Two rows of all operations: sorted by step and end, and by step, family and end.
        positions: Where each record stands in each of those rows.
        boldness: From 0 to 1, how often a move takes several operations of a queue at once.
    """

    neighbours: Ints
    positions: Ints
    boldness: float


class OneSequence(NamedTuple):
    """What the moves need on a line where all queues follow one sequence of the lots.

    Attributes:
        sequence: The present sequence.
        trial: The sequence after the move that is being tried.
        best: The sequence of the best queues so far.
        turns: Each lot's turn. A lot must stay before all those with a higher one.
        span: The first position that the move changes, and the one behind the last.
        free_at: Room for a time for each machine.
    """

    sequence: Ints
    trial: Ints
    best: Ints
    turns: Ints
    span: Ints
    free_at: Ints


class NoBuffers(OneSequence):
    """This is one sequence in a blocking or no-wait shop, which is timed in another way."""
