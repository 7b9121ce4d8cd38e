"""The size of a Gantt chart. A long schedule wraps into strips, so that its names fit its bars."""

import math
from dataclasses import dataclass

import numpy as np

from pfsp_cli.export.gantt_due_dates import BAND_ROWS, DueDates, due_dates_of
from pfsp_cli.export.gantt_labels import (
    CHARACTER_INCHES,
    MOST_COLOURED_JOBS,
    colour_legend,
    has_shared_families,
    legend_columns,
)
from pfsp_cli.problem import Schedule
from pfsp_cli.problem.units import to_float_units

WIDTH_LIMITS_INCHES = 9, 14
SIDE_MARGINS_INCHES = 1.2
BASE_HEIGHT_INCHES = 1.4
STRIP_AXIS_INCHES = 0.35
ROW_INCHES = 0.45
"""A machine's row is this high in a chart of one strip."""
TIMED_ROW_INCHES = 0.62
"""It is this high where the bars have their start and end above them."""
STRIP_ROW_INCHES = 0.25
"""It is this high in a chart of several strips."""
MOST_HEIGHT_INCHES = 14
"""The rows of a single strip get lower if they would pass this height."""
LEGEND_ROW_INCHES = 0.19
LONGEST_FITTED_NAME = 12
"""Most bars are made wide enough for a name of up to this many characters."""
UNNAMED_BARS = 0.4
"""This part of the bars, the shortest, may stay too narrow for a name."""
MOST_ROWS = 100
"""All strips together have at most this many rows."""
LEAST_JOBS_PER_STRIP = 10
MOST_WRAPPED_JOBS = 300
"""A schedule of more jobs is drawn as one overview."""
MOST_TIMED_JOBS = 10
MOST_TIMED_MACHINES = 10
"""Up to this many jobs and machines, a chart shows when each bar starts and ends."""
LONGEST_TIMED_TICKS = 10**5
"""Those times would be too long to fit if the makespan had more ticks than this."""
FARTHEST_DUE_DATE = 1.25
"""The time axis extends to due dates of up to this many makespans. More would squeeze the bars."""


@dataclass(frozen=True)
class Layout:
    """How a schedule's chart is divided.

    Attributes:
        size: The figure's width and height, in inches.
        strips: How many strips share the time axis.
        strip_time: How much time each strip shows, in the user's units.
        band: The due dates for the band under the machines, if there are few enough for one.
        has_times: Whether the bars have their start and end above them.
    """

    size: tuple[float, float]
    strips: int
    strip_time: float
    band: DueDates | None
    has_times: bool

    @property
    def axes_inches(self) -> float:
        """About how wide a strip is."""
        return self.size[0] - SIDE_MARGINS_INCHES


def layout_of(schedule: Schedule) -> Layout:
    """Return the layout that suits the schedule."""
    instance = schedule.instance
    inches = _inches_for_names(schedule)
    width = float(np.clip(inches + SIDE_MARGINS_INCHES, *WIDTH_LIMITS_INCHES))
    strips = min(math.ceil(inches / (width - SIDE_MARGINS_INCHES)), _most_strips(schedule))
    has_band = strips == 1 and instance.jobs <= 2 * MOST_COLOURED_JOBS
    band = due_dates_of(schedule) if has_band else None
    is_small = instance.jobs <= MOST_TIMED_JOBS and instance.machines <= MOST_TIMED_MACHINES
    has_times = is_small and int(schedule.ends.max()) < LONGEST_TIMED_TICKS
    if strips == 1:
        rows = instance.machines + (BAND_ROWS if band else 0)
        row_inches = TIMED_ROW_INCHES if has_times else ROW_INCHES
        height = min(row_inches * rows, MOST_HEIGHT_INCHES) + STRIP_AXIS_INCHES
    else:
        height = strips * (STRIP_ROW_INCHES * instance.machines + STRIP_AXIS_INCHES)
    labels = [label for label, _ in colour_legend(instance)]
    legend_rows = len(labels) // legend_columns(labels, width - SIDE_MARGINS_INCHES)
    height += BASE_HEIGHT_INCHES + LEGEND_ROW_INCHES * legend_rows
    return Layout((width, height), strips, _last_time(schedule, band) / strips, band, has_times)


def _inches_for_names(schedule: Schedule) -> float:
    """Return how long the time axis must be for a usual name to fit on most bars."""
    instance = schedule.instance
    times = instance.times[instance.times > 0]
    if not len(times):
        return 1
    letters = min(LONGEST_FITTED_NAME, np.median([len(name) for name in instance.job_names]))
    shortest_named_time = np.quantile(times, UNNAMED_BARS)
    bars_along_axis = int(schedule.ends.max()) / shortest_named_time
    return float(bars_along_axis * (letters + 1) * CHARACTER_INCHES)


def _most_strips(schedule: Schedule) -> int:
    """Return into how many strips a chart may wrap.

    Wrapping makes room for names on the bars. It is not needed where each job has a colour of its
    own, and it cannot help where the jobs are very many.
    """
    instance = schedule.instance
    has_own_colours = instance.jobs <= MOST_COLOURED_JOBS and not has_shared_families(instance)
    if has_own_colours or instance.jobs > MOST_WRAPPED_JOBS:
        return 1
    return max(1, min(MOST_ROWS // instance.machines, instance.jobs // LEAST_JOBS_PER_STRIP))


def _last_time(schedule: Schedule, band: DueDates | None) -> float:
    """Return the last time that the chart shows: the makespan, or a due date not far beyond it."""
    ticks = np.array([1, schedule.ends[-1, -1]])
    one_tick, makespan = to_float_units(ticks, schedule.instance.decimals)
    dates = band.dates.tolist() if band else []
    near_dates = [date for date in dates if date <= FARTHEST_DUE_DATE * makespan]
    return float(max(makespan, one_tick, *near_dates))
