"""Keeping the best few of a beam's children, in linear time and with few branches.

A child is a candidate for the next level of a beam search. Its guide is its score, and less is
better.
"""

import numpy as np

from pfsp_cli.arrays import Array, Ints
from pfsp_cli.kernels.compiled.jit import helper_no_alloc


@helper_no_alloc
def keep_best(children: Ints, guides: Array, count: int, width: int) -> float:
    """Move the `width` children of least guide, of the first `count`, to the front of both arrays.

    They keep their order, and the earlier wins a tie. `guides` is twice as long as `children`, and
    its second half is scratch space.

    Returns:
        The greatest guide that is kept.
    """
    cutoff = _kth_least(guides[:count], width - 1, guides[len(children) :])
    # The places that the lesser guides leave go to the first children that equal the cutoff.
    places_at_cutoff = width
    for k in range(count):
        places_at_cutoff -= guides[k] < cutoff
    # Every child is copied, but `kept` moves on only past one that stays. That needs no branch.
    kept = 0
    for k in range(count):
        guide = guides[k]
        children[kept] = children[k]
        guides[kept] = guide
        places_at_cutoff -= guide == cutoff
        kept += (guide < cutoff) | ((guide == cutoff) & (places_at_cutoff >= 0))
    return cutoff


@helper_no_alloc
def _kth_least(values: Array, k: int, scratch: Array) -> float:
    """Return the value of rank k, from 0, by a quickselect that works in `scratch`.

    np.partition is slower, both to compile and to run.
    """
    while True:
        pivot = values[len(values) // 2]
        below = above = 0
        for j in range(len(values)):
            below += values[j] < pivot
            above += values[j] > pivot
        if below <= k < len(values) - above:
            return float(pivot)
        # Only the values on rank k's side of the pivot stay, and k becomes the rank among those.
        is_lower = k < below
        k -= 0 if is_lower else len(values) - above
        kept = 0
        for j in range(len(values)):
            value = values[j]
            scratch[np.uintp(kept)] = value
            kept += value < pivot if is_lower else value > pivot
        values = scratch[:kept]
