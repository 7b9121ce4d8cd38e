"""The band under a Gantt chart's machines that shows how early or late each job is."""

from dataclasses import dataclass

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.lines import Line2D

from pfsp_cli.arrays import Array, Ints
from pfsp_cli.export.gantt_labels import job_colours
from pfsp_cli.export.records import lateness
from pfsp_cli.problem import Instance, Schedule
from pfsp_cli.problem.units import to_float_units

BAND_ROWS = 2
"""The band is as high as this many machines' rows."""
BAND_TOP = -0.4
"""Its lines begin here, measured from the middle of the row that a further machine would have."""
BAND_PADDING = 0.2
"""This much of its height, in rows, stays free of lines."""
FULL_SIZE_JOBS = 15
"""With more jobs than this, the lines and markers shrink so that they do not overlap."""
MARKER_AREA = 25
"""A full-size marker covers this many square points."""
EARLY_COLOUR = "0.8"
LATE_COLOUR = "#c4161c"
MARKER_EDGE_COLOUR = "0.3"


@dataclass(frozen=True)
class DueDates:
    """The jobs of a schedule that have a due date, with their times as floats in the user's units.

    Attributes:
        jobs: The jobs' indices.
        positions: Their positions in the sequence.
        completions: When each of them is finished.
        lateness: How long after its due date each is finished. It is negative for an early job.
    """

    jobs: Ints
    positions: Ints
    completions: Array
    lateness: Array

    @property
    def dates(self) -> Array:
        """Each job's due date."""
        dates: Array = self.completions - self.lateness
        return dates


def due_dates_of(schedule: Schedule) -> DueDates | None:
    """Return the due dates that a schedule's chart shows, or None if no job has one."""
    late_by = lateness(schedule)
    if not late_by:
        return None
    decimals = schedule.instance.decimals
    positions = np.array([k for k, job in enumerate(schedule.sequence) if job in late_by])
    return DueDates(
        jobs=np.array(list(late_by)),
        positions=positions,
        completions=to_float_units(schedule.ends[positions, -1], decimals),
        lateness=to_float_units(np.array(list(late_by.values())), decimals),
    )


def draw_due_dates(
    axes: Axes, instance: Instance, due: DueDates, axis_end: float
) -> dict[str, Artist]:
    """Draw a marker at each job's due date, and a line from there to the job's completion.

    A due date before 0 or after `axis_end` becomes an arrow at that end of the time axis.

    Returns:
        The legend's symbols for what was drawn, by their labels.
    """
    dates = due.dates
    is_late = due.lateness > 0
    is_early = ~is_late
    # Each position in the sequence has its own height in the band, so that no lines overlap.
    depths = (BAND_ROWS - BAND_PADDING) * (due.positions + 0.5) / instance.jobs
    rows = instance.machines + BAND_TOP + depths
    scale = min(1.0, FULL_SIZE_JOBS / instance.jobs) ** 0.5
    axes.hlines(
        rows[is_early], due.completions[is_early], dates[is_early], EARLY_COLOUR, linewidth=scale
    )
    axes.hlines(
        rows[is_late], dates[is_late], due.completions[is_late], LATE_COLOUR, linewidth=2 * scale
    )
    colours = job_colours(instance)[due.jobs]
    jobs_by_marker = {
        "<": dates < 0,
        "D": (dates >= 0) & (dates <= axis_end),
        ">": dates > axis_end,
    }
    for marker, chosen in jobs_by_marker.items():
        axes.scatter(
            dates[chosen].clip(0, axis_end),
            rows[chosen],
            s=MARKER_AREA * scale**2,
            c=colours[chosen],
            marker=marker,
            edgecolors=MARKER_EDGE_COLOUR,
            linewidths=0.5 * scale,
            zorder=3,
            clip_on=False,
        )
    return _legend_symbols(is_late)


def _legend_symbols(is_late: Array) -> dict[str, Artist]:
    """Return the symbol for a due date, and those for early and for late jobs if there are any."""
    symbols: dict[str, Artist] = {}
    symbols["due date"] = Line2D(
        [], [], marker="D", linestyle="", color=MARKER_EDGE_COLOUR, markerfacecolor="white"
    )
    if not is_late.all():
        symbols["time early"] = Line2D([], [], color=EARLY_COLOUR, linewidth=1)
    if is_late.any():
        symbols["time late"] = Line2D([], [], color=LATE_COLOUR, linewidth=2)
    return symbols
