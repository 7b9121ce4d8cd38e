"""A depth-first search that can be paused, copied and shared out.

Its stack holds the children that wait, a row each: `DEPTH` (jobs placed, with this one), `SIDE`,
`JOB` and `BOUND`. Each is a child of a node on the path to the last one visited.
"""

from copy import deepcopy
from typing import NamedTuple

import numpy as np

from pfsp_cli.arrays import Ints

DEPTH, SIDE, JOB, BOUND = range(4)


class TreeSearch(NamedTuple):
    stack: Ints
    marks: Ints
    """(2,): the height of the stack, and the length of the path."""
    path: Ints
    """The stack's rows that led to the last node, by depth."""
    arrays: tuple[Ints, ...]
    """What the problem's own kernel keeps."""

    def waiting(self) -> int:
        return int(self.marks[0])

    def sequence(self) -> Ints:
        """Of the leaf at the end of the path."""
        _, sides, jobs, _ = self.path[1:].T
        return np.concatenate([jobs[sides == 0], jobs[sides == 1][::-1]])

    def split(self) -> "TreeSearch":
        """Hand every other waiting child to a new walk."""
        other, rows = deepcopy(self), self.stack[: self.waiting()].copy()
        for walk, own in (self, rows[::2]), (other, rows[1::2]):
            walk.stack[: len(own)], walk.marks[0] = own, len(own)
        return other


def at_root(jobs: int, *arrays: Ints) -> TreeSearch:
    stack = np.zeros((jobs * (jobs + 1) // 2 + 1, 4), np.int64)
    return TreeSearch(stack, np.array([1, 0]), np.zeros((jobs + 1, 4), np.int64), arrays)


def share_out(walks: list[TreeSearch], threads: int) -> list[TreeSearch]:
    """Those that have work left. The busiest are split until each thread has one."""
    walks = [walk for walk in walks if walk.waiting()]
    while (
        0 < len(walks) < threads and (busiest := max(walks, key=TreeSearch.waiting)).waiting() > 1
    ):
        walks.append(busiest.split())
    return walks
