"""A problem as the kernels take it: plain arrays of one integer type."""

from functools import lru_cache
from typing import NamedTuple

import numpy as np

from pfsp_cli.arrays import Ints, integer_type
from pfsp_cli.kernels.compiled.memory import aligned
from pfsp_cli.kernels.compiled.simd import BYTES
from pfsp_cli.kernels.problem_data import ProblemData

BUFFERED, BLOCKING, NO_WAIT = range(3)
SHOP_CODES = {"buffered": BUFFERED, "blocking": BLOCKING, "no-wait": NO_WAIT}
RELEASE, DATE, WEIGHT, FAMILY = range(4)
FACTS = 4
COST_BITS = 61


class Packed(NamedTuple):
    shop: int
    summed: bool
    released: bool
    shift: int
    """How many bits of a job's excess over its date are dropped, so that a sum fits in int64."""
    times: Ints
    """(jobs, machines)"""
    facts: Ints
    """(jobs + 1, FACTS). The last row is `NO_JOB`'s, whose family has no setups."""
    setups: Ints
    """(family before, family after, machines)"""
    blocks: Ints
    """The same with the jobs as lanes: (blocks, rows, lanes). The rows are the facts, the times,
    and then for each family the setups from it."""


class PackedPair(NamedTuple):
    """A problem on which an insertion can join heads to tails. Any other is a bare `Packed`."""

    line: Packed
    inverse: Packed


def largest_number(problem: ProblemData) -> int:
    """That a kernel may form: a cost or the sum of a front, with room for a bound beside it."""
    weight = int(problem.weights.sum()) if problem.is_sum else 1
    return 2 * (problem.horizon + 1) * max(weight, problem.machines)


def tick(problem: ProblemData) -> int:
    """The kernels' unit of cost. Where it is over 1, their costs are rounded down."""
    return 1 << sum(_dropped_bits(problem))


def _dropped_bits(problem: ProblemData) -> tuple[int, int]:
    """Of the times and of the weights. The longer of the two is cut first."""
    if not problem.is_sum:
        return 0, 0
    time, weight = problem.horizon.bit_length(), int(problem.weights.sum()).bit_length()
    too_many = max(0, time + weight - COST_BITS)
    of_weights = min(too_many, max(0, weight - COST_BITS // 2))
    return too_many - of_weights, of_weights


def kernel_cost(problem: ProblemData, cost: int) -> int:
    """A sequence that costs less than `cost` costs less than this in the kernels."""
    if not problem.is_sum:
        return cost
    late_from_the_start = -problem.dates.clip(max=0).astype(object) @ problem.weights.astype(object)
    return int(-((late_from_the_start - cost) // tick(problem)))


@lru_cache(maxsize=2)
def pack_for_insertion(problem: ProblemData) -> Packed | PackedPair:
    if problem.is_reversible:
        return PackedPair(line_of(problem), line_of(problem.inverse))
    return line_of(problem)


@lru_cache(maxsize=4)
def line_of(problem: ProblemData) -> Packed:
    jobs, machines = problem.times.shape
    dtype = integer_type(min(largest_number(problem), 2**COST_BITS))
    shift, weight_shift = _dropped_bits(problem)
    facts: Ints = np.zeros((jobs + 1, FACTS), dtype)
    facts[:-1, RELEASE] = problem.arrivals
    # A date before time 0 adds the same to every sequence, and one beyond the horizon nothing.
    facts[:-1, DATE] = problem.dates.clip(0, problem.horizon)
    facts[:-1, WEIGHT] = (problem.weights >> weight_shift) * problem.is_sum
    setups: Ints = np.zeros((1, 1, machines), dtype)
    if problem.setups is not None and problem.families is not None:
        count = problem.setups.shape[1]
        setups = np.zeros((count + 1, count + 1, machines), dtype)
        setups[:-1, :-1] = problem.setups.transpose(1, 2, 0)
        facts[:, FAMILY] = [*problem.families, count]
    times: Ints = np.array(problem.times, dtype, order="C")
    shop, released = SHOP_CODES[problem.compiled_shop or ""], problem.release is not None
    blocks = _blocks(times, facts, setups)
    return Packed(shop, problem.is_sum, released, shift, times, facts, setups, blocks)


def _blocks(times: Ints, facts: Ints, setups: Ints) -> Ints:
    (jobs, machines), lanes = times.shape, BYTES // times.itemsize
    own = np.arange(jobs + -jobs % lanes).clip(max=jobs - 1).reshape(-1, lanes)
    blocks = aligned((len(own), FACTS + machines * (1 + len(setups)), lanes), times)
    into = setups.transpose(1, 0, 2).reshape(len(setups), -1)[facts[own, FAMILY]]
    np.concatenate([facts[own], times[own], into], axis=2, out=blocks.transpose(0, 2, 1))
    return blocks
