"""What a reader must know about the tables: failed or starved runs, and doubtful figures."""

from collections.abc import Iterator

import pandas as pd

from pfsp_cli.errors import some
from pfsp_cli.report.published_columns import deviations_of
from pfsp_cli.report.results import Results
from pfsp_cli.report.tuning import effects_of

STARVED_SHARE = 0.8
"""A run is starved if it got less than this part of a core."""
SHORTEST_MEASURED = 0.1
"""The processor time of a run that takes fewer seconds than this is too coarse to judge."""
BUDGETS = "time_limit", "time_factor", "iterations", "threads"
"""More of these is always better, so their best value is always at an edge."""


def remarks_on(results: Results) -> list[str]:
    """Return the remarks, each as a note with no capital and no full stop."""
    return [*_failed(results), *_starved(results), *_at_an_edge(results), *_too_good(results)]


def _failed(results: Results) -> Iterator[str]:
    failed = results.runs[results.runs["deviation"].isna()]
    for name, runs in failed.groupby("heuristic", sort=False):
        yield (
            f"with {name}, {len(runs):,} of the runs offered no sequence in time, on "
            f"{some(list(runs['instance'].unique()))}; a method with a failed run has no mean, "
            "and enters no test or plot"
        )


def _starved(results: Results) -> Iterator[str]:
    """Count the starved runs under a limit by the wall clock, as only their results suffer."""
    timed = [
        name
        for name, entry in results.design.entries.items()
        if entry.is_timed and not entry.counts_cpu
    ]
    runs = results.runs[results.runs["heuristic"].isin(timed)]
    shares = runs["cpu_seconds"] / runs["seconds"]
    starved = runs[(shares < STARVED_SHARE) & (runs["seconds"] >= SHORTEST_MEASURED)]
    if len(starved):
        names = some(list(starved["heuristic"].unique()))
        yield (
            f"{len(starved):,} of the {len(runs):,} timed runs got under {STARVED_SHARE:.0%} of a "
            f"core, and one only {shares[starved.index].min():.0%} ({names}); run them again with "
            "fewer workers, or with `clock: cpu`"
        )


def _at_an_edge(results: Results) -> Iterator[str]:
    for entry, parameter, deviations in effects_of(results):
        numbers = pd.to_numeric(pd.Series(deviations.columns, deviations.columns), errors="coerce")
        means = deviations.mean()
        best = numbers[means == means.min()]
        if parameter in BUDGETS or numbers.hasnans or len(best) > 1:
            continue
        if best.iloc[0] != 0 and best.iloc[0] in (numbers.min(), numbers.max()):  # 0 means off.
            side = "larger" if best.iloc[0] == numbers.max() else "smaller"
            yield (
                f"on average the best {parameter} of {entry} is {best.index[0]}, at the edge of "
                f"its list; try {side} values too"
            )


def _too_good(results: Results) -> Iterator[str]:
    """Name the published values below the best known, as public tables have impossible ones."""
    if results.design.best_known == "found":
        return
    for column in results.design.published:
        deviations = deviations_of(column, results)
        if column.holds_values and (below := list(deviations.index[deviations < 0])):
            yield (
                f"the published {column.label} is below the best-known value on {some(below)}; "
                "check it against its source"
            )
