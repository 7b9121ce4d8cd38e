"""Compiling a function only as a part of the kernels that call it.

Numba optimises each function and turns it into machine code, and does both again in each caller,
and in each caller's caller. That took a third of the first search's wait. A subroutine is only
translated to LLVM's instructions, so that the rest is done once, for the whole kernel.
"""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cache
from typing import Any

from numba import types
from numba.core import compiler
from numba.core.codegen import JITCodeLibrary
from numba.core.registry import cpu_target
from numba.core.typing.templates import AbstractTemplate, infer_global
from numba.extending import lower_builtin


class _UnoptimisedLibrary(JITCodeLibrary):  # type: ignore[misc]
    """A library that is only ever linked into others.

    These methods are Numba's own. If it renames one, compiling takes longer and stays correct.
    """

    def _optimize_functions(self, module: Any) -> None:
        module.data_layout = self._codegen._data_layout

    def _optimize_final_module(self) -> None:
        pass

    def _finalize_final_module(self) -> None:
        self._finalized = True


@dataclass(frozen=True)
class Subroutine:
    """A Python function, and how to compile it.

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

    def compiled(argument_types: tuple[Any, ...]) -> Any:
        plain_types = tuple(types.unliteral(each) for each in argument_types)
        return _compile(choose(plain_types[0]), plain_types)

    class Template(AbstractTemplate):  # type: ignore[misc]
        key = staticmethod(function)

        def generic(self, argument_types: tuple[Any, ...], keywords: dict[str, Any]) -> Any:
            return None if keywords else compiled(argument_types).signature

    def build_call(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        result = compiled(signature.args)
        context.add_linking_libs([result.library])
        return context.call_internal(builder, result.fndesc, signature, values)

    infer_global(function, types.Function(Template))
    lower_builtin(function, types.VarArg(types.Any))(build_call)


@cache
def _compile(subroutine: Subroutine, argument_types: tuple[Any, ...]) -> Any:
    """Return Numba's result of compiling the code for arguments of these types."""
    body = subroutine.body
    flags = compiler.Flags()
    flags.nrt = subroutine.allocates
    flags.forceinline = subroutine.is_inlined
    flags.error_model = "numpy"
    flags.no_compile = flags.no_cpython_wrapper = flags.no_cfunc_wrapper = True
    typing, target = cpu_target.typing_context, cpu_target.target_context
    library = _UnoptimisedLibrary(target.codegen(), body.__qualname__)
    return compiler.compile_extra(typing, target, body, argument_types, None, flags, {}, library)
