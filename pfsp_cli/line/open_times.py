"""The stretches of time in which something is open, and the working time that they hold.

Working time stands still between two stretches. So one working second can be two moments: a closing
time, at which work ends, and the next opening, at which work starts.
"""

from bisect import bisect_left, bisect_right
from dataclasses import dataclass
from functools import cached_property
from typing import Self

import numpy as np

from pfsp_cli.arrays import Ints

FOREVER = 2**50
"""No plan comes near this many seconds."""


@dataclass(frozen=True, eq=False)
class OpenTimes:
    """Stretches in order, which may touch but do not overlap. The last one never closes.

    Where two stretches touch, work that cannot pause must not run from one into the next.

    Attributes:
        opens: When each stretch begins.
        closes: When each stretch ends.
        worked: The working time from moment 0 to the beginning of each stretch. It is negative for
            a stretch that begins before 0.
    """

    opens: list[int]
    closes: list[int]
    worked: list[int]

    @classmethod
    def of(cls, spans: Ints, horizon: int) -> Self:
        """Return the open times of rows (opens, closes), followed by all time from `horizon` on."""
        opens = np.append(spans[:, 0], horizon)
        closes = np.append(spans[:, 1], FOREVER)
        lengths = closes - opens
        before_zero = (closes.clip(max=0) - opens.clip(max=0)).sum()
        worked = np.cumsum(lengths) - lengths - before_zero
        return cls(opens.tolist(), closes.tolist(), worked.tolist())

    @cached_property
    def longest(self) -> int:
        """The length of the longest stretch from moment 0 on, not counting the endless one."""
        lengths = np.array(self.closes[:-1]) - np.array(self.opens[:-1]).clip(0)
        return int(lengths.max(initial=0))

    def worked_by(self, moment: int) -> int:
        """Return the working time from 0 to the moment. Before 0, it is negative."""
        stretch = max(0, bisect_right(self.opens, moment) - 1)
        inside = min(moment, self.closes[stretch]) - self.opens[stretch]
        return self.worked[stretch] + max(0, inside)

    def starting_at(self, worked: int) -> int:
        """Return when work starts after the working time `worked`. It is never a closing time."""
        return self._moment(bisect_right(self.worked, worked) - 1, worked)

    def ending_at(self, worked: int) -> int:
        """Return when work ends after the working time `worked`. It is never an opening time."""
        return self._moment(max(0, bisect_left(self.worked, worked) - 1), worked)

    def first_fit(self, worked: int, duration: int) -> int:
        """Return the first working time from `worked` on at which `duration` needs no pause.

        If the work would run past the end of its stretch, it is tried at the start of the next one.
        The last stretch never closes, so it always fits there.
        """
        for following in range(bisect_right(self.worked, worked), len(self.worked)):
            if worked + duration <= self.worked[following]:
                break
            worked = self.worked[following]
        return worked

    def between(self, start: int, end: int) -> list[tuple[int, int]]:
        """Return the parts of the stretches that lie between two moments."""
        stretches = range(bisect_right(self.closes, start), bisect_left(self.opens, end))
        return [(max(start, self.opens[k]), min(end, self.closes[k])) for k in stretches]

    def _moment(self, stretch: int, worked: int) -> int:
        return self.opens[stretch] + worked - self.worked[stretch]


ALWAYS = OpenTimes.of(np.empty((0, 2), np.int64), horizon=-FOREVER)
