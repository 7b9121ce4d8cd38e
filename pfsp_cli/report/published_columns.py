"""Published results as columns beside ours. They enter no test."""

import pandas as pd

from pfsp_cli.experiment.design import PublishedColumn
from pfsp_cli.report.results import Results


def heading_of(column: PublishedColumn) -> str:
    """Return the column's heading, which marks it as published."""
    return f"{column.label} (published)"


def published_by_size(results: Results) -> pd.DataFrame:
    """Return the published mean deviations for the rows of `results.table`.

    A mean is NaN unless the published column has all that our mean is over.
    """
    by_instance = {
        heading_of(each): deviations_of(each, results) for each in results.design.published
    }
    return results.means_by_size(pd.DataFrame(by_instance, index=results.groups.index, dtype=float))


def published_note(results: Results) -> str:
    """Return the sentences under a table that has published columns."""
    note = "The published columns were not run here, enter no test, and are never bold."
    if any(column.rows == "size" for column in results.design.published):
        note += " Their means by size may be over other instances."
    if not all(column.holds_values for column in results.design.published):
        note += " A published deviation may be from other best-known values."
    return note


def deviations_of(column: PublishedColumn, results: Results) -> "pd.Series[float]":
    """Return the column's deviation on each instance. A size's mean stands for its instances."""
    groups = results.groups
    if column.rows == "size":
        return groups.map(column.cells).astype(float)
    numbers = pd.Series(column.cells, dtype=float).reindex(groups.index)
    if not column.holds_values:
        return numbers
    runs = results.runs.join(results.fractions).groupby("instance").first().reindex(groups.index)
    ticks_per_unit = pd.Series(
        {each.name: 10**each.value_decimals for each in results.design.instances}
    )
    excess = (numbers - runs["best_known"].astype(float)) * ticks_per_unit.reindex(groups.index)
    return 100 * excess / runs["base"]
