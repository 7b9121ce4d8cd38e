"""A schedule as a Gantt chart, with a row for each machine and a colour for each job.

The x axis is the time in the user's units. On the y axis, machine i is at i, counted downward.
"""

from functools import partial
from typing import Any

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.collections import PolyCollection
from matplotlib.patches import Patch

from pfsp_cli.arrays import Array
from pfsp_cli.display.figures import render, shorten
from pfsp_cli.export.gantt_due_dates import BAND_ROWS, DueDates, draw_due_dates, due_dates_of
from pfsp_cli.export.gantt_labels import (
    CHARACTER_INCHES,
    chart_title,
    job_colours,
    job_legend_entries,
    job_tags,
    legend_columns,
)
from pfsp_cli.problem import Instance, Schedule
from pfsp_cli.problem.units import to_float_units

# A figure grows with its jobs and machines, within limits that keep it fit for a screen or a page.
BASE_WIDTH_INCHES = 7
JOBS_PER_INCH = 6
WIDTH_LIMITS_INCHES = 9, 20
SIDE_MARGINS_INCHES = 1.5
BASE_HEIGHT_INCHES = 1.9
ROW_INCHES = 0.45
MOST_HEIGHT_INCHES = 14
LEGEND_ROW_INCHES = 0.19

BAR_HALF_HEIGHT = 0.35
"""A bar reaches this far above and below the middle of its row, whose height is 1."""
LABEL_PADDING = 0.3
"""A bar must be this many characters wider than its label."""
LONGEST_LABEL = 20
"""A longer name is shortened, on a bar and on the axis."""
MOST_MACHINES_WITH_LABELS = 60
"""With more machines than this, the bars are too low to hold a label."""
MOST_MACHINE_TICKS = 70
"""From this many machines on, the axis skips names so that they do not overlap."""
MOST_OUTLINED_JOBS = 100
"""With more jobs than this, white outlines would hide the bars."""
MOST_VECTOR_BARS = 20_000
"""More bars than this are drawn as pixels, which keeps an SVG or a PDF small and quick to open."""
FARTHEST_DUE_DATE = 1.25
"""The time axis extends to due dates of up to this many makespans. More would squeeze the bars."""
AXIS_OVERHANG = 1.005
"""The time axis is longer than its content by this factor, so that the last bar is not cut."""

CRITICAL_PATH_COLOUR = "#b2182b"
SETUP_STYLE: dict[str, Any] = {"facecolor": "0.35", "linewidth": 0}
BLOCKED_STYLE: dict[str, Any] = {
    "facecolor": "white",
    "edgecolor": "0.55",
    "hatch": "////",
    "linewidth": 0,
}


def chart(schedule: Schedule, file_type: str) -> bytes:
    """Return a schedule's Gantt chart as the bytes of a "png", "svg" or "pdf" file."""
    instance = schedule.instance
    width = float(np.clip(BASE_WIDTH_INCHES + instance.jobs / JOBS_PER_INCH, *WIDTH_LIMITS_INCHES))
    axes_inches = width - SIDE_MARGINS_INCHES
    height = _figure_height(schedule, axes_inches)
    names = instance.name, *instance.job_names, *instance.machine_names, *instance.family_names
    draw_chart = partial(draw, schedule=schedule, inches=axes_inches)
    return render(draw_chart, (width, height), file_type, names)


def _figure_height(schedule: Schedule, axes_inches: float) -> float:
    """Return the height in inches for the machines, the due dates and a legend of that width."""
    rows = schedule.instance.machines
    if due_dates_of(schedule):
        rows += BAND_ROWS
    entries = job_legend_entries(schedule)
    legend_rows = len(entries) // legend_columns(entries, axes_inches)
    chart_inches = min(BASE_HEIGHT_INCHES + ROW_INCHES * rows, MOST_HEIGHT_INCHES)
    return chart_inches + LEGEND_ROW_INCHES * legend_rows


def draw(axes: Axes, schedule: Schedule, inches: float) -> None:
    """Draw a schedule's Gantt chart on the axes, and add a legend to their figure.

    `inches` is about how wide the axes are. It decides which labels fit.
    """
    instance = schedule.instance
    in_units = partial(to_float_units, decimals=instance.decimals)
    starts = in_units(schedule.starts)
    ends = in_units(schedule.ends)
    due_dates = due_dates_of(schedule)
    axis_end = _time_axis_end(schedule, due_dates)

    _draw_operations(axes, starts, ends)
    if instance.machines <= MOST_MACHINES_WITH_LABELS:
        _label_operations(axes, schedule, characters_per_unit=inches / CHARACTER_INCHES / axis_end)

    symbols: dict[str, Artist] = {}
    setup_starts = starts - in_units(schedule.setups)
    if _draw_bars(axes, setup_starts, starts, BAR_HALF_HEIGHT / 2, **SETUP_STYLE):
        symbols["setup"] = Patch(**SETUP_STYLE)
    if _draw_bars(axes, ends, in_units(schedule.departures), BAR_HALF_HEIGHT, **BLOCKED_STYLE):
        symbols["blocked"] = Patch(**BLOCKED_STYLE)
    if path := schedule.critical_path:
        symbols["critical path"] = _draw_critical_path(axes, path, starts, ends)
    if due_dates:
        symbols |= draw_due_dates(axes, instance, due_dates, axis_end)

    _add_legend(axes, schedule, symbols, inches)
    _set_up_rows(axes, instance, has_due_dates=due_dates is not None)
    axes.set(xlim=(0, AXIS_OVERHANG * axis_end), xlabel="time")
    axes.set_title(chart_title(schedule))


def _time_axis_end(schedule: Schedule, due_dates: DueDates | None) -> float:
    """Return the last time that the chart shows: the makespan, or a due date not far beyond it."""
    one_tick, makespan = to_float_units(
        np.array([1, schedule.ends[-1, -1]]), schedule.instance.decimals
    )
    dates = due_dates.dates.tolist() if due_dates else []
    near_dates = [date for date in dates if date <= FARTHEST_DUE_DATE * makespan]
    return float(max(makespan, one_tick, *near_dates))


def _draw_operations(axes: Axes, starts: Array, ends: Array) -> None:
    """Draw a bar in its job's colour for each operation. The times are positions by machines."""
    jobs = len(starts)
    positions, _ = np.nonzero(ends > starts)
    _draw_bars(
        axes,
        starts,
        ends,
        BAR_HALF_HEIGHT,
        facecolors=job_colours(jobs)[positions],
        edgecolors="white",
        linewidths=0.6 if jobs <= MOST_OUTLINED_JOBS else 0,
    )


def _draw_bars(axes: Axes, starts: Array, ends: Array, half_height: float, **style: Any) -> bool:
    """Draw a bar for each interval that has a length, and return whether there was any.

    `starts` and `ends` are positions by machines. `style` is passed on to Matplotlib.
    """
    positions, machines = np.nonzero(ends > starts)
    left = starts[positions, machines]
    right = ends[positions, machines]
    top = machines - half_height
    bottom = machines + half_height
    corners = np.array([(left, top), (right, top), (right, bottom), (left, bottom)])
    bars = list(corners.transpose(2, 0, 1))  # The axes are now bar, corner and coordinate.
    axes.add_collection(PolyCollection(bars, rasterized=len(bars) > MOST_VECTOR_BARS, **style))
    return len(bars) > 0


def _label_operations(axes: Axes, schedule: Schedule, characters_per_unit: float) -> None:
    """Write the job's name on each bar that is wide enough, or else its tag if that fits."""
    instance = schedule.instance
    starts = schedule.starts
    capacities = to_float_units(schedule.ends - starts, instance.decimals) * characters_per_unit
    middles = to_float_units(starts + schedule.ends, instance.decimals) / 2
    tags = job_tags(schedule)
    for position, machine in np.argwhere(capacities >= 1):
        labels = [shorten(instance.job_names[schedule.sequence[position]], LONGEST_LABEL)]
        if tags:
            labels.append(tags[position])
        capacity = capacities[position, machine]
        if fitting := [label for label in labels if len(label) + LABEL_PADDING <= capacity]:
            middle = middles[position, machine]
            axes.text(middle, machine, fitting[0], ha="center", va="center", size=7.5)


def _draw_critical_path(
    axes: Axes, path: list[tuple[int, int]], starts: Array, ends: Array
) -> Artist:
    """Draw a line along the foot of the path's bars, clear of their labels, and return it."""
    times = []
    heights = []
    for position, machine in path:
        foot = machine + BAR_HALF_HEIGHT
        times += [starts[position, machine], ends[position, machine]]
        heights += [foot, foot]
    (line,) = axes.plot(
        times, heights, color=CRITICAL_PATH_COLOUR, linewidth=2, solid_joinstyle="miter"
    )
    return line


def _add_legend(axes: Axes, schedule: Schedule, symbols: dict[str, Artist], inches: float) -> None:
    """Put a legend under the chart, with the jobs first and then the symbols by their labels."""
    job_entries = job_legend_entries(schedule)
    labels = [*job_entries, *symbols]
    if not labels:
        return
    colours = job_colours(schedule.instance.jobs)[: len(job_entries)]
    axes.figure.legend(
        [*(Patch(color=colour) for colour in colours), *symbols.values()],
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
