"""The start and the end of each bar, written above the bars of a small Gantt chart."""

import numpy as np
from matplotlib.axes import Axes

from pfsp_cli.arrays import Array
from pfsp_cli.display.wording import format_amount
from pfsp_cli.problem import Schedule
from pfsp_cli.problem.units import to_float_units

FONT_SIZE = 7
DIGIT_INCHES = 0.065
SPACE_INCHES = 0.06
"""Two numbers stand at least this far apart."""
BACKGROUND = {"facecolor": "white", "linewidth": 0, "pad": 0.3}
"""This hides the critical path where it crosses a number."""


def draw_times(axes: Axes, schedule: Schedule, top: float, time_per_inch: float) -> None:
    """Write the times of each row. `top` is a bar's top from its row's middle."""
    instance = schedule.instance
    for machine in range(instance.machines):
        starts, ends = schedule.starts[:, machine], schedule.ends[:, machine]
        has_bar = ends > starts
        ticks = np.union1d(starts[has_bar], ends[has_bar])
        labels = [format_amount(instance.time_in_units(each)) for each in ticks.tolist()]
        inches = DIGIT_INCHES * np.array(list(map(len, labels))) + SPACE_INCHES
        places = _spread(to_float_units(ticks, instance.decimals), inches * time_per_inch)
        for place, label in zip(places, labels, strict=True):
            axes.annotate(
                label,
                (place, machine + top),
                xytext=(0, 1),
                textcoords="offset points",
                annotation_clip=False,
                ha="center",
                va="bottom",
                size=FONT_SIZE,
                color="0.25",
                bbox=BACKGROUND,
            )


def _spread(places: Array, widths: Array) -> Array:
    """Return the nearest centres at which labels of these widths, in order, do not overlap."""
    from scipy.optimize import isotonic_regression  # It is slow to import.

    if not len(places):
        return places
    packed = widths.cumsum() - widths / 2
    spread: Array = packed + isotonic_regression(places - packed).x
    return spread
