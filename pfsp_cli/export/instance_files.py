"""An instance as a CSV or JSON file whose headings state their roles, so that it reads back."""

from collections.abc import Callable
from typing import Any

from pfsp_cli.arrays import Ints
from pfsp_cli.export.writers import csv_bytes, to_json
from pfsp_cli.formats.tags import guarded, tagged
from pfsp_cli.problem import Instance
from pfsp_cli.problem.checks import NO_DUE
from pfsp_cli.problem.job_columns import JOB_COLUMNS
from pfsp_cli.problem.units import to_units


def data(instance: Instance) -> dict[str, Any]:
    """In the user's names and units, with None for what it lacks."""
    decimals, families = instance.decimals, instance.families
    return {
        "instance": instance.name,
        "jobs": instance.jobs,
        "machines": instance.machines,
        "job_names": list(instance.job_names),
        "machine_names": list(instance.machine_names),
        "times": _amounts(instance.times, decimals),
        **{
            column.field: _amounts(instance.values_of(column), instance.decimals_of(column))
            for column in JOB_COLUMNS
        },
        "families": None if families is None else [instance.family_names[k] for k in families],
        "family_names": list(instance.family_names) or None,
        "setups": _amounts(instance.setups, decimals),
    }


def _amounts(ticks: Ints | None, decimals: int) -> Any:
    if ticks is None:
        return None
    if ticks.ndim > 1:
        return [_amounts(row, decimals) for row in ticks]
    return [None if each == NO_DUE else to_units(each, decimals) for each in ticks.tolist()]


def changeover_tables(instance: Instance) -> list[tuple[str, Ints]]:
    """Each with its machine's name; or one for all, with none."""
    if (setups := instance.setups) is None:
        return []
    are_alike = (setups == setups[0]).all()
    return (
        [("", setups[0])] if are_alike else list(zip(instance.machine_names, setups, strict=True))
    )


def _table(instance: Instance) -> list[list[Any]]:
    values = data(instance)
    columns = [["[job]", *map(guarded, instance.job_names)]]
    for name, times in zip(instance.machine_names, zip(*values["times"], strict=True), strict=True):
        columns.append([tagged(name, "machine"), *times])
    for column in JOB_COLUMNS:
        if values[column.field]:
            columns.append([tagged("", column.flag), *values[column.field]])
    columns += [["[family]", *map(guarded, values["families"])]] if values["families"] else []
    return list(map(list, zip(*columns, strict=True)))


def _csv_file(instance: Instance) -> bytes:
    rows, names = _table(instance), list(map(guarded, instance.family_names))
    for machine, table in changeover_tables(instance):
        lines = zip(names, _amounts(table, instance.decimals), strict=True)
        rows += [[], [tagged(machine, "setups"), *names], *([name, *row] for name, row in lines)]
    return csv_bytes(rows)


def _json_file(instance: Instance) -> bytes:
    header, *rows = _table(instance)
    document: dict[str, Any] = {"columns": header, "data": rows}
    if tables := changeover_tables(instance):
        document["family_names"] = list(instance.family_names)
        document["setups"] = [_amounts(table, instance.decimals) for _, table in tables]
    return (to_json(document) + "\n").encode()


WRITERS: dict[str, Callable[[Instance], bytes]] = {".csv": _csv_file, ".json": _json_file}
