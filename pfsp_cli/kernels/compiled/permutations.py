"""Small compiled changes to a sequence, and the check that keeps a wrong one from the kernels."""

import numpy as np

from pfsp_cli.arrays import Ints
from pfsp_cli.kernels.compiled.jit import helper, helper_no_alloc, kernel


@helper_no_alloc
def move(sequence: Ints, source: int, target: int) -> None:
    """Move the job at position `source` to `target`, in place. The jobs between shift by one."""
    job = sequence[source]
    for k in range(source, target):
        sequence[np.uintp(k)] = sequence[np.uintp(k + 1)]
    for k in range(source, target, -1):
        sequence[np.uintp(k)] = sequence[np.uintp(k - 1)]
    sequence[target] = job


@helper
def shuffled(jobs: Ints, rng: np.random.Generator) -> Ints:
    """Return a copy of the jobs in random order, by Fisher and Yates's shuffle."""
    jobs = jobs.copy()
    for k in range(len(jobs) - 1, 0, -1):
        other = int(rng.random() * (k + 1))
        jobs[k], jobs[other] = jobs[other], jobs[k]
    return jobs


@kernel
def first_fault(sequences: Ints, jobs: int) -> int:
    """Return where a row first repeats a job or has one outside 0 to jobs - 1, or else -1.

    The result is an index into the flattened matrix.
    """
    seen_in_row = np.full(jobs, -1, np.int64)
    rows, columns = sequences.shape
    for row in range(rows):
        for column in range(columns):
            job = sequences[row, column]
            if job < 0 or job >= jobs or seen_in_row[job] == row:
                return int(row * columns + column)
            seen_in_row[job] = row
    return -1
