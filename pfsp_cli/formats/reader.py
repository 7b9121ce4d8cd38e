"""The reader's entry points, which take a path, a built-in name, an array or a DataFrame."""

import os
import sys
from dataclasses import replace
from pathlib import Path
from typing import Any

from pfsp_cli.errors import InputError, about, look_up
from pfsp_cli.files import no_such_file, read_limited
from pfsp_cli.formats import containers
from pfsp_cli.formats.cells.rows import MAX_BYTES
from pfsp_cli.formats.file_reader import read_file
from pfsp_cli.formats.flags import Flags, index_from_number
from pfsp_cli.formats.numbers import parse
from pfsp_cli.formats.reading import Reading, read_table
from pfsp_cli.formats.roles.fields import column
from pfsp_cli.formats.tables import frames
from pfsp_cli.formats.tables.changeovers import Changeovers
from pfsp_cli.formats.tables.table import Table
from pfsp_cli.library import taillard
from pfsp_cli.library.benchmarks import recognise
from pfsp_cli.problem import Instance


def read(
    source: Any,
    *,
    instance: str | int | None = None,
    rows: str | None = None,
    ids: bool | None = None,
    **columns: Any,
) -> Instance:
    """Read one instance from a file, an array or a DataFrame.

    Whatever the arguments leave open is worked out from the content. Each guess that could be
    wrong is reported as a `Note` warning.

    Args:
        source: A path, a built-in name such as "ta001", "-" for stdin, an array or a DataFrame.
        instance: Which instance to take if there are several: its name, or its position from 1.
        rows: Whether a matrix's rows are "jobs" or "machines".
        ids: Whether a first column of numbers names the rows.
        **columns: `jobs`, `due`, `weight`, `release`, `quantity` and `family` each name a column,
            by its heading or its number from 1. `machines` lists columns in the order of the
            route. `setups` is a path or a DataFrame of changeovers, a list of those, or "none".

    Returns:
        The instance, with its times as exact numbers.

    Raises:
        InputError: The source holds no valid flow shop, an argument does not fit it, or it holds
            several instances and `instance` picks none.
    """
    flags = Flags.from_keywords(rows=rows, ids=ids, **columns)
    return pick(readings(source, flags), instance, source).instance


def read_all(
    source: Any, *, rows: str | None = None, ids: bool | None = None, **columns: Any
) -> list[Instance]:
    """Read every instance from a file, an array or a DataFrame.

    Whatever the arguments leave open is worked out from the content. Each guess that could be
    wrong is reported as a `Note` warning.

    Args:
        source: A path, the name of a built-in instance or set, "-" for stdin, an array or a
            DataFrame.
        rows: Whether a matrix's rows are "jobs" or "machines".
        ids: Whether a first column of numbers names the rows.
        **columns: `jobs`, `due`, `weight`, `release`, `quantity` and `family` each name a column,
            by its heading or its number from 1. `machines` lists columns in the order of the
            route. `setups` is a path or a DataFrame of changeovers, a list of those, or "none".

    Returns:
        The instances in the order of the source. There is at least one, and their names differ.

    Raises:
        InputError: The source holds no valid flow shop, or an argument does not fit it.
    """
    flags = Flags.from_keywords(rows=rows, ids=ids, **columns)
    return [reading.instance for reading in readings(source, flags)]


def readings(source: Any, flags: Flags) -> list[Reading]:
    """Return every instance in a source, each with the account of how it was read.

    Args:
        source: A path, a built-in name, "-" for stdin, an array, a DataFrame or an `Instance`.
        flags: What the user has said about the source.

    Raises:
        InputError: The source is missing or holds no valid flow shop, or a flag does not fit it.
    """
    changeovers = containers.changeovers(flags)
    if isinstance(source, Instance):
        if changeovers or flags.name_any:
            raise InputError("an Instance has no columns to name; give its data to Instance()")
        return [Reading(source, "jobs", [], [])]
    if frames.is_frame(source):
        table = frames.frame_table(source, flags)
        return [read_table(table, frames.with_columns_by_heading(source, flags), changeovers)]
    if not isinstance(source, str | os.PathLike):
        return [_read_array(source, flags, changeovers)]
    if source == "-":
        with about("stdin"):
            return read_file(sys.stdin.buffer.read(MAX_BYTES + 1), "stdin", flags, changeovers)
    path = Path(source)
    if os.path.exists(path):  # noqa: PTH110 - Path.exists raises on a name that is too long.
        with about(path):
            return read_file(read_limited(path, MAX_BYTES), path.stem, flags, changeovers)
    names = taillard.named(str(source))
    if not names:
        raise no_such_file(path, [*taillard.recipes(), *taillard.sets()])
    return [built_in(name, flags, changeovers) for name in names]


def pick(found: list[Reading], wanted: str | int | None, source: Any) -> Reading:
    """Return the one of a source's readings that the user wants.

    Args:
        found: All readings of the source.
        wanted: An instance's name, the name of the benchmark that it is, or its position from 1.
            None is enough if there is only one.
        source: The source, for the error message.

    Raises:
        InputError: `wanted` picks none of the readings.
    """
    if wanted is None:
        if len(found) == 1:
            return found[0]
    else:
        name = str(wanted)
        by_name = {reading.instance.name: reading for reading in found}
        if name in by_name or not name.isdecimal():
            benchmarks = {known.name: each for each in found if (known := recognise(each.instance))}
            return look_up("instance", name, benchmarks | by_name)
        if (index := index_from_number(name, len(found))) is not None:
            return found[index]
    count = f"{len(found)} instances" if len(found) > 1 else "1 instance"
    raise InputError(
        f"{source} holds {count}; pick one by name, such as {found[0].instance.name!r}, or by "
        f"position from 1 to {len(found)}"
    )


def built_in(name: str, flags: Flags, setups_from_flag: list[Changeovers]) -> Reading:
    """Return the reading of one of Taillard's instances, such as "ta001".

    The flags that name columns apply to it, and so do the changeover tables of --setups.
    """
    times = taillard.instance(name).times
    reading = _read_array(times, replace(flags, rows=None, ids=None), setups_from_flag)
    return reading.renamed(name)


def _read_array(values: Any, flags: Flags, setups_from_flag: list[Changeovers]) -> Reading:
    """Return the reading of an array. By default its rows are jobs, and all cells are times."""
    array = frames.as_matrix(values)
    rows = flags.rows or "jobs"
    if setups_from_flag or flags.name_any:
        settled = replace(flags, rows=rows, ids=bool(flags.ids))
        return read_table(Table(frames.array_rows(array)), settled, setups_from_flag)
    if flags.ids:
        array = array[:, 1:]
    if rows == "machines":
        array = array.T
    if array.dtype.kind in "iu" or not array.size:
        return Reading(Instance(array), rows, [], [])
    text_rows = frames.array_rows(array)
    times = parse([column(text_rows, k) for k in range(array.shape[1])], "time")
    return Reading(Instance(times.ticks.T, decimals=times.decimals), rows, [], [])
