"""Lines of numbers that are unlike the others."""

from pfsp_cli.arrays import Array


def _is_a_total(line: Array, before: Array) -> bool:
    """Of all lines before it; or, where that is no chance either, of the last two or more."""
    sums = before[::-1].cumsum(axis=0)[1:]
    matches = (sums == line).all(axis=1)
    return bool(
        line.all() and before.size > 4 and (matches[-1] or (len(line) > 3 and matches.any()))
    )
