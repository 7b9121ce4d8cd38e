"""pfsp show"""

from pathlib import Path
from typing import Annotated, Any

from rich.text import Text

from pfsp_cli.cli import options, terminal
from pfsp_cli.cli.outputs import check_output, load
from pfsp_cli.display.escape import one_line
from pfsp_cli.display.grids import Grid
from pfsp_cli.errors import InputError, some
from pfsp_cli.export import instance_files as instances
from pfsp_cli.export import records, writers
from pfsp_cli.files import write_whole
from pfsp_cli.formats.flags import Flags
from pfsp_cli.formats.reading import Reading
from pfsp_cli.formats.roles.fields import Role
from pfsp_cli.library.benchmarks import recognise
from pfsp_cli.problem import Instance


def command(
    file: options.File,
    instance: options.Pick = None,
    rows: options.Rows = None,
    ids: options.Ids = None,
    setups: options.Setups = None,
    jobs: options.Jobs = None,
    machines: options.Machines = None,
    due: options.Due = None,
    weight: options.Weight = None,
    release: options.Release = None,
    quantity: options.Quantity = None,
    family: options.Family = None,
    as_json: options.Json = False,
    out: Annotated[
        Path | None,
        options.option(
            "--out", "FILE", "Write it as a .csv or .json file that needs no flag.", "Output"
        ),
    ] = None,
) -> None:
    """Show how a file is read, with the role of every column."""
    flags = Flags(rows, ids, jobs, machines, due, weight, release, quantity, family, setups)
    found = load(file, instance, flags)
    if out:
        check_output(out, instances.WRITERS, file, flags)
        if len(found) > 1:
            raise InputError(f"{file} holds {len(found)} instances; pick one with --instance")
        write_whole(out, instances.WRITERS[out.suffix.lower()](found[0].instance))
    for reading in found:
        if as_json:
            terminal.out.out(writers.to_json(_as_json(reading)))
        else:
            _show(reading)
    if out:
        terminal.tell("wrote", str(out))


def _as_json(reading: Reading) -> dict[str, Any]:
    roles = [
        {"place": place, "heading": heading, "role": role}
        for place, heading, role, _ in _parts(reading)
    ]
    return instances.data(reading.instance) | {"rows": reading.rows, "columns": roles}


def _show(reading: Reading) -> None:
    instance, known = reading.instance, recognise(reading.instance)
    alias = f" (this is {known.name})" if known and known.name != instance.name else ""
    rest = f"{alias}: {records.size(instance)}; the rows are {reading.rows}"
    terminal.out.print(Text.assemble((one_line(instance.name), "bold"), rest), soft_wrap=True)
    reasons = [
        f"Left out {field}: it holds text."
        for field in reading.fields
        if field.role == Role.LEFT_OUT and field.is_plain_text
    ]
    terminal.show(Grid("", ["place", "heading", "role", "cells"], _parts(reading), reasons, 4))


def _parts(reading: Reading) -> list[list[str]]:
    """Of the file: the place, the heading, the role and the first cells of each."""
    instance = reading.instance
    names = iter(instance.machine_names)
    parts = [
        [
            each.place,
            next(names) if each.role == Role.MACHINE else each.heading,
            each.role,
            some(each.cells, 3),
        ]
        for each in reading.fields
        if each.heading or any(each.cells)
    ]
    parts += [
        [str(each.rows[0]), each.title, Role.LEFT_OUT, some(each.rows[0].cells, 3)]
        for each in reading.left_out
    ]
    return (parts or _machines(instance)) + _setups(instance)


def _machines(instance: Instance) -> list[list[str]]:
    """Of a built-in instance, which has no file."""
    columns = zip(instance.machine_names, instance.times.T.tolist(), strict=True)
    return [["built in", name, Role.MACHINE, some(times, 3)] for name, times in columns]


def _setups(instance: Instance) -> list[list[str]]:
    tables = instances.changeover_tables(instance)
    return [
        ["table", machine or "all machines", "setups", some(instance.family_names, 3)]
        for machine, _ in tables
    ]
