"""Best insertion on any problem, with the positions as lanes.

Position g is the gap behind g jobs. Fronts that have positions as lanes are (machines, lanes).
"""

import numpy as np

from pfsp_cli.arrays import integer_type
from pfsp_cli.kernels.ties import Score, Ties, least_scores
from pfsp_cli.problem import NOBODY, Array, Ints, Problem


def insert_from(
    problem: Problem, order: Ints, placed: int, earliest: Array, score: Score | None, reach: int
) -> Ints:
    """Insert each of `order[placed:]` into the jobs before it, where their cost is least.

    A job passes at most `reach` others. Of the positions that tie, those of least `score` remain;
    of these it takes the first if `earliest[job]`, and else the last.
    """
    sequence = order[:placed]
    # Tails are the heads of the inverse: row c belongs to the last c jobs.
    heads, tails = np.zeros((2, problem.jobs + 1, problem.machines), np.int64)
    heads[: placed + 1] = problem.fronts(sequence)
    if problem.is_reversible:
        tails[: placed + 1] = problem.inverse.fronts(sequence[::-1])
    for size in range(placed, len(order)):
        job, positions = order[size : size + 1], np.arange(max(0, size - reach), size + 1)
        padded = np.concatenate([[NOBODY], sequence, [NOBODY]])
        finish = problem.follow(heads[positions].T, padded[positions], job)
        if problem.is_reversible:
            behind = problem.setup(job, padded[positions + 1]) + tails[size - positions, ::-1].T
            costs = (finish + behind).max(axis=0)
        else:
            costs, _ = _replay(problem, sequence, heads, job, positions, finish)
        tied = np.flatnonzero(costs == costs.min())
        if score and len(tied) > 1:
            if not problem.is_reversible:
                rest = sequence[positions[tied[0]] :]
                tails[: len(rest) + 1] = problem.inverse.fronts(rest[::-1])
            scores = score(_ties(problem, sequence, heads, tails, job, positions[tied]))
            tied = tied[least_scores(scores, scores.min(keepdims=True))]
        position = positions[tied[0 if earliest[job[0]] else -1]]
        sequence = np.insert(sequence, position, job)
        _update(problem, heads, sequence, position)
        if problem.is_reversible:
            _update(problem.inverse, tails, sequence[::-1], size - position)
    return sequence


def _update(problem: Problem, fronts: Ints, sequence: Ints, position: int) -> None:
    """Bring the fronts up to date, now that the sequence has a new job at `position`."""
    size = len(sequence)
    if problem.is_plain:
        fronts[: size + 1] = problem.fronts(sequence)
        return
    fronts[position + 1 : size + 1] = fronts[position:size]
    for k in range(position, size):
        front = problem.follow(fronts[k], sequence[k - 1] if k else NOBODY, sequence[k])
        shifts = set((front - fronts[k + 1]).tolist())
        if len(shifts) == 1 and k > position and problem.release is None:
            fronts[k + 1 : size + 1] += shifts.pop()  # all that follows is just so much later
            return
        fronts[k + 1] = front


def _replay(
    problem: Problem, sequence: Ints, heads: Ints, job: Ints, positions: Ints, finish: Ints
) -> tuple[Array, Ints]:
    """Run the jobs behind each position again. Gives the costs and the last fronts.

    A sum leaves out the jobs before the first position, which count the same for all.
    """
    first, fronts = positions[0], finish.copy()
    rest, last = sequence[first:], job.repeat(len(positions))
    ends = np.tile(heads[first + 1 : len(sequence) + 1, -1], (len(positions), 1))
    passed = np.searchsorted(positions, range(first, len(sequence)), "right")
    for k, lanes in enumerate(map(slice, passed.tolist())):
        fronts[:, lanes] = problem.follow(fronts[:, lanes], last[lanes], rest[k : k + 1])
        ends[lanes, k], last[lanes] = fronts[-1, lanes], rest[k]
    if not problem.is_sum:
        return fronts[-1], fronts
    jobs = np.concatenate([rest, job])
    # A job that is late from time 0 on is as late at any position, so its date may be 0.
    excess = (np.column_stack([ends, finish[-1]]) - problem.dates[jobs].clip(0)).clip(0)
    largest = problem.horizon * int(problem.factors.sum())
    return excess.astype(integer_type(largest)) @ problem.factors[jobs], fronts


def _ties(
    problem: Problem, sequence: Ints, heads: Ints, tails: Ints, job: Ints, positions: Ints
) -> Ties:
    padded, size = np.concatenate([[NOBODY], sequence, [NOBODY]]), len(sequence)
    following, behind = padded[positions + 1], tails[size - positions, ::-1]
    finish = problem.follow(heads[positions].T, padded[positions], job)

    def last_fronts() -> Ints:
        return _replay(problem, sequence, heads, job, positions, finish)[1].T

    through = finish + problem.setup(job, following) + behind.T
    return Ties(
        job=problem.times[job].repeat(len(positions), axis=0),
        heads=heads[positions],
        finish=finish.T,
        tails=behind,
        successor=problem.times[following] * (following != NOBODY)[:, None],
        makespan=through.max(axis=0) if problem.release is None else last_fronts()[:, -1],
        position=positions,
        partial=problem.times[None, sequence],
        run=np.zeros_like(positions),
        last_fronts=last_fronts,
        jobs=np.concatenate([sequence, job]),
    )
