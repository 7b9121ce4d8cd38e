"""The built-in tie scores, compiled. `pfsp_cli.methods.tie_breakers` defines them.

`sequence` is the partial sequence with the job to insert behind it. `heads[i + 1, g]` and
`tails[i, g]` belong to machine i and the gap behind g jobs.
"""

import numpy as np

from pfsp_cli.arrays import Array, Ints
from pfsp_cli.kernels.compiled import simd
from pfsp_cli.kernels.compiled.jit import hot, part
from pfsp_cli.kernels.compiled.memory import lanes_of, padded
from pfsp_cli.kernels.ties import DONG, IDLE, LJP, TOLERANCE


@part
def keep_least_scores(
    score: int, times: Ints, sequence: Ints, heads: Ints, tails: Ints, makespan: int, tied: Ints
) -> int:
    """Move the positions of least score to the front of `tied`, and count them."""
    scores = np.zeros(len(tied))
    if score == IDLE:
        _idle(times, sequence, heads, tied, scores, padded(len(heads), 1, times))
    elif score == DONG:
        _dong(times, sequence, heads, tails, makespan, tied, scores)
    elif score == LJP:
        scores[_ljp(times, sequence, heads, tails, tied)] = -1
    else:
        _ff(times, sequence, heads, tied, scores)
    least = np.inf
    for value in scores:
        least = min(least, value)
    count = 0
    for row in range(len(tied)):
        if scores[row] <= least + TOLERANCE:
            tied[count] = tied[row]
            count += 1
    return count


@hot
def _idle(times: Ints, sequence: Ints, heads: Ints, tied: Ints, scores: Array, tails: Ints) -> None:
    """Each lane holds the tails of the shop cut after one machine, carried back from the end.

    The first and last machines end at the same time for every position that ties.
    """
    machines, lanes, job = times.shape[1], lanes_of(times), times[sequence[-1]]
    zero = simd.full(times, 0)
    # The tails of a machine beyond a lane's cut start so low that they stay below zero.
    beyond = simd.full(times, np.iinfo(times.dtype).min)
    for top in range(machines - 2, 0, -lanes):
        cuts = simd.lane_numbers(times) + (top + 1 - lanes)
        for i in range(top + 1):
            simd.store(tails, (i, 0), simd.where(cuts < i, beyond, 0))
        g = len(sequence) - 1
        for row in range(len(tied) - 1, -1, -1):
            # Four jobs at a time make four chains of dependent instructions, which overlap.
            while g - 4 >= tied[row]:
                g -= 4
                j0, j1 = times[sequence[g]], times[sequence[g + 1]]
                j2, j3 = times[sequence[g + 2]], times[sequence[g + 3]]
                t0 = t1 = t2 = t3 = beyond
                for i in range(top, -1, -1):
                    machine = np.uintp(i)
                    t3 = simd.maximum(t3, simd.load(tails, (i, 0))) + j3[machine]
                    t2 = simd.maximum(t2, t3) + j2[machine]
                    t1 = simd.maximum(t1, t2) + j1[machine]
                    t0 = simd.maximum(t0, t1) + j0[machine]
                    simd.store(tails, (i, 0), t0)
            while g > tied[row]:
                g -= 1
                j0, t0 = times[np.uintp(sequence[g])], beyond
                for i in range(top, -1, -1):
                    t0 = simd.maximum(t0, simd.load(tails, (i, 0))) + j0[np.uintp(i)]
                    simd.store(tails, (i, 0), t0)
            finish = last = zero
            for i in range(top + 1):
                finish = simd.maximum(finish, heads[i + 1, np.uintp(g)]) + job[i]
                last = simd.maximum(last, finish + simd.load(tails, (i, 0)))
            scores[row] += simd.total(last)


@part
def _dong(
    times: Ints, sequence: Ints, heads: Ints, tails: Ints, makespan: int, tied: Ints, scores: Array
) -> None:
    job = times[sequence[-1]]
    use, whole = np.empty(len(job)), job.sum()
    for row, g in enumerate(tied):
        done, mean = 0, 0.0
        for i, time in enumerate(job):
            low = heads[i + 1, g] if g else done
            done += time
            high = makespan - (tails[i, g] if g < len(sequence) - 1 else whole - done)
            use[i] = time / max(1, high - low)
            mean += use[i]
        mean /= len(job)
        for share in use:
            scores[row] += (share - mean) * (share - mean)


@hot
def _ff(times: Ints, sequence: Ints, heads: Ints, tied: Ints, scores: Array) -> None:
    job = sequence[-1]
    for row, g in enumerate(tied):
        finish = delayed = delay = 0
        last = g == len(sequence) - 1
        for i in range(times.shape[1]):
            finish = max(finish, heads[i + 1, g]) + times[job, i]
            delayed = max(delayed, finish) + (0 if last else times[sequence[g], i])
            if i:
                delay += delayed - heads[i + 1, g if last else g + 1]
        scores[row] = delay


@part
def _ljp(times: Ints, sequence: Ints, heads: Ints, tails: Ints, tied: Ints) -> int:
    """The row that wins the last duel."""
    machines, held = times.shape[1], 0
    fronts = np.zeros((2, machines), np.int64)  # the challenger's and the holder's
    for row, g in enumerate(tied):
        finish = 0
        for i in range(machines):
            finish = fronts[0, i] = max(finish, heads[i + 1, g]) + times[sequence[-1], i]
        for k in range(tied[max(0, row - 1)], g):
            finish = 0
            for i in range(machines):
                finish = fronts[1, i] = max(finish, fronts[1, i]) + times[sequence[k], i]
        if row == 0 or _lead(fronts, tails, g) < 0:
            held = row
            for i in range(machines):
                fronts[1, i] = fronts[0, i]
    return held


@hot
def _lead(fronts: Ints, tails: Ints, g: int) -> int:
    """The challenger's score less the holder's, times 5 m^2."""
    machines = fronts.shape[1]
    lead = challenger = holder = 0
    for i in range(machines):
        challenger += fronts[0, i] + tails[i, g]
        holder += fronts[1, i] + tails[i, g]
    for i in range(machines):
        path, rank = fronts[0, i] + tails[i, g], 0
        for other in range(machines):
            rank += fronts[0, other] + tails[other, g] < path + (other > i)
        lead += 5 * machines * machines * rank * (fronts[0, i] - fronts[1, i])
        lead += 17 * abs(machines * path - challenger)
        lead -= 17 * abs(machines * (fronts[1, i] + tails[i, g]) - holder)
    return lead
