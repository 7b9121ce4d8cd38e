"""The shops. Each is a rule for how long a job is held up on each machine.

Run alone from time 0, a job would reach machine i after its own time on the machines before.
`delays[i]` is how much later than that it can be there, as the machines up to i are not ready
sooner. The machines are the first axis.
"""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cache

import numpy as np

from pfsp_cli.arrays import Ints


@dataclass(frozen=True)
class Shop:
    summary: str
    start: Callable[[Ints], Ints]
    """From the delays, how late the job starts on each machine."""
    leave: Callable[[Ints], Ints]
    """And how late it leaves each."""
    code: int | None = None
    """Its number in the compiled kernels, or None if they have no code for it."""


def by_this_machine(delays: Ints) -> Ints:
    return delays


def by_the_next(delays: Ints) -> Ints:
    return delays[_next_machines(len(delays))]


@cache
def _next_machines(count: int) -> Ints:
    """The last machine holds nothing, and so stands for its own next."""
    return np.arange(1, count + 1).clip(max=count - 1)


def by_the_last(delays: Ints) -> Ints:
    return delays[-1:]


BUFFERED, BLOCKING, NO_WAIT = range(3)
SHOPS = {
    "buffered": Shop("Jobs may queue between machines", by_this_machine, by_this_machine, BUFFERED),
    "blocking": Shop(
        "A job holds its machine until the next is free", by_this_machine, by_the_next, BLOCKING
    ),
    "no-wait": Shop("A job never waits once it has started", by_the_last, by_the_last, NO_WAIT),
}
