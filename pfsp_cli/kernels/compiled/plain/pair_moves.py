"""The pair moves of Fernandez-Viagas and Framinan (2019), on the plain problem."""

import numpy as np

from pfsp_cli.arrays import Array, Ints
from pfsp_cli.kernels.compiled.jit import helper, kernel
from pfsp_cli.kernels.compiled.permutations import move
from pfsp_cli.kernels.compiled.plain import accelerated_insertion


@kernel
def move_pairs(times: Ints, sequence: Ints, pairs: Ints, score: int, stop: Array) -> None:
    """Take out each pair of jobs and insert it again, in place, if that lowers the makespan.

    Args:
        times: The narrowed processing times, (jobs, machines).
        sequence: A whole or partial sequence.
        pairs: (pairs, 2). Of the two jobs, the one that stands first is inserted first.
        score: The number of the tie score in `kernels/ties.py`.
        stop: The byte that ends the loop early.
    """
    size = len(sequence)
    earliest = np.ones(len(times), np.bool_)
    makespan = _ends(times, sequence)[-1, -1]
    for pair in pairs:
        if stop[0]:
            return
        trial = sequence.copy()
        taken = 0
        for position in range(size):
            if sequence[position] == pair[0] or sequence[position] == pair[1]:
                move(trial, position - taken, size - 1)
                taken += 1
        found = accelerated_insertion.insert_from(times, trial, size - 2, earliest, score, None)
        if found < makespan:
            makespan = found
            for position in range(size):
                sequence[position] = trial[position]


@kernel
def is_turning(times: Ints, sequence: Ints) -> Array:
    """Return for each position whether a critical path goes on to the next machine in its job."""
    size, machines = len(sequence), times.shape[1]
    ends = _ends(times, sequence)
    turns = np.zeros(size, np.bool_)
    # `tails[i]` is the time from the start of the job at hand on machine i to the end.
    tails = np.zeros(machines + 1, np.int64)
    for position in range(size - 1, -1, -1):
        for i in range(machines - 1, -1, -1):
            if i + 1 < machines and ends[position + 1, i] + tails[i + 1] == ends[-1, -1]:
                turns[position] = True
            tails[i] = max(tails[i], tails[i + 1]) + times[sequence[position], i]
    return turns


@helper
def _ends(times: Ints, sequence: Ints) -> Ints:
    """Return when the first k jobs have left each machine, as row k."""
    ends = np.zeros((len(sequence) + 1, times.shape[1]), np.int64)
    for position, job in enumerate(sequence):
        end = 0
        for i in range(times.shape[1]):
            end = max(end, ends[position, i]) + times[job, i]
            ends[position + 1, i] = end
    return ends
