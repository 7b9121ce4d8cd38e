"""The compiled twin of Profile Fitting. A vector holds candidate jobs.

Behind a front F, a job with B[i] of its own work before machine i starts there at
B[i] + max over h <= i of (F[h] - B[h]). The candidate with the least sum of those starts adds the
least idle time.
"""

import numpy as np

from pfsp_cli.arrays import Ints
from pfsp_cli.kernels.compiled import simd
from pfsp_cli.kernels.compiled.jit import kernel
from pfsp_cli.kernels.compiled.memory import lanes_of, padded


@kernel
def fit_from_each(times: Ints, sequences: Ints, last_fronts: Ints) -> None:
    """From each first job, keep appending the job of least idle time, or on a tie of least index.

    Args:
        times: The processing times, (jobs, machines).
        sequences: (jobs, jobs). Each row receives the sequence from that first job.
        last_fronts: Zeros, (jobs, machines). Each row receives the front behind that sequence.
    """
    jobs, machines = times.shape
    lanes = lanes_of(times)
    never = np.iinfo(times.dtype).max
    # The first columns of `unplaced` are the candidates. The rows are B[i], its sum, and the job.
    sum_row, job_row = machines, machines + 1
    unplaced = padded(machines + 2, jobs, times)
    start_sums = padded(1, jobs, times)[0]
    for first in range(jobs):
        for job in range(jobs):
            before = before_sum = 0
            for i in range(machines):
                unplaced[i, job] = before
                before_sum += before
                before += times[job, i]
            unplaced[sum_row, job] = before_sum
            unplaced[job_row, job] = job
        front = last_fronts[first]
        column = first
        for count in range(jobs - 1, -1, -1):
            # Append the job in `column`, and let the last candidate take its place there.
            job = unplaced[job_row, column]
            sequences[first, jobs - 1 - count] = job
            finish = 0
            for i in range(machines):
                finish = max(finish, front[i]) + times[job, i]
                front[i] = finish
            for i in range(machines + 2):
                unplaced[i, column] = unplaced[i, count]

            # Find the sum of the starts for each of the `count` candidates that are left.
            least = simd.full(times, never)
            for c in range(0, count, lanes):
                delay = simd.full(times, 0)
                sums = simd.load(unplaced, (sum_row, c))
                for i in range(machines):
                    wait = simd.full(times, front[i]) - simd.load(unplaced, (i, c))
                    delay = simd.maximum(delay, wait)
                    sums = sums + delay
                sums = simd.where(simd.lane_numbers(times) < count - c, sums, never)
                simd.store(start_sums, c, sums)
                least = simd.minimum(least, sums)

            # The columns are not in the order of the jobs, so a tie needs a search for the least.
            least_sum = simd.least(least)
            job = jobs
            for c in range(0, count, lanes):
                if simd.bits(simd.load(start_sums, c) == least_sum):
                    for tied in range(c, c + lanes):
                        if start_sums[tied] == least_sum and unplaced[job_row, tied] < job:
                            job = unplaced[job_row, tied]
                            column = tied
