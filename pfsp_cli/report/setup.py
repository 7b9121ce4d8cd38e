"""The table of how an experiment's runs were made."""

from collections.abc import Mapping
from typing import Any

from pfsp_cli.display.grids import Grid
from pfsp_cli.display.wording import pluralise
from pfsp_cli.experiment.design import Design, EntryRecord

LIMITS = {"time_limit": "{} s", "time_factor": "{} n m ms", "iterations": "{} iterations"}


def setup_grid(design: Design, environment: Mapping[str, Any]) -> Grid:
    """Return each heuristic's method, parameters, limit and seeds, with the machine as notes."""
    directions: dict[str, dict[str, None]] = {}
    for column in design.columns:
        directions.setdefault(column.heuristic, {})[column.direction] = None
    is_stochastic = {column.heuristic: column.stochastic for column in design.columns}
    rows = []
    for name, its_directions in directions.items():
        entry = design.entries.get(name)
        how = (
            [entry.method, _parameters(entry), _limit(entry)] if entry else ["not recorded", "", ""]
        )
        seeds = _seeds(design.seeds) if is_stochastic[name] else ""
        rows.append([name, *how, seeds, ", ".join(its_directions)])
    header = ["name", "method", "parameters", "limit", "seeds", "directions"]
    problem = f"The objective is the {design.objective}, in a {design.shop} shop."
    return Grid(
        "How the runs were made", header, rows, [problem, _machine(environment)], len(header)
    )


def _parameters(entry: EntryRecord) -> str:
    others = (pair for pair in entry.params.items() if pair[0] not in (*LIMITS, "clock"))
    return ", ".join(f"{name}={value}" for name, value in others)


def _limit(entry: EntryRecord) -> str:
    limits = [
        text.format(entry.params[name]) for name, text in LIMITS.items() if name in entry.params
    ]
    if entry.is_timed:
        limits.append("processor time" if entry.counts_cpu else "wall clock")
    return ", ".join(limits)


def _seeds(seeds: list[int]) -> str:
    is_range = len(seeds) > 2 and seeds == list(range(seeds[0], seeds[-1] + 1))
    return f"{seeds[0]} to {seeds[-1]}" if is_range else ", ".join(map(str, seeds))


def _machine(environment: Mapping[str, Any]) -> str:
    """Return the sentences on the computer and the versions of the latest solving."""
    try:
        versions = ", ".join(
            f"{name} {version}" for name, version in environment["versions"].items()
        )
        cores = f"{environment['cores']} {pluralise('core', environment['cores'])}"
        computer = f"{environment['processor']} with {cores}, under {environment['system']}"
        date = environment["date"][:10]
    except (KeyError, TypeError, AttributeError):
        return (
            "The computer and the versions are unknown, as environment.json is missing or damaged."
        )
    if environment.get("scheduler"):
        computer = f"a Dask cluster, whose workers are not recorded, from {computer}"
    return f"The latest runs were made on {date}, on {computer}. The versions were {versions}."
