"""A schedule as a Gantt chart."""

from functools import partial

import numpy as np
from matplotlib import colormaps
from matplotlib.axes import Axes
from matplotlib.collections import PolyCollection
from matplotlib.patches import Patch

from pfsp_cli.display.figures import render, short
from pfsp_cli.export.records import size
from pfsp_cli.problem import Schedule

BAR = 0.35
"""Half a bar's height."""
LETTER = 0.068
"""The width of a label's character, in inches."""
COLOURED_JOBS = 20
"""Up to this many jobs, each has a colour of its own."""
LEGEND_JOBS = 60
VECTOR_BARS = 20_000
CRITICAL = "#b2182b"


def chart(schedule: Schedule, kind: str) -> bytes:
    instance = schedule.instance
    width = float(np.clip(7 + instance.jobs / 6, 9, 20))
    key = _key(schedule)
    legend_rows = len(key) // _columns(key, width - 1.5)
    height = min(1.9 + 0.45 * instance.machines, 14) + 0.19 * legend_rows
    names = instance.name, *instance.job_names, *instance.machine_names
    return render(
        partial(draw, schedule=schedule, inches=width - 1.5), (width, height), kind, names
    )


def draw(axes: Axes, schedule: Schedule, inches: float) -> None:
    """A row per machine and a colour per job, on axes about so many inches wide."""
    instance, unit = schedule.instance, 10.0**schedule.instance.decimals
    starts, ends = schedule.starts / unit, schedule.ends / unit
    span = max(ends[-1, -1], 1 / unit)
    position, machine = np.nonzero(ends > starts)
    left, right = starts[position, machine], ends[position, machine]
    corners = [
        (left, machine - BAR),
        (right, machine - BAR),
        (right, machine + BAR),
        (left, machine + BAR),
    ]
    strong, pale = (colormaps["tab20"](np.arange(first, 20, 2)) for first in (0, 1))
    colours = (
        np.concatenate([pale, (strong + pale) / 2]) if instance.jobs <= COLOURED_JOBS else pale
    )
    axes.add_collection(
        PolyCollection(
            list(np.transpose(corners, (2, 0, 1))),
            facecolors=colours[position % len(colours)],
            edgecolors="white",
            linewidths=0.6 if instance.jobs <= 100 else 0,
            rasterized=len(position) > VECTOR_BARS,
        )
    )
    # The path runs along the foot of its bars, clear of their labels.
    path = schedule.critical_path
    (line,) = axes.plot(
        [time for k, i in path for time in (starts[k, i], ends[k, i])],
        [i + BAR for _, i in path for _ in range(2)],
        color=CRITICAL,
        linewidth=2,
        solid_joinstyle="miter",
    )

    names = [short(instance.job_names[job], 20) for job in schedule.sequence]
    tags = _tags(schedule)
    room = (right - left) / span * inches / LETTER
    for bar in np.flatnonzero(room >= 1) if instance.machines <= 60 else []:
        k, middle = position[bar], (left[bar] + right[bar]) / 2
        if fits := [text for text in (names[k], *tags[k : k + 1]) if len(text) + 0.3 <= room[bar]]:
            axes.text(middle, machine[bar], fits[0], ha="center", va="center", size=7.5)
    listed = _key(schedule)
    handles = [*(Patch(color=colours[k % len(colours)]) for k in range(len(listed))), line]
    labels = [*listed, "critical path"]
    axes.figure.legend(
        handles,
        labels,
        loc="outside lower center",
        ncols=_columns(labels, inches),
        handlelength=1.2,
        columnspacing=1.2,
    )

    rows = range(0, instance.machines, 1 + instance.machines // 70)
    axes.set_yticks(rows, [short(instance.machine_names[i], 20) for i in rows])
    axes.tick_params(axis="y", length=0)
    axes.spines["left"].set_visible(False)
    by = f" by {schedule.heuristic}" if schedule.heuristic else ""
    axes.set(xlim=(0, 1.005 * span), ylim=(instance.machines - 0.5, -0.5), xlabel="time")
    axes.set_title(f"{short(instance.name)}: {size(instance)}, makespan {schedule.makespan}{by}")


def _tags(schedule: Schedule) -> list[str]:
    """Job numbers for the bars too small for a name, where colours cannot tell the jobs apart."""
    instance = schedule.instance
    long_names = max(map(len, instance.job_names)) > 4
    many = instance.jobs > COLOURED_JOBS
    return [f"#{job + 1}" for job in schedule.sequence] if many and long_names else []


def _key(schedule: Schedule) -> list[str]:
    """The legend's entry for each job, or none at all."""
    names = [short(schedule.instance.job_names[job]) for job in schedule.sequence]
    if len(names) <= COLOURED_JOBS:
        return names
    tags = _tags(schedule) if len(names) <= LEGEND_JOBS else []
    return [f"{tag} {name}" for tag, name in zip(tags, names, strict=False)]


def _columns(labels: list[str], inches: float) -> int:
    return max(1, int(inches / (0.55 + LETTER * max(map(len, labels), default=0))))
