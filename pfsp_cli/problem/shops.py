"""The shops. Each is a rule for how long a job is held up on each machine.

Run alone from time 0, a job would reach machine i after its own work on the machines before it.
`delays[i]` is how much later than that it can start there, given when machines 0 to i are ready.
So the delays never fall along the line. They are an array with the machines as its first axis.

A shop's rule picks, for each machine, the delay of that machine or of a later one. A job is thus
never earlier than in the buffered shop, which is why the lower bounds hold in every shop.
"""

from dataclasses import dataclass
from functools import cache

import numpy as np

from pfsp_cli.arrays import Ints
from pfsp_cli.kernels.problem_data import DelayRule


@dataclass(frozen=True, kw_only=True)
class Shop:
    """A kind of flow shop, with all that the package needs to know about it.

    Attributes:
        name: The value of --shop.
        summary: Its line in `pfsp list`.
        start_delays: Given the delays, this returns how late the job starts on each machine.
        leave_delays: Given the delays, this returns how late the job leaves each machine.
        is_symmetric: Whether its rule is the same on the line run backward in time. Only then has
            a makespan an inverse, and can NEH use heads and tails.
        has_buffers: Whether jobs may queue before every machine.
        forbids_waiting: Whether a job passes the whole line without a pause. The least makespan is
            then the length of a shortest tour through the jobs.
        compiled: The name of its recurrence in `kernels/compiled/general/recurrences.py`. With
            None, the quick rules run on NumPy, and the searches refuse the shop.
    """

    name: str
    summary: str
    start_delays: DelayRule
    leave_delays: DelayRule
    is_symmetric: bool = False
    has_buffers: bool = False
    forbids_waiting: bool = False
    compiled: str | None = None

    @property
    def holds_machines(self) -> bool:
        """Whether a finished job may have to stay on its machine."""
        return self.start_delays is not self.leave_delays


def delay_of_this_machine(delays: Ints) -> Ints:
    """Hold a job up on each machine for that machine's own delay."""
    return delays


def delay_of_next_machine(delays: Ints) -> Ints:
    """Hold a job up on each machine for the next one's delay, and on the last for its own."""
    return delays[_next_machines(len(delays))]


@cache
def _next_machines(machines: int) -> Ints:
    return np.arange(1, machines + 1).clip(max=machines - 1)


def delay_of_last_machine(delays: Ints) -> Ints:
    """Hold a job up everywhere for the last machine's delay, as one row that NumPy broadcasts."""
    return delays[-1:]


BUFFERED = Shop(
    name="buffered",
    summary="Jobs may queue between machines",
    start_delays=delay_of_this_machine,
    leave_delays=delay_of_this_machine,
    is_symmetric=True,
    has_buffers=True,
    compiled="buffered",
)
BLOCKING = Shop(
    name="blocking",
    summary="A job holds its machine until the next is free",
    start_delays=delay_of_this_machine,
    leave_delays=delay_of_next_machine,
    is_symmetric=True,
    compiled="blocking",
)
NO_WAIT = Shop(
    name="no-wait",
    summary="A job never waits once it has started",
    start_delays=delay_of_last_machine,
    leave_delays=delay_of_last_machine,
    is_symmetric=True,
    forbids_waiting=True,
    compiled="no-wait",
)
SHOPS = {
    shop.name: shop
    for shop in [
        BUFFERED,
        BLOCKING,
        NO_WAIT,
    ]
}
