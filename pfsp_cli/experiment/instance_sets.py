"""The instances that a config lists, from its names, ranges, folders and globs."""

import glob
import os
import re
from collections.abc import Iterable, Iterator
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

SKIPPED_SUFFIXES = {".md", ".py", ".pyc", ".yaml", ".yml", ".pdf", ".png", ".zip", ".gz", ".xz"}
SKIPPED_STEMS = {"README", "LICENSE"}
HIDDEN_PREFIXES = ".", "~$"
"""The second of these begins the name of the lock file that Excel keeps beside an open workbook."""
SORTED_DIGITS = 20
"""For sorting, the numbers in a path are padded to this many digits."""


def instance_sources(config: Config, folder: Path) -> list[Path | str]:
    """Return the paths of the files and the built-in names that a config lists, each once.

    `folder` is the config's own, from which its relative paths start.

    Raises:
        InputError: An entry of `instances` stands for no instance.
    """
    sources: list[Path | str] = []
    for entry in dict.fromkeys(config.instances):
        sources += _expand_entry(entry, folder)
    # A listed folder may also hold the setups or the published results, which are no instances.
    others = reader_flags(config, folder).setups, folder / (config.published or "")
    return list(dict.fromkeys([each for each in sources if each not in others] or sources))


def reader_flags(config: Config, folder: Path) -> Flags:
    """Return the flags with which to read a config's instances. `folder` is the config's own."""
    flags = Flags.from_keywords(**{key: getattr(config, key) for key in KEYWORDS})
    if config.setups is None or flags.refuse_setups:
        return flags
    return replace(flags, setups=folder / os.path.expanduser(config.setups))  # noqa: PTH111


def load_instances(sources: list[Path | str], flags: Flags) -> list[Instance]:
    """Read all instances of these files and built-in names.

    An instance whose name is already taken gets its position added to it, as in "shop (3)".
    """
    instances: dict[str, Instance] = {}
    for source in sources:
        if isinstance(source, Path):
            found = readings(source, flags)
        else:
            found = [built_in(source, flags, changeovers(flags))]
        for reading in found:
            name = reading.instance.name
            if name in instances:
                name = f"{name} ({len(instances) + 1})"
            instances[name] = replace(reading.instance, name=name)
    return list(instances.values())


def _expand_entry(entry: str, folder: Path) -> list[Path] | list[str]:
    """Return the files or the built-in names that one entry of `instances` stands for.

    A file or a folder that exists wins over a built-in name.
    """
    entry = os.path.expanduser(entry)  # noqa: PTH111 - Path's method raises on an unknown user.
    path = folder / entry
    if glob.glob(glob.escape(str(path))):  # noqa: PTH207 - Unlike Path.exists, this never raises.
        return _sorted_files(_instance_files_in(path), entry) if path.is_dir() else [path]
    if names := taillard.named(entry) or _taillard_range(entry):
        return names
    if re.search(r"[*?[]", entry):
        matches = glob.glob(entry, root_dir=folder, recursive=True)  # noqa: PTH207
        paths = (folder / match for match in matches)
        return _sorted_files(filter(_is_input_file, paths), entry)
    raise no_such_file(path, [*taillard.recipes(), *taillard.sets()])


def _taillard_range(entry: str) -> list[str]:
    """Return the names in a range such as ta001..ta010, or none if the entry is no range."""
    match = re.fullmatch(r"(ta\d+) *\.\. *(ta\d+)", entry.lower().removesuffix(".txt"))
    if not match:
        return []
    names = list(taillard.recipes())
    first, last = match.groups()
    for name in (first, last):
        if name not in names:
            raise unknown("instance", name, names)
    if first > last:
        raise InputError(f"the range {entry} runs backward; write {last}..{first}")
    return names[names.index(first) : names.index(last) + 1]


def _instance_files_in(folder: Path) -> Iterator[Path]:
    """Yield the files at any depth of a folder, except hidden ones and those of other kinds."""
    for path in folder.rglob("*"):
        is_hidden = any(part.startswith(HIDDEN_PREFIXES) for part in path.relative_to(folder).parts)
        is_skipped = path.suffix.lower() in SKIPPED_SUFFIXES or path.stem.upper() in SKIPPED_STEMS
        if _is_input_file(path) and not is_hidden and not is_skipped:
            yield path


def _is_input_file(path: Path) -> bool:
    """Return whether the path is a file, and not one that an experiment wrote.

    An experiment writes into the folder of its store, and beside that folder under the same name.
    """
    if not path.is_file():
        return False
    folders = path.parent, path.with_suffix("")
    return not any((folder / store.FILE_NAME).exists() for folder in folders)


def _sorted_files(files: Iterable[Path], entry: str) -> list[Path]:
    """Return an entry's files in natural order, and refuse the entry if it has none."""
    ordered = sorted(files, key=_natural_sort_key)
    if not ordered:
        raise InputError(f"{excerpt(entry)} holds or matches no instance file")
    return ordered


def _natural_sort_key(path: Path) -> list[str]:
    """Return a key that sorts the numbers in paths by their size, so VFR20 comes before VFR100."""
    parts = re.split(r"(\d+)", path.as_posix())
    return [part.zfill(SORTED_DIGITS) if part.isdecimal() else part for part in parts]
