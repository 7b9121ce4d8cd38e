"""NEH's insertions on any problem, on NumPy, with all positions of a job tried at once.

Position g is the gap behind the first g jobs. `heads[g]` is the front behind those jobs, and
`tails[c]` is the front behind the last c jobs on the inverse. On a reversible problem, the makespan
with job j at position g of n jobs is (Taillard 1990)

    max over machines i of (finish[i] + setup[i] + tails[n - g, m - 1 - i]),

where `finish` is the front behind j at g, and `setup` is that from j to the job after it. On other
problems the jobs behind each position are replayed: they are scheduled again.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from pfsp_cli.arrays import Array, Ints
from pfsp_cli.kernels.evaluation import append, fronts, setup_times
from pfsp_cli.kernels.problem_data import NO_JOB, ProblemData
from pfsp_cli.kernels.ties import Score, Ties, ties_with_least


class Trials(NamedTuple):
    """How one job was inserted.

    Attributes:
        sequence: The partial sequence without the job.
        job: The job.
        costs: The cost at each position that was tried, from the front.
        scores: The score of each position of least cost, or None if none was needed.
        tied: The positions that remained, of which the job took the first or the last.
        position: The position that it took.
    """

    sequence: Ints
    job: int
    costs: Array
    scores: Array | None
    tied: Ints
    position: int


def insert_from(
    data: ProblemData,
    order: Ints,
    placed: int,
    earliest: Array,
    score: Score | None,
    reach: int,
    watch: Callable[[Trials], None] | None = None,
) -> Ints:
    """Insert each job of `order[placed:]` in turn where the partial sequence costs least.

    Args:
        data: The problem.
        order: The first `placed` jobs are the partial sequence, and the others are to be inserted.
        placed: How many jobs are in the partial sequence at the start.
        earliest: For each job of the problem, whether it takes the first of the positions that
            still tie, or else the last.
        score: Of the positions of least cost, only those of least score remain.
        reach: How many jobs an inserted job may pass, counted from the back.
        watch: A function that is called with the trials of each insertion.

    Returns:
        The new sequence.
    """
    sequence = order[:placed]
    heads, tails = np.zeros((2, data.jobs + 1, data.machines), np.int64)
    heads[: placed + 1] = fronts(data, sequence)
    if data.is_reversible:
        tails[: placed + 1] = fronts(data.inverse, sequence[::-1])
    for size in range(placed, len(order)):
        job = order[size : size + 1]
        positions = np.arange(max(0, size - reach), size + 1)
        costs = position_costs(data, sequence, heads, tails, job, positions)
        tied = positions[costs == costs.min()]
        scores = None
        if score and len(tied) > 1:
            if not data.is_reversible:  # Only the score needs tails here.
                rest = sequence[tied[0] :]
                tails[: len(rest) + 1] = fronts(data.inverse, rest[::-1])
            scores = score.function(_ties(data, sequence, heads, tails, job, tied))
            tied = tied[ties_with_least(scores, scores.min(keepdims=True))]
        position = tied[0] if earliest[job[0]] else tied[-1]
        if watch:
            watch(Trials(sequence, int(job[0]), costs, scores, tied, int(position)))
        sequence = np.insert(sequence, position, job)
        _update_fronts(data, heads, sequence, position)
        if data.is_reversible:
            _update_fronts(data.inverse, tails, sequence[::-1], size - position)
    return sequence


def position_costs(
    data: ProblemData, sequence: Ints, heads: Ints, tails: Ints, job: Ints, positions: Ints
) -> Array:
    """Return the cost with the job at each of these rising positions.

    `job` is an array of one job. Under a sum, the costs leave out the jobs before the first of the
    positions, which add the same to all.
    """
    padded = np.concatenate([[NO_JOB], sequence, [NO_JOB]])
    finish = append(data, heads[positions].T, padded[positions], job)
    if data.is_reversible:
        own_tails = tails[len(sequence) - positions, ::-1].T
        setups = setup_times(data, job, padded[positions + 1])
        makespans: Ints = (finish + (setups + own_tails)).max(axis=0)
        return makespans
    # The jobs before the first position add the same to a sum everywhere, and never end last.
    first = positions[0] if data.is_sum or data.is_makespan else 0
    ends, _ = _replay(data, sequence, heads, job, positions, finish, first)
    jobs = np.concatenate([sequence[first:], job])
    return data.cost_function(ends, data.dates[jobs], data.weights[jobs])


def _replay(
    data: ProblemData,
    sequence: Ints,
    heads: Ints,
    job: Ints,
    positions: Ints,
    finish: Ints,
    first: int,
) -> tuple[Ints, Ints]:
    """Schedule the jobs behind each position again, starting from the fronts in `finish`.

    Each position has a lane, which is its column of `finish` and of the fronts that follow from it.
    A job before the position keeps the end that it has in `heads`.

    Returns:
        The completion times of `sequence[first:]` and then of the job, with a row for each
        position, and the front behind the last job as (machines, positions).
    """
    front = finish.copy()
    last_jobs = job.repeat(len(positions))
    rest = sequence[first:]
    ends = np.tile(heads[first + 1 : len(sequence) + 1, -1], (len(positions), 1))
    # A job is replayed in the lanes whose position lies before it, and those come first.
    lane_counts = np.searchsorted(positions, range(first, len(sequence)), "right")
    for k, lanes in enumerate(map(slice, lane_counts.tolist())):
        front[:, lanes] = append(data, front[:, lanes], last_jobs[lanes], rest[k : k + 1])
        ends[lanes, k] = front[-1, lanes]
        last_jobs[lanes] = rest[k]
    return np.column_stack([ends, finish[-1]]), front


def _update_fronts(data: ProblemData, rows: Ints, sequence: Ints, position: int) -> None:
    """Bring the fronts in `rows` up to date, now that the sequence has a new job at `position`.

    The old fronts move down a row, so that each new one can be compared with the old one behind the
    same job. Once it is later by the same time on all machines, the rest need only be shifted. A
    release could swallow that delay, so with releases all are computed.
    """
    size = len(sequence)
    if data.is_plain:
        rows[: size + 1] = fronts(data, sequence)
        return
    rows[position + 1 : size + 1] = rows[position:size]
    for k in range(position, size):
        front = append(data, rows[k], sequence[k - 1] if k else NO_JOB, sequence[k])
        shifts = set((front - rows[k + 1]).tolist())
        if len(shifts) == 1 and k > position and data.release is None:
            rows[k + 1 : size + 1] += shifts.pop()  # All that follows is just that much later.
            return
        rows[k + 1] = front


def _ties(
    data: ProblemData, sequence: Ints, heads: Ints, tails: Ints, job: Ints, positions: Ints
) -> Ties:
    """Return what a score sees of these tied positions."""
    padded = np.concatenate([[NO_JOB], sequence, [NO_JOB]])
    next_jobs = padded[positions + 1]
    own_tails = tails[len(sequence) - positions, ::-1]
    finish = append(data, heads[positions].T, padded[positions], job)

    def last_fronts() -> Ints:
        _, front = _replay(data, sequence, heads, job, positions, finish, positions[0])
        return front.T

    if data.is_symmetric and data.release is None:
        makespans = (finish + setup_times(data, job, next_jobs) + own_tails.T).max(axis=0)
    else:
        makespans = last_fronts()[:, -1]
    return Ties(
        job=data.times[job].repeat(len(positions), axis=0),
        heads=heads[positions],
        finish=finish.T,
        tails=own_tails,
        successor=data.times[next_jobs] * (next_jobs != NO_JOB)[:, None],
        makespan=makespans,
        position=positions,
        partial=data.times[None, sequence],
        run=np.zeros_like(positions),
        last_fronts=last_fronts,
        jobs=np.concatenate([sequence, job]),
    )
