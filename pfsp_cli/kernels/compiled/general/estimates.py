"""A quick estimate of what a move costs, so that only promising moves are evaluated exactly.

The positions are divided into as many groups as a vector has lanes. The tail from position k to a
group is the longest path from the job at k to the end of the group's last job, for each machine on
which that path may start. It is computed backward, as a front of the inverse problem. Given a new
front before position k, the last job of each later group then ends at exactly

    the greatest, over the machines, of front + setup + tail

unless a release holds it up. The estimate assumes that a whole group shifts as its last job does.
"""

from typing import Any, NamedTuple

import numpy as np

from pfsp_cli.arrays import Ints
from pfsp_cli.kernels.compiled import simd
from pfsp_cli.kernels.compiled.general.packed_jobs import (
    append,
    job_after,
    job_before,
    job_cost,
    setup_index,
)
from pfsp_cli.kernels.compiled.general.packing import DATE, RELEASE, WEIGHT, Packed
from pfsp_cli.kernels.compiled.general.recurrences import next_front
from pfsp_cli.kernels.compiled.general.windows import Window
from pfsp_cli.kernels.compiled.jit import inlined
from pfsp_cli.kernels.compiled.machine_rows import get, later, put
from pfsp_cli.kernels.compiled.memory import aligned, lanes_of

MIDDLE = 1
"""This is the place of a window's middle among the pieces of a move."""
REST = 3
"""This is the place of the jobs behind the window."""
CHECK_EVERY = 8
"""Scheduling again ends where a front is as before, which it checks at this interval of jobs."""


class Timing(NamedTuple):
    """A sequence with what is known of its times. The kernels change the arrays in place.

    Attributes:
        sequence: The jobs, (jobs,).
        heads: (jobs + 1, machines). Row k is the front behind the first k jobs.
        tails: (jobs + 1, machines + 1, groups). Row k has the tails from position k, with the
            machines reversed, and then the earliest ends that the releases from k on allow.
        lateness: Each position's end less its date, (group size, groups).
        weights: Each position's weight, in the same layout, and 0 behind the last position.
        cells: Each position's row and column in those two, (jobs, 2).
        group_ends: When the last job of each group ends, (groups,).
        front: Scratch space, (machines,).
        inverse_times: The times with the machines reversed.
        inverse_setups: The setups with the machines reversed.
        no_path: A tail of about this length, which is far below 0, belongs to an earlier group.
    """

    sequence: Ints
    heads: Ints
    tails: Ints
    lateness: Ints
    weights: Ints
    cells: Ints
    group_ends: Ints
    front: Ints
    inverse_times: Ints
    inverse_setups: Ints
    no_path: int


def make_timing(problem: Packed, sequence: Ints, horizon: int) -> Timing:
    """Return the arrays for a copy of the sequence. `update_heads` has yet to fill them."""
    times = problem.times
    jobs, machines = times.shape
    groups = lanes_of(times)
    group_size = -(-jobs // groups)
    columns, rows = np.divmod(np.arange(jobs), group_size)
    no_path = -horizon - 1
    tails = aligned((jobs + 1, machines + 1, groups), times)
    tails[-1] = no_path
    return Timing(
        sequence=np.array(sequence, np.int64),
        heads=aligned((jobs + 1, machines), times),
        tails=tails,
        lateness=aligned((group_size, groups), times),
        weights=aligned((group_size, groups), times),
        cells=np.column_stack([rows, columns]).astype(np.uint32),
        group_ends=aligned((groups,), times),
        front=aligned((machines,), times),
        inverse_times=times[:, ::-1].copy(),
        inverse_setups=problem.setups[:, :, ::-1].copy(),
        no_path=no_path,
    )


@inlined
def update_heads(problem: Packed, timing: Timing, start: int, end: int) -> int:
    """Schedule the sequence again after its positions from `start` to `end` have changed.

    Returns:
        The exact sum of the jobs' costs, which is 0 under the makespan.
    """
    sequence, heads, cells = timing.sequence, timing.heads, timing.cells
    last = job_before(sequence, start)
    for position in range(start, len(sequence)):
        k = np.uintp(position)
        job = sequence[k]
        head = heads[np.uintp(position + 1)]
        # Behind the change, once a front is as it was before, all later ones are too.
        if position >= end and (position - end) % CHECK_EVERY == 0:
            append(problem, heads[k], last, job, timing.front)
            if _are_equal(head, timing.front):
                break
        job_end = append(problem, heads[k], last, job, head)
        timing.lateness[cells[k, 0], cells[k, 1]] = job_end - problem.job_data[np.uintp(job), DATE]
        if position < end:
            timing.weights[cells[k, 0], cells[k, 1]] = problem.job_data[np.uintp(job), WEIGHT]
        last = job
    group_size, groups = timing.lateness.shape
    for group in range(groups):
        timing.group_ends[group] = heads[min((group + 1) * group_size, len(sequence)), -1]
    # Each lane adds up weight * max(0, end - date) over the jobs of its group.
    costs = simd.full(heads, 0)
    for row in range(group_size):
        excess = later(get(timing.lateness, row), 0)
        costs = costs + (excess >> problem.dropped_bits) * get(timing.weights, row)
    return int(simd.total(costs))


@inlined
def _are_equal(front: Ints, other: Ints) -> bool:
    differences = 0
    for i in range(len(front)):
        differences |= get(front, i) - get(other, i)
    return differences == 0


@inlined
def late_weight(timing: Timing) -> int:
    """Return the weight of the jobs that end after their dates, but at least 1."""
    weights = simd.full(timing.weights, 0)
    for row in range(len(timing.weights)):
        weights = weights + simd.where(get(timing.lateness, row) > 0, get(timing.weights, row), 0)
    return int(later(simd.total(weights), 1))


@inlined
def update_tails(problem: Packed, timing: Timing, start: int, end: int) -> None:
    """Compute the tails from `start` to `end` again. Those from `end` on must be right."""
    sequence, tails = timing.sequence, timing.tails
    machines = len(timing.front)
    no_release = simd.full(tails, timing.no_path)
    for position in range(end - 1, start - 1, -1):
        job = sequence[position]
        tail = tails[position]
        setup = timing.inverse_setups[setup_index(problem, job, job_after(sequence, position + 1))]
        # A group's path begins at its last job, as an empty line with no setup to come.
        group = np.int64(timing.cells[position, 1])
        is_last_of_group = position + 1 == len(sequence) or timing.cells[position + 1, 0] == 0
        begins = simd.lane_numbers(tails) == (group if is_last_of_group else -1)
        for i in range(machines):
            empty_line = simd.full(tails, -setup[i])
            put(tail, i, simd.where(begins, empty_line, get(tails[position + 1], i)))
        length = next_front(problem.shop, no_release, tail, setup, timing.inverse_times[job], tail)
        # A path may also begin at this job's release. The last row keeps the latest end of those.
        after_release = length + problem.job_data[job, RELEASE]
        put(tail, machines, later(after_release, get(tails[position + 1], machines)))


@inlined
def estimate(problem: Packed, timing: Timing, window: Window, longest: int) -> tuple[int, int]:
    """Return about how much a move adds to the sum of the jobs' costs, and to the makespan.

    The window's jobs are scheduled again, but a middle of more than `longest` jobs is only shifted,
    and rather too little than too much. The tails must be right from the middle's start on.
    """
    sequence, heads, front = timing.sequence, timing.heads, timing.front
    start, middle_start, middle_end, end = window
    jobs, machines = problem.times.shape
    for i in range(machines):
        front[i] = get(heads[np.uintp(start)], i)
    last = job_before(sequence, start)
    added_cost = 0
    # These are the old positions of the pieces in their new order, and then of the rest.
    pieces = (middle_end, end), (middle_start, middle_end), (start, middle_start), (end, jobs)
    for piece, (low, high) in enumerate(pieces):
        replayed_until = high
        if piece == MIDDLE and high - low > longest:
            replayed_until = low + 1
        elif piece == REST:
            replayed_until = low
        for position in range(low, replayed_until):
            job = sequence[np.uintp(position)]
            old_end = get(heads[np.uintp(position + 1)], machines - 1)
            new_end = append(problem, front, last, job, front)
            added_cost += job_cost(problem, job, new_end) - job_cost(problem, job, old_end)
            last = job
        # The jobs of the piece that were not scheduled again are taken to shift with their groups.
        if replayed_until < high:
            shifts = _group_shifts(problem, timing, last, replayed_until)
            added_cost += _cost_of_shifts(problem, timing, shifts, replayed_until, high)
            shift = simd.lane(shifts, timing.cells[np.uintp(high - 1), 1])
            if piece == REST:
                return added_cost, shift
            for i in range(machines):
                # The old front behind the piece shifts as this machine did before the piece, or as
                # the piece's last group does, whichever is less.
                own_shift = get(front, i) - get(heads[np.uintp(replayed_until)], i)
                front[i] = get(heads[np.uintp(high)], i) + min(own_shift, shift)
            last = sequence[np.uintp(high - 1)]
    return added_cost, get(front, machines - 1) - get(heads[np.uintp(jobs)], machines - 1)


@inlined
def _group_shifts(problem: Packed, timing: Timing, last: int, position: int) -> Any:
    """Return how much later each group ends if the jobs from `position` on follow `timing.front`.

    `last` is the job that has left that front. The lanes of earlier groups mean nothing.
    """
    front, tail = timing.front, timing.tails[np.uintp(position)]
    machines = len(front)
    setup = problem.setups[setup_index(problem, last, timing.sequence[np.uintp(position)])]
    ends = get(tail, machines)
    for i in range(machines):
        ends = later(ends, get(tail, machines - 1 - i) + (get(front, i) + get(setup, i)))
    return ends - simd.load(timing.group_ends, 0)


@inlined
def _cost_of_shifts(problem: Packed, timing: Timing, shifts: Any, start: int, end: int) -> int:
    """Return how much more the jobs from `start` to `end` cost if their groups shift so."""
    group_size = len(timing.lateness)
    # Each lane walks through the positions of its group, one for each row.
    positions = simd.lane_numbers(timing.lateness) * group_size
    added = simd.full(timing.lateness, 0)
    for row in range(group_size if problem.is_sum else 0):
        lateness = get(timing.lateness, row)
        added_excess = later(lateness + shifts, 0) - later(lateness, 0)
        costs = (added_excess >> problem.dropped_bits) * get(timing.weights, row)
        added = added + simd.where((positions > start - 1) & (positions < end), costs, 0)
        positions = positions + 1
    return int(simd.total(added))
