"""The state of a depth-first branch and bound, which can be paused, copied and divided.

Its stack has a row for each child that waits to be visited. Each is a child of a node on the path
to the node that was visited last. A row's columns are:

    DEPTH   how many jobs the child has placed
    SIDE    0 if its job goes to the end of the prefix, and 1 if to the start of the suffix
    JOB     that job
    BOUND   the child's lower bound
"""

from copy import deepcopy
from typing import NamedTuple

import numpy as np

from pfsp_cli.arrays import Ints

# These are the columns of an entry on the stack or on the path.
DEPTH = 0
SIDE = 1
JOB = 2
BOUND = 3

COLUMNS = 4

# These are the places in `counters`.
HEIGHT = 0
PATH_LENGTH = 1


class TreeSearch(NamedTuple):
    """One thread's part of a branch and bound. Its kernel changes the arrays in place.

    Attributes:
        stack: The waiting children, (rows, 4).
        counters: The `HEIGHT` of the stack, and the `PATH_LENGTH`.
        path: The rows of the stack that led to the last node, by depth.
        arrays: Whatever else the problem's own kernel keeps.
    """

    stack: Ints
    counters: Ints
    path: Ints
    arrays: tuple[Ints, ...]

    def waiting(self) -> int:
        """Return how many children wait on the stack. With none, this search is finished."""
        return int(self.counters[HEIGHT])

    def sequence(self) -> Ints:
        """Return the sequence of the node that was visited last, which must be a leaf."""
        sides, jobs = self.path[1:, SIDE], self.path[1:, JOB]
        return np.concatenate([jobs[sides == 0], jobs[sides == 1][::-1]])

    def split(self) -> "TreeSearch":
        """Hand every second waiting child over to a new search, and return that."""
        other = deepcopy(self)
        rows = self.stack[: self.waiting()].copy()
        for search, own_rows in (self, rows[::2]), (other, rows[1::2]):
            search.stack[: len(own_rows)] = own_rows
            search.counters[HEIGHT] = len(own_rows)
        return other


def at_root(jobs: int, *arrays: Ints) -> TreeSearch:
    """Return a search with only the root on its stack, and with the kernel's own arrays."""
    # At most jobs + (jobs - 1) + ... + 1 children wait, from the nodes along one path.
    stack = np.zeros((jobs * (jobs + 1) // 2 + 1, COLUMNS), np.int64)
    path = np.zeros((jobs + 1, COLUMNS), np.int64)
    return TreeSearch(stack, np.array([1, 0]), path, arrays)


def share_out(searches: list[TreeSearch], threads: int) -> list[TreeSearch]:
    """Return the searches that have work left, with the busiest split until each thread has one."""
    searches = [search for search in searches if search.waiting()]
    while 0 < len(searches) < threads:
        busiest = max(searches, key=TreeSearch.waiting)
        if busiest.waiting() == 1:
            break
        searches.append(busiest.split())
    return searches
