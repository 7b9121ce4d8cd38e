"""How the kernels are compiled."""

from collections.abc import Callable
from contextlib import suppress
from typing import Any, TypeVar, cast

import numba
from numba.extending import register_jitable

from pfsp_cli.kernels.compiled.cache import KernelCache

F = TypeVar("F", bound=Callable[..., Any])


def kernel(function: F) -> F:
    """Compile at the first call, and cache the result.

    Without the GIL, another thread can watch the clock. Without fastmath, floating-point results
    are the same on every processor.
    """
    compiled = numba.njit(function, nogil=True, error_model="numpy")
    with suppress(RuntimeError):  # no folder at all can be written
        compiled._cache = KernelCache(function)
    return cast(F, compiled)


def part(function: F) -> F:
    """A piece of a kernel. It compiles sooner, and is cached with the kernels that call it."""
    return cast(F, register_jitable(error_model="numpy")(function))


def hot(function: F) -> F:
    """A `part` that allocates nothing, and so can skip the reference counts of its arrays."""
    return cast(F, register_jitable(error_model="numpy", _nrt=False)(function))
