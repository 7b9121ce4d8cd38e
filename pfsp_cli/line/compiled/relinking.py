"""Making a move in the linked queues, and taking it back.

A queue is a ring of linked records. Record m is the head of machine m's ring, so a machine's number
is also its head record. A relink puts one operation behind another record, and a move is a list of
relinks. An operation's `home` is its machine in a previous plan, or NONE if it is new.
"""

from pfsp_cli.kernels.compiled.jit import inlined
from pfsp_cli.line.compiled.layout import CHANGEOVERS, MOVED, NONE, WORK, LineArrays, Walk


@inlined
def plan_relink(walk: Walk, count: int, operation: int, behind: int) -> int:
    """Add a relink to a move that has `count` of them, and return how many it has now."""
    walk.relinks[count]["operation"] = operation
    walk.relinks[count]["behind"] = behind
    return count + 1


@inlined
def make_relinks(line: LineArrays, walk: Walk, count: int) -> tuple[int, bool]:
    """Make the planned relinks, and leave in the list only those that changed something.

    Returns:
        How many relinks were made, and whether the move is allowed. It stops at a relink to a
        machine that cannot take the operation, or out of its turn.
    """
    operations, facts = walk.operations, line.facts
    made = 0
    for index in range(count):
        operation, behind = walk.relinks[index]["operation"], walk.relinks[index]["behind"]
        was_behind = operations[operation]["previous"]
        if behind in (operation, was_behind):
            continue
        if not line.times[facts[operation]["lot"], operations[behind]["machine"]]:
            return made, False
        following = operations[behind]["next"]
        turn = facts[operation]["turn"]
        is_last = following < len(line.machines)  # The first records are the queues' heads.
        # Every queue must stay sorted by turn, which keeps running, frozen and urgent work first.
        if facts[behind]["turn"] > turn or not (is_last or turn <= facts[following]["turn"]):
            return made, False
        walk.relinks[made]["operation"] = operation
        walk.relinks[made]["was_behind"] = was_behind
        made += 1
        _relink(line, walk, operation, behind)
    return made, count > 0  # A proposal that failed has planned no relinks.


@inlined
def undo_relinks(line: LineArrays, walk: Walk, count: int) -> None:
    """Put the operations of the first `count` relinks back."""
    for index in range(count - 1, -1, -1):
        _relink(line, walk, walk.relinks[index]["operation"], walk.relinks[index]["was_behind"])


@inlined
def _relink(line: LineArrays, walk: Walk, operation: int, behind: int) -> None:
    """Move an operation behind a record of any queue, and update the work and the changeovers."""
    operations = walk.operations
    record = operations[operation]
    _join(line, walk, record["previous"], record["next"])
    record["machine"] = operations[behind]["machine"]
    time = line.times[line.facts[operation]["lot"], record["machine"]]
    walk.trial[WORK] += time - record["time"]
    record["time"] = time
    _join(line, walk, operation, operations[behind]["next"])
    _join(line, walk, behind, operation)


@inlined
def _join(line: LineArrays, walk: Walk, first: int, second: int) -> None:
    """Make `second` follow `first` in the queue of `first`, with the changeover between them."""
    operations = walk.operations
    operations[first]["next"] = second
    operations[second]["previous"] = first
    changeover = changeover_between(line, operations[first]["machine"], first, second)
    walk.trial[CHANGEOVERS] += changeover - operations[second]["changeover"]
    operations[second]["changeover"] = changeover


@inlined
def changeover_between(line: LineArrays, machine: int, first: int, second: int) -> int:
    """Return the changeover on the machine when the record `second` follows `first`.

    Some are known whatever comes before: what is left of one that has begun, and the 0 into a
    queue's head, which closes the ring.
    """
    known: int = line.facts[second]["known_changeover"]
    if known != NONE:
        return known
    table = line.machines[machine]["changeovers"]
    time: int = line.changeovers[table, line.facts[first]["family"], line.facts[second]["family"]]
    return time


@inlined
def flag_moved(line: LineArrays, walk: Walk, count: int) -> None:
    """Flag the relinked operations as moved, except those that are back in their old places.

    The operations without a flag are always on their old machines and in their old order. All are
    flagged first, so that each is then compared only with neighbours that are known to be in place.
    """
    for index in range(count):
        operation = walk.relinks[index]["operation"]
        walk.relinks[index]["was_moved"] = walk.is_moved[operation]
        _set_moved(line, walk, operation, line.facts[operation]["home"] != NONE)
    for index in range(count):
        operation = walk.relinks[index]["operation"]
        if _is_in_old_place(line, walk, operation):
            _set_moved(line, walk, operation, False)


@inlined
def undo_flags(line: LineArrays, walk: Walk, count: int) -> None:
    """Give the relinked operations the flags that they had."""
    for index in range(count - 1, -1, -1):
        _set_moved(line, walk, walk.relinks[index]["operation"], walk.relinks[index]["was_moved"])


@inlined
def _set_moved(line: LineArrays, walk: Walk, operation: int, is_moved: bool) -> None:
    """Set an operation's flag, and update `MOVED`, the number of orders with a flagged one."""
    if walk.is_moved[operation] == is_moved:
        return
    walk.is_moved[operation] = is_moved
    last = line.record_at[line.facts[operation]["lot"], -1]
    order = walk.operations[last]["finishes"]  # Only a lot's last operation knows its order.
    walk.trial[MOVED] -= walk.moved_counts[order] > 0
    walk.moved_counts[order] += 1 if is_moved else -1
    walk.trial[MOVED] += walk.moved_counts[order] > 0


@inlined
def _is_in_old_place(line: LineArrays, walk: Walk, operation: int) -> bool:
    """Return whether an operation stands where the previous plan had it.

    It must be on its old machine, its `home`. Its `rank` in the old queue must also lie between
    those of its nearest neighbours, leaving out the moved ones and those new to the plan.

    The machine's number is also the record at the head of its ring, where both searches stop. A
    head has the rank NONE, which is below all others.
    """
    operations, facts = walk.operations, line.facts
    head = operations[operation]["machine"]
    if facts[operation]["home"] != head:
        return False
    before = operations[operation]["previous"]
    while before != head and (walk.is_moved[before] or facts[before]["home"] == NONE):
        before = operations[before]["previous"]
    after = operations[operation]["next"]
    while after != head and (walk.is_moved[after] or facts[after]["home"] == NONE):
        after = operations[after]["next"]
    rank = facts[operation]["rank"]
    return bool(facts[before]["rank"] < rank and (after == head or rank < facts[after]["rank"]))
