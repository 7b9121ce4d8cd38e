"""Small changes to a sequence."""

import numpy as np

from pfsp_cli.arrays import Ints
from pfsp_cli.kernels.compiled.jit import hot, part


@hot
def move(sequence: Ints, source: int, target: int) -> None:
    """Put the job at `source` at `target`; those between close the gap."""
    job = sequence[source]
    for k in range(source, target):
        sequence[np.uintp(k)] = sequence[np.uintp(k + 1)]
    for k in range(source, target, -1):
        sequence[np.uintp(k)] = sequence[np.uintp(k - 1)]
    sequence[target] = job


@part
def shuffled(jobs: Ints, rng: np.random.Generator) -> Ints:
    jobs = jobs.copy()
    for k in range(len(jobs) - 1, 0, -1):
        other = int(rng.random() * (k + 1))
        jobs[k], jobs[other] = jobs[other], jobs[k]
    return jobs
