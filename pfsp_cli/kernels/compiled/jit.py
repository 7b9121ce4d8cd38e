"""How the kernels are compiled."""

from collections.abc import Callable
from typing import Any, TypeVar, cast

import numba
import numpy as np
from numba.extending import overload, register_jitable

from pfsp_cli.kernels.compiled.cache import cache_for

F = TypeVar("F", bound=Callable[..., Any])


def kernel(function: F, **options: bool) -> F:
    """Compile at the first call, with the clock stopped, and cache the result.

    Without the GIL, another thread can watch the clock. Without fastmath, floating-point results
    are the same on every processor.
    """
    compiled = numba.njit(function, nogil=True, error_model="numpy", **options)
    compiled._cache = cache_for(function)
    return cast(F, compiled)


def hot_kernel(function: F) -> F:
    """A `kernel` that allocates nothing, and so can skip the reference counts of its arrays."""
    return kernel(function, _nrt=False)


def part(function: F) -> F:
    """A piece of a kernel. It compiles sooner, and is cached with the kernels that call it."""
    return cast(F, register_jitable(error_model="numpy")(function))


def hot(function: F) -> F:
    """A `part` that allocates nothing."""
    return cast(F, register_jitable(error_model="numpy", _nrt=False)(function))


def inlined(function: F) -> F:
    """A `hot` part so short that passing its arrays would cost more than its work."""
    return cast(F, register_jitable(error_model="numpy", _nrt=False, forceinline=True)(function))


def by_kind(twins: dict[type, Callable[..., Any]]) -> Callable[..., Any]:
    """One name for twins that differ in their first argument's class. Only one is compiled."""

    def function(first: Any, *others: Any) -> Any:
        return twins[type(first)](first, *others)

    def twin_for(kind: Any) -> Any:
        twin = twins[getattr(kind, "instance_class", np.ndarray)]
        return lambda first, *others: twin(first, *others)

    overload(function)(lambda first, *others: twin_for(first))
    return function
