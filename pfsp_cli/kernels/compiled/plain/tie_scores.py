"""The compiled twins of the tie scores, which `methods/tie_breakers.py` defines.

The functions share these arguments:

    times      the processing times, (jobs, machines)
    sequence   the partial sequence, with the job to insert behind it
    heads      heads[i + 1, g] is when the first g jobs have left machine i
    tails      tails[i, g] is the time from the start of job g on machine i to the end
    tied       the positions that tie, in rising order
    scores     zeros, one for each tied position, which receive the result
"""

import numpy as np

from pfsp_cli.arrays import Array, Ints
from pfsp_cli.kernels.compiled import simd
from pfsp_cli.kernels.compiled.jit import helper, helper_no_alloc
from pfsp_cli.kernels.compiled.memory import lanes_of, padded
from pfsp_cli.kernels.ties import DONG, IDLE, LJP, LJP_RANKS, LJP_SPREAD, TOLERANCE

# These are the rows of `fronts`, one for each of the two positions that are compared.
CHALLENGER = 0
HOLDER = 1

RARE_SCORES = DONG, LJP
"""No search uses these, so its first run need not wait for them to be compiled."""


@helper
def keep_least_scores(
    score: int,
    is_rare: bool | None,
    times: Ints,
    sequence: Ints,
    heads: Ints,
    tails: Ints,
    makespan: int,
    tied: Ints,
) -> int:
    """Move the positions of least score to the front of `tied`, and return their number.

    `score` is the number of the rule, and `makespan` is the one that all these positions give.
    `is_rare` is True for the `RARE_SCORES`. Otherwise it is None, and their code is not compiled.
    """
    scores = np.zeros(len(tied))
    if score == IDLE:
        _score_idle(times, sequence, heads, tied, scores, padded(len(heads), 1, times))
    elif is_rare is not None and score == DONG:
        _score_dong(times, sequence, heads, tails, makespan, tied, scores)
    elif is_rare is not None and score == LJP:
        scores[_ljp_winner(times, sequence, heads, tails, tied)] = -1
    else:
        _score_ff(times, sequence, heads, tied, scores)
    least = np.inf
    for value in scores:
        least = min(least, value)
    count = 0
    for row in range(len(tied)):
        if scores[row] <= least + TOLERANCE:
            tied[count] = tied[row]
            count += 1
    return count


@helper_no_alloc
def _score_idle(
    times: Ints, sequence: Ints, heads: Ints, tied: Ints, scores: Array, cut_tails: Ints
) -> None:
    """Score each tied position by the machines' idle time, as the sum of the last job's ends.

    A machine's last end is its work plus its idle time, and the work is the same for all positions.
    So are the ends on the first and the last machine, which therefore need not be counted.

    The end on machine c is the makespan of the line cut off after c. Each lane of `cut_tails`, a
    scratch (machines, lanes), holds the tails of one such cut. They are carried from the back of
    the sequence through the tied positions.
    """
    machines = times.shape[1]
    lanes = lanes_of(times)
    job = times[sequence[-1]]
    zero = simd.full(times, 0)
    # The tail of a machine beyond a lane's cut starts so low that it stays below zero.
    beyond = simd.full(times, np.iinfo(times.dtype).min)
    for last_cut in range(machines - 2, 0, -lanes):
        # Spare lanes get a negative cut. All machines lie beyond it, so those lanes add 0.
        cuts = simd.lane_numbers(times) + (last_cut + 1 - lanes)
        for i in range(last_cut + 1):
            simd.store(cut_tails, (i, 0), simd.where(cuts < i, beyond, 0))
        g = len(sequence) - 1
        for row in range(len(tied) - 1, -1, -1):
            # Four jobs at a time make four chains of dependent instructions, which overlap.
            while g - 4 >= tied[row]:
                g -= 4
                job0, job1 = times[sequence[g]], times[sequence[g + 1]]
                job2, job3 = times[sequence[g + 2]], times[sequence[g + 3]]
                tail0 = tail1 = tail2 = tail3 = beyond
                for i in range(last_cut, -1, -1):
                    machine = np.uintp(i)
                    tail3 = simd.maximum(tail3, simd.load(cut_tails, (i, 0))) + job3[machine]
                    tail2 = simd.maximum(tail2, tail3) + job2[machine]
                    tail1 = simd.maximum(tail1, tail2) + job1[machine]
                    tail0 = simd.maximum(tail0, tail1) + job0[machine]
                    simd.store(cut_tails, (i, 0), tail0)
            while g > tied[row]:
                g -= 1
                job0 = times[np.uintp(sequence[g])]
                tail0 = beyond
                for i in range(last_cut, -1, -1):
                    tail0 = simd.maximum(tail0, simd.load(cut_tails, (i, 0))) + job0[np.uintp(i)]
                    simd.store(cut_tails, (i, 0), tail0)
            # The tails now start at the tied position g, where the job is tried.
            finish = last_ends = zero
            for i in range(last_cut + 1):
                finish = simd.maximum(finish, heads[i + 1, np.uintp(g)]) + job[i]
                last_ends = simd.maximum(last_ends, finish + simd.load(cut_tails, (i, 0)))
            scores[row] += simd.total(last_ends)


@helper
def _score_dong(
    times: Ints, sequence: Ints, heads: Ints, tails: Ints, makespan: int, tied: Ints, scores: Array
) -> None:
    """Score each tied position by how unevenly the job fills the gaps on the machines.

    A machine's use is the job's time over the gap that the other jobs leave for it there. The score
    is the sum of the squared deviations of the uses from their mean. At the front or the back, the
    job's own work on the other machines bounds the gap.
    """
    job = times[sequence[-1]]
    total_time = job.sum()
    uses = np.empty(len(job))
    for row, g in enumerate(tied):
        time_so_far = 0
        mean = 0.0
        for i, time in enumerate(job):
            gap_start = heads[i + 1, g] if g else time_so_far
            time_so_far += time
            tail = tails[i, g] if g < len(sequence) - 1 else total_time - time_so_far
            uses[i] = time / max(1, makespan - tail - gap_start)
            mean += uses[i]
        mean /= len(job)
        for use in uses:
            scores[row] += (use - mean) * (use - mean)


@helper_no_alloc
def _score_ff(times: Ints, sequence: Ints, heads: Ints, tied: Ints, scores: Array) -> None:
    """Score each tied position by how much later the next job ends, on all but the first machine.

    That is Fernandez-Viagas and Framinan's estimate of the idle time that the insertion adds. At
    the back, where no job follows, it is how much later the inserted job ends than the last one.
    """
    job = sequence[-1]
    for row, g in enumerate(tied):
        is_last = g == len(sequence) - 1
        finish = next_finish = delay = 0
        for i in range(times.shape[1]):
            finish = max(finish, heads[i + 1, g]) + times[job, i]
            next_finish = max(next_finish, finish) + (0 if is_last else times[sequence[g], i])
            if i:
                delay += next_finish - heads[i + 1, g if is_last else g + 1]
        scores[row] = delay


@helper
def _ljp_winner(times: Ints, sequence: Ints, heads: Ints, tails: Ints, tied: Ints) -> int:
    """Return the index into `tied` of the position that wins Liu, Jin and Price's duels.

    The first tied position holds the title, and each later one challenges the holder. Both fronts
    must lie behind the same jobs, so the holder's is first carried over the jobs up to the
    challenger's position.
    """
    machines = times.shape[1]
    winner = 0
    fronts = np.zeros((2, machines), np.int64)
    for row, g in enumerate(tied):
        finish = 0
        for i in range(machines):
            finish = max(finish, heads[i + 1, g]) + times[sequence[-1], i]
            fronts[CHALLENGER, i] = finish
        for k in range(tied[max(0, row - 1)], g):
            finish = 0
            for i in range(machines):
                finish = max(finish, fronts[HOLDER, i]) + times[sequence[k], i]
                fronts[HOLDER, i] = finish
        if row == 0 or _ljp_difference(fronts, tails, g) < 0:
            winner = row
            for i in range(machines):
                fronts[HOLDER, i] = fronts[CHALLENGER, i]
    return winner


@helper_no_alloc
def _ljp_difference(fronts: Ints, tails: Ints, g: int) -> int:
    """Return the score of the challenger's front less the holder's at position g, times 5 m^2.

    A machine's path is its front plus its tail, and its rank is the number of machines with a
    shorter path, or with an equal one later in the line. A front scores its times weighted by the
    challenger's ranks, plus 3.4 times the mean absolute deviation of its own paths. The factor
    keeps all of that in whole numbers.
    """
    machines = fronts.shape[1]
    challenger_total = holder_total = 0
    for i in range(machines):
        challenger_total += fronts[CHALLENGER, i] + tails[i, g]
        holder_total += fronts[HOLDER, i] + tails[i, g]
    difference = 0
    for i in range(machines):
        path = fronts[CHALLENGER, i] + tails[i, g]
        rank = 0
        for other in range(machines):
            rank += fronts[CHALLENGER, other] + tails[other, g] < path + (other > i)
        lead = fronts[CHALLENGER, i] - fronts[HOLDER, i]
        difference += LJP_RANKS * machines * machines * rank * lead
        difference += LJP_SPREAD * abs(machines * path - challenger_total)
        difference -= LJP_SPREAD * abs(machines * (fronts[HOLDER, i] + tails[i, g]) - holder_total)
    return difference
