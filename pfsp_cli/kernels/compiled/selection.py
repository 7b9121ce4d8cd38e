"""Keeping the best few of a beam's children."""

import numpy as np

from pfsp_cli.arrays import Array, Ints
from pfsp_cli.kernels.compiled.jit import hot


@hot
def keep_best(children: Ints, guides: Array, count: int, width: int) -> float:
    """Keep the `width` children of least guide, the earlier on a tie; give their worst guide.

    `guides` is twice as long as `children`, and its second half is room to work in.
    """
    cutoff = _kth_least(guides[:count], width - 1, guides[len(children) :])
    at_cutoff, kept = width, 0
    for k in range(count):
        at_cutoff -= guides[k] < cutoff
    for k in range(count):
        value = guides[k]
        children[kept], guides[kept] = children[k], value
        at_cutoff -= value == cutoff
        kept += (value < cutoff) | ((value == cutoff) & (at_cutoff >= 0))
    return cutoff


@hot
def _kth_least(values: Array, k: int, scratch: Array) -> float:
    """Quickselect with no branch on the values; np.partition is slower to compile and to run."""
    while True:
        pivot, below, above = values[len(values) // 2], 0, 0
        for j in range(len(values)):
            below += values[j] < pivot
            above += values[j] > pivot
        if below <= k < len(values) - above:
            return float(pivot)
        lower, kept = k < below, 0
        k -= 0 if lower else len(values) - above
        for j in range(len(values)):
            value = scratch[np.uintp(kept)] = values[j]
            kept += value < pivot if lower else value > pivot
        values = scratch[:kept]
