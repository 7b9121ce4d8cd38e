"""The plot of the searches' mean deviation against time, from their traces."""

from itertools import cycle
from typing import NamedTuple

import numpy as np
import pandas as pd
from matplotlib.axes import Axes

from pfsp_cli.arrays import Array
from pfsp_cli.display.figures import shorten
from pfsp_cli.experiment.design import Column
from pfsp_cli.report import plots, statistics
from pfsp_cli.report.results import Results, uses_rdi
from pfsp_cli.solving.runs import DIRECTIONS

POINTS = 200
MOST_CURVES = 10
"""The plot has the best searches, at most one for each of Matplotlib's colours."""
MOST_BANDS = 5
"""With more curves than this, the intervals would hide each other, and only the last is drawn."""
HIGHEST_RDI = 200
"""The axis ends here, as a far higher early value would hide the final ones, from 0 to 100."""
RDI_MARGIN = 10
"""The axis begins this far below the lowest value."""


DASHES = "-", "--", "-.", ":"
"""These tell the curves apart in black and white."""


class Curve(NamedTuple):
    """A search's mean deviation over the instances at each time, with its confidence interval.

    A time is in milliseconds for each job and machine, as a `time_factor` is.
    """

    times: Array
    means: Array
    lows: Array
    highs: Array


def curve_of(results: Results, column: Column) -> Curve:
    """Return a search's curve, from when every run has a sequence until the last run ends.

    A run keeps its final value once it has ended. In both directions, each run gets half the time.
    """
    directions = DIRECTIONS[column.direction]
    runs = results.runs
    runs = runs[
        (runs["heuristic"] == column.heuristic)
        & runs["deviation"].notna()
        & runs["direction"].isin(directions)
        & runs["instance"].isin(results.groups.index)
    ]
    cells = {each.name: each.jobs * each.machines for each in results.design.instances}
    units_per_second = len(directions) * 1000 / runs["instance"].map(cells)
    traces = results.traces.loc[runs.index]
    traces = traces.assign(time=traces["seconds"] * units_per_second.loc[traces.index].to_numpy())
    by_run = traces.groupby(level=0)

    first = max(by_run["time"].min().max(), plots.LEAST_SECONDS)
    last = max(first, (results.counted_seconds[runs.index] * units_per_second).max())
    times = np.geomspace(first, last, POINTS)
    at_times = {run: _deviations_at(times, trace) for run, trace in by_run}
    deviations = pd.DataFrame.from_dict(at_times, orient="index")
    by_seed = deviations.groupby([runs["instance"], runs["seed"]], dropna=False).min()
    by_instance = by_seed.groupby(level=0).mean().to_numpy()
    lows, highs = np.transpose([statistics.confidence_interval(each) for each in by_instance.T])
    return Curve(times, by_instance.mean(axis=0), lows, highs)


def _deviations_at(times: Array, trace: pd.DataFrame) -> Array:
    """Return the deviation that a run had reached at each time, from its first point on."""
    latest = np.searchsorted(trace["time"], times, side="right") - 1
    deviations: Array = trace["deviation"].to_numpy()[latest.clip(0)]
    return deviations


def draw_convergence(axes: Axes, results: Results) -> None:
    """Plot the curves of the best searches. Each ends in a marker, with its interval."""
    searches = {column.label: column for column in results.design.columns if column.is_search}
    styles = plots.marker_styles(results)
    labels = [label for label in styles if label in searches][:MOST_CURVES]
    curves = [curve_of(results, searches[label]) for label in labels]
    lines = []
    for label, curve, dashes in zip(labels, curves, cycle(DASHES)):
        times, means, lows, highs = curve
        colour = styles[label]["color"]
        lines += axes.step(times, means, where="post", markevery=[-1], ls=dashes, **styles[label])
        axes.vlines(times[-1], lows[-1], highs[-1], color=colour, linewidth=1)
        if len(curves) <= MOST_BANDS:
            axes.fill_between(times, lows, highs, step="post", color=colour, alpha=0.12, lw=0)
    title = "Convergence"
    if len(results.groups) > 1:
        title += f", with {statistics.CONFIDENCE:.0%} intervals"
    if len(labels) < len(searches):
        title += f" (the best {len(labels)} of {len(searches)} searches)"
    if uses_rdi(results.design):
        lowest = min(0, *(curve.means[-1] for curve in curves))
        axes.set_ylim(lowest - RDI_MARGIN, HIGHEST_RDI)
    all_times = np.concatenate([curve.times for curve in curves])
    plots.set_up_time_axis(axes, ratio=all_times.max() / all_times.min())
    axes.set(title=title, xlabel="time, in n m milliseconds", ylabel=plots.deviation_label(results))
    axes.legend(lines, map(shorten, labels), **plots.LEGEND_AT_THE_RIGHT)
    axes.grid(alpha=0.3)
