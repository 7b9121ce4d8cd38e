"""An experiment's runs as one long DataFrame, and the tables of means that follow from it."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import pandas as pd

from pfsp_cli.display import escape
from pfsp_cli.display.wording import pluralise
from pfsp_cli.errors import InputError, choose
from pfsp_cli.experiment.design import Design
from pfsp_cli.problem.objectives import OBJECTIVES
from pfsp_cli.solving.runs import DIRECTIONS

RUN_COLUMNS = [
    *("instance", "group", "heuristic", "direction", "seed"),
    *("makespan", "best_known", "deviation", "seconds", "sequence", "value"),
    *("cpu_seconds", "iterations"),
]
"""These are the columns of runs.csv, in order."""
TRACE_COLUMNS = ["instance", "heuristic", "direction", "seed", "seconds", "value"]
"""These are the columns of traces.csv, in order."""
AVERAGE = "Average"
"""This is the label of the row that holds the mean over all instances."""
FAILED = "failed"
"""A table has this word in place of a mean over runs of which one has failed."""


@dataclass(frozen=True)
class Results:
    """The finished runs of an experiment, and their means.

    A mean counts only the instances on which every run has finished, so that all methods are
    measured on the same instances. A deviation is in percent.

    Attributes:
        design: What the experiment compares.
        runs: A row for each finished run, with the columns `RUN_COLUMNS`, in the user's units.
            A failed run has no values and no deviation.
        fractions: For each of those rows, its deviation as a fraction `excess` / `base`, in ticks.
        traces: A row for each improvement by a search, with the columns `TRACE_COLUMNS` and its
            `deviation`. Its index is that of the run's row in `runs`.
    """

    design: Design
    runs: pd.DataFrame
    fractions: pd.DataFrame
    traces: pd.DataFrame

    @property
    def index_name(self) -> str:
        """The name of the measure of deviation: "RDI" for tardiness, and otherwise "I"."""
        return "RDI" if uses_rdi(self.design) else "I"

    @cached_property
    def groups(self) -> "pd.Series[str]":
        """The size group of each instance on which every run has finished, the smallest first.

        Raises:
            InputError: There is no such instance.
        """
        finished_runs = self.runs["instance"].value_counts()
        planned_runs = len(self.design.runs_per_instance())
        by_size = sorted(self.design.instances, key=lambda each: (each.jobs, each.machines))
        groups = {
            instance.name: instance.group
            for instance in by_size
            if finished_runs.get(instance.name) == planned_runs
        }
        if not groups:
            raise InputError("no instance is finished by every method yet; finish with `pfsp run`")
        return pd.Series(groups)

    @property
    def caption(self) -> str:
        """The sentence under a table that says what its means measure, and over what instances."""
        design = self.design
        index = "deviation I in percent"
        if uses_rdi(design):
            index = "relative deviation index RDI, 100 (value - best) / (worst - best),"
        source = f"the best-known values ({design.best_known})"
        if design.best_known == "found":
            values = "makespans" if design.objective == "makespan" else "values"
            source = f"the best {values} of this experiment"
        finished = len(self.groups)
        planned = len(design.instances)
        scope = f"{finished} {pluralise('instance', finished)}"
        if finished < planned:
            scope = f"only the {finished} of {planned} instances that every method finished"
        if (design.shop, design.objective) != ("buffered", "makespan"):
            scope += f"; {design.objective} in a {design.shop} shop"
        return f"Mean {index} from {source}, over {scope}."

    @cached_property
    def all_deviations(self) -> pd.DataFrame:
        """The mean deviation over the seeds, with a row per instance and a column per method.

        It is NaN where a run has failed.
        """
        return self._for_each_column(self.deviations_of)

    @cached_property
    def deviations(self) -> pd.DataFrame:
        """The columns of `all_deviations` in which no run has failed."""
        return self.all_deviations.dropna(axis=1)

    @cached_property
    def ranking(self) -> "pd.Series[float]":
        """Each method's mean deviation over all instances, by its label, the best first."""
        return self.deviations.mean().sort_values(kind="stable")

    @cached_property
    def seconds(self) -> pd.DataFrame:
        """The mean time over the seeds, for the same instances and methods as `deviations`."""
        return self._for_each_column(self._seconds_of)[self.deviations.columns]

    @cached_property
    def counted_seconds(self) -> "pd.Series[float]":
        """Each run's time on the clock of its limit, which may be the processor's."""
        on_cpu = [name for name, entry in self.design.entries.items() if entry.counts_cpu]
        counts_cpu = self.runs["heuristic"].isin(on_cpu) & self.runs["cpu_seconds"].notna()
        return self.runs["seconds"].mask(counts_cpu, self.runs["cpu_seconds"])

    @cached_property
    def table(self) -> pd.DataFrame:
        """Each method's mean deviation in each size group, and in a last row over all instances."""
        return self.means_by_size(self.all_deviations)

    def means_by_size(self, by_instance: pd.DataFrame) -> pd.DataFrame:
        """Return the means of each size group and of all instances. One over a NaN is NaN."""
        groups = self.groups
        lacks_one = by_instance.isna().groupby(groups, sort=False).any()
        table = by_instance.groupby(groups, sort=False).mean().mask(lacks_one)
        table = table.reindex([*table.index, AVERAGE])
        table.iloc[-1] = by_instance.mean(skipna=False)
        return table.rename_axis("group")

    @property
    def new_records(self) -> pd.DataFrame:
        """The best run on each instance whose best-known value was beaten."""
        better = self.runs[self.runs["deviation"] < 0]
        best_first = better.sort_values("deviation", kind="stable")
        return best_first.drop_duplicates("instance").sort_index()

    def without(self, labels: list[str]) -> "Results":
        """Return the results without the methods of these labels, on the same instances.

        Raises:
            InputError: A label is unknown, or no method with a mean would be left.
        """
        if not labels:
            return self
        known = [column.label for column in self.design.columns]
        hidden = {choose("method", label, known) for label in labels}
        if hidden >= set(self.ranking.index):
            raise InputError("that hides every method; keep at least one")
        columns = [column for column in self.design.columns if column.label not in hidden]
        design = replace(self.design, columns=columns)
        wanted = {(column.heuristic, way) for column, way, _ in design.runs_per_instance()}
        is_wanted = pd.MultiIndex.from_frame(self.runs[["heuristic", "direction"]]).isin(wanted)
        runs = self.runs[is_wanted & self.runs["instance"].isin(self.groups.index)]
        traces = self.traces[self.traces.index.isin(runs.index)]
        return Results(design, runs, self.fractions.loc[runs.index], traces)

    def deviations_of(self, heuristic: str, direction: str) -> "pd.Series[float]":
        """Return a heuristic's mean deviation over the seeds on each finished instance.

        The direction "both" takes the better of the two directions, seed by seed.
        """
        by_seed = self._runs_by_seed(heuristic, direction)[["excess", "base"]].min()
        # Ticks are added and then divided once, so that equal mean values tie exactly.
        totals = by_seed.groupby("instance").sum().reindex(self.groups.index)
        means: pd.Series[float] = 100 * totals["excess"] / totals["base"]
        return means.mask(by_seed["excess"].isna().groupby("instance").any().reindex(means.index))

    def values_of(self, heuristic: str, direction: str) -> "pd.Series[Any]":
        """Return a heuristic's value for each instance and seed, or None where it has failed."""
        by_seed = self._runs_by_seed(heuristic, direction)["value"]
        values: pd.Series[Any] = by_seed.agg(lambda both: min(both.dropna(), default=None))
        return values

    def _seconds_of(self, heuristic: str, direction: str) -> "pd.Series[float]":
        """Return a heuristic's mean time on each instance. "both" adds its two directions."""
        by_seed = self._runs_by_seed(heuristic, direction)["seconds"].sum()
        means: pd.Series[float] = by_seed.groupby("instance").mean().reindex(self.groups.index)
        return means

    def _runs_by_seed(self, heuristic: str, direction: str) -> Any:
        """Return a heuristic's runs in that direction, or in both, grouped by instance and seed."""
        runs = self._runs_by_heuristic[heuristic]
        runs = runs[runs["direction"].isin(DIRECTIONS[direction])]
        return runs.groupby(["instance", "seed"], dropna=False)

    @cached_property
    def _runs_by_heuristic(self) -> dict[str, pd.DataFrame]:
        runs = self.runs.join(self.fractions).assign(seconds=self.counted_seconds)
        return {str(heuristic): rows for heuristic, rows in runs.groupby("heuristic")}

    def _for_each_column(self, measure: Callable[[str, str], "pd.Series[float]"]) -> pd.DataFrame:
        """Return a frame of `measure(heuristic, direction)` for each of the table's columns."""
        return pd.DataFrame(
            {each.label: measure(each.heuristic, each.direction) for each in self.design.columns}
        )


def uses_rdi(design: Design) -> bool:
    """Return whether deviations are measured by the relative deviation index.

    They are for tardiness, whose best value is often 0, so that a percentage of it means nothing.
    """
    return OBJECTIVES[design.objective].has_deadlines


def runs_csv(results: Results) -> str:
    """Return the text of runs.csv, which has a row for each finished run."""
    return _csv_with_safe_names(results.runs)


def traces_csv(results: Results) -> str:
    """Return the text of traces.csv, which has a row for each improvement by a search."""
    return _csv_with_safe_names(results.traces[TRACE_COLUMNS])


def _csv_with_safe_names(frame: pd.DataFrame) -> str:
    """Return a frame as CSV in which no instance's or heuristic's name can run as a formula."""
    safe = frame.assign(
        instance=frame["instance"].map(escape.spreadsheet),
        heuristic=frame["heuristic"].map(escape.spreadsheet),
    )
    return safe.to_csv(index=False, lineterminator="\n")


def table_csv(results: Results) -> str:
    """Return the table of mean deviations by size group as CSV, with three decimals."""
    table = results.table.rename(columns=escape.spreadsheet)
    return table.to_csv(float_format="%.3f", na_rep=FAILED, lineterminator="\n")
