"""An experiment's plots. Each function draws on the axes that it is given."""

from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.ticker import FuncFormatter, LogLocator, NullFormatter

from pfsp_cli.display.figures import shorten
from pfsp_cli.report.results import AVERAGE, Results

NAMED = 20
"""The most methods that a plot names."""
MARKERS = "osD^vPX"


def _y_label(results: Results) -> str:
    return f"mean deviation {results.index_name} (%)"


def _looks(results: Results) -> dict[str, dict[str, Any]]:
    """A colour and a marker for each method, the best first, and the same in every plot."""
    return {
        method: {"color": f"C{k}", "marker": MARKERS[k % len(MARKERS)], "zorder": 3}
        for k, method in enumerate(results.ranking.index)
    }


def by_size(axes: Axes, results: Results) -> None:
    looks = _looks(results)
    methods = list(looks)[:NAMED]
    table = results.table.drop(index=AVERAGE)
    groups, offsets = (
        np.arange(len(table)),
        0.7 * ((np.arange(len(methods)) + 0.5) / len(methods) - 0.5),
    )
    marks = [
        axes.scatter(
            groups + offset, table[method], s=24 if len(table) <= 20 else 8, **looks[method]
        )
        for method, offset in zip(methods, offsets, strict=True)
    ]
    for group in groups[1::2]:
        axes.axvspan(group - 0.5, group + 0.5, color="0.95", linewidth=0)
    step = 1 + len(table) // 50
    axes.set_xticks(
        range(0, len(table), step), table.index[::step], rotation=90 if len(table) > 12 else 0
    )
    cut = f" (the best {NAMED} of {len(looks)} methods)" if len(looks) > NAMED else ""
    axes.set(title=f"Deviation by size{cut}", xlabel="jobs x machines", ylabel=_y_label(results))
    axes.legend(marks, map(shorten, methods), loc="upper left", bbox_to_anchor=(1, 1))
    axes.set_xlim(-0.5, len(table) - 0.5)
    axes.grid(axis="y", alpha=0.3)


def quality_against_time(axes: Axes, results: Results) -> None:
    """A point per method. The line joins those that no other beats on both counts."""
    points = pd.DataFrame(
        {"seconds": results.seconds.mean().clip(lower=1e-6), "mean": results.deviations.mean()}
    )
    points = points.sort_values(["seconds", "mean"])
    front = points[points["mean"] < points["mean"].cummin().shift(fill_value=float("inf"))]
    named = points if len(points) <= NAMED else front.iloc[-NAMED:]
    (line,) = axes.step(
        front["seconds"], front["mean"], where="post", color="0.7", linewidth=1, zorder=1
    )
    others = points.drop(index=named.index)
    axes.scatter(others["seconds"], others["mean"], s=10, color="0.7")
    named = named.sort_values("mean", ascending=False, kind="stable")
    looks = _looks(results)
    marks = [
        axes.scatter(point["seconds"], point["mean"], s=40, **looks[str(method)])
        for method, point in named.iterrows()
    ]
    axes.set(
        title="Quality against time",
        xscale="log",
        xlabel="mean seconds per instance",
        ylabel=_y_label(results),
    )
    axes.xaxis.set_major_formatter(FuncFormatter(lambda value, _: f"{value:g}"))
    spread = points["seconds"].max() / points["seconds"].min()
    axes.xaxis.set_major_locator(LogLocator(subs=(1, 2, 5) if spread < 1000 else (1,)))
    axes.xaxis.set_minor_formatter(
        FuncFormatter(lambda value, _: f"{value:.3g}") if spread < 5 else NullFormatter()
    )
    axes.tick_params(axis="x", which="minor", labelsize=7, rotation=45)
    labels = [*map(shorten, named.index), "best for its time"]
    axes.legend([*marks, line], labels, loc="upper left", bbox_to_anchor=(1, 1))
    axes.grid(alpha=0.3)
