"""An experiment's runs as one long DataFrame, and the tables that follow from it."""

from collections import defaultdict
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import pandas as pd

from pfsp_cli.display import escape
from pfsp_cli.errors import InputError
from pfsp_cli.experiment.layout import Key, Layout
from pfsp_cli.experiment.store import Stored
from pfsp_cli.problem.objectives import OBJECTIVES
from pfsp_cli.problem.units import to_units
from pfsp_cli.solving.runs import DIRECTIONS

RUN_COLUMNS = [
    *("instance", "group", "heuristic", "direction", "seed"),
    *("makespan", "best_known", "deviation", "seconds", "sequence", "value"),
]
AVERAGE = "Average"


@dataclass(frozen=True)
class Results:
    layout: Layout
    runs: pd.DataFrame
    """A row for each finished run."""
    shares: pd.DataFrame
    """For each of those rows, its deviation as `excess` over `base`, both in ticks."""

    @property
    def index_name(self) -> str:
        return "RDI" if _uses_rdi(self.layout) else "I"

    @cached_property
    def groups(self) -> "pd.Series[str]":
        """The size group of each instance on which every run has finished, the smallest first."""
        finished, wanted = self.runs["instance"].value_counts(), len(self.layout.variants())
        subjects = sorted(self.layout.subjects, key=lambda each: (each.jobs, each.machines))
        groups = {each.name: each.group for each in subjects if finished.get(each.name) == wanted}
        if not groups:
            raise InputError("no instance is finished by every method yet; finish with `pfsp run`")
        return pd.Series(groups)

    @property
    def coverage(self) -> str:
        """What the means are over, as a sentence."""
        layout = self.layout
        count, planned = len(self.groups), len(layout.subjects)
        source = f"the best-known values ({layout.best_known})"
        if layout.best_known == "found":
            values = "makespans" if layout.objective == "makespan" else "values"
            source = f"the best {values} of this experiment"
        scope = f"{count} instance{'s' * (count > 1)}"
        if count < planned:
            scope = f"only the {count} of {planned} instances that every method finished"
        index = "deviation I in percent"
        if _uses_rdi(layout):
            index = "relative deviation index RDI, 100 (value - best) / (worst - best),"
        if (layout.shop, layout.objective) != ("buffered", "makespan"):
            scope += f"; {layout.objective} in a {layout.shop} shop"
        return f"Mean {index} from {source}, over {scope}."

    @cached_property
    def deviations(self) -> pd.DataFrame:
        """Instances by columns. `both` is the lesser direction, seed by seed."""
        return self._by_column(self.per_instance)

    @cached_property
    def ranking(self) -> "pd.Series[float]":
        """Each column's mean deviation, the best first."""
        return self.deviations.mean().sort_values(kind="stable")

    @cached_property
    def seconds(self) -> pd.DataFrame:
        """Instances by columns. `both` takes the time of the two directions."""
        return self._by_column(self._seconds)

    @cached_property
    def table(self) -> pd.DataFrame:
        """Mean deviations, groups by columns, with the mean over all instances below."""
        table = self.deviations.groupby(self.groups, sort=False).mean()
        table.loc[AVERAGE] = self.deviations.mean()
        return table.rename_axis("group")

    @property
    def records(self) -> pd.DataFrame:
        """The best run on each instance whose best-known value was beaten."""
        better = self.runs[self.runs["deviation"] < 0]
        return (
            better.sort_values("deviation", kind="stable").drop_duplicates("instance").sort_index()
        )

    def per_instance(self, heuristic: str, direction: str) -> "pd.Series[float]":
        """The mean deviation over the seeds on each finished instance.

        Ticks are added and then divided once, so that equal mean values tie exactly.
        """
        by_seed = self._by_seed(heuristic, direction)[["excess", "base"]].min()
        totals = by_seed.groupby("instance").sum().reindex(self.groups.index)
        means: pd.Series[float] = 100 * totals["excess"] / totals["base"]
        return means

    def _seconds(self, heuristic: str, direction: str) -> "pd.Series[float]":
        by_seed = self._by_seed(heuristic, direction)["seconds"].sum()
        means: pd.Series[float] = by_seed.groupby("instance").mean().reindex(self.groups.index)
        return means

    def _by_seed(self, heuristic: str, direction: str) -> Any:
        runs = self._by_heuristic[heuristic]
        runs = runs[runs["direction"].isin(DIRECTIONS[direction])]
        return runs.groupby(["instance", "seed"], dropna=False)

    @cached_property
    def _by_heuristic(self) -> dict[str, pd.DataFrame]:
        return {str(name): each for name, each in self.runs.join(self.shares).groupby("heuristic")}

    def _by_column(self, measure: Callable[[str, str], "pd.Series[float]"]) -> pd.DataFrame:
        return pd.DataFrame(
            {each.label: measure(each.heuristic, each.direction) for each in self.layout.columns}
        )


def collect(layout: Layout, stored: Mapping[Key, Stored]) -> Results:
    finished = [
        (subject, column, key, stored[key])
        for subject, column, key in layout.runs()
        if key in stored
    ]
    values = defaultdict(list)
    for subject, _, _, run in finished:
        values[subject.name].append(run.value)
    spans = {name: (min(each), max(each)) for name, each in values.items()}
    rows, shares = [], []
    for subject, column, key, run in finished:
        found, worst = spans[subject.name]
        best = found if subject.best_known is None else subject.best_known
        base = abs(worst - best) if _uses_rdi(layout) else best
        excess, base = (run.value - best, base) if base else (0, 1)
        decimals = subject.decimals + subject.weight_decimals
        shares.append((float(excess), float(base)))
        rows.append(
            (
                *(subject.name, subject.group, column.heuristic, key.direction),
                key.seed if column.stochastic else None,
                *(to_units(run.makespan, subject.decimals), to_units(best, decimals)),
                *(100 * excess / base, run.seconds, run.sequence, to_units(run.value, decimals)),
            )
        )
    runs = pd.DataFrame(rows, columns=RUN_COLUMNS, dtype=object)
    runs = runs.astype({"seed": "Int64", "deviation": float, "seconds": float}).infer_objects()
    return Results(layout, runs, pd.DataFrame(shares, columns=["excess", "base"], dtype=float))


def _uses_rdi(layout: Layout) -> bool:
    """A best tardiness is often 0, and then a percentage of it means nothing."""
    return OBJECTIVES[layout.objective].has_deadlines


def runs_csv(results: Results) -> str:
    runs = results.runs.assign(
        **{name: results.runs[name].map(escape.spreadsheet) for name in ("instance", "heuristic")}
    )
    return runs.to_csv(index=False, lineterminator="\n")


def table_csv(results: Results) -> str:
    table = results.table.rename(columns=escape.spreadsheet)
    return table.to_csv(float_format="%.3f", lineterminator="\n")
