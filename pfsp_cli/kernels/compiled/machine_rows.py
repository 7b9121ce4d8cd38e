"""Rows that hold a number or a vector for each machine, behind the same four functions.

A row is (machines,) or (machines, lanes). Called from Python, the functions take the first kind.
"""

from collections.abc import Callable
from typing import Any

from numba import types
from numba.extending import lower_builtin, type_callable

from pfsp_cli.arrays import Ints
from pfsp_cli.kernels.compiled import simd


def get(row: Ints, i: Any) -> Any:
    return row[i]


def put(row: Ints, i: int, value: Any) -> None:
    row[i] = value


def later(a: Any, b: Any) -> Any:
    return max(a, b)


def spread(row: Ints, value: Any) -> Any:
    """The value in each of the row's lanes."""
    return value


def _entry(row: Any) -> Any:
    """A number is widened to 64 bits, as Numba's arithmetic would do anyway."""
    return simd.vector_of(row) if row.ndim == 2 else types.int64


def _address(context: Any, builder: Any, row: Any, array: Any, i: Any) -> Any:
    first = context.make_array(row)(context, builder, array).data
    entry = context.get_value_type(simd.vector_of(row) if row.ndim == 2 else row.dtype)
    return builder.gep(builder.bitcast(first, entry.as_pointer()), [i])


def _get(context: Any, builder: Any, signature: Any, values: Any) -> Any:
    row = signature.args[0]
    value = builder.load(_address(context, builder, row, *values), align=1)
    return value if row.ndim == 2 else context.cast(builder, value, row.dtype, types.int64)


def _put(context: Any, builder: Any, signature: Any, values: Any) -> None:
    (row, _, kind), (array, i, value) = signature.args, values
    value = value if row.ndim == 2 else context.cast(builder, value, kind, row.dtype)
    builder.store(value, _address(context, builder, row, array, i), align=1)


def _later(context: Any, builder: Any, signature: Any, values: Any) -> Any:
    a, b = (
        simd.converted(context, builder, value, kind, signature.return_type)
        for value, kind in zip(values, signature.args, strict=True)
    )
    return simd.greater(builder, a, b)


def _spread(context: Any, builder: Any, signature: Any, values: Any) -> Any:
    return simd.converted(context, builder, values[1], signature.args[1], signature.return_type)


def compile_as(function: Any, result: Callable[..., Any], build: Callable[..., Any]) -> None:
    """Straight to instructions, which compiles far sooner than an overload in Python."""
    type_callable(function)(lambda context: result)
    lower_builtin(function, types.VarArg(types.Any))(build)


compile_as(get, lambda row, i: _entry(row), _get)
compile_as(put, lambda row, i, value: types.none, _put)
compile_as(later, lambda a, b: a if isinstance(a, simd.Vector) else types.int64, _later)
compile_as(spread, lambda row, value: _entry(row), _spread)
