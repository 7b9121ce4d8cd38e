"""The neighbourhood of simulated annealing: two pieces at the ends of a window change places.

    before   ... [first piece][middle][last piece] ...
    after    ... [last piece][middle][first piece] ...

With one piece empty, that is the insertion of a job or of several. With neither, it is a swap. A
batch is a run of jobs of one family. To take a single job out of it adds two setups, so where
there are families, half of the moves take the rest of its batch along.
"""

from typing import NamedTuple

import numpy as np

from pfsp_cli.arrays import Ints
from pfsp_cli.kernels.compiled.general.packing import FAMILY, Packed
from pfsp_cli.kernels.compiled.jit import inlined

SWAPS = 0.3
"""This part of the moves are swaps. Half of the others go forward, and half backward."""
BATCH_MOVES = 0.5
"""This part of the moves take whole batches."""
FURTHER_BATCH = 0.2
"""A moved piece takes in one more batch with this probability."""
TO_OWN_FAMILY = 0.45
"""This part of the windows grow until they end with the family with which they begin."""
WITHIN_BATCH = 0.1
"""A move within one batch changes little and is mostly accepted, so only this part is tried."""
BLOCK_MOVES = 0.1
"""Without batches, this part of the moves take a block of two or more neighbouring jobs."""
LONGEST_BLOCK = 4


class Window(NamedTuple):
    """A move, as four rising positions. The middle is `sequence[middle_start:middle_end]`."""

    start: int
    middle_start: int
    middle_end: int
    end: int


@inlined
def random_window(
    problem: Packed, sequence: Ints, start: int, has_batches: bool, rng: np.random.Generator
) -> Window:
    """Return a random move that begins at or just before `start`, or one with an empty window.

    The logarithm of its length is uniform, so short moves are the likeliest, and any can occur.
    """
    jobs = len(sequence)
    end = min(jobs, start + 1 + int(np.exp(rng.random() * np.log(jobs - start))))
    kind = rng.random()
    # The two ranges of `kind` overlap by `SWAPS`, and there the move has both pieces.
    has_first_piece = kind < (1 + SWAPS) / 2
    has_last_piece = kind > (1 - SWAPS) / 2
    first_size = last_size = 1
    if has_batches:
        is_within_one_batch = end <= _batch_end(problem, sequence, start, end)
        if is_within_one_batch:
            if rng.random() > WITHIN_BATCH:
                return Window(start, start, start, start)
        else:
            seeks_family = rng.random() < TO_OWN_FAMILY
            if seeks_family:
                end = _behind_same_family(problem, sequence, start, end)
            if rng.random() < BATCH_MOVES:
                # Batches are put between two others, so as not to split one.
                if not has_first_piece:
                    start = _batch_start(problem, sequence, 0, start + 1)
                if seeks_family or not has_last_piece:
                    end = _batch_end(problem, sequence, end - 1, jobs)
                # Each piece is the batch at its edge of the window, and by chance further ones.
                middle_start = _batch_end(problem, sequence, start, end)
                while middle_start < end and rng.random() < FURTHER_BATCH:
                    middle_start = _batch_end(problem, sequence, middle_start, end)
                middle_end = _batch_start(problem, sequence, start, end)
                while middle_end > start and rng.random() < FURTHER_BATCH:
                    middle_end = _batch_start(problem, sequence, start, middle_end)
                first_size = middle_start - start
                last_size = end - middle_end
    elif rng.random() < BLOCK_MOVES:
        first_size = 2 + int(rng.random() * (LONGEST_BLOCK - 1))
        last_size = 2 + int(rng.random() * (LONGEST_BLOCK - 1))
    # The pieces are cut so that they do not overlap, and so that neither fills the window.
    first_size = min(first_size * has_first_piece, end - start - 1)
    last_size = min(last_size * has_last_piece, end - start - max(first_size, 1))
    return Window(start, start + first_size, end - last_size, end)


@inlined
def rearrange(sequence: Ints, window: Window, original: Ints) -> None:
    """Make the move in place, and leave the window's old jobs at their positions in `original`."""
    start, middle_start, middle_end, end = window
    for position in range(start, end):
        original[np.uintp(position)] = sequence[np.uintp(position)]
    target = start
    for low, high in (middle_end, end), (middle_start, middle_end), (start, middle_start):
        for position in range(low, high):
            sequence[np.uintp(target)] = original[np.uintp(position)]
            target += 1


@inlined
def _family_at(problem: Packed, sequence: Ints, position: int) -> int:
    family: int = problem.job_data[np.uintp(sequence[np.uintp(position)]), FAMILY]
    return family


@inlined
def _batch_end(problem: Packed, sequence: Ints, start: int, limit: int) -> int:
    """Return the position behind the batch of the job at `start`, but at most `limit`."""
    family = _family_at(problem, sequence, start)
    end = start + 1
    while end < limit and _family_at(problem, sequence, end) == family:
        end += 1
    return end


@inlined
def _batch_start(problem: Packed, sequence: Ints, limit: int, end: int) -> int:
    """Return where the batch of the job before `end` starts, but at least `limit`."""
    start = end - 1
    family = _family_at(problem, sequence, start)
    while start > limit and _family_at(problem, sequence, start - 1) == family:
        start -= 1
    return start


@inlined
def _behind_same_family(problem: Packed, sequence: Ints, start: int, end: int) -> int:
    """Extend a window until its last job has the family of its first, and return its new end.

    If no such job follows, the end stays as it is.
    """
    family = _family_at(problem, sequence, start)
    for position in range(end - 1, len(sequence)):
        if _family_at(problem, sequence, position) == family:
            return position + 1
    return end
