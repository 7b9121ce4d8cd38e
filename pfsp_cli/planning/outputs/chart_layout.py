"""The layout of a plan's Gantt chart, which wraps into strips as a text wraps into lines.

All strips have one scale, at which a usual bar has room for its order's name. Closed time is drawn
much shorter than it is. A position is in percent of a strip's width.

A stretch is a time in which the line is open, and a mark is a round time of day on the axis. A span
is a time in which one machine does one thing.
"""

import statistics
from bisect import bisect_left, bisect_right
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from datetime import datetime, timedelta
from itertools import groupby, pairwise
from typing import NamedTuple

from pfsp_cli.formats.cells.amounts import SECONDS_IN
from pfsp_cli.formats.cells.dates import start_of
from pfsp_cli.planning.inputs.working_time import Calendar
from pfsp_cli.planning.outputs import phrases
from pfsp_cli.planning.outputs.machine_time import Activity, Span
from pfsp_cli.planning.outputs.plan_records import Plan

STRIP_PIXELS = 960
"""A strip is about this wide on a screen."""
LETTER_PIXELS = 6.5
PADDING_PIXELS = 10
"""A bar needs this much room beside its name."""
LONGEST_NAME = 12
"""A bar of median length has room for a name of up to this many letters."""
MOST_STRIPS = 120
OVERFILL = 1.4
"""A strip may hold this many times its usual time, if that keeps a day or the whole plan in one."""
MARK_MINUTES = 1, 2, 5, 10, 15, 30, 60, 120, 180, 240, 360, 720, 1440
MOST_MARKS = 16
GAP = 0.012
"""A closed time is drawn at most as this part of a strip, and one of over a day twice as long."""
GAP_TO_OPEN = 0.25
"""A closed time is also drawn at most as this part of a mean open time."""
TIME_LABEL = 4.2
"""The label of a time needs this many percent of a strip."""
DAY_LABEL = 8.5
"""The label of a day needs this many."""


class Piece(NamedTuple):
    """An open time between two marks of the clock."""

    start: datetime
    end: datetime

    @property
    def seconds(self) -> float:
        """The length of the piece, in seconds."""
        return (self.end - self.start).total_seconds()


class Bar(NamedTuple):
    """The part of a span that lies in one strip, between two closed times of the line.

    Attributes:
        left: Where it starts.
        width: How wide it is.
        activity: What the machine does.
        operation: For work and changeovers, the index of the operation in the plan.
    """

    left: float
    width: float
    activity: Activity
    operation: int


@dataclass
class Strip:
    """One line of the chart.

    Attributes:
        rows: The bars of each machine.
        days: The position and the label of each day that has room for one.
        marks: The position and the label of each time of day. A label without room is "".
        closed: The position and the width of each closed time.
        width: Where the strip ends.
    """

    rows: list[list[Bar]]
    days: list[tuple[float, str]] = field(default_factory=list)
    marks: list[tuple[float, str]] = field(default_factory=list)
    closed: list[tuple[float, float]] = field(default_factory=list)
    width: float = 0

    @property
    def has_work(self) -> bool:
        """Whether any machine works or changes over in it."""
        return any(bar.activity not in ("closed", "down") for bars in self.rows for bar in bars)


class _Run(NamedTuple):
    """An open time without a pause in one strip, with the position at which it starts."""

    start: datetime
    end: datetime
    strip: Strip
    left: float


def lay_out(plan: Plan, calendar: Calendar, spans: list[Span]) -> list[Strip]:
    """Return the strips of a plan's chart, without those in which nothing is done.

    The open time is cut into pieces at the marks, and the pieces are wrapped into strips. The scale
    makes the longest strip fill the whole width.
    """
    stretches = calendar.stretches(plan.end)
    open_seconds = sum(Piece(*each).seconds for each in stretches)
    per_strip = _seconds_per_strip(plan, open_seconds)
    minutes = next((each for each in MARK_MINUTES if 60 * each * MOST_MARKS >= per_strip), 1440)
    groups = _wrap(list(_cut_at_marks(stretches, timedelta(minutes=minutes))), per_strip)
    longest_gap = min(GAP * per_strip, open_seconds / len(stretches) * GAP_TO_OPEN)
    offsets = [_offsets(group, longest_gap) for group in groups]
    scale = 100 / max(
        each[-1] + group[-1].seconds for each, group in zip(offsets, groups, strict=True)
    )

    strips = []
    runs: list[_Run] = []
    for group, starts in zip(groups, offsets, strict=True):
        strips.append(Strip([[] for _ in plan.machines]))
        lefts = [each * scale for each in starts]
        runs += _join_into_runs(strips[-1], group, lefts, scale)
        _label_axis(strips[-1], group, lefts, scale)
    _add_bars(spans, calendar, runs, scale)
    return [strip for strip in strips if strip.has_work]


def _seconds_per_strip(plan: Plan, open_seconds: float) -> float:
    """Return the open time that a strip usually holds.

    It is so short that a bar of median length has room for a name, even in an overfilled strip,
    unless that would take more than `MOST_STRIPS`. A plan that nearly fits into one strip gets one.
    """
    median_duration = statistics.median(each.duration for each in plan.operations)
    letters = min(LONGEST_NAME, statistics.median(map(len, plan.sequence)))
    bars_per_strip = STRIP_PIXELS / (letters * LETTER_PIXELS + PADDING_PIXELS)
    readable = median_duration * SECONDS_IN[plan.unit] * bars_per_strip / OVERFILL
    usual = max(readable, open_seconds / MOST_STRIPS)
    return open_seconds if open_seconds <= OVERFILL * usual else usual


def _cut_at_marks(
    stretches: Sequence[tuple[datetime, datetime]], step: timedelta
) -> Iterator[Piece]:
    """Yield the stretches in pieces, cut at each multiple of `step` after midnight."""
    for start, end in stretches:
        while start < end:
            next_mark = start + step - (start - start_of(start.date())) % step
            yield Piece(start, min(next_mark, end))
            start = next_mark


def _wrap(pieces: list[Piece], usual: float) -> list[list[Piece]]:
    """Divide the pieces among strips of about `usual` seconds, between days where that can be."""
    groups: list[list[Piece]] = [[]]
    filled = 0.0
    for _, same_day in groupby(pieces, lambda piece: piece.start.date()):
        day = list(same_day)
        is_short = sum(piece.seconds for piece in day) <= OVERFILL * usual
        for block in [day] if is_short else [[piece] for piece in day]:
            seconds = sum(piece.seconds for piece in block)
            if filled and filled + seconds > usual + 1:
                groups.append([])
                filled = 0
            groups[-1] += block
            filled += seconds
    return groups


def _offsets(pieces: list[Piece], longest_gap: float) -> list[float]:
    """Return where each piece of a strip starts, in seconds, with the closed times shortened."""
    offsets = [0.0]
    for before, piece in pairwise(pieces):
        closed = piece.start - before.end
        gap = min(closed.total_seconds(), longest_gap * (2 if closed.days else 1))
        offsets.append(offsets[-1] + before.seconds + gap)
    return offsets


def _join_into_runs(
    strip: Strip, pieces: list[Piece], lefts: list[float], scale: float
) -> list[_Run]:
    """Return the pieces with those that touch joined, and give the strip its gaps and its width."""
    runs: list[_Run] = []
    for piece, left in zip(pieces, lefts, strict=True):
        if runs and runs[-1].end == piece.start:
            runs[-1] = runs[-1]._replace(end=piece.end)
        else:
            if runs:
                strip.closed.append((strip.width, left - strip.width))
            runs.append(_Run(piece.start, piece.end, strip, left))
        strip.width = left + piece.seconds * scale
    return runs


def _label_axis(strip: Strip, pieces: list[Piece], lefts: list[float], scale: float) -> None:
    """Give a strip a mark at the start of each piece, and label the days and times that fit."""
    free_from = 0.0
    for k, (piece, left) in enumerate(zip(pieces, lefts, strict=True)):
        is_new_day = k == 0 or piece.start.date() != pieces[k - 1].start.date()
        if is_new_day and _has_room_for_day(pieces[k:], scale):
            # A short rest of the day before gives up its label, which would stand over this day.
            strip.days = [each for each in strip.days if left >= each[0] + DAY_LABEL]
        if is_new_day and (not strip.days or left >= strip.days[-1][0] + DAY_LABEL):
            strip.days.append((left, phrases.day(piece.start)))
            free_from = left
        # A label must not reach into the next day, whose first time matters more.
        is_last_of_day = pieces[k + 1 : k + 2] and pieces[k + 1].start.date() != piece.start.date()
        room = lefts[k + 1] - left if is_last_of_day else TIME_LABEL
        is_labelled = left >= free_from and room >= TIME_LABEL
        strip.marks.append((left, f"{piece.start:%H:%M}" if is_labelled else ""))
        if is_labelled:
            free_from = left + TIME_LABEL


def _has_room_for_day(pieces: list[Piece], scale: float) -> bool:
    """Return whether the day with which these pieces begin is wide enough for its label."""
    day = pieces[0].start.date()
    return scale * sum(each.seconds for each in pieces if each.start.date() == day) >= DAY_LABEL


def _add_bars(spans: list[Span], calendar: Calendar, runs: list[_Run], scale: float) -> None:
    """Add a bar to the chart's strips for each time in which a machine does one thing.

    Spans are in the line's working time, in which the runs follow each other without a gap. So run
    k lasts from `edges[k]` to `edges[k + 1]`, and a span gets a bar in each run that it overlaps.
    """
    edges = [0, *(calendar.working_time(run.end) for run in runs)]
    for span in spans:
        for k in range(bisect_right(edges, span.start) - 1, bisect_left(edges, span.end)):
            start, end = max(span.start, edges[k]), min(span.end, edges[k + 1])
            left = runs[k].left + (start - edges[k]) * scale
            bar = Bar(left, (end - start) * scale, span.activity, span.operation)
            runs[k].strip.rows[span.machine].append(bar)
