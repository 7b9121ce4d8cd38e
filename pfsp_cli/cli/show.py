"""The command `pfsp show`, which tells how a file is read."""

from pathlib import Path
from typing import Annotated, Any, NamedTuple

from pfsp_cli.cli import terminal
from pfsp_cli.cli.options import OUTPUT, Json, SourceOptions, option
from pfsp_cli.cli.summary import show_title
from pfsp_cli.display.grids import Grid
from pfsp_cli.errors import InputError, some
from pfsp_cli.export import instance_files, records, writers
from pfsp_cli.files import write_whole
from pfsp_cli.formats.reading import Reading
from pfsp_cli.formats.roles.fields import Role
from pfsp_cli.problem import Instance

SHOWN_CELLS = 3
OUT = option("--out", "FILE", "Write it as a .csv or .json file that needs no flag.", OUTPUT)


class Part(NamedTuple):
    """A column, a row or a table of the file, with its role and its first cells."""

    place: str
    heading: str
    role: str
    cells: str


def command(
    source: SourceOptions, as_json: Json = False, out: Annotated[Path | None, OUT] = None
) -> None:
    """Show how a file is read, with the role of every column."""
    readings = source.read()
    if out:
        source.check_output(out, instance_files.WRITERS)
        if len(readings) > 1:
            raise InputError(
                f"{source.file} holds {len(readings)} instances; pick one with --instance"
            )
        writer = instance_files.WRITERS[out.suffix.lower()]
        write_whole(out, writer(readings[0].instance))
    for reading in readings:
        if as_json:
            terminal.out.out(writers.to_json(_json_fields(reading)))
        else:
            _show(reading)
    if out:
        terminal.tell("wrote", str(out))


def _json_fields(reading: Reading) -> dict[str, Any]:
    columns = [
        {"place": part.place, "heading": part.heading, "role": part.role}
        for part in _parts(reading)
    ]
    return instance_files.data(reading.instance) | {"rows": reading.rows, "columns": columns}


def _show(reading: Reading) -> None:
    instance = reading.instance
    show_title(instance, f"{records.size(instance)}; the rows are {reading.rows}")
    remarks = [
        f"Left out {field}: it holds text."
        for field in reading.fields
        if field.role == Role.LEFT_OUT and field.is_plain_text
    ]
    rows = [list(part) for part in _parts(reading)]
    terminal.show(Grid("", list(Part._fields), rows, remarks, labels=len(Part._fields)))


def _parts(reading: Reading) -> list[Part]:
    """Return the file's fields, the sections that were left out, and the changeover tables."""
    instance = reading.instance
    machine_names = iter(instance.machine_names)
    parts = []
    for field in reading.fields:
        if field.heading or any(field.cells):
            heading = next(machine_names) if field.role == Role.MACHINE else field.heading
            parts.append(Part(field.place, heading, field.role, some(field.cells, SHOWN_CELLS)))
    for section in reading.left_out:
        top = section.rows[0]
        parts.append(Part(str(top), section.title, Role.LEFT_OUT, some(top.cells, SHOWN_CELLS)))
    return (parts or _built_in_parts(instance)) + _setup_parts(instance)


def _built_in_parts(instance: Instance) -> list[Part]:
    """Return a part for each machine of a built-in instance, which has no file."""
    columns = zip(instance.machine_names, instance.times.T.tolist(), strict=True)
    return [
        Part("built in", name, Role.MACHINE, some(times, SHOWN_CELLS)) for name, times in columns
    ]


def _setup_parts(instance: Instance) -> list[Part]:
    families = some(instance.family_names, SHOWN_CELLS)
    return [
        Part("table", machine or "all machines", "setups", families)
        for machine, _ in instance_files.changeover_tables(instance)
    ]
