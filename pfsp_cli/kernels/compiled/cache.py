"""A cache of compiled kernels that needs no lock.

Numba's own keeps an index of numbered files, which two processes that compile at once can mix up.
Here a file is named after what it holds, is written in one step, and begins with its checksum.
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
PACKAGE = Path(__file__).parents[2]
UNCACHED = (
    "nothing can be cached, so every run will; set NUMBA_CACHE_DIR to a folder that can be written"
)


def _digest_of_sources() -> str:
    paths = [PACKAGE / "arrays.py", *sorted((PACKAGE / "kernels").rglob("*.py"))]
    return hashlib.sha256(b"".join(path.read_bytes() for path in paths)).hexdigest()


SOURCES = _digest_of_sources()


class KernelCache(caching.FunctionCache):  # type: ignore[misc]
    """Beside the source, or else in the user's cache folder. What will not load is compiled."""

    def __init__(self, function: Callable[..., Any]) -> None:
        super().__init__(function)
        self._cache_file = _Files(Path(self.cache_path), function.__name__)

    def load_overload(self, signature: Any, context: Any) -> Any:
        with suppress(Exception):
            return super().load_overload(signature, context)
        _note_once("compiling the Numba kernels; this takes up to half a minute, and is cached")
        return None

    def save_overload(self, signature: Any, compiled: Any) -> None:
        try:
            super().save_overload(signature, compiled)
        except (OSError, RunError):
            _note_once(f"had to compile the Numba kernels, and {UNCACHED}")


class NoCache(caching.NullCache):  # type: ignore[misc]
    """What stands in for the cache where no folder can be written. It tells the user so."""

    def load_overload(self, signature: Any, context: Any) -> None:
        _note_once(f"compiling the Numba kernels for up to half a minute; {UNCACHED}")


def cache_for(function: Callable[..., Any]) -> KernelCache | NoCache:
    """Return the cache for a kernel's compiled code."""
    try:
        return KernelCache(function)
    except RuntimeError:  # Numba found no folder that can be written.
        return NoCache()


@dataclass(frozen=True)
class _Files:
    folder: Path
    name: str

    def load(self, key: object) -> Any:
        content = self._path(key).read_bytes()
        checksum, pickled = content[:CHECKSUM_BYTES], content[CHECKSUM_BYTES:]
        if checksum != hashlib.sha256(pickled).digest():
            raise OSError("the cached kernel is damaged")
        return pickle.loads(pickled)

    def save(self, key: object, compiled: object) -> None:
        pickled = serialize.dumps(compiled)
        write_whole(self._path(key), hashlib.sha256(pickled).digest() + pickled)

    def _path(self, key: object) -> Path:
        identity = f"{key} {numba.__version__} {sys.implementation.cache_tag} {SOURCES}".encode()
        return self.folder / f"{self.name}-{hashlib.sha256(identity).hexdigest()[:24]}.nbc"


@cache
def _note_once(message: str) -> None:
    note(message)
