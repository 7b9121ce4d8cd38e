"""Profile Fitting, compiled. A vector holds candidate jobs."""

import numpy as np

from pfsp_cli.arrays import Ints
from pfsp_cli.kernels.compiled import simd
from pfsp_cli.kernels.compiled.jit import kernel
from pfsp_cli.kernels.compiled.memory import lanes_of, padded


@kernel
def fit_from_each(times: Ints, sequences: Ints, ends: Ints) -> None:
    """Fill in the results of `pfsp_cli.kernels.all_pairs.fit_profiles`; `ends` starts as zeros."""
    jobs, machines = times.shape
    lanes, never = lanes_of(times), np.iinfo(times.dtype).max
    # A column for each job left: its time before each machine, the sum of those, and its index.
    left, starts = padded(machines + 2, jobs, times), padded(1, jobs, times)[0]
    for first in range(jobs):
        for job in range(jobs):
            before = fixed = 0
            for i in range(machines):
                left[i, job] = before
                fixed, before = fixed + before, before + times[job, i]
            left[machines, job], left[machines + 1, job] = fixed, job
        front, column = ends[first], first
        for count in range(jobs - 1, -1, -1):
            job = sequences[first, jobs - 1 - count] = left[machines + 1, column]
            finish = 0
            for i in range(machines):
                finish = front[i] = max(finish, front[i]) + times[job, i]
            for i in range(machines + 2):
                left[i, column] = left[i, count]

            least = simd.full(times, never)
            for c in range(0, count, lanes):
                delay, sums = simd.full(times, 0), simd.load(left, (machines, c))
                for i in range(machines):
                    delay = simd.maximum(
                        delay, simd.full(times, front[i]) - simd.load(left, (i, c))
                    )
                    sums = sums + delay
                sums = simd.where(simd.lane_numbers(times) < count - c, sums, never)
                simd.store(starts, c, sums)
                least = simd.minimum(least, sums)
            best, job = simd.least(least), jobs
            for c in range(0, count, lanes):
                if simd.bits(simd.load(starts, c) == best):
                    for tie in range(c, c + lanes):
                        if starts[tie] == best and left[machines + 1, tie] < job:
                            job, column = left[machines + 1, tie], tie
