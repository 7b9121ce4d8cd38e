"""Annealing the sequence in which the lots enter a line that then runs first come, first served.

The later steps follow each change by themselves, so this finds a good shape for the whole plan much
sooner than moves in single queues do. It knows no calendar, and only serves as a start for those.
"""

import math
from typing import NamedTuple

from numpy.random import Generator

from pfsp_cli.arrays import Array, Ints
from pfsp_cli.kernels.compiled.jit import inlined, kernel_no_alloc
from pfsp_cli.line.compiled.layout import NEVER

LOT_BITS = 20
"""An entry of `arrivals` is a moment shifted by this many bits, plus a lot's index."""
SWAP = 0.3
"""This part of the moves swaps two lots, and the others move one."""


class Flow(NamedTuple):
    """A line in one direction, with the state of its search.

    Attributes:
        times: The time of each lot on each machine, or 0.
        first_machines: The first machine of each step, and then the number of machines. They have
            no sign, which makes indexing quicker.
        changeovers: The tables of changeovers. The last family stands for an unknown one.
        tables: Each machine's table.
        families: Each lot's family.
        releases: Each lot's release.
        thrift: A lot ends this many seconds later to save one second of a machine's time.
        sequence: The present sequence.
        best: The sequence with the least makespan so far.
        values: The energy of `sequence`, and the makespan of `best`.
        arrivals: Room for the lots in the order in which they reach a step.
        free_at: Room for when each machine is free.
        set_up_for: Room for the family that each machine ran last.
        choices: For each step, the lots in the order of their placing, with their machines.
    """

    times: Array
    first_machines: Array
    changeovers: Array
    tables: Ints
    families: Ints
    releases: Ints
    thrift: int
    sequence: Ints
    best: Ints
    values: Array
    arrivals: Ints
    free_at: Ints
    set_up_for: Ints
    choices: Ints


@kernel_no_alloc
def try_sequences(flow: Flow, rng: Generator, moves: int, temperature: float) -> None:
    """Try random moves at one temperature. With 0 moves, only fill in `choices` for `sequence`."""
    sequence = flow.sequence
    for _ in range(max(1, moves)):
        # The logarithm of the distance is uniform, so short moves are the likeliest.
        distance = min(len(sequence) - 1, int(math.exp(rng.random() * math.log(len(sequence)))))
        # The first and the last lots matter most, as they fill the line and empty it.
        source = int(rng.random() ** 2 * (len(sequence) - distance))
        if rng.random() < 0.5:
            source = len(sequence) - 1 - distance - source
        target = source + (distance if moves else 0)
        if rng.random() < 0.5:
            source, target = target, source
        is_swap = rng.random() < SWAP
        _move(sequence, source, target, is_swap)
        makespan, energy = _run_through(flow)
        # `values` holds the present energy at 0, and the least makespan so far at 1.
        if makespan < flow.values[1]:
            flow.values[1] = makespan
            for position in range(len(sequence)):
                flow.best[position] = sequence[position]
        # This is Metropolis's rule.
        if energy <= flow.values[0] - temperature * math.log(rng.random()):
            flow.values[0] = energy
        else:
            _move(sequence, target, source, is_swap)


@inlined
def _move(sequence: Ints, source: int, target: int, is_swap: bool) -> None:
    """Swap the lots at two positions, or move that at `source` to `target` and shift the rest."""
    lot = sequence[source]
    onward = 1 if target > source else -1
    if is_swap:
        sequence[source] = sequence[target]
    else:
        for position in range(source, target, onward):
            sequence[position] = sequence[position + onward]
    sequence[target] = lot


@inlined
def _run_through(flow: Flow) -> tuple[int, float]:
    """Schedule the sequence through all steps, and return its makespan and its energy.

    The energy is the makespan plus the mean end of the last step's machines. So it also rewards a
    move that shortens a machine other than the latest.
    """
    arrivals = flow.arrivals
    for position, lot in enumerate(flow.sequence):
        arrivals[position] = flow.releases[lot] << LOT_BITS | lot
    for machine in range(len(flow.free_at)):
        flow.free_at[machine] = 0
        # Each machine starts from the last family, which stands for an unknown one.
        flow.set_up_for[machine] = flow.changeovers.shape[1] - 1
    for step in range(len(flow.choices)):
        _serve(flow, step)
    makespan = sum_of_ends = 0
    for machine in range(len(flow.free_at)):
        makespan = max(makespan, flow.free_at[machine])
    for machine in range(flow.first_machines[-2], len(flow.free_at)):
        sum_of_ends += flow.free_at[machine]
    return makespan, makespan + sum_of_ends / (len(flow.free_at) - flow.first_machines[-2])


@inlined
def _serve(flow: Flow, step: int) -> None:
    """Give each lot in `arrivals` its best machine, and sort the lots by when they leave.

    The best machine has the least sum of the lot's end and `thrift` times the machine's time that
    it uses. A lot that skips the step gets the machine `stop`, which is none of this step's.
    """
    arrivals, free_at = flow.arrivals, flow.free_at
    first, stop = flow.first_machines[step], flow.first_machines[step + 1]
    has_changeovers = flow.changeovers.shape[1] > 1
    for position in range(len(arrivals)):
        arrival = arrivals[position] >> LOT_BITS
        lot = arrivals[position] & ((1 << LOT_BITS) - 1)
        times, family = flow.times[lot], flow.families[lot]
        least, end, chosen = NEVER, arrival, stop
        for machine in range(first, stop):
            changeover = 0
            if has_changeovers:
                changeover = flow.changeovers[
                    flow.tables[machine], flow.set_up_for[machine], family
                ]
            end_there = max(arrival, free_at[machine] + changeover) + times[machine]
            cost = (
                end_there + flow.thrift * (times[machine] + changeover) if times[machine] else NEVER
            )
            is_better = cost < least
            least = cost if is_better else least
            end = end_there if is_better else end
            chosen = machine if is_better else chosen
        if chosen != stop:
            free_at[chosen] = end
            flow.set_up_for[chosen] = family
        flow.choices[step, position, 0] = lot
        flow.choices[step, position, 1] = chosen
        # The entries that have been served are reused, in sorted order, as the next arrivals.
        entry = end << LOT_BITS | lot
        while position and arrivals[position - 1] > entry:
            arrivals[position] = arrivals[position - 1]
            position -= 1
        arrivals[position] = entry
