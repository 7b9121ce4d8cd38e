"""Small changes to a sequence, in place."""

import numpy as np

from pfsp_cli.kernels.compiled.jit import hot
from pfsp_cli.problem import Ints


@hot
def move(sequence: Ints, source: int, target: int) -> None:
    """Put the job at `source` at `target`; those between close the gap."""
    job = sequence[source]
    for k in range(source, target):
        sequence[np.uintp(k)] = sequence[np.uintp(k + 1)]
    for k in range(source, target, -1):
        sequence[np.uintp(k)] = sequence[np.uintp(k - 1)]
    sequence[target] = job
