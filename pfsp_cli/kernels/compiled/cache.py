"""A cache of compiled kernels that needs no lock.

Numba's own keeps an index of numbered files, which two processes that compile at once can mix up,
and it misses an edit to a helper in another file. Here a file is named after all that it was
compiled from, is written in one step, and begins with its checksum.
"""

import hashlib
import inspect
import pickle
import sys
from collections.abc import Callable
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from typing import Any

import numba

from pfsp_cli.errors import note
from pfsp_cli.files import write_whole

CHECKSUM_BYTES = 32
COMPILING = "compiling the Numba kernels; this may take a minute, and is cached"
CANNOT_CACHE = (
    "nothing can be cached, so every run compiles the Numba kernels, which may take a minute; set "
    "NUMBA_CACHE_DIR to a folder that can be written"
)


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
    return hashlib.sha256(b"".join(path.read_bytes() for path in paths)).hexdigest()


@dataclass(frozen=True)
class CacheFiles:
    """The files of one kernel, with one file for each key that Numba gives.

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

    def load(self, key: object) -> Any:
        """Return the compiled code under that key, or raise OSError if it is missing or damaged."""
        content = self._path(key).read_bytes()
        checksum, pickled = content[:CHECKSUM_BYTES], content[CHECKSUM_BYTES:]
        if checksum != hashlib.sha256(pickled).digest():
            raise OSError("the cached kernel is damaged")
        return pickle.loads(pickled)

    def save(self, key: object, compiled: object) -> None:
        """Write the compiled code under that key, behind its checksum."""
        pickled = self.dumps(compiled)
        write_whole(self._path(key), hashlib.sha256(pickled).digest() + pickled)

    def _path(self, key: object) -> Path:
        identity = f"{key} {numba.__version__} {sys.implementation.cache_tag} {self.sources}"
        digest = hashlib.sha256(identity.encode()).hexdigest()[:24]
        return self.folder / f"{self.kernel_name}-{digest}.nbc"


def open_cache(
    function: Callable[..., Any], folder: Path, dumps: Callable[[object], bytes]
) -> CacheFiles:
    """Return the files that a kernel has in this folder, where `function` is its Python code."""
    source = Path(inspect.getfile(function))
    return CacheFiles(folder, function.__name__, _digest_of_sources(source.parent), dumps)


@cache
def note_once(message: str) -> None:
    """Give a note, unless this process has given it before."""
    note(message)
