"""A problem packed for the general kernels: plain arrays of one integer type.

A sum of huge times and weights may not fit in 64 bits. The kernels then drop the low bits of both,
so their costs are in a larger unit and rounded down. They still guide a search and give valid
bounds, and every sequence that is reported is evaluated exactly on NumPy.
"""

from functools import lru_cache
from typing import Any, NamedTuple

import numpy as np

from pfsp_cli.arrays import Ints, integer_type
from pfsp_cli.kernels.compiled.general.recurrences import SHOP_CODES
from pfsp_cli.kernels.compiled.memory import aligned, lanes_of, rounded_up
from pfsp_cli.kernels.problem_data import ProblemData

# These are the columns of `job_data`.
RELEASE = 0
DATE = 1
WEIGHT = 2
FAMILY = 3

JOB_FIELDS = 4
COST_BITS = 61
"""A cost has at most this many bits, so that the sum of two still fits in an int64."""


class Packed(NamedTuple):
    """A problem as the general kernels take it.

    Attributes:
        shop: The shop's code in `recurrences`.
        is_sum: Whether the objective is a weighted sum, or else the makespan.
        has_releases: Whether any job has a release.
        dropped_bits: How many low bits of a job's excess over its date are dropped.
        times: The processing times, (jobs, machines).
        job_data: Each job's `RELEASE`, `DATE`, `WEIGHT` and `FAMILY`, (jobs + 1, 4). The last row
            is that of `NO_JOB`, whose family is one more.
        setups: (family before, family after, machines). Those into `NO_JOB` are 0. Those from it
            last until the machine is ready and set up, so a kernel starts from a front of zeros.
        blocks: The same data with the jobs as lanes, (blocks, rows, lanes). The rows are the four
            fields, the times, and then for each family the setups from it.
    """

    shop: int
    is_sum: bool
    has_releases: bool
    dropped_bits: int
    times: Ints
    job_data: Ints
    setups: Ints
    blocks: Ints


class PackedPair(NamedTuple):
    """A reversible problem with its inverse, on which an insertion can use heads and tails."""

    direct: Packed
    inverse: Packed


class PackedSum(NamedTuple):
    """A sum of the jobs' costs in a buffered shop, on which moves can use the slope bound.

    Attributes:
        direct: The packed problem, whose costs are exact.
        outgoing_blocks: As `Packed.blocks`, but with the setups into each family.
        least_weight: The least weight above 0.
    """

    direct: Packed
    outgoing_blocks: Ints
    least_weight: int


@lru_cache(maxsize=2)
def pack_for_descent(data: ProblemData) -> Packed | PackedPair | PackedSum:
    """Return the problem packed for the quickest descent that it allows."""
    if not has_slopes(data):
        return pack_for_insertion(data)
    direct = pack(data)
    outgoing_blocks = _blocks(direct.times, direct.job_data, direct.setups.transpose(1, 0, 2))
    least_weight = min(data.weights[data.weights > 0].tolist(), default=0)
    return PackedSum(direct, outgoing_blocks, least_weight)


def has_slopes(data: ProblemData) -> bool:
    """Return whether the slope bound holds for the problem, as `slopes.py` computes it."""
    return data.is_sum and data.has_buffers and is_exact(data)


@lru_cache(maxsize=2)
def pack_for_insertion(data: ProblemData) -> Packed | PackedPair:
    """Return a reversible problem packed together with its inverse, and any other alone."""
    return PackedPair(pack(data), pack(data.inverse)) if data.is_reversible else pack(data)


@lru_cache(maxsize=4)
def pack(data: ProblemData) -> Packed:
    """Return the problem's arrays in the narrowest type that holds its costs."""
    if data.compiled_shop not in SHOP_CODES:
        raise LookupError(f"recurrences.py has no code for the shop {data.compiled_shop!r}")
    dtype = integer_type(min(_largest_value(data), 2**COST_BITS))
    time_bits, weight_bits = _bits_to_drop(data)
    job_data: Ints = np.zeros((data.jobs + 1, JOB_FIELDS), dtype)
    job_data[:-1, RELEASE] = data.arrivals
    # A date before time 0 adds the same to every sequence, and one beyond the horizon adds nothing.
    job_data[:-1, DATE] = data.dates.clip(0, data.horizon)
    job_data[:-1, WEIGHT] = data.weights >> weight_bits if data.is_sum else 0
    setups = _setups(data, dtype)
    job_data[:-1, FAMILY] = 0 if data.families is None else data.families
    job_data[-1, FAMILY] = len(setups) - 1
    times: Ints = np.array(data.times, dtype, order="C")
    return Packed(
        shop=SHOP_CODES[data.compiled_shop],
        is_sum=data.is_sum,
        has_releases=data.release is not None,
        dropped_bits=time_bits,
        times=times,
        job_data=job_data,
        setups=setups,
        blocks=_blocks(times, job_data, setups),
    )


def _setups(data: ProblemData, dtype: Any) -> Ints:
    """Return `Packed.setups`. If nothing tells `NO_JOB` from a job, the two share one family."""
    if data.setups is None and data.ready is None:
        return np.zeros((1, 1, data.machines), dtype)
    families = 1 if data.setups is None else data.setups.shape[1]
    setups: Ints = np.zeros((families + 1, families + 1, data.machines), dtype)
    if data.setups is not None:
        setups[:-1, :-1] = data.setups.transpose(1, 2, 0)
    # Row -1 has the setups from `NO_JOB`, which are what the first job must wait for.
    if data.last_family is not None:
        setups[-1] = setups[data.last_family]
    setups[-1, :-1] += data.first_front.astype(dtype)
    return setups


def _blocks(times: Ints, job_data: Ints, setups: Ints) -> Ints:
    """Return `Packed.blocks`. The spare lanes of the last block repeat the last job."""
    jobs, machines = times.shape
    lanes = lanes_of(times)
    # Row b of `members` has the jobs of block b.
    members = np.arange(rounded_up(jobs, lanes)).clip(max=jobs - 1).reshape(-1, lanes)
    setups_into_family = setups.transpose(1, 0, 2).reshape(len(setups), -1)
    rows = [job_data[members], times[members], setups_into_family[job_data[members, FAMILY]]]
    blocks = aligned((len(members), JOB_FIELDS + machines * (1 + len(setups)), lanes), times)
    np.concatenate(rows, axis=2, out=blocks.transpose(0, 2, 1))
    return blocks


def is_exact(data: ProblemData) -> bool:
    """Return whether every cost and every sum of a front fits in the kernels' integers."""
    return _largest_value(data).bit_length() <= COST_BITS


def cost_unit(data: ProblemData) -> int:
    """Return how many ticks one unit of the kernels' costs is. Above 1, their costs are rounded."""
    return 1 << sum(_bits_to_drop(data))


def kernel_cost(data: ProblemData, cost: int) -> int:
    """Convert a cost in ticks to the kernels' unit, rounding up.

    A sequence that truly costs less than `cost` then costs less than the result in the kernels.
    """
    if not data.is_sum:
        return cost
    # The kernels leave out what the jobs are late by at time 0.
    constant = -data.dates.clip(max=0).astype(object) @ data.weights.astype(object)
    unit = cost_unit(data)
    return int((cost - constant + unit - 1) // unit)


def _largest_value(data: ProblemData) -> int:
    """Return the largest value that a kernel can compute. It decides the integer type.

    That is a cost or the sum of a front, and as much again for a bound that is added to it.
    """
    total_weight = int(data.weights.sum()) if data.is_sum else 1
    return 2 * (data.horizon + 1) * max(total_weight, data.machines)


def _bits_to_drop(data: ProblemData) -> tuple[int, int]:
    """Return how many low bits the times and the weights lose, so that a sum fits `COST_BITS`."""
    if not data.is_sum:
        return 0, 0
    time_bits = data.horizon.bit_length()
    weight_bits = int(data.weights.sum()).bit_length()
    excess = max(0, time_bits + weight_bits - COST_BITS)
    of_weights = min(excess, max(0, weight_bits - COST_BITS // 2))  # They keep at least half.
    return excess - of_weights, of_weights
