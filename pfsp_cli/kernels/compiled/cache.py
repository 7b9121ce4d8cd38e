"""A cache of compiled kernels that needs no lock.

Numba's own keeps an index of numbered files, which two processes that compile at once can mix up,
and it misses an edit to a helper in another file. Here a file is named after all that it was
compiled from, is written in one step, and begins with its checksum.

Any process may remove a file at any time, since a kernel that is missing is only compiled again.
"""

import hashlib
import inspect
import os
import pickle
import sys
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from datetime import UTC, datetime, timedelta
from functools import cache
from pathlib import Path
from typing import Any

import numba

from pfsp_cli.errors import note
from pfsp_cli.files import write_whole

CHECKSUM_BYTES = 32
DIGEST_LENGTH = 12
"""Each digest in a file's name has this many hexadecimal digits."""
LONGEST_UNUSED = timedelta(days=30)
"""A file that another installation might need is removed once it has gone unused for this long."""
COMPILING = "compiling the Numba kernels; this may take a minute, and is cached"
CANNOT_CACHE = (
    "nothing can be cached, so every run compiles the Numba kernels, which may take a minute; set "
    "NUMBA_CACHE_DIR to a folder that can be written"
)


def _digest(content: bytes) -> str:
    return hashlib.sha256(content).hexdigest()[:DIGEST_LENGTH]


TOOLS = _digest(f"{sys.implementation.cache_tag} {numba.__version__}".encode())
"""A digest of the versions of Python and Numba."""


@cache
def _digest_of_sources(own_folder: Path) -> str:
    """Return a digest of every file that a kernel in this folder may take code or a constant from.

    They are the files of that folder, all under `kernels/`, and `arrays.py`.
    """
    package = Path(__file__).parents[2]
    paths = [
        *sorted(own_folder.glob("*.py")),
        *sorted((package / "kernels").rglob("*.py")),
        package / "arrays.py",
    ]
    return _digest(b"".join(path.read_bytes() for path in paths))


@dataclass(frozen=True)
class CacheFiles:
    """The files of one kernel, with one file for each key that Numba gives.

    A file is called KERNEL-SOURCES-TOOLS-KEY.nbc, where the last three are digests.

    Attributes:
        folder: Where the files are.
        kernel_name: The name with which each file's own begins.
        sources: A digest of the sources, as they were when the kernel was imported.
        dumps: This pickles compiled code, which `pickle.dumps` cannot always do.
    """

    folder: Path
    kernel_name: str
    sources: str
    dumps: Callable[[object], bytes]

    def exist(self) -> bool:
        """Return whether there is a file for any key."""
        return any(self.folder.glob(f"{self.kernel_name}-{self.sources}-{TOOLS}-*.nbc"))

    def load(self, key: object) -> Any:
        """Return the compiled code under that key, or raise OSError if it is missing or damaged."""
        path = self._path(key)
        content = path.read_bytes()
        checksum, pickled = content[:CHECKSUM_BYTES], content[CHECKSUM_BYTES:]
        if checksum != hashlib.sha256(pickled).digest():
            raise OSError("the cached kernel is damaged")
        with suppress(OSError):
            os.utime(path)  # This tells other installations that the file is still in use.
        return pickle.loads(pickled)

    def save(self, key: object, compiled: object) -> None:
        """Write the compiled code under that key, behind its checksum."""
        pickled = self.dumps(compiled)
        write_whole(self._path(key), hashlib.sha256(pickled).digest() + pickled)

    def _path(self, key: object) -> Path:
        key_digest = _digest(str(key).encode())
        return self.folder / f"{self.kernel_name}-{self.sources}-{TOOLS}-{key_digest}.nbc"


def open_cache(
    function: Callable[..., Any], folder: Path, dumps: Callable[[object], bytes]
) -> CacheFiles:
    """Return the files that a kernel has in this folder, where `function` is its Python code.

    The first call for a folder also removes its outdated files.
    """
    source = Path(inspect.getfile(function))
    _remove_outdated(folder, source.parent)
    return CacheFiles(folder, function.__name__, _digest_of_sources(source.parent), dumps)


@cache
def _remove_outdated(folder: Path, source_folder: Path) -> None:
    """Remove the files of other versions from the folder that caches the kernels of one of ours.

    Beside the source, a file from other sources is of no use to anyone, and goes at once. Any other
    file may belong to a second Python, or to a second machine that has another version of pfsp at
    the same path. So it stays for as long as somebody uses it.
    """
    sources = _digest_of_sources(source_folder)
    is_beside_source = folder.parent == source_folder
    for path in folder.glob("*.nb[ci]"):  # Numba's own cache has an index, which ends in .nbi.
        if f"-{sources}-{TOOLS}-" in path.name:
            continue
        is_useless = is_beside_source and f"-{sources}-" not in path.name
        with suppress(OSError):  # Another process was quicker, or the file is another user's.
            if is_useless or _time_unused(path) > LONGEST_UNUSED:
                path.unlink()


def _time_unused(path: Path) -> timedelta:
    return datetime.now(UTC) - datetime.fromtimestamp(path.stat().st_mtime, UTC)


@cache
def note_once(message: str) -> None:
    """Give a note, unless this process has given it before."""
    note(message)
