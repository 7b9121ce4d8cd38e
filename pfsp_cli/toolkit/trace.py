"""The record of a search's progress, from which the convergence curves are drawn."""

from typing import TypeAlias

Trace: TypeAlias = tuple[tuple[float, int], ...]
"""The seconds at which a search improved, each with the value in ticks that it reached."""

RESOLUTION = 1.05
"""Of the improvements whose times lie within this ratio, only the first and the last are kept."""


class TraceRecorder:
    """A growing trace. It is thinned out, so that its length is logarithmic in the time."""

    def __init__(self) -> None:
        self._points: list[tuple[float, int]] = []

    @property
    def trace(self) -> Trace:
        """The improvements so far. The last is the best value."""
        return tuple(self._points)

    def record(self, seconds: float, value: int) -> None:
        """Record that a value was reached at that time, unless it is no improvement."""
        points = self._points
        if points and value >= points[-1][1]:
            return
        if len(points) > 1 and seconds < RESOLUTION * points[-2][0]:
            points[-1] = seconds, value
        else:
            points.append((seconds, value))
