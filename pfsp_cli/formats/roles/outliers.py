"""Finding outer rows or columns whose numbers are unlike times, whatever their labels say.

A line is a row or a column of the times: one job's, or one machine's.
"""

from collections.abc import Callable

import numpy as np

from pfsp_cli.arrays import Array

OUTER_LINES = 3
"""This many lines from each end may be strays. Further in, an odd line is taken to be real."""
LARGER_FACTOR = 2
"""A line is out of scale if its median is over this many times the greatest other time."""
SMALL_SAMPLE = 8
"""With this many other times, `LARGER_FACTOR` is 1 more, as a few can all be small by chance."""
SMALLER_FACTOR = 5
"""A line is out of scale if the median of the others is over this many times its greatest."""
FEWEST_SUMMED = 5
"""A line may equal the sum of fewer times than this by chance."""
FEWEST_IN_SUBTOTAL = 4
"""A shorter line than this may equal the sum of only its last neighbours by chance."""


def find_outliers(lines: Array, is_trusted: Callable[[int], bool]) -> dict[int, str]:
    """Return the outer lines that are out of scale or are totals, by index, with what is odd.

    Args:
        lines: The times, with one line in each row of the array.
        is_trusted: A test of whether the line at an index is beyond doubt, by its name.
    """
    if min(lines.shape) < 2:
        return {}
    lines = lines.astype(float)
    indices = range(len(lines))
    outliers = {}
    for inward in indices[::-1], indices:  # Each end is peeled until a line looks usual.
        for position, index in enumerate(inward[:-1][:OUTER_LINES]):
            rest = lines[inward[position + 1 :]]
            if len(rest) > 2:
                rest = rest[:-1]  # The far end may be a stray too, and would hide this one.
            oddity = _describe_scale(lines[index], rest)
            if not oddity or is_trusted(index):
                break
            outliers[index] = oddity
    for index in indices[2:][-OUTER_LINES:]:
        if not is_trusted(index) and _is_total(lines[index], lines[:index]):
            outliers[index] = "it is the sum of others"
    return outliers


def _describe_scale(line: Array, rest: Array) -> str:
    """Return how a line is out of scale with the rest, or "" if it is not."""
    lower_median = np.sort(line)[(len(line) - 1) // 2]
    if lower_median > (LARGER_FACTOR + SMALL_SAMPLE / rest.size) * rest.max() > 0:
        return "its numbers are far larger than the others"
    is_below_all = len(line) > 2 and len(rest) > 1 and 0 < line.max() < rest.min()
    if is_below_all and SMALLER_FACTOR * line.max() < np.median(rest):
        return "its numbers are far smaller than the others"
    return ""


def _is_total(line: Array, before: Array) -> bool:
    """Return whether a line is the sum of all lines before it, or of the last two or more."""
    if not line.all() or before.size < FEWEST_SUMMED:
        return False
    sums_of_last = before[::-1].cumsum(axis=0)[1:]  # Row k sums the last k + 2 lines.
    matches = (sums_of_last == line).all(axis=1)
    return bool(matches[-1] or (len(line) >= FEWEST_IN_SUBTOTAL and matches.any()))
