"""The decorators that say how a function is compiled.

A kernel is called from Python. A helper is called only from kernels and other helpers; it compiles
sooner, and is cached as part of them. Code that allocates no array can skip Numba's reference
counts, which would otherwise dominate a short loop.
"""

from collections.abc import Callable
from typing import Any, TypeVar, cast

import numba
import numpy as np

from pfsp_cli.kernels.compiled.numba_internals import (
    Subroutine,
    attach_cache,
    kernel_options,
    register,
)

F = TypeVar("F", bound=Callable[..., Any])

_helpers: dict[Callable[..., Any], Subroutine] = {}


def kernel(function: F) -> F:
    """Compile the function at its first call, and cache the result on disk.

    It runs without the GIL, so that another thread can watch the clock. It runs without fastmath,
    so that floating-point results are the same on every processor.
    """
    return _make_kernel(function, allocates=True)


def kernel_no_alloc(function: F) -> F:
    """Compile a kernel that allocates no array, without reference counts."""
    return _make_kernel(function, allocates=False)


def _make_kernel(function: F, allocates: bool) -> F:
    compiled = numba.njit(function, nogil=True, error_model="numpy", **kernel_options(allocates))
    attach_cache(compiled)
    return cast(F, compiled)


def helper(function: F) -> F:
    """Make the function callable from kernels."""
    return _make_callable(function, Subroutine(function))


def helper_no_alloc(function: F) -> F:
    """Make a function that allocates no array callable from kernels, without reference counts."""
    return _make_callable(function, Subroutine(function, allocates=False))


def inlined(function: F) -> F:
    """Make a short function that allocates no array part of each of its callers."""
    return _make_callable(function, Subroutine(function, allocates=False, is_inlined=True))


def as_helper(compiled: F) -> F:
    """Return a kernel's code as a helper, for a caller that seldom needs the kernel as well."""
    return helper(cast(F, cast(Any, compiled).py_func))


def _make_callable(function: F, subroutine: Subroutine) -> F:
    _helpers[function] = subroutine
    register(function, lambda _: subroutine)
    return function


def by_type(implementations: dict[type, Callable[..., Any]]) -> Callable[..., Any]:
    """Return one function that calls the helper for the class of its first argument.

    In a kernel the choice is made while compiling, so only the chosen one is compiled.
    """

    def function(first: Any, *others: Any) -> Any:
        return implementations[type(first)](first, *others)

    def choose(numba_type: Any) -> Subroutine:
        # Numba's type of a named tuple knows its class. The only other arguments are arrays.
        python_class = getattr(numba_type, "instance_class", np.ndarray)
        return _helpers[implementations[python_class]]

    register(function, choose)
    return function
