"""A config's instances, and their best-known values."""

import glob
import os
import re
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path

from pfsp_cli.errors import InputError, about, excerpt, note, unknown
from pfsp_cli.experiment import store
from pfsp_cli.experiment.config import Config
from pfsp_cli.files import no_such_file, read_limited
from pfsp_cli.formats.cells import text
from pfsp_cli.formats.cells.rows import MAX_BYTES, Row, is_number
from pfsp_cli.formats.containers import changeovers
from pfsp_cli.formats.flags import KEYWORDS, Flags
from pfsp_cli.formats.numbers import parse
from pfsp_cli.formats.reader import built_in, readings
from pfsp_cli.formats.roles.fields import line
from pfsp_cli.library import taillard
from pfsp_cli.library.benchmarks import EDITIONS, best_known, recognise
from pfsp_cli.problem import Instance, Problem

NOT_INSTANCES = {".md", ".py", ".pyc", ".yaml", ".yml", ".pdf", ".png", ".zip", ".gz", ".xz"}


def sources(config: Config, folder: Path) -> list[Path | str]:
    """The files and the built-in names that the config lists, each once."""
    return list(
        dict.fromkeys(
            each for entry in dict.fromkeys(config.instances) for each in _expand(entry, folder)
        )
    )


def reader_flags(config: Config, folder: Path) -> Flags:
    flags = Flags.from_keywords(**{key: getattr(config, key) for key in KEYWORDS})
    if config.setups is None or flags.refuse_setups:
        return flags
    return replace(flags, setups=folder / os.path.expanduser(config.setups))  # noqa: PTH111


def load_instances(sources: list[Path | str], flags: Flags) -> list[Instance]:
    """The instances, each with a name of its own."""
    instances: dict[str, Instance] = {}
    for source in sources:
        found = (
            readings(source, flags)
            if isinstance(source, Path)
            else [built_in(source, flags, changeovers(flags))]
        )
        for instance in (reading.instance for reading in found):
            name = instance.name
            if name in instances:
                name = f"{name} ({len(instances) + 1})"
            instances[name] = replace(instance, name=name)
    return list(instances.values())


def _expand(entry: str, folder: Path) -> list[Path] | list[str]:
    """A real file or folder wins over a built-in name."""
    entry = os.path.expanduser(entry)  # noqa: PTH111 - Path's raises on an unknown user
    path, name = folder / entry, entry.lower().removesuffix(".txt")
    names = list(taillard.recipes())
    if glob.glob(glob.escape(str(path))):  # noqa: PTH207 - unlike Path.exists, it never raises
        files = sorted(_files_in(path), key=_natural) if path.is_dir() else [path]
    elif named := taillard.named(entry):
        return named
    elif ends := re.fullmatch(r"(ta\d+) *\.\. *(ta\d+)", name):
        if wrong := [end for end in ends.groups() if end not in names]:
            raise unknown("instance", wrong[0], names)
        if ends[1] > ends[2]:
            raise InputError(f"the range {entry} runs backward; write {ends[2]}..{ends[1]}")
        return names[names.index(ends[1]) : names.index(ends[2]) + 1]
    elif re.search(r"[*?[]", entry):
        matches = glob.glob(entry, root_dir=folder, recursive=True)  # noqa: PTH207
        files = sorted(
            (file for match in matches if _is_input(file := folder / match)), key=_natural
        )
    else:
        raise no_such_file(path, [*names, *taillard.sets()])
    if not files:
        raise InputError(f"{excerpt(entry)} holds or matches no instance file")
    return files


def _files_in(folder: Path) -> Iterator[Path]:
    for path in folder.rglob("*"):
        hidden = any(part.startswith((".", "~$")) for part in path.relative_to(folder).parts)
        other = path.suffix.lower() in NOT_INSTANCES or path.stem.upper() in ("README", "LICENSE")
        if _is_input(path) and not hidden and not other:
            yield path


def _is_input(path: Path) -> bool:
    """Whether it is a file, and none that an experiment wrote."""
    return path.is_file() and not any(
        (each / store.FILE).exists() for each in (path.parent, path.with_suffix(""))
    )


def _natural(path: Path) -> list[str]:
    """So that VFR20 comes before VFR100."""
    return [
        part.zfill(20) if part.isdecimal() else part for part in re.split(r"(\d+)", path.as_posix())
    ]


def best_known_values(
    instances: list[Instance], problems: list[Problem], source: str | Path
) -> list[int | None]:
    """In ticks, from an edition of the library or the user's file; all None for `found`."""
    if source == "found":
        return [None] * len(instances)
    if isinstance(source, Path):
        values = _from_file(instances, problems, source)
    else:
        values = [best_known(*each, source) for each in zip(instances, problems, strict=True)]
    if absent := [
        each.name for each, value in zip(instances, values, strict=True) if value is None
    ]:
        others = f" and {len(absent) - 1} more" if len(absent) > 1 else ""
        raise InputError(
            f"no best-known value for {absent[0]}{others}; set `best_known: found` to measure "
            "against this experiment's best, or give a CSV file of names and values"
        )
    return values


def best_known_source(name: str, folder: Path) -> str | Path:
    editions, path = (*EDITIONS, "found"), folder / name
    if name.lower() in editions:
        return name.lower()
    if not path.is_file():
        raise no_such_file(path, []) if path.suffix else unknown("best_known", name, editions)
    return path


def _from_file(instances: list[Instance], problems: list[Problem], path: Path) -> list[int | None]:
    """Rows of a name and a value. With more columns, the header says which is `best_known`."""
    with about(path):
        rows = text.split(text.decode(read_limited(path, MAX_BYTES))).rows
        header = [cell.lower() for row in rows[:1] for cell in row.cells]
        if len(header) > 2 and "best_known" not in header:
            raise InputError("it has more than two columns; head the one to use `best_known`")
        column = header.index("best_known") if "best_known" in header else 1
        by_name = _rows_by_name(rows, column)
        values: list[int | None] = []
        for instance, problem in zip(instances, problems, strict=True):
            known = recognise(instance)
            names = instance.name, known.name if known else instance.name
            row = by_name.get(names[0].casefold()) or by_name.get(names[1].casefold())
            if row is None:
                values.append(None)
                continue
            ticks, decimals = parse([line(row, [column])], "value")
            scale = 10**problem.value_decimals
            value, rest = divmod(int(ticks[0, 0]) * scale, 10**decimals)
            if rest or value == 0 < problem.bound:
                raise InputError(
                    f"{row}: {row.cells[column]} cannot be a {problem.objective.name} of "
                    f"{instance.name}"
                )
            if value < problem.bound:
                note(f"{row}: {row.cells[column]} is under the lower bound of {instance.name}")
            values.append(value)
        return values


def _rows_by_name(rows: list[Row], column: int) -> dict[str, Row]:
    """Return the rows that have a value in the column, and refuse two values for one name."""
    by_name: dict[str, Row] = {}
    for row in rows:
        if is_number(row.cell(column)):
            first = by_name.setdefault(row.cells[0].casefold(), row)
            if first.cell(column) != row.cell(column):
                raise InputError(f"{row}: {first} has another value for that name; keep one")
    return by_name
