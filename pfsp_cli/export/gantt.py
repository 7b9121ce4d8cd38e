"""A schedule as a Gantt chart, with a row for each machine and a colour for each job or family.

The x axis is the time in the user's units. On the y axis, machine i is at i, counted downward.
"""

from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.collections import PolyCollection
from matplotlib.figure import Figure
from matplotlib.patches import Patch
from matplotlib.ticker import AutoMinorLocator

from pfsp_cli.arrays import Array
from pfsp_cli.display.figures import file_bytes, make_figure, shorten
from pfsp_cli.export.gantt_due_dates import BAND_ROWS, LATE_COLOUR, draw_due_dates
from pfsp_cli.export.gantt_labels import (
    CHARACTER_INCHES,
    chart_title,
    colour_legend,
    job_colours,
    legend_columns,
)
from pfsp_cli.export.gantt_layout import MOST_WRAPPED_JOBS, Layout, layout_of
from pfsp_cli.export.gantt_times import draw_times
from pfsp_cli.export.records import lateness
from pfsp_cli.problem import Instance, Schedule
from pfsp_cli.problem.units import to_float_units

BAR_HALF_HEIGHT = 0.38
"""A bar reaches this far above and below the middle of its row, whose height is 1."""
LATE_MARK_HEIGHT = 0.13
LABEL_PADDING = 0.3
"""A bar must be this many characters wider than its label."""
LONGEST_LABEL = 20
"""A longer name is shortened, on a bar and on the axis."""
SHORTEST_CUT_LABEL = 12
"""A name is shortened further to fit its bar, but not to fewer characters than this."""
MOST_MACHINES_WITH_LABELS = 60
"""With more machines than this, the bars are too low to hold a label."""
MOST_MACHINE_TICKS = 70
"""From this many machines on, the axis skips names so that they do not overlap."""
MOST_VECTOR_BARS = 20_000
"""More bars than this are drawn as pixels, which keeps an SVG or a PDF small and quick to open."""
AXIS_OVERHANG = 0.003
"""The time axis is longer than its content by this part, so that the last bar is not cut."""

OUTLINE_COLOUR = "0.35"
CRITICAL_PATH_COLOUR = "#14213d"
LATE_STYLE: dict[str, Any] = {"facecolor": LATE_COLOUR, "linewidth": 0}
SETUP_STYLE: dict[str, Any] = {"facecolor": "0.2", "linewidth": 0}
BLOCKED_STYLE: dict[str, Any] = {
    "facecolor": "white",
    "edgecolor": "0.55",
    "hatch": "////",
    "linewidth": 0,
}


@dataclass(frozen=True)
class _Times:
    """A schedule's times as floats in the user's units, each as (positions, machines)."""

    setup_starts: Array
    starts: Array
    ends: Array
    departures: Array

    def within(self, low: float, high: float) -> "_Times":
        """Return the times cut to a strip. What lies outside it gets no length."""
        return _Times(*(each.clip(low, high) for each in vars(self).values()))


def chart(schedule: Schedule, file_type: str) -> bytes:
    """Return a schedule's Gantt chart as the bytes of a "png", "svg" or "pdf" file."""
    return file_bytes(chart_figure(schedule), file_type)


def chart_figure(schedule: Schedule) -> Figure:
    """Return a schedule's Gantt chart. It has a pair of axes for each strip, from the top."""
    instance = schedule.instance
    layout = layout_of(schedule)
    names = instance.name, *instance.job_names, *instance.machine_names, *instance.family_names
    return make_figure(partial(_draw, schedule=schedule, layout=layout), layout.size, names)


def _draw(figure: Figure, schedule: Schedule, layout: Layout) -> None:
    instance, starts = schedule.instance, schedule.starts
    ticks = starts - schedule.setups, starts, schedule.ends, schedule.departures
    times = _Times(*(to_float_units(each, instance.decimals) for each in ticks))
    strips = figure.subplots(layout.strips, squeeze=False)[:, 0]
    symbols: dict[str, Artist] = {}
    for k, axes in enumerate(strips):
        low, high = k * layout.strip_time, (k + 1) * layout.strip_time
        in_strip = times.within(low, high)
        symbols |= _draw_strip(axes, schedule, in_strip)
        if instance.machines <= MOST_MACHINES_WITH_LABELS:
            characters = layout.axes_inches / CHARACTER_INCHES
            _label_operations(axes, schedule, in_strip, characters / layout.strip_time)
        if layout.has_times:
            draw_times(axes, schedule, -BAR_HALF_HEIGHT, layout.strip_time / layout.axes_inches)
        if path := schedule.critical_path:
            symbols["critical path"] = _draw_critical_path(axes, path, times, layout.strips)
        if layout.band:
            symbols |= draw_due_dates(axes, instance, layout.band, high)
        _set_up_rows(axes, instance, has_due_dates=layout.band is not None)
        axes.xaxis.set_minor_locator(AutoMinorLocator())
        axes.set_xlim(low, high + AXIS_OVERHANG * layout.strip_time)
    strips[0].set_title(chart_title(schedule), pad=12 if layout.has_times else None)
    strips[-1].set_xlabel("time")
    _add_legend(figure, instance, symbols, layout.axes_inches)


def _draw_strip(axes: Axes, schedule: Schedule, times: _Times) -> dict[str, Artist]:
    """Draw the bars of one strip, and return the legend's symbols for them by their labels."""
    instance, sequence = schedule.instance, list(schedule.sequence)
    whole = -BAR_HALF_HEIGHT, BAR_HALF_HEIGHT
    positions, _ = np.nonzero(times.ends > times.starts)
    _draw_bars(
        axes,
        times.starts,
        times.ends,
        whole,
        facecolors=job_colours(instance)[sequence][positions],
        edgecolors=OUTLINE_COLOUR,
        linewidths=0.4 if instance.jobs <= MOST_WRAPPED_JOBS else 0,
    )
    symbols: dict[str, Artist] = {}
    middle = -BAR_HALF_HEIGHT / 2, BAR_HALF_HEIGHT / 2
    if _draw_bars(axes, times.setup_starts, times.starts, middle, **SETUP_STYLE):
        symbols["setup"] = Patch(**SETUP_STYLE)
    if _draw_bars(axes, times.ends, times.departures, whole, **BLOCKED_STYLE):
        symbols["blocked"] = Patch(**BLOCKED_STYLE)
    late_jobs = [job for job, ticks in lateness(schedule).items() if ticks > 0]
    if late_jobs:
        is_late = np.isin(sequence, late_jobs)[:, None]
        # The mark of a job that is on time ends where it starts, so it is not drawn.
        late_ends = np.where(is_late, times.ends, times.starts)
        top = -BAR_HALF_HEIGHT, LATE_MARK_HEIGHT - BAR_HALF_HEIGHT
        _draw_bars(axes, times.starts, late_ends, top, **LATE_STYLE)
        symbols[f"late job ({len(late_jobs)} of {instance.jobs})"] = Patch(**LATE_STYLE)
    return symbols


def _draw_bars(
    axes: Axes, starts: Array, ends: Array, edges: tuple[float, float], **style: Any
) -> bool:
    """Draw a bar for each interval that has a length, and return whether there was any.

    `starts` and `ends` are positions by machines, and `edges` are a bar's top and bottom from the
    middle of its row. `style` is passed on to Matplotlib.
    """
    positions, machines = np.nonzero(ends > starts)
    left = starts[positions, machines]
    right = ends[positions, machines]
    top, bottom = (machines + edge for edge in edges)
    corners = np.array([(left, top), (right, top), (right, bottom), (left, bottom)])
    bars = list(corners.transpose(2, 0, 1))  # The axes are now bar, corner and coordinate.
    axes.add_collection(PolyCollection(bars, rasterized=len(bars) > MOST_VECTOR_BARS, **style))
    return len(bars) > 0


def _label_operations(
    axes: Axes, schedule: Schedule, times: _Times, characters_per_unit: float
) -> None:
    """Write the job's name on each bar that is wide enough."""
    capacities = (times.ends - times.starts) * characters_per_unit
    middles = (times.starts + times.ends) / 2
    for position, machine in np.argwhere(capacities >= 1):
        room = int(capacities[position, machine] - LABEL_PADDING)
        limit = min(max(room, SHORTEST_CUT_LABEL), LONGEST_LABEL)
        label = shorten(schedule.instance.job_names[schedule.sequence[position]], limit)
        if len(label) <= room:
            middle = middles[position, machine]
            axes.text(middle, machine, label, ha="center", va="center", size=7.5, in_layout=False)


def _draw_critical_path(
    axes: Axes, path: list[tuple[int, int]], times: _Times, strips: int
) -> Artist:
    """Draw a line along the foot of the path's bars, clear of their labels, and return it."""
    moments = []
    heights = []
    for position, machine in path:
        foot = machine + BAR_HALF_HEIGHT
        moments += [times.starts[position, machine], times.ends[position, machine]]
        heights += [foot, foot]
    width = 2 if strips == 1 else 1.5
    (line,) = axes.plot(
        moments, heights, color=CRITICAL_PATH_COLOUR, linewidth=width, solid_joinstyle="miter"
    )
    return line


def _add_legend(
    figure: Figure, instance: Instance, symbols: dict[str, Artist], inches: float
) -> None:
    """Put a legend under the chart, with the colours first and then the symbols by their labels."""
    entries = colour_legend(instance)
    labels = [*(label for label, _ in entries), *symbols]
    if not labels:
        return
    patches = [
        Patch(facecolor=each, edgecolor=OUTLINE_COLOUR, linewidth=0.4) for _, each in entries
    ]
    figure.legend(
        [*patches, *symbols.values()],
        labels,
        loc="outside lower center",
        ncols=legend_columns(labels, inches),
        handlelength=1.2,
        columnspacing=1.2,
    )


def _set_up_rows(axes: Axes, instance: Instance, has_due_dates: bool) -> None:
    """Set the y axis to the machines' names from the top down, and then the band of due dates."""
    step = 1 + instance.machines // MOST_MACHINE_TICKS
    names: dict[float, str] = {
        machine: shorten(instance.machine_names[machine], LONGEST_LABEL)
        for machine in range(0, instance.machines, step)
    }
    bottom = instance.machines - 0.5
    if has_due_dates:
        names[bottom + BAND_ROWS / 2] = "due dates"
        bottom += BAND_ROWS
    axes.set_yticks(list(names), list(names.values()))
    axes.tick_params(axis="y", length=0)
    axes.spines["left"].set_visible(False)
    axes.set_ylim(bottom, -0.5)
