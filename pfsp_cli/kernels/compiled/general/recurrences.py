"""The shops' compiled recurrences, written once for a single job and for a vector of jobs.

With R[i] = free[i] + setup[i] and p the job's times, the new front is t, machine by machine:

    buffered   t starts at the release, and becomes max(t, R[i]) + p[i]
    blocking   t starts at max(release, R[0]), and becomes max(t + p[i], R[i+1]); last, t + p[m-1]
    no-wait    the job ends as if blocked, and its earlier departures are counted back from there

A front, a setup and a job's times are each a row in the sense of `machine_rows`.
"""

from typing import Any

from pfsp_cli.arrays import Ints
from pfsp_cli.kernels.compiled.jit import inlined
from pfsp_cli.kernels.compiled.machine_rows import get, later, put

# These are the codes of the shops.
BUFFERED = 0
BLOCKING = 1
NO_WAIT = 2

SHOP_CODES = {"buffered": BUFFERED, "blocking": BLOCKING, "no-wait": NO_WAIT}
"""A `Shop` names one of these as its compiled recurrence. Each code has a branch below."""


@inlined
def next_front(shop: int, release: Any, free: Ints, setup: Ints, times: Ints, front: Ints) -> Any:
    """Write into `front` when one more job leaves each machine, and return when it ends.

    Args:
        shop: One of `SHOP_CODES`.
        release: The job's release. It is a vector if `front` holds vectors.
        free: The front before the job. It may be the same array as `front`.
        setup: The setup before the job on each machine.
        times: The job's processing times.
        front: The row that receives the result.
    """
    time = release
    last = len(times) - 1
    if shop == BUFFERED:
        for i in range(last + 1):
            time = later(time, get(free, i) + get(setup, i)) + get(times, i)
            put(front, i, time)
        return time
    # BLOCKING and NO_WAIT share the rest.
    time = later(time, get(free, 0) + get(setup, 0))
    for i in range(last):
        time = later(time + get(times, i), get(free, i + 1) + get(setup, i + 1))
        put(front, i, time)
    time = time + get(times, last)
    end = time
    put(front, last, end)
    if shop == NO_WAIT:
        for i in range(last, 0, -1):
            time = time - get(times, i)
            put(front, i - 1, time)
    return end
