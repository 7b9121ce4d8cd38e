"""From a path, an array or a DataFrame to instances."""

import os
import sys
from dataclasses import replace
from pathlib import Path
from typing import Any

from pfsp_cli.errors import InputError, about, choose
from pfsp_cli.files import no_such_file, read_limited
from pfsp_cli.formats import containers
from pfsp_cli.formats.cells.rows import MAX_BYTES
from pfsp_cli.formats.file_reader import _from_bytes, _named
from pfsp_cli.formats.flags import Flags
from pfsp_cli.formats.numbers import parse
from pfsp_cli.formats.reading import Reading, read_table
from pfsp_cli.formats.roles.fields import column
from pfsp_cli.formats.tables import frames
from pfsp_cli.formats.tables.changeovers import Changeovers
from pfsp_cli.formats.tables.table import Table
from pfsp_cli.library import taillard
from pfsp_cli.library.benchmarks import recognise
from pfsp_cli.problem import Instance


def read_all(
    source: Any, *, rows: str | None = None, ids: bool | None = None, **columns: Any
) -> list[Instance]:
    """Every instance in `source`: a path, a built-in name, "-" for stdin, an array or a DataFrame.

    `rows` says whether a matrix's rows are "jobs" or "machines", and `ids` whether its first
    column numbers them. `jobs`, `machines` (a list), `due`, `weight`, `release`, `quantity` and
    `family` name columns, by heading or by number from 1. `setups` is a file or a DataFrame of
    changeovers. What is left out is worked out, with a warning where that takes a guess.
    """
    flags = Flags.from_keywords(rows=rows, ids=ids, **columns)
    return [each.instance for each in readings(source, flags)]


def read(
    source: Any,
    *,
    instance: str | int | None = None,
    rows: str | None = None,
    ids: bool | None = None,
    **columns: Any,
) -> Instance:
    """The one instance in `source`, or the one that `instance` names or counts to from 1.

    The other arguments are those of `read_all`.
    """
    flags = Flags.from_keywords(rows=rows, ids=ids, **columns)
    return pick(readings(source, flags), instance, source).instance


def pick(found: list[Reading], wanted: str | int | None, source: Any) -> Reading:
    if wanted is None and len(found) == 1:
        return found[0]
    names, name = {each.instance.name: each for each in found}, str(wanted)
    if wanted is not None and (name in names or not name.isdecimal()):
        aliases = {known.name: each for each in found if (known := recognise(each.instance))}
        return (aliases | names)[choose("instance", name, aliases | names)]
    if wanted is None or len(name) > 9 or not 1 <= int(name) <= len(found):
        raise InputError(
            f"{source} holds {len(found)} instance{'s' * (len(found) > 1)}; pick one by name, "
            f"such as {found[0].instance.name!r}, or by position from 1 to {len(found)}"
        )
    return found[int(name) - 1]


def readings(source: Any, flags: Flags) -> list[Reading]:
    given = containers.changeovers(flags)
    if isinstance(source, Instance):
        if given or flags.name_any:
            raise InputError("an Instance has no columns to name; give its data to Instance()")
        return [Reading(source, "jobs", [], [])]
    if frames.is_frame(source):
        table = frames.frame_table(source, flags)
        return [read_table(table, frames.with_columns_by_heading(source, flags), given)]
    if not isinstance(source, str | os.PathLike):
        return [_from_array(source, flags, given)]
    if source == "-":
        with about("stdin"):
            return _from_bytes(sys.stdin.buffer.read(MAX_BYTES + 1), "stdin", flags, given)
    path = Path(source)
    if os.path.exists(path):  # noqa: PTH110 - Path.exists raises on a name that is too long
        with about(path):
            return _from_bytes(read_limited(path, MAX_BYTES), path.stem, flags, given)
    if not (names := taillard.named(str(source))):
        raise no_such_file(path, [*taillard.recipes(), *taillard.sets()])
    return [built_in(name, flags, given) for name in names]


def built_in(name: str, flags: Flags, given: list[Changeovers]) -> Reading:
    times = taillard.instance(name).times
    return _named(_from_array(times, replace(flags, rows=None, ids=None), given), name)


def _from_array(values: Any, flags: Flags, given: list[Changeovers]) -> Reading:
    """Its rows are jobs and all its cells are times, unless the caller says otherwise."""
    array = frames.as_matrix(values)
    if given or flags.name_any:
        plainly = replace(flags, rows=flags.rows or "jobs", ids=bool(flags.ids))
        return read_table(Table(frames.array_rows(array)), plainly, given)
    array = array[:, 1:] if flags.ids else array
    array = array.T if flags.rows == "machines" else array
    decimals = 0
    if array.dtype.kind not in "iu" and array.size:
        rows = frames.array_rows(array)
        ticks, decimals = parse([column(rows, k) for k in range(array.shape[1])], "time")
        array = ticks.T
    return Reading(Instance(array, decimals=decimals), flags.rows or "jobs", [], [])
