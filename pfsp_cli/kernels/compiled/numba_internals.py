"""Every use of Numba's private names, with a check that this version of Numba has them.

The names come in four groups, and no result depends on them. If a name is missing, the rest of its
group goes unused, and this happens:

- Without `COMPILER_NAMES`, plain `njit` and `overload` compile the code, which takes longer.
- Without `CACHE_NAMES`, each process compiles its own kernels. Numba's public cache is no
  substitute, for the reasons that `cache.py` gives.
- Without `EVENT_NAMES`, compiling counts on a solve's clock, and Ctrl-C waits for it.
- Without `PLUGIN_NAMES`, the first call of a kernel loads Numba's plug-ins, on the clock.
"""

from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager, suppress
from dataclasses import dataclass
from functools import cache
from operator import attrgetter
from pathlib import Path
from typing import Any

import numba
from numba import types
from numba.extending import lower_builtin, overload

from pfsp_cli.errors import RunError
from pfsp_cli.kernels.compiled.cache import (
    CANNOT_CACHE,
    COMPILING,
    CacheFiles,
    note_once,
    open_cache,
)

COMPILER_NAMES = (
    "core.codegen.JITCodeLibrary._finalize_final_module",
    "core.codegen.JITCodeLibrary._finalized",
    "core.codegen.JITCodeLibrary._optimize_final_module",
    "core.codegen.JITCodeLibrary._optimize_functions",
    "core.compiler.Flags.error_model",
    "core.compiler.Flags.forceinline",
    "core.compiler.Flags.no_cfunc_wrapper",
    "core.compiler.Flags.no_compile",
    "core.compiler.Flags.no_cpython_wrapper",
    "core.compiler.Flags.nrt",
    "core.compiler.compile_extra",
    "core.registry.cpu_target.options._nrt",
    "core.registry.cpu_target.options.no_cfunc_wrapper",
    "core.registry.cpu_target.target_context.add_linking_libs",
    "core.registry.cpu_target.target_context.call_internal",
    "core.registry.cpu_target.target_context.codegen",
    "core.registry.cpu_target.target_context.target_data",
    "core.registry.cpu_target.typing_context",
    "core.typing.templates.AbstractTemplate",
    "core.typing.templates.infer_global",
)
CACHE_NAMES = (
    "core.caching.FunctionCache.cache_path",
    "core.caching.FunctionCache.load_overload",
    "core.caching.FunctionCache.save_overload",
    "core.caching.NullCache.load_overload",
    "core.serialize.dumps",
)
EVENT_NAMES = (
    "core.event.Listener",
    "core.event.install_listener",
    "core.event.register",
)
PLUGIN_NAMES = ("core.entrypoints.init_all",)

missing_names: set[str] = set()
"""The private names that have been looked for in vain, for a note to the user."""


def _has(owner: object, *names: str) -> bool:
    """Return whether the owner has all these dotted names, and record those that it lacks."""
    lacking = set()
    for name in names:
        try:
            attrgetter(name)(owner)
        except AttributeError:
            lacking.add(name)
    missing_names.update(lacking)
    return not lacking


HAS_COMPILER = _has(numba, *COMPILER_NAMES)
HAS_CACHE = _has(numba, *CACHE_NAMES)
HAS_EVENTS = _has(numba, *EVENT_NAMES)
HAS_PLUGINS = _has(numba, *PLUGIN_NAMES)

# Where a group is incomplete, the classes that derive from these are defined but never used.
_Library: Any = numba.core.codegen.JITCodeLibrary if HAS_COMPILER else object
_FunctionCache: Any = numba.core.caching.FunctionCache if HAS_CACHE else object
_NullCache: Any = numba.core.caching.NullCache if HAS_CACHE else object
_Listener: Any = numba.core.event.Listener if HAS_EVENTS else object


def kernel_options(allocates: bool) -> dict[str, bool]:
    """Return the options of `njit` that leave out what a kernel does not need.

    No kernel needs a wrapper for callers in C. Only one that allocates needs reference counts.
    """
    return {"no_cfunc_wrapper": True, "_nrt": allocates} if HAS_COMPILER else {}


@dataclass(frozen=True)
class Subroutine:
    """A Python function that is compiled only as a part of the kernels that call it.

    Numba optimises each function and turns it into machine code, and does both again in each
    caller, and in each caller's caller. That would be a third of the first search's wait. A
    subroutine is only translated to LLVM's instructions, so that the rest is done once, for the
    whole kernel.

    Attributes:
        body: The function.
        allocates: Whether it makes arrays, and so needs reference counts.
        is_inlined: Whether it must become part of each caller.
    """

    body: Callable[..., Any]
    allocates: bool = True
    is_inlined: bool = False


def register(function: Callable[..., Any], choose: Callable[[Any], Subroutine]) -> None:
    """Let kernels call the function, with positional arguments.

    Args:
        function: The Python function that kernels name.
        choose: Given the Numba type of the first argument, this returns what they then run.
    """
    if HAS_COMPILER:
        _register_as_subroutine(function, choose)
    else:
        _register_as_overload(function, choose)


def _register_as_overload(
    function: Callable[..., Any], choose: Callable[[Any], Subroutine]
) -> None:
    def body_for(*argument_types: Any) -> Callable[..., Any]:
        return choose(argument_types[0]).body

    overload(function, jit_options={"error_model": "numpy"}, strict=False)(body_for)


def _register_as_subroutine(
    function: Callable[..., Any], choose: Callable[[Any], Subroutine]
) -> None:
    """Teach Numba to type and to emit calls of the function, without compiling it on its own.

    `Template` tells Numba the signature of a call. `build_call` emits the call, and links the
    unoptimised code into the caller.
    """

    def compiled(argument_types: tuple[Any, ...]) -> Any:
        plain_types = tuple(types.unliteral(each) for each in argument_types)
        return _compile(choose(plain_types[0]), plain_types)

    class Template(numba.core.typing.templates.AbstractTemplate):  # type: ignore[misc]
        key = staticmethod(function)

        def generic(self, argument_types: tuple[Any, ...], keywords: dict[str, Any]) -> Any:
            return None if keywords else compiled(argument_types).signature

    def build_call(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        result = compiled(signature.args)
        context.add_linking_libs([result.library])
        return context.call_internal(builder, result.fndesc, signature, values)

    numba.core.typing.templates.infer_global(function, types.Function(Template))
    lower_builtin(function, types.VarArg(types.Any))(build_call)


class _UnoptimisedLibrary(_Library):  # type: ignore[misc]
    """A library that is only ever linked into others."""

    def _optimize_functions(self, module: Any) -> None:
        module.data_layout = str(numba.core.registry.cpu_target.target_context.target_data)

    def _optimize_final_module(self) -> None:
        pass

    def _finalize_final_module(self) -> None:
        self._finalized = True


@cache
def _compile(subroutine: Subroutine, argument_types: tuple[Any, ...]) -> Any:
    """Return Numba's result of compiling the code for arguments of these types."""
    body = subroutine.body
    flags = numba.core.compiler.Flags()
    flags.nrt = subroutine.allocates
    flags.forceinline = subroutine.is_inlined
    flags.error_model = "numpy"
    flags.no_compile = flags.no_cpython_wrapper = flags.no_cfunc_wrapper = True
    typing = numba.core.registry.cpu_target.typing_context
    target = numba.core.registry.cpu_target.target_context
    library = _UnoptimisedLibrary(target.codegen(), body.__qualname__)
    return numba.core.compiler.compile_extra(
        typing, target, body, argument_types, None, flags, {}, library
    )


def attach_cache(kernel: Any) -> None:
    """Make a result of `njit` keep its compiled code in `CacheFiles`, if that can be done.

    Numba picks their folder: in NUMBA_CACHE_DIR, beside the source, or in the user's cache folder.
    """
    if not (HAS_CACHE and _has(kernel, "_cache")):
        return
    try:
        kernel_cache = _KernelCache(kernel.py_func)
    except RuntimeError:  # Numba found no folder that can be written.
        kernel._cache = _NoCache()
        return
    if _has(kernel_cache, "_cache_file"):
        folder = Path(kernel_cache.cache_path)
        kernel_cache._cache_file = open_cache(kernel.py_func, folder, numba.core.serialize.dumps)
        kernel._cache = kernel_cache


def is_cached(kernel: Any) -> bool:
    """Return whether a result of `njit` has compiled code, in this process or in its files."""
    files = getattr(getattr(kernel, "_cache", None), "_cache_file", None)
    return bool(kernel.signatures) or (isinstance(files, CacheFiles) and files.exist())


class _KernelCache(_FunctionCache):  # type: ignore[misc]
    """The cache of one kernel, which turns each of its failures into a note."""

    def load_overload(self, signature: Any, context: Any) -> Any:
        """Return the cached code for these argument types. If there is none, say so in a note.

        The result is then None, which makes Numba compile the kernel.
        """
        with suppress(Exception):  # Whatever will not load is compiled again.
            return super().load_overload(signature, context)
        note_once(COMPILING)
        return None

    def save_overload(self, signature: Any, compiled: Any) -> None:
        """Save newly compiled code. A failure costs only the next run its time, so it is a note."""
        try:
            super().save_overload(signature, compiled)
        except (OSError, RunError):
            note_once(CANNOT_CACHE)


class _NoCache(_NullCache):  # type: ignore[misc]
    """The stand-in for a cache where no folder can be written."""

    def load_overload(self, signature: Any, context: Any) -> None:
        """Tell the user that nothing is cached, and return None so that Numba compiles."""
        note_once(CANNOT_CACHE)


def listen(kind: str, on_start: Callable[[], None], on_end: Callable[[], None]) -> None:
    """From now on, call the two functions at the start and the end of each event of that kind."""
    if HAS_EVENTS:
        with _skipping_if_unknown(kind):
            numba.core.event.register(kind, _Callbacks(on_start, on_end))


@contextmanager
def listening(
    kind: str, on_start: Callable[[], None], on_end: Callable[[], None]
) -> Iterator[None]:
    """Do as `listen` does, but only until the block ends."""
    with ExitStack() as stack:
        if HAS_EVENTS:
            with _skipping_if_unknown(kind):
                callbacks = _Callbacks(on_start, on_end)
                stack.enter_context(numba.core.event.install_listener(kind, callbacks))
        yield


@contextmanager
def _skipping_if_unknown(kind: str) -> Iterator[None]:
    """Record a kind of event as missing if Numba refuses it in the block."""
    try:
        yield
    except ValueError:
        missing_names.add(kind)


class _Callbacks(_Listener):  # type: ignore[misc]
    """A listener that calls one function when its event starts, and another when it ends."""

    def __init__(self, on_start: Callable[[], None], on_end: Callable[[], None]) -> None:
        self._on_start = on_start
        self._on_end = on_end

    def on_start(self, _: object) -> None:
        self._on_start()

    def on_end(self, _: object) -> None:
        self._on_end()


def load_plugins() -> None:
    """Let Numba load its plug-ins now, which it would otherwise do at a kernel's first call."""
    if HAS_PLUGINS:
        numba.core.entrypoints.init_all()
