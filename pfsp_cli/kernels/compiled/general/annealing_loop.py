"""The loop of simulated annealing, on the sum of the jobs' costs and on the makespan.

The start of the moves sweeps through the sequence from front to back. An accepted move spoils the
tails before its end, and in this order few of those are needed again before the next sweep.

A move rearranges a window of the sequence, as `windows.py` shows. A position's tails are the
longest paths from there onward, by which `estimates.py` judges a move without making it.
"""

from typing import NamedTuple

import numpy as np

from pfsp_cli.arrays import Array, Ints
from pfsp_cli.kernels.compiled.general.estimates import (
    Timing,
    estimate,
    late_weight,
    make_timing,
    update_heads,
    update_tails,
)
from pfsp_cli.kernels.compiled.general.packing import Packed, pack
from pfsp_cli.kernels.compiled.general.windows import random_window, rearrange
from pfsp_cli.kernels.compiled.jit import inlined, kernel_no_alloc
from pfsp_cli.kernels.problem_data import ProblemData

MOVES_PER_POSITION = 8
"""A sweep tries this many moves at each position. More save work on the tails, but mix less."""
SHORT_MIDDLE = 4
"""A window's middle of more jobs is first only shifted, which is quick and rules out most moves."""

# These are the places in a chain's `counters`.
COST = 0
MAKESPAN = 1
TRIED = 2


class Chain(NamedTuple):
    """One thread's simulated annealing. The kernel changes the arrays in place.

    Attributes:
        timing: The current sequence.
        best_sequence: The sequence of least cost so far, and among those of least makespan.
        counters: Its `COST` in the kernels' unit, its `MAKESPAN`, and how many moves were `TRIED`.
        original: Scratch space for a window's jobs, (jobs,).
        has_batches: Whether jobs share families.
    """

    timing: Timing
    best_sequence: Ints
    counters: Ints
    original: Ints
    has_batches: bool

    def best_values(self) -> tuple[int, int]:
        """Return the best sequence's cost and makespan. Under the makespan, the cost is 0."""
        return int(self.counters[COST]), int(self.counters[MAKESPAN])


def start(data: ProblemData, sequence: Ints) -> Chain:
    """Return a chain that stands at the sequence."""
    unbeaten = np.iinfo(np.int64).max
    return Chain(
        timing=make_timing(pack(data), sequence, data.horizon),
        best_sequence=np.array(sequence, np.int64),
        counters=np.array([unbeaten, unbeaten, 0]),
        original=np.empty(data.jobs, np.int64),
        has_batches=data.has_batches,
    )


def advance(
    data: ProblemData,
    chain: Chain,
    rng: np.random.Generator,
    count: int,
    temperature: float,
    on_makespan: bool,
    stop: Array,
) -> None:
    """Try `count` moves, or fewer if `stop` is set.

    Args:
        data: The problem, of at least two jobs in a symmetric shop.
        chain: The search, which is changed in place.
        rng: The random numbers.
        count: How many moves to try.
        temperature: A delay of this many ticks is accepted with probability 1/e. Under a sum, that
            is a delay of all the jobs that are late at the moment.
        on_makespan: Whether the makespan is annealed. The sum may then fall, but never rise.
        stop: The byte that ends the loop early.
    """
    problem = pack(data)
    cost_temperature = 0.0 if on_makespan else temperature / 2**problem.dropped_bits
    makespan_temperature = temperature if on_makespan else np.inf
    _advance(problem, chain, rng, count, cost_temperature, makespan_temperature, stop)


@kernel_no_alloc
def _advance(
    problem: Packed,
    chain: Chain,
    rng: np.random.Generator,
    count: int,
    cost_temperature: float,
    makespan_temperature: float,
    stop: Array,
) -> None:
    """Do the work of `advance`, where a temperature of 0 forbids a rise and infinity allows any."""
    timing, best_sequence, counters, original, has_batches = chain
    sequence = timing.sequence
    jobs = len(sequence)
    cost = update_heads(problem, timing, 0, jobs)
    makespan = timing.heads[-1, -1]
    valid_tails = jobs  # The tails are right from this position on.
    weight = late_weight(timing)
    for _ in range(count):
        if cost < counters[COST] or (cost == counters[COST] and makespan < counters[MAKESPAN]):
            counters[COST] = cost
            counters[MAKESPAN] = makespan
            for position in range(jobs):
                best_sequence[position] = sequence[position]
        if stop[0]:
            return
        position = counters[TRIED] // MOVES_PER_POSITION % (jobs - 1)
        counters[TRIED] += 1
        if position == 0:
            weight = late_weight(timing)
        window = random_window(problem, sequence, position, has_batches, rng)
        if window.start == window.end:
            continue
        if window.middle_start < valid_tails:
            update_tails(problem, timing, window.middle_start, valid_tails)
            valid_tails = window.middle_start

        # Metropolis's rule is a random allowance, with which the estimate can be compared first.
        allowance = -np.log(rng.random())
        # A tick of delay for all late jobs costs their `weight`, which turns ticks into a cost.
        allowances = allowance * cost_temperature * weight, allowance * makespan_temperature
        is_promising = True
        # A rough estimate comes first. If a long middle passes that, it is scheduled in full.
        for longest in SHORT_MIDDLE, jobs:
            added_cost, added_makespan = estimate(problem, timing, window, longest)
            is_promising = _is_allowed(added_cost, added_makespan, allowances)
            if not is_promising or window.middle_end - window.middle_start <= longest:
                break
        if not is_promising:
            continue
        rearrange(sequence, window, original)
        added_cost = update_heads(problem, timing, window.start, window.end) - cost
        added_makespan = timing.heads[-1, -1] - makespan
        if not _is_allowed(added_cost, added_makespan, allowances):
            for position in range(window.start, window.end):
                sequence[position] = original[position]
            update_heads(problem, timing, window.start, window.end)
        else:
            cost += added_cost
            makespan += added_makespan
            valid_tails = max(valid_tails, window.end)


@inlined
def _is_allowed(added_cost: int, added_makespan: int, allowances: tuple[float, float]) -> bool:
    """Return whether a move lowers the cost, or else keeps both figures within their allowances."""
    return added_cost < 0 or (added_cost <= allowances[0] and added_makespan <= allowances[1])
