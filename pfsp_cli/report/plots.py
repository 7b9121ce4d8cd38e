"""An experiment's plots. Each function draws on the axes that it is given."""

from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.ticker import FuncFormatter, LogLocator, NullFormatter

from pfsp_cli.display.figures import shorten
from pfsp_cli.report.results import AVERAGE, Results
from pfsp_cli.report.statistics import CONFIDENCE, confidence_interval, intervals_by_group
from pfsp_cli.report.tuning import effects_of

MOST_NAMED_METHODS = 20
"""A plot names at most this many methods. A longer legend would not fit beside it."""
MOST_EFFECTS = 10
MOST_LEVEL_VALUES = 16
"""With more values of parameters than this, their labels stand upright."""
MARKERS = "osD^vPX"
GREY = "0.7"
LEGEND_AT_THE_RIGHT: dict[str, Any] = {"loc": "upper left", "bbox_to_anchor": (1, 1)}

GROUP_WIDTH = 0.7
"""A size group's points spread over this part of its width. The rest keeps the groups apart."""
MOST_GROUPS_WITH_LARGE_POINTS = 20
MOST_GROUPS_WITH_LEVEL_LABELS = 12
MOST_GROUP_TICKS = 50
"""From this many size groups on, the axis skips labels so that they do not overlap."""

LEAST_SECONDS = 1e-6
"""A shorter time is drawn as this one, since a logarithmic axis has no 0."""
SAME_TIME_RATIO = 1.05
"""Times within this ratio count as equal, as those of searches with one time limit should."""
WIDE_TIME_RATIO = 1000
"""If the slowest method takes this many times as long as the fastest, only decades get ticks."""
NARROW_TIME_RATIO = 5
"""Under this ratio, the minor ticks get labels too, as there may be no major tick in view."""


def draw_by_size(axes: Axes, results: Results) -> None:
    """Plot the mean deviation of the best methods in each size group, with its interval."""
    styles = marker_styles(results)
    methods = list(styles)[:MOST_NAMED_METHODS]
    table = results.table.drop(index=AVERAGE)
    centres = np.arange(len(table))
    offsets = GROUP_WIDTH * ((np.arange(len(methods)) + 0.5) / len(methods) - 0.5)
    area = 24 if len(table) <= MOST_GROUPS_WITH_LARGE_POINTS else 8
    symbols = []
    has_intervals = False
    for method, offset in zip(methods, offsets, strict=True):
        positions = centres + offset
        style = styles[method]
        symbols.append(axes.scatter(positions, table[method], s=area, **style))
        intervals = intervals_by_group(results, method)
        axes.vlines(positions, intervals["low"], intervals["high"], style["color"], linewidth=1)
        if intervals["low"].notna().any():
            has_intervals = True
    _set_up_group_axis(axes, list(table.index))
    title = "Deviation by size"
    if has_intervals:
        title += f", with Student's {CONFIDENCE:.0%} intervals"
    if len(methods) < len(styles):
        title += f" (the best {len(methods)} of {len(styles)} methods)"
    axes.set(title=title, ylabel=deviation_label(results))
    axes.legend(symbols, map(shorten, methods), **LEGEND_AT_THE_RIGHT)
    axes.grid(axis="y", alpha=0.3)


def draw_means(axes: Axes, results: Results) -> None:
    """Plot each method's mean over all instances, with its interval. The best is at the top."""
    styles = marker_styles(results)
    methods = list(styles)[:MOST_NAMED_METHODS]
    for row, method in enumerate(methods):
        low, high = confidence_interval(results.deviations[method].to_numpy())
        axes.hlines(row, low, high, styles[method]["color"])
        axes.scatter(results.ranking[method], row, s=40, **styles[method])
    axes.set_yticks(range(len(methods)), list(map(shorten, methods)))
    title = f"Means, with Student's {CONFIDENCE:.0%} intervals"
    if len(methods) < len(styles):
        title += f" (the best {len(methods)} of {len(styles)} methods)"
    axes.set(title=title, xlabel=deviation_label(results), ylim=(len(methods) - 0.5, -0.5))
    axes.grid(axis="x", alpha=0.3)


def draw_effects(axes: Axes, results: Results) -> None:
    """Plot the mean at each value of each crossed parameter, one parameter beside the other."""
    effects = effects_of(results)[:MOST_EFFECTS]
    has_several_entries = len({effect.entry for effect in effects}) > 1
    ticks: dict[int, str] = {}
    lines = []
    for number, effect in enumerate(effects):
        first = max(ticks, default=-2) + 2  # One empty place keeps two parameters apart.
        positions = range(first, first + effect.deviations.shape[1])
        ticks |= dict(zip(positions, map(shorten, effect.deviations.columns), strict=True))
        lows, highs = np.transpose(
            [confidence_interval(each) for each in effect.centred.to_numpy().T]
        )
        axes.vlines(positions, lows, highs, f"C{number}", linewidth=1)
        lines += axes.plot(positions, effect.deviations.mean(), color=f"C{number}", marker="o")
    axes.set_xticks(
        list(ticks), list(ticks.values()), rotation=0 if len(ticks) <= MOST_LEVEL_VALUES else 90
    )
    title = f"Effects, with {CONFIDENCE:.0%} intervals within instances"
    axes.set(title=title, xlabel="the parameter's value", ylabel=deviation_label(results))
    labels = [f"{each.entry}: " * has_several_entries + each.parameter for each in effects]
    axes.legend(lines, map(shorten, labels), **LEGEND_AT_THE_RIGHT)
    axes.grid(axis="y", alpha=0.3)


def _set_up_group_axis(axes: Axes, groups: list[str]) -> None:
    """Put the size groups at 0, 1, ... on the x axis, and shade every other one."""
    count = len(groups)
    for centre in range(1, count, 2):
        axes.axvspan(centre - 0.5, centre + 0.5, color="0.95", linewidth=0)
    step = 1 + count // MOST_GROUP_TICKS
    rotation = 0 if count <= MOST_GROUPS_WITH_LEVEL_LABELS else 90
    axes.set_xticks(range(0, count, step), groups[::step], rotation=rotation)
    axes.set(xlim=(-0.5, count - 0.5), xlabel="jobs x machines")


def draw_quality_against_time(axes: Axes, results: Results) -> None:
    """Plot each method's mean deviation against its mean time, and join the Pareto front.

    If there are too many methods to name, only the best ones on the front are named.
    """
    seconds = results.seconds.mean().clip(lower=LEAST_SECONDS)
    points = pd.DataFrame({"seconds": seconds, "mean": results.deviations.mean()})
    points = points.sort_values(["seconds", "mean"])
    front = _pareto_front(points)
    (line,) = axes.step(
        front["seconds"], front["mean"], where="post", color=GREY, linewidth=1, zorder=1
    )
    named = points if len(points) <= MOST_NAMED_METHODS else front.iloc[-MOST_NAMED_METHODS:]
    unnamed = points.drop(index=named.index)
    axes.scatter(unnamed["seconds"], unnamed["mean"], s=10, color=GREY)
    named = named.sort_values("mean", ascending=False, kind="stable")
    styles = marker_styles(results)
    symbols = [
        axes.scatter(point["seconds"], point["mean"], s=40, **styles[str(method)])
        for method, point in named.iterrows()
    ]
    axes.set(title="Quality against time", ylabel=deviation_label(results))
    axes.set(xlabel="mean seconds per instance")
    ratio = seconds.max() / seconds.min()
    set_up_time_axis(axes, ratio)
    if ratio < SAME_TIME_RATIO:  # A closer view would blow up what is only jitter.
        axes.set_xlim(seconds.min() / 2, seconds.max() * 2)
    labels = [*map(shorten, named.index), "best for its time"]
    axes.legend([*symbols, line], labels, **LEGEND_AT_THE_RIGHT)
    axes.grid(alpha=0.3)


def _pareto_front(points: pd.DataFrame) -> pd.DataFrame:
    """Return the points, which are sorted by time, that no other beats in about their time."""
    best_so_far = points["mean"].cummin()
    beats_faster = points["mean"] < best_so_far.shift(fill_value=float("inf"))
    as_fast = np.searchsorted(points["seconds"], SAME_TIME_RATIO * points["seconds"], side="right")
    is_best_in_its_time = points["mean"] <= best_so_far.to_numpy()[as_fast - 1]
    return points[beats_faster & is_best_in_its_time]


def set_up_time_axis(axes: Axes, ratio: float) -> None:
    """Make the x axis logarithmic, with ticks that suit the longest time over the shortest."""
    axes.set(xscale="log")
    axes.xaxis.set_major_formatter(FuncFormatter(lambda value, _: f"{value:g}"))
    axes.xaxis.set_major_locator(LogLocator(subs=(1, 2, 5) if ratio < WIDE_TIME_RATIO else (1,)))
    if ratio < NARROW_TIME_RATIO:
        axes.xaxis.set_minor_formatter(FuncFormatter(lambda value, _: f"{value:.3g}"))
    else:
        axes.xaxis.set_minor_formatter(NullFormatter())
    axes.tick_params(axis="x", which="minor", labelsize=7, rotation=45)


def deviation_label(results: Results) -> str:
    """Return the label of an axis that shows mean deviations."""
    return f"mean deviation {results.index_name} (%)"


def marker_styles(results: Results) -> dict[str, dict[str, Any]]:
    """Return the colour and the marker that each method has in every plot, the best one first."""
    return {
        method: {"color": f"C{rank}", "marker": MARKERS[rank % len(MARKERS)], "zorder": 3}
        for rank, method in enumerate(results.ranking.index)
    }
