"""Four functions that let one recurrence run on a single job or on a vector of jobs.

A row is an array (machines,) with a number for each machine, or (machines, lanes) with a vector for
each. Inside a kernel the functions take both kinds. The Python bodies here show the first kind.
"""

from collections.abc import Callable
from typing import Any

from numba import types
from numba.extending import lower_builtin, type_callable

from pfsp_cli.arrays import Ints
from pfsp_cli.kernels.compiled import simd


def get(row: Ints, i: Any) -> Any:
    """Return the row's entry i, a number or a vector. The index must not be negative."""
    return row[i]


def put(row: Ints, i: int, value: Any) -> None:
    """Set the row's entry i to a number or a vector. The index must not be negative."""
    row[i] = value


def later(a: Any, b: Any) -> Any:
    """Return the greater of two times, lane by lane if `a` is a vector."""
    return max(a, b)


def broadcast(row: Ints, value: Any) -> Any:
    """Return a number as an entry for this row: in every lane of a vector, if the row has those."""
    return value


def compile_as(function: Any, result_type: Callable[..., Any], build: Callable[..., Any]) -> None:
    """Tell Numba to replace calls of `function` by instructions, which is quick to compile.

    Args:
        function: The Python function that kernels call.
        result_type: Given the arguments' Numba types, this returns the result's.
        build: This emits the LLVM instructions, given (context, builder, signature, values).
    """
    type_callable(function)(lambda context: result_type)
    lower_builtin(function, types.VarArg(types.Any))(build)


def _entry_type(row: Any) -> Any:
    """Return the Numba type of a row's entry. A number is widened to 64 bits, as in arithmetic."""
    return simd.vector_of(row) if row.ndim == 2 else types.int64


def _address(context: Any, builder: Any, row: Any, array: Any, i: Any) -> Any:
    """Emit the pointer to entry i of an array whose Numba type is `row`."""
    first = context.make_array(row)(context, builder, array).data
    entry = context.get_value_type(simd.vector_of(row) if row.ndim == 2 else row.dtype)
    return builder.gep(builder.bitcast(first, entry.as_pointer()), [i])


def _build_get(context: Any, builder: Any, signature: Any, values: Any) -> Any:
    row = signature.args[0]
    value = builder.load(_address(context, builder, row, *values), align=1)
    return value if row.ndim == 2 else context.cast(builder, value, row.dtype, types.int64)


def _build_put(context: Any, builder: Any, signature: Any, values: Any) -> None:
    row, _, value_type = signature.args
    array, i, value = values
    if row.ndim == 1:
        value = context.cast(builder, value, value_type, row.dtype)
    builder.store(value, _address(context, builder, row, array, i), align=1)


def _build_later(context: Any, builder: Any, signature: Any, values: Any) -> Any:
    a, b = (
        simd.build_conversion(context, builder, value, value_type, signature.return_type)
        for value, value_type in zip(values, signature.args, strict=True)
    )
    return simd.build_maximum(builder, a, b)


def _build_broadcast(context: Any, builder: Any, signature: Any, values: Any) -> Any:
    value, value_type = values[1], signature.args[1]
    return simd.build_conversion(context, builder, value, value_type, signature.return_type)


compile_as(get, lambda row, i: _entry_type(row), _build_get)
compile_as(put, lambda row, i, value: types.none, _build_put)
compile_as(later, lambda a, b: a if isinstance(a, simd.Vector) else types.int64, _build_later)
compile_as(broadcast, lambda row, value: _entry_type(row), _build_broadcast)
