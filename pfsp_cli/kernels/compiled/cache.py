"""A cache of compiled kernels that needs no lock.

Numba's own keeps an index of numbered files, which two processes that compile at once can mix up,
and it misses an edit to a helper in another file. Here a file is named after all that it was
compiled from, is written in one step, and begins with its checksum.
"""

import hashlib
import pickle
import sys
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from typing import Any

import numba
from numba.core import caching, serialize

from pfsp_cli.errors import RunError, note
from pfsp_cli.files import write_whole

CHECKSUM_BYTES = 32
CANNOT_CACHE = (
    "nothing can be cached, so every run compiles the Numba kernels, which may take a minute; set "
    "NUMBA_CACHE_DIR to a folder that can be written"
)


def _digest_of_sources() -> str:
    """Return a digest of every file that a kernel can take code or a constant from."""
    package = Path(__file__).parents[2]
    paths = [package / "arrays.py", *sorted((package / "kernels").rglob("*.py"))]
    return hashlib.sha256(b"".join(path.read_bytes() for path in paths)).hexdigest()


SOURCES = _digest_of_sources()


class KernelCache(caching.FunctionCache):  # type: ignore[misc]
    """The cache of one kernel: in NUMBA_CACHE_DIR, beside the source, or in the user's folder."""

    def __init__(self, function: Callable[..., Any]) -> None:
        super().__init__(function)
        self._cache_file = _CacheFiles(Path(self.cache_path), function.__name__)

    def load_overload(self, signature: Any, context: Any) -> Any:
        """Return the cached code for these argument types. If there is none, say so in a note.

        The result is then None, which makes Numba compile the kernel.
        """
        with suppress(Exception):  # Whatever will not load is compiled again.
            return super().load_overload(signature, context)
        _note_once("compiling the Numba kernels; this may take a minute, and is cached")
        return None

    def save_overload(self, signature: Any, compiled: Any) -> None:
        """Save newly compiled code. A failure costs only the next run its time, so it is a note."""
        try:
            super().save_overload(signature, compiled)
        except (OSError, RunError):
            _note_once(CANNOT_CACHE)


class NoCache(caching.NullCache):  # type: ignore[misc]
    """The stand-in for a cache where no folder can be written."""

    def load_overload(self, signature: Any, context: Any) -> None:
        """Tell the user that nothing is cached, and return None so that Numba compiles."""
        _note_once(CANNOT_CACHE)


def cache_for(function: Callable[..., Any]) -> KernelCache | NoCache:
    """Return the cache for a kernel's compiled code."""
    try:
        return KernelCache(function)
    except RuntimeError:  # Numba found no folder that can be written.
        return NoCache()


@dataclass(frozen=True)
class _CacheFiles:
    """The files of one kernel, with one file for each key that Numba gives."""

    folder: Path
    kernel_name: str

    def load(self, key: object) -> Any:
        """Return the compiled code under that key, or raise OSError if it is missing or damaged."""
        content = self._path(key).read_bytes()
        checksum, pickled = content[:CHECKSUM_BYTES], content[CHECKSUM_BYTES:]
        if checksum != hashlib.sha256(pickled).digest():
            raise OSError("the cached kernel is damaged")
        return pickle.loads(pickled)

    def save(self, key: object, compiled: object) -> None:
        """Write the compiled code under that key, behind its checksum."""
        pickled = serialize.dumps(compiled)
        write_whole(self._path(key), hashlib.sha256(pickled).digest() + pickled)

    def _path(self, key: object) -> Path:
        identity = f"{key} {numba.__version__} {sys.implementation.cache_tag} {SOURCES}"
        digest = hashlib.sha256(identity.encode()).hexdigest()[:24]
        return self.folder / f"{self.kernel_name}-{digest}.nbc"


@cache
def _note_once(message: str) -> None:
    note(message)
