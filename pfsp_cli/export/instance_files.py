"""An instance as a CSV or JSON file whose headings state their roles, so that it reads back."""

from collections.abc import Callable
from typing import Any

from pfsp_cli.arrays import Ints
from pfsp_cli.export.writers import csv_bytes, to_json
from pfsp_cli.formats.tags import guarded, tagged
from pfsp_cli.library import taillard
from pfsp_cli.library.benchmarks import best_known
from pfsp_cli.problem import Instance, Schedule
from pfsp_cli.problem.checks import NO_DUE
from pfsp_cli.problem.job_columns import JOB_COLUMNS
from pfsp_cli.problem.units import to_units


def data(instance: Instance) -> dict[str, Any]:
    """Return an instance's fields as lists in the user's names and units, ready for JSON.

    A field that the instance lacks, such as its due dates, is None.
    """
    job_columns = {
        column.field: _lists_in_units(instance.values_of(column), instance.decimals_of(column))
        for column in JOB_COLUMNS
    }
    families = None
    if instance.families is not None:
        families = [instance.family_names[family] for family in instance.families]
    return {
        "instance": instance.name,
        "jobs": instance.jobs,
        "machines": instance.machines,
        "job_names": list(instance.job_names),
        "machine_names": list(instance.machine_names),
        "times": _lists_in_units(instance.times, instance.decimals),
        **job_columns,
        "families": families,
        "family_names": list(instance.family_names) or None,
        "setups": _lists_in_units(instance.setups, instance.decimals),
    }


def _lists_in_units(ticks: Ints | None, decimals: int) -> Any:
    """Return an array of ticks as nested lists in the user's units. A missing due date is None."""
    if ticks is None:
        return None
    if ticks.ndim > 1:
        return [_lists_in_units(row, decimals) for row in ticks]
    return [None if each == NO_DUE else to_units(each, decimals) for each in ticks.tolist()]


def changeover_tables(instance: Instance) -> list[tuple[str, Ints]]:
    """Return each machine's name with its table of setup times, in ticks.

    If all machines have the same table, it comes once, with an empty name. An instance without
    setups gives an empty list.
    """
    setups = instance.setups
    if setups is None:
        return []
    if (setups == setups[0]).all():
        return [("", setups[0])]
    return list(zip(instance.machine_names, setups, strict=True))


def _job_table(instance: Instance) -> list[list[Any]]:
    """Return a header whose cells state their columns' roles, followed by a row for each job."""
    fields = data(instance)
    columns = [["[job]", *map(guarded, instance.job_names)]]
    times_by_machine = zip(*fields["times"], strict=True)
    for name, times in zip(instance.machine_names, times_by_machine, strict=True):
        columns.append([tagged(name, "machine"), *times])
    for column in JOB_COLUMNS:
        if fields[column.field]:
            columns.append([tagged("", column.flag), *fields[column.field]])
    if fields["families"]:
        columns.append(["[family]", *map(guarded, fields["families"])])
    return [list(row) for row in zip(*columns, strict=True)]


def _csv_file(instance: Instance) -> bytes:
    """Return a CSV file with the table of jobs, and each changeover table after an empty row."""
    rows = _job_table(instance)
    families = [guarded(name) for name in instance.family_names]
    for machine, table in changeover_tables(instance):
        rows.append([])
        rows.append([tagged(machine, "setups"), *families])
        for family, times in zip(families, _lists_in_units(table, instance.decimals), strict=True):
            rows.append([family, *times])
    return csv_bytes(rows)


def _json_file(instance: Instance) -> bytes:
    """Return a JSON file with the table of jobs as "columns" and "data", and any setups."""
    header, *rows = _job_table(instance)
    document: dict[str, Any] = {"columns": header, "data": rows}
    if tables := changeover_tables(instance):
        document["family_names"] = list(instance.family_names)
        document["setups"] = [_lists_in_units(table, instance.decimals) for _, table in tables]
    return (to_json(document) + "\n").encode()


WRITERS: dict[str, Callable[[Instance], bytes]] = {".csv": _csv_file, ".json": _json_file}
"""For each suffix, the function that turns an instance into the bytes of such a file."""


def taillard_file(instance: Instance, seed: int) -> bytes:
    """Return a file in Taillard's layout. Its upper bound is the best known, if there is one."""
    as_listed = Schedule(instance, tuple(range(instance.jobs)))
    upper_bound = best_known(instance) or int(as_listed.makespan)
    return taillard.file_text(instance, seed, upper_bound).encode()


def file_for_program(instance: Instance, layout: str) -> tuple[str, bytes]:
    """Return the name and the content of the file that an outside program reads.

    The layout "generate" is that of `pfsp generate`. There and in "vrf", bare times are in ticks.
    """
    if layout == "vrf":
        pairs = (
            " ".join(f"{i} {time}" for i, time in enumerate(row)) for row in instance.times.tolist()
        )
        return "instance.txt", "\n".join(
            [f"{instance.jobs} {instance.machines}", *pairs, ""]
        ).encode()
    if layout == "generate" and instance.has_only_times:
        return "instance.txt", taillard_file(Instance(instance.times), seed=0)
    suffix = ".json" if layout == "json" else ".csv"
    return f"instance{suffix}", WRITERS[suffix](instance)
