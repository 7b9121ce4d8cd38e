"""The table by instance, with each method's best and mean value over the seeds."""

from statistics import mean
from typing import Any

import pandas as pd

from pfsp_cli.display.grids import Grid, bold_if
from pfsp_cli.report.published_columns import heading_of, published_note
from pfsp_cli.report.results import FAILED, Results

MOST_METHODS = 12
"""The table for people has the best methods, up to this many. The CSV file has all."""


def values_by_instance(results: Results) -> pd.DataFrame:
    """Return a row for each instance and method, with `best_known`, `best` and `mean`.

    The last two are None if a run has failed.
    """
    best_known = results.runs.groupby("instance")["best_known"].first()
    rows = []
    for column in results.design.columns:
        values = results.values_of(column.heuristic, column.direction)
        for instance in results.groups.index:
            found = values[instance]
            figures = (None, None) if any(map(pd.isna, found)) else (min(found), float(mean(found)))
            rows.append((instance, column.label, best_known[instance], *figures))
    return pd.DataFrame(
        rows, columns=["instance", "method", "best_known", "best", "mean"], dtype=object
    )


def instance_grid(values: pd.DataFrame, results: Results) -> Grid:
    """Return the frame of `values_by_instance` with a row for each instance."""
    design = results.design
    shown = set(results.ranking.index[:MOST_METHODS]) | set(results.all_deviations) - set(
        results.deviations
    )
    columns = [each for each in design.columns if each.label in shown]
    has_mean = {each.label: each.stochastic and len(design.seeds) > 1 for each in columns}
    theirs = [each for each in design.published if each.rows == "instance"]
    header = ["instance", "best known"]
    for label, is_averaged in has_mean.items():
        header += [f"{label} best", f"{label} mean"] if is_averaged else [label]
    header += [heading_of(each) + ("" if each.holds_values else ", %") for each in theirs]
    rows = []
    for instance, frame in values[values["method"].isin(shown)].groupby("instance", sort=False):
        records = frame.to_dict("records")
        least = min((each["best"] for each in records if each["best"] is not None), default=None)
        row = [str(instance), str(records[0]["best_known"])]
        for record in records:
            row += _cells(record, least)[: 1 + has_mean[record["method"]]]
        rows.append(
            row + [f"{each.cells[row[0]]:.12g}" if row[0] in each.cells else "" for each in theirs]
        )
    notes = [f"The values are the {design.objective}, and each row's best is in bold."]
    if len(columns) < len(design.columns):
        notes.append(f"These are the best {MOST_METHODS} methods; by_instance.csv has all.")
    return Grid("By instance", header, rows, notes + [published_note(results)] * bool(theirs))


def _cells(record: dict[Any, Any], least: object) -> list[str]:
    if record["best"] is None:
        return [FAILED, FAILED]
    return [bold_if(record["best"] == least, str(record["best"])), f"{record['mean']:.1f}"]
