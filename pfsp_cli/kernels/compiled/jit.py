"""How the kernels are compiled."""

import zlib
from collections.abc import Callable
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
from numba.core import event
from numba.extending import register_jitable

from pfsp_cli.errors import note

F = TypeVar("F", bound=Callable[..., Any])

SOURCES = zlib.crc32(b"".join(map(Path.read_bytes, sorted(Path(__file__).parent.glob("*.py")))))


def kernel(function: F) -> F:
    """Compile at the first call, and cache beside the source or else in the user's cache folder.

    Without the GIL, another thread can watch the clock. Without fastmath, floating-point results
    are the same on every processor.
    """
    # Numba sees an edit to the kernel's own file only, but it names the cache after the function.
    function.__qualname__ += f"_{SOURCES:x}"
    try:
        return cast(F, numba.njit(function, cache=True, nogil=True, error_model="numpy"))
    except RuntimeError:  # no folder at all can be written
        return cast(F, numba.njit(function, nogil=True, error_model="numpy"))


def part(function: F) -> F:
    """A piece of a kernel. It compiles sooner, and is cached with the kernels that call it."""
    return cast(F, register_jitable(error_model="numpy")(function))


def hot(function: F) -> F:
    """A `part` that allocates nothing, and so can skip the reference counts of its arrays."""
    return cast(F, register_jitable(error_model="numpy", _nrt=False)(function))


class _Announcer(event.Listener):  # type: ignore[misc]
    """Numba signals a compilation only where its cache has nothing to load."""

    announced = False

    def on_start(self, started: Any) -> None:
        ours = started.data["dispatcher"].py_func.__module__.startswith(__package__)
        if ours and not self.announced:
            self.announced = True
            note("compiling the Numba kernels; this takes up to half a minute, and is cached")

    def on_end(self, ended: Any) -> None:
        """Nothing is left to say."""


event.register("numba:compile", _Announcer())
