"""The moves on a line where all queues follow one sequence of the lots.

A move changes the sequence or one operation's machine, and plans the relinks that follow from that.

A relink puts one operation behind another record of a queue. Record m is the head of machine m's
queue, and has that machine's step among its facts. `space.trial` is the sequence after the move.
"""

import math

from numpy.random import Generator

from pfsp_cli.kernels.compiled.jit import inlined
from pfsp_cli.line.compiled.layout import LineArrays, OneSequence, Walk
from pfsp_cli.line.compiled.queue_moves import below
from pfsp_cli.line.compiled.relinking import plan_relink

ANOTHER_MACHINE = 0.4
"""Where a step has several machines, this part of the moves changes an operation's machine."""
SWAP = 0.3
"""This part of the other moves swaps two lots."""
RUN = 0.4
"""This part of them moves a run of one family, and the rest move one lot."""


@inlined
def propose_in_sequence(space: OneSequence, line: LineArrays, walk: Walk, rng: Generator) -> int:
    """Plan a random move, and return the number of its relinks.

    Unless it changes a machine, a move picks a span of the sequence. It swaps the span's first and
    last lot, or it takes a run of lots from one edge of the span to the other. That is a rotation:
    if the run A B goes later, the span A B C D E becomes C D E A B.
    """
    sequence, trial = space.sequence, space.trial
    lots, steps = line.record_at.shape
    if len(line.machines) > steps and rng.random() < ANOTHER_MACHINE:
        return _to_another_machine(space, line, walk, rng)
    size = min(lots, 1 + int(math.exp(rng.random() * math.log(lots))))
    start = below(rng, lots - size + 1)
    stop = start + size
    # Lots of different turns, such as frozen and free ones, may not pass each other. The sequence
    # is sorted by turn, so it is enough to compare the two edges of the span.
    if space.turns[sequence[start]] != space.turns[sequence[stop - 1]]:
        return 0
    space.span[0] = start
    space.span[1] = stop
    kind = rng.random()
    if kind < SWAP:
        trial[start], trial[stop - 1] = sequence[stop - 1], sequence[start]
        count = _follow_sequence(space, line, walk, 0, start, start + 1)
        return _follow_sequence(space, line, walk, count, stop - 1, stop)
    goes_later = rng.random() < 0.5
    run = 1
    edge, inward = (start, 1) if goes_later else (stop - 1, -1)
    family = _family(line, sequence[edge])
    takes_run = kind > 1 - RUN
    while takes_run and run < size - 1 and _family(line, sequence[edge + inward * run]) == family:
        run += 1
    # The span rotates toward its start by `shift` places, and what drops out enters at its end.
    shift = run if goes_later else size - run
    for position in range(start, stop):
        source = position + shift
        trial[position] = sequence[source if source < stop else source - size]
    first = stop - run if goes_later else start
    return _follow_sequence(space, line, walk, 0, first, first + run)


@inlined
def _family(line: LineArrays, lot: int) -> int:
    family: int = line.facts[line.record_at[lot, -1]]["family"]
    return family


@inlined
def _to_another_machine(space: OneSequence, line: LineArrays, walk: Walk, rng: Generator) -> int:
    """Plan to put a random lot on a random machine, at its place in the sequence, if it can go."""
    position = below(rng, len(space.sequence))
    machine = below(rng, len(line.machines))
    lot = space.sequence[position]
    if not line.times[lot, machine]:
        return 0
    step = line.facts[machine]["step"]
    behind = _last_on_machine(space, line, walk, position, machine)
    return plan_relink(walk, 0, line.record_at[lot, step], behind)


@inlined
def _follow_sequence(
    space: OneSequence, line: LineArrays, walk: Walk, count: int, start: int, stop: int
) -> int:
    """Plan to requeue the lots at these positions, so that each queue follows the trial sequence.

    Each operation stays on its machine. The move has `count` relinks so far, and the new number is
    returned.
    """
    for position in range(start, stop):
        lot = space.trial[position]
        for step in range(line.record_at.shape[1]):
            operation = line.record_at[lot, step]
            if line.facts[operation]["step"] == step:  # Otherwise the lot skips this step.
                machine = walk.operations[operation]["machine"]
                behind = _last_on_machine(space, line, walk, position, machine)
                count = plan_relink(walk, count, operation, behind)
    return count


@inlined
def _last_on_machine(
    space: OneSequence, line: LineArrays, walk: Walk, position: int, machine: int
) -> int:
    """Return the machine's last operation before this position of the trial, or else its head."""
    step = line.facts[machine]["step"]
    for earlier in range(position - 1, -1, -1):
        operation: int = line.record_at[space.trial[earlier], step]
        if walk.operations[operation]["machine"] == machine:
            return operation
    return machine


@inlined
def settle_sequence(space: OneSequence, is_accepted: bool, is_best: bool) -> None:
    """Keep the trial sequence or take it back, and note it if it is the best so far."""
    for position in range(space.span[0], space.span[1]):
        if is_accepted:
            space.sequence[position] = space.trial[position]
        else:
            space.trial[position] = space.sequence[position]
    space.span[1] = 0  # An empty span says that the two sequences agree again.
    for position in range(len(space.best) if is_best else 0):
        space.best[position] = space.sequence[position]
