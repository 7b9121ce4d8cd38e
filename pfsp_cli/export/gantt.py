"""A schedule as a Gantt chart."""

from functools import partial
from typing import Any

import numpy as np
from matplotlib import colormaps
from matplotlib.axes import Axes
from matplotlib.collections import PolyCollection
from matplotlib.lines import Line2D
from matplotlib.patches import Patch

from pfsp_cli.arrays import Array
from pfsp_cli.display.figures import render, shorten
from pfsp_cli.display.wording import format_amount
from pfsp_cli.export.records import lateness, size
from pfsp_cli.problem import Schedule

BAR = 0.35
"""Half a bar's height."""
LETTER = 0.068
"""The width of a label's character, in inches."""
COLOURED_JOBS = 20
"""Up to this many jobs, each has a colour of its own."""
LEGEND_JOBS = 60
NAMED_MACHINES = 60
VECTOR_BARS = 20_000
RED, ORANGE = "#b2182b", "#f46d00"
DUE_ROWS = 2
"""The height of the band of due dates, in machines."""
FAR = 1.25
"""The axis runs on to a due date up to this many makespans; a later one is an arrow at its end."""
SETUP: dict[str, Any] = {"facecolor": "0.35", "linewidth": 0}
BLOCKED: dict[str, Any] = {
    "facecolor": "white",
    "edgecolor": "0.55",
    "hatch": "////",
    "linewidth": 0,
}


def chart(schedule: Schedule, kind: str) -> bytes:
    instance = schedule.instance
    width = float(np.clip(7 + instance.jobs / 6, 9, 20))
    key = _key(schedule)
    legend_rows = len(key) // _columns(key, width - 1.5)
    rows = instance.machines + DUE_ROWS * bool(lateness(schedule))
    height = min(1.9 + 0.45 * rows, 14) + 0.19 * legend_rows
    names = instance.name, *instance.job_names, *instance.machine_names, *instance.family_names
    return render(
        partial(draw, schedule=schedule, inches=width - 1.5), (width, height), kind, names
    )


def draw(axes: Axes, schedule: Schedule, inches: float) -> None:
    """A row per machine and a colour per job, on axes about so many inches wide."""
    instance, unit = schedule.instance, 10.0**schedule.instance.decimals
    starts, ends, colours = schedule.starts / unit, schedule.ends / unit, _colours(instance.jobs)
    dates = [ends[k, -1] - ticks / unit for k, ticks in _lateness_by_position(schedule).items()]
    span = max(ends[-1, -1], 1 / unit, *(date for date in dates if date <= FAR * ends[-1, -1]))
    edges = {"edgecolors": "white", "linewidths": 0.6 if instance.jobs <= 100 else 0}
    _bars(axes, starts, ends, BAR, facecolors=colours[np.nonzero(ends > starts)[0]], **edges)
    _name_bars(axes, schedule, inches / LETTER / span / unit)

    marks: dict[str, Any] = {}
    if _bars(axes, starts - schedule.setups / unit, starts, BAR / 2, **SETUP):
        marks["setup"] = Patch(**SETUP)
    if _bars(axes, ends, schedule.departures / unit, BAR, **BLOCKED):
        marks["blocked"] = Patch(**BLOCKED)
    if path := schedule.critical_path:  # along the foot of its bars, clear of their labels
        times = [time for k, i in path for time in (starts[k, i], ends[k, i])]
        feet = [i + BAR for _, i in path for _ in range(2)]
        (marks["critical path"],) = axes.plot(
            times, feet, color=RED, linewidth=2, solid_joinstyle="miter"
        )
    if dates:
        marks |= _draw_due_dates(axes, schedule, span)
    listed = _key(schedule)
    handles = [*(Patch(color=colour) for colour in colours[: len(listed)]), *marks.values()]
    if labels := [*listed, *marks]:
        layout: dict[str, Any] = {
            "ncols": _columns(labels, inches),
            "handlelength": 1.2,
            "columnspacing": 1.2,
        }
        axes.figure.legend(handles, labels, loc="outside lower center", **layout)
    _frame(axes, schedule, span, bool(dates))


def _colours(jobs: int) -> Array:
    """One for each position."""
    strong, pale = (colormaps["tab20"](np.arange(first, 20, 2)) for first in (0, 1))
    colours = np.concatenate([pale, (strong + pale) / 2]) if jobs <= COLOURED_JOBS else pale
    return np.resize(colours, (jobs, 4))


def _bars(axes: Axes, lefts: Array, rights: Array, half: float, **look: Any) -> bool:
    """Draw those of the (positions, machines) that have a length, and say if there were any."""
    position, machine = np.nonzero(rights > lefts)
    left, right = lefts[position, machine], rights[position, machine]
    low, high = machine - half, machine + half
    corners = np.transpose([(left, low), (right, low), (right, high), (left, high)], (2, 0, 1))
    axes.add_collection(PolyCollection(list(corners), rasterized=len(left) > VECTOR_BARS, **look))
    return len(left) > 0


def _name_bars(axes: Axes, schedule: Schedule, letters_per_tick: float) -> None:
    instance, starts, ends = schedule.instance, schedule.starts, schedule.ends
    room, tags = (ends - starts) * letters_per_tick, _tags(schedule)
    for k, i in np.argwhere(room >= 1) if instance.machines <= NAMED_MACHINES else []:
        name = shorten(instance.job_names[schedule.sequence[k]], 20)
        if fits := [text for text in (name, *tags[k : k + 1]) if len(text) + 0.3 <= room[k, i]]:
            middle = (starts[k, i] + ends[k, i]) / 2 / 10**instance.decimals
            axes.text(middle, i, fits[0], ha="center", va="center", size=7.5)


def _lateness_by_position(schedule: Schedule) -> dict[int, int]:
    late = lateness(schedule)
    return {k: late[job] for k, job in enumerate(schedule.sequence) if job in late}


def _draw_due_dates(axes: Axes, schedule: Schedule, span: float) -> dict[str, Line2D]:
    """Under the machines, a line from each job's due date to its end. Gives their legend."""
    instance, unit = schedule.instance, 10.0**schedule.instance.decimals
    by_position = _lateness_by_position(schedule)
    positions, excess = np.array(list(by_position)), np.array(list(by_position.values())) / unit
    ends, late = schedule.ends[positions, -1] / unit, excess > 0
    due = ends - excess
    rows = instance.machines - 0.4 + (DUE_ROWS - 0.2) * (positions + 0.5) / instance.jobs
    scale, colours = min(1.0, 15 / instance.jobs) ** 0.5, _colours(instance.jobs)[positions]
    axes.hlines(rows[~late], ends[~late], due[~late], "0.8", linewidth=scale)
    axes.hlines(rows[late], due[late], ends[late], ORANGE, linewidth=2 * scale)
    for marker, shown in (("<", due < 0), ("D", (due >= 0) & (due <= span)), (">", due > span)):
        look: dict[str, Any] = {
            "edgecolors": "0.3",
            "linewidths": 0.5 * scale,
            "zorder": 3,
            "clip_on": False,
        }
        axes.scatter(
            due[shown].clip(0, span),
            rows[shown],
            25 * scale**2,
            colours[shown],
            marker=marker,
            **look,
        )
    marks = {
        "due date": Line2D([], [], marker="D", linestyle="", color="0.3", markerfacecolor="white")
    }
    if not late.all():
        marks["early"] = Line2D([], [], color="0.8", linewidth=1)
    if late.any():
        marks["late"] = Line2D([], [], color=ORANGE, linewidth=2)
    return marks


def _frame(axes: Axes, schedule: Schedule, span: float, dated: bool) -> None:
    instance, problem = schedule.instance, schedule.problem
    rows: dict[float, str] = {
        i: shorten(instance.machine_names[i], 20)
        for i in range(0, instance.machines, 1 + instance.machines // 70)
    }
    if dated:
        rows[instance.machines - 0.5 + DUE_ROWS / 2] = "due dates"
    axes.set_yticks(list(rows), list(rows.values()))
    axes.tick_params(axis="y", length=0)
    axes.spines["left"].set_visible(False)
    bottom = instance.machines - 0.5 + DUE_ROWS * dated
    axes.set(xlim=(0, 1.005 * span), ylim=(bottom, -0.5), xlabel="time")
    shop = "" if problem.shop.has_buffers else f", {problem.shop.name}"
    shop += "" if problem.data.release is None else ", with releases"
    by = f" by {schedule.heuristic}" if schedule.heuristic else ""
    by += " (optimal)" if schedule.optimal else ""
    value = f"{problem.objective.name} {format_amount(schedule.value)}"
    axes.set_title(f"{shorten(instance.name)}: {size(instance)}{shop}, {value}{by}")


def _tags(schedule: Schedule) -> list[str]:
    """Job numbers for the bars too small for a name, where colours cannot tell the jobs apart."""
    instance = schedule.instance
    long_names = max(map(len, instance.job_names)) > 4
    many = instance.jobs > COLOURED_JOBS
    return [f"#{job + 1}" for job in schedule.sequence] if many and long_names else []


def _key(schedule: Schedule) -> list[str]:
    """The legend's entry for each job, or none at all."""
    instance = schedule.instance
    names = [shorten(instance.job_names[job]) for job in schedule.sequence]
    if instance.families is not None and len(set(instance.families)) < instance.jobs:
        families = (instance.family_names[instance.families[job]] for job in schedule.sequence)
        names = [f"{name} ({shorten(each)})" for name, each in zip(names, families, strict=True)]
    if len(names) <= COLOURED_JOBS:
        return names
    tags = _tags(schedule) if len(names) <= LEGEND_JOBS else []
    return [f"{tag} {name}" for tag, name in zip(tags, names, strict=False)]


def _columns(labels: list[str], inches: float) -> int:
    return max(1, int(inches / (0.55 + LETTER * max(map(len, labels), default=0))))
