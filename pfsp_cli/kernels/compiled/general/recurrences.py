"""The shops' recurrences, written once for one job and for a vector of them.

A front, a setup or a job's times is a row in the sense of `rows`.
"""

from typing import Any

import numpy as np

from pfsp_cli.arrays import Ints
from pfsp_cli.kernels.compiled.general.packing import (
    BUFFERED,
    DATE,
    FACTS,
    FAMILY,
    NO_WAIT,
    RELEASE,
    WEIGHT,
    Packed,
)
from pfsp_cli.kernels.compiled.jit import inlined
from pfsp_cli.kernels.compiled.machine_rows import get, later, put, spread


@inlined
def follow(shop: int, release: Any, free: Ints, setup: Ints, times: Ints, front: Ints) -> Any:
    """Write the front behind one more job, and give its end. `front` may be `free` itself."""
    time, last = release, len(times) - 1
    if shop == BUFFERED:
        for i in range(last + 1):
            time = later(time, get(free, i) + get(setup, i)) + get(times, i)
            put(front, i, time)
        return time
    time = later(time, get(free, 0) + get(setup, 0))
    for i in range(last):
        time = later(time + get(times, i), get(free, i + 1) + get(setup, i + 1))
        put(front, i, time)
    end = time = time + get(times, last)
    put(front, last, end)
    if shop == NO_WAIT:  # it ends as when blocked, but has done all its waiting before it starts
        for i in range(last, 0, -1):
            time = time - get(times, i)
            put(front, i - 1, time)
    return end


@inlined
def change(line: Packed, last: int, job: int) -> Any:
    """Where `line.setups` has the row for one job behind another."""
    return np.uintp(line.facts[last, FAMILY]), np.uintp(line.facts[job, FAMILY])


@inlined
def append(line: Packed, free: Ints, last: int, job: int, front: Ints) -> Any:
    """`follow` for the same job in every lane."""
    release, setup = spread(front, line.facts[job, RELEASE]), line.setups[change(line, last, job)]
    return follow(line.shop, release, free, setup, line.times[np.uintp(job)], front)


@inlined
def setups_from(line: Packed, last: int) -> int:
    """The first of a block's rows of setups from that job."""
    return int(FACTS + line.times.shape[1] * (1 + line.facts[last, FAMILY]))


@inlined
def append_each(line: Packed, free: Ints, last: int, block: Ints, front: Ints) -> Any:
    """`follow` for the jobs of one of `line.blocks`, each in its own lane."""
    times, setup = block[FACTS : FACTS + line.times.shape[1]], block[setups_from(line, last) :]
    return follow(line.shop, get(block, RELEASE), free, setup, times, front)


@inlined
def share(line: Packed, job: int, end: Any) -> Any:
    """What a job that ends then adds to a sum."""
    return (later(end - line.facts[job, DATE], 0) >> line.shift) * line.facts[job, WEIGHT]
