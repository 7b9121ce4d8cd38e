"""From the stored runs, in ticks, to an experiment's `Results`, in the user's units."""

import math
from collections import defaultdict
from collections.abc import Iterator, Mapping
from typing import Any, NamedTuple

import pandas as pd

from pfsp_cli.experiment.design import Design, RunKey
from pfsp_cli.experiment.store import StoredRun
from pfsp_cli.problem.units import Amount, to_units
from pfsp_cli.report.results import RUN_COLUMNS, Results, uses_rdi

COLUMN_TYPES = {
    "seed": "Int64",
    "iterations": "Int64",
    "deviation": "float",
    "seconds": "float",
    "cpu_seconds": "float",
}


def collect_results(design: Design, stored: Mapping[RunKey, StoredRun]) -> Results:
    """Return the results of those runs of an experiment that are stored, with their deviations."""
    finished = [planned for planned in design.runs() if planned.key in stored]
    values = defaultdict(list)
    for instance, _, key in finished:
        if stored[key].sequence:
            values[instance.name].append(stored[key].value)
    extremes = {name: (min(found), max(found)) for name, found in values.items()}
    rows: list[dict[str, Any]] = []
    fractions = []
    improvements: list[_Improvement] = []
    for instance, column, key in finished:
        run = stored[key]
        best_found, worst_found = extremes.get(instance.name, (0, 0))
        best = best_found if instance.best_known is None else instance.best_known
        scale = abs(worst_found - best) if uses_rdi(design) else best
        excess, base = _deviation_fraction(run.value, best, scale)
        if column.is_search and run.sequence:
            improvements += _improvements(len(rows), run, best, scale, instance.value_decimals)
        fractions.append((float(excess) if run.sequence else math.nan, float(base)))
        row = {
            "instance": instance.name,
            "group": instance.group,
            "heuristic": column.heuristic,
            "direction": key.direction,
            "seed": key.seed if column.stochastic else None,
            "makespan": to_units(run.makespan, instance.decimals),
            "best_known": to_units(best, instance.value_decimals),
            "deviation": 100 * excess / base,
            "seconds": run.seconds,
            "sequence": run.sequence,
            "value": to_units(run.value, instance.value_decimals),
            "cpu_seconds": run.cpu_seconds,
            "iterations": run.iterations,
        }
        if not run.sequence:
            row |= dict.fromkeys(["makespan", "deviation", "value"])
        rows.append(row)
    runs = pd.DataFrame(rows, columns=RUN_COLUMNS, dtype=object).astype(COLUMN_TYPES)
    # Beside a None, pandas would turn whole values into floats.
    complete = [name for name in RUN_COLUMNS if runs[name].notna().all()]
    runs[complete] = runs[complete].infer_objects()
    return Results(
        design=design,
        runs=runs,
        fractions=pd.DataFrame(fractions, columns=["excess", "base"], dtype=float),
        traces=_trace_frame(improvements, runs),
    )


def _deviation_fraction(value: int, best: int, scale: int) -> tuple[int, int]:
    """Return (value - best) / scale as its two terms. With a scale of 0, it counts as 0."""
    return (value - best, scale) if scale else (0, 1)


class _Improvement(NamedTuple):
    """A point of a trace in the user's units, with the number of its run's row."""

    run: int
    seconds: float
    value: Amount
    deviation: float


def _improvements(
    row: int, run: StoredRun, best: int, scale: int, decimals: int
) -> Iterator[_Improvement]:
    """Yield the points of a search's run. One that was stored with no trace has only its end."""
    for seconds, value in run.trace or [(run.seconds, run.value)]:
        excess, base = _deviation_fraction(value, best, scale)
        yield _Improvement(row, seconds, to_units(value, decimals), 100 * excess / base)


def _trace_frame(improvements: list[_Improvement], runs: pd.DataFrame) -> pd.DataFrame:
    """Return the improvements as a frame, each with the columns that identify its run."""
    points = pd.DataFrame(improvements, columns=_Improvement._fields, dtype=object)
    points = points.astype({"run": int, "seconds": float, "deviation": float}).set_index("run")
    return points.join(runs[["instance", "heuristic", "direction", "seed"]])
