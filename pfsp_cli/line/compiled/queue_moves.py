"""The moves on a line where lots may overtake.

A move takes a piece of a queue to a partner operation nearby, and may bring a piece from there in
exchange. At other steps the same lots may follow, or they would arrive too late or hold others up.

A queue is a ring of linked records. Record m is the head of machine m's ring, so a walk along a
queue ends at its machine's number. A move is planned as relinks, each of which puts one operation
behind another record. `line.record_at[lot, step]` is a lot's operation at a step.
"""

import math

from numpy.random import Generator

from pfsp_cli.kernels.compiled.jit import inlined
from pfsp_cli.line.compiled.layout import NEVER, NONE, FreeQueues, LineArrays, Walk
from pfsp_cli.line.compiled.relinking import changeover_between, plan_relink

# These parts of the moves were tuned on generated factories.
ANY_MACHINE = 0.03
"""For each machine of a mean step, this part of the moves has no partner, and seeks a machine."""
MOST_TO_ANY_MACHINE = 0.7
MACHINES_TRIED = 0.4
"""Such a move takes the quickest of up to this part of a step's machines, drawn at random."""
PLACES_TRIED = 12
BACK_HOME = 0.3
"""This part of the moves of an operation that has left its previous place take its order back."""
SAME_FAMILY = 0.4
"""This part of the partners is sought in the operation's own family."""
ONE_STEP = 0.08
"""This part of the moves changes no other step."""
ONE_SIDE = 0.1
"""This part changes the earlier steps but no later one, and as large a part does the reverse."""
EXCHANGE = 0.25
TAKES_MACHINES = 0.55
"""In this part of the moves, the lots also take their partner's machines at the other steps."""
RUNS = 0.05
"""This part of the moves takes a run of one family, and five times as many do if they are bold."""
ANY_PIECES = 0.4
"""For each run, this many moves take a few operations of any family, or the rest of a queue."""
LONGEST_PIECE = 200
SHORT_PIECE = 4
NEAR = 0.93
"""A partner is at most the number of lots to this power away, counted in the order of the ends."""
NEAR_IN_FAMILY = 0.55
"""This is that power for a partner of the same family."""


@inlined
def below(rng: Generator, count: int) -> int:
    """Return a random number from 0 to `count` - 1."""
    return int(rng.random() * count)


@inlined
def propose_in_queues(space: FreeQueues, line: LineArrays, walk: Walk, rng: Generator) -> int:
    """Plan a random move, and return the number of its relinks.

    Most moves send the piece from `first` to `last` next to a partner's piece, which reaches from
    `other_first` to `other_last`. Each piece is one operation, a run of one family, or a few
    operations in a row. In an exchange, the partner's piece then goes to where the first one was.
    """
    operation = line.movable[below(rng, len(line.movable))]
    if walk.is_moved[operation] and rng.random() < BACK_HOME:
        return _back_home(line, walk, operation)
    machines_per_step = len(line.machines) / line.record_at.shape[1]
    if rng.random() < min(ANY_MACHINE * machines_per_step, MOST_TO_ANY_MACHINE):
        return _to_any_machine(line, walk, rng, operation)
    partner = _partner(space, line, rng, operation)
    if partner == NONE:
        return 0
    steps = _steps_to_change(line, rng, line.facts[operation]["step"])
    is_exchange = rng.random() < EXCHANGE
    is_behind = not is_exchange and rng.random() < 0.5
    takes_machines = rng.random() < TAKES_MACHINES
    first, last = operation, operation
    other_first, other_last = partner, partner
    # The draw is scaled so that a value under 1 has the probability of moving a run.
    kind = rng.random() / (RUNS * (1 + 4 * space.boldness))
    if kind < 1:
        first, last = _run_around(line, walk, rng, operation)
        if rng.random() < 0.6:
            other_first, other_last = _run_around(line, walk, rng, partner)
    elif kind < 1 + ANY_PIECES:
        is_rest = rng.random() < 0.3
        last = _further(
            line, walk, operation, LONGEST_PIECE if is_rest else 1 + below(rng, SHORT_PIECE)
        )
        other_last = _further(
            line, walk, partner, LONGEST_PIECE if is_rest else below(rng, SHORT_PIECE)
        )
    count = 0
    guide = other_last if is_behind else other_first
    for _ in range(2 if is_exchange else 1):
        count = _send(line, walk, count, first, last, guide, is_behind, steps, takes_machines)
        if count == NONE:
            return 0
        # The second half of an exchange sends the partner's piece before the first piece.
        guide, first, last = first, other_first, other_last
    return count


@inlined
def _steps_to_change(line: LineArrays, rng: Generator, step: int) -> tuple[int, int]:
    """Return the first and the last step of a move that starts from this one."""
    reach = rng.random()
    first = step if reach < ONE_STEP + ONE_SIDE else 0
    last = step if reach < ONE_STEP or reach > 1 - ONE_SIDE else line.record_at.shape[1] - 1
    return first, last


@inlined
def _partner(space: FreeQueues, line: LineArrays, rng: Generator, operation: int) -> int:
    """Return an operation of the same step that ends at about the same time, or NONE.

    It is a random number of places away in a list of the operations by their ends. The logarithm of
    that distance is uniform, so near partners are the likeliest.
    """
    row = int(rng.random() < SAME_FAMILY)  # Row 1 of `neighbours` keeps each family together.
    spread = math.log(len(line.times) + 1) * (NEAR_IN_FAMILY if row else NEAR)
    distance = int(math.exp(rng.random() * spread))
    position = space.positions[row, operation] + (distance if rng.random() < 0.5 else -distance)
    if not 0 <= position < space.neighbours.shape[1]:
        return NONE
    partner: int = space.neighbours[row, position]
    return partner if line.facts[partner]["step"] == line.facts[operation]["step"] else NONE


@inlined
def _to_any_machine(line: LineArrays, walk: Walk, rng: Generator, operation: int) -> int:
    """Plan to put the operation on a random machine, which may be idle, at about its time.

    In half of these moves, an operation from there then goes to the first one's machine or to any.
    """
    operations = walk.operations
    source = operations[operation]["machine"]
    count = 0
    for _ in range(1 + below(rng, 2)):
        # `count` is 0 for the first operation, and 1 for the one that makes room for it.
        machine = source if count and rng.random() < 0.5 else _quick_machine(line, rng, operation)
        if not line.times[line.facts[operation]["lot"], machine]:
            break
        moment = operations[operation]["end"] - below(rng, 2 * operations[operation]["time"])
        near = _last_before(line, walk, machine, moment)
        # A line without changeovers has a table of one family, and no place is cheaper.
        reach = below(rng, 2 * PLACES_TRIED) if line.changeovers.shape[1] > 1 else 0
        count = plan_relink(
            walk, count, operation, _cheapest_place(line, walk, operation, near, reach)
        )
        # The operation to move next is a few places further in that machine's queue.
        for _ in range(below(rng, PLACES_TRIED)):
            near = operations[near]["next"]
        if near == machine:
            break
        operation = near
    return count


@inlined
def _back_home(line: LineArrays, walk: Walk, moved: int) -> int:
    """Plan to put all operations of a moved one's order back where the previous plan had them.

    Each goes to its old machine, its `home`, behind the last unmoved operation that came before it
    there.
    """
    operations, facts = walk.operations, line.facts
    # A lot's last operation has the index of its order in `finishes`.
    order = line.orders[operations[line.record_at[facts[moved]["lot"], -1]]["finishes"]]
    count = 0
    first, last = line.record_at[order["first_lot"], 0], line.record_at[order["last_lot"], -1]
    # Of two lots that go behind the same operation, the one that is placed last comes first.
    for operation in range(last, first - 1, -1):
        if not walk.is_moved[operation]:
            continue
        behind = head = facts[operation]["home"]
        other = operations[head]["next"]
        while other != head:
            if not walk.is_moved[other] and facts[other]["home"] == head:
                if facts[other]["rank"] > facts[operation]["rank"]:
                    break
                behind = other
            other = operations[other]["next"]
        count = plan_relink(walk, count, operation, behind)
    return count


@inlined
def _quick_machine(line: LineArrays, rng: Generator, operation: int) -> int:
    """Return the quickest of a few random machines of the operation's step.

    A time of 0 means that a machine cannot take the lot. If that is so for all that were drawn, one
    of them is still returned, and the caller must check.
    """
    step, times = line.facts[operation]["step"], line.times[line.facts[operation]["lot"]]
    first: int = line.first_machines[step]
    machines = line.first_machines[step + 1] - first
    quickest = first + below(rng, machines)
    for _ in range(int(2 * rng.random() * MACHINES_TRIED * machines)):
        other = first + below(rng, machines)
        if not times[quickest] or 0 < times[other] < times[quickest]:
            quickest = other
    return quickest


@inlined
def _cheapest_place(line: LineArrays, walk: Walk, operation: int, near: int, reach: int) -> int:
    """Return the record around `near` behind which the operation adds the least changeover.

    It tries `reach` places, of which about half lie before `near`. With none, it returns `near`.
    """
    operations = walk.operations
    machine = operations[near]["machine"]
    cheapest, least = near, NEVER
    for _ in range(reach // 2):
        if near != machine:
            near = operations[near]["previous"]
    for _ in range(reach):
        following = operations[near]["next"]
        added = changeover_between(line, machine, near, operation)
        added += changeover_between(line, machine, operation, following)
        added -= operations[following]["changeover"]
        is_beside_itself = near == operation or following == operation
        if added < least and not is_beside_itself:
            cheapest, least = near, added
        if following == machine:
            break
        near = following
    return cheapest


@inlined
def _run_around(line: LineArrays, walk: Walk, rng: Generator, operation: int) -> tuple[int, int]:
    """Return the first and the last operation of the run of one family around this one.

    Half of the time that is the whole run. Otherwise it is only the part up to the operation, or
    only the part from it on.
    """
    operations, facts = walk.operations, line.facts
    family, head = facts[operation]["family"], operations[operation]["machine"]
    sides = rng.random()
    first = last = operation
    for _ in range(LONGEST_PIECE // 2 if sides < 0.75 else 0):
        before = operations[first]["previous"]
        if before == head or facts[before]["family"] != family:
            break
        first = before
    for _ in range(LONGEST_PIECE // 2 if sides > 0.25 else 0):
        after = operations[last]["next"]
        if after == head or facts[after]["family"] != family:
            break
        last = after
    return first, last


@inlined
def _further(line: LineArrays, walk: Walk, operation: int, places: int) -> int:
    """Return the operation that is `places` further in the queue, or else its last."""
    for _ in range(places):
        if walk.operations[operation]["next"] < len(line.machines):  # The next record is a head.
            break
        operation = walk.operations[operation]["next"]
    return operation


@inlined
def _send(
    line: LineArrays,
    walk: Walk,
    count: int,
    first: int,
    last: int,
    guide: int,
    is_behind: bool,
    steps: tuple[int, int],
    takes_machines: bool,
) -> int:
    """Plan to put the lots of a piece before or behind the guide's lot, at a range of steps.

    The piece is the operations from `first` to `last` of one queue. The guide is the operation next
    to which they go, and the move has `count` relinks so far.

    At the guide's own step, the piece goes to the guide's machine. At another step, a lot does so
    if `takes_machines` and if it can. Otherwise it goes to the guide's time on its own machine.

    Returns:
        The number of relinks so far, or NONE if the guide's machine cannot take the piece.
    """
    operations, facts = walk.operations, line.facts
    guide_lot = facts[guide]["lot"]
    # Each lot is put behind the same record, so going from the last to the first keeps their order.
    while True:
        lot = facts[last]["lot"]
        if not line.times[lot, operations[guide]["machine"]]:
            return NONE
        for step in range(steps[0], steps[1] + 1):
            operation, beside = line.record_at[lot, step], line.record_at[guide_lot, step]
            if facts[operation]["step"] != step:  # The lot skips this step.
                continue
            can_join = (
                facts[beside]["step"] == step and line.times[lot, operations[beside]["machine"]] > 0
            )
            if can_join and (takes_machines or beside == guide):
                behind = beside if is_behind else operations[beside]["previous"]
            else:
                # Adding `is_behind` also passes an operation that ends just when the guide's does.
                behind = _last_before(line, walk, operation, operations[beside]["end"] + is_behind)
            count = plan_relink(walk, count, operation, behind)
        if last == first:
            return count
        last = operations[last]["previous"]


@inlined
def _last_before(line: LineArrays, walk: Walk, record: int, moment: int) -> int:
    """Return the last record in the queue of `record` that ends before the moment, or its head."""
    operations = walk.operations
    head = operations[record]["machine"]
    while record != head and operations[record]["end"] >= moment:
        record = operations[record]["previous"]
    while True:
        following = operations[record]["next"]
        if following == head or operations[following]["end"] >= moment:
            return record
        record = following


@inlined
def settle_queues(space: FreeQueues, is_accepted: bool, is_best: bool) -> None:
    """Do nothing at the end of a move, as the links are all that there is to keep."""
