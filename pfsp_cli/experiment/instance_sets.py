"""A config's instances, and their best-known values."""

import glob
import os
import re
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path

from pfsp_cli.errors import InputError, excerpt, unknown
from pfsp_cli.experiment import store
from pfsp_cli.experiment.config import Config
from pfsp_cli.files import no_such_file
from pfsp_cli.formats.containers import changeovers
from pfsp_cli.formats.flags import KEYWORDS, Flags
from pfsp_cli.formats.reader import built_in, readings
from pfsp_cli.library import taillard
from pfsp_cli.problem import Instance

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
