"""Explicit 64-byte vectors for Numba kernels.

LLVM does not vectorize a running maximum, and its loops over a few dozen elements spend their
time in set-up. These are LLVM's own vector types, which it maps to AVX-512, AVX2 or NEON. The
operators + - * / >> < > == & work lane by lane, with a scalar on the right spread over the lanes.
"""

import operator
from collections.abc import Callable
from typing import Any

from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic as _intrinsic
from numba.extending import models, overload, register_model

BYTES = 64

intrinsic: Callable[[Callable[..., Any]], Callable[..., Any]] = _intrinsic


class Vector(types.Type):  # type: ignore[misc]
    def __init__(self, dtype: Any, count: int) -> None:
        self.dtype, self.count = dtype, count
        super().__init__(f"Vector({dtype}, {count})")


class _Model(models.PrimitiveModel):  # type: ignore[misc]
    def __init__(self, manager: Any, vector: Vector) -> None:
        lane = manager.lookup(vector.dtype).get_value_type()
        super().__init__(manager, vector, ir.VectorType(lane, vector.count))


register_model(Vector)(_Model)


def vector_of(array: Any) -> Vector:
    return Vector(array.dtype, 8 * BYTES // array.dtype.bitwidth)


def _typed(result: Any, *arguments: Any, build: Callable[..., Any]) -> Any:
    """An intrinsic's signature, and its code: `build(context, builder, *values)`."""
    return result(*arguments), lambda context, builder, _, values: build(context, builder, *values)


def _pointer(context: Any, builder: Any, kind: Any, array: Any, index: Any, vector: Vector) -> Any:
    view = context.make_array(kind)(context, builder, array)
    indices = cgutils.unpack_tuple(builder, index) if kind.ndim > 1 else [index]
    pointer = cgutils.get_item_pointer(context, builder, kind, view, indices, wraparound=False)
    return builder.bitcast(pointer, context.get_value_type(vector).as_pointer())


def _shuffle(builder: Any, value: Any, sources: list[int]) -> Any:
    mask = ir.Constant(ir.VectorType(ir.IntType(32), len(sources)), sources)
    return builder.shuffle_vector(value, value, mask)


def converted(context: Any, builder: Any, value: Any, kind: Any, vector: Any) -> Any:
    """A value of one type in another. A number that becomes a vector fills every lane."""
    if isinstance(kind, Vector):
        return value
    if not isinstance(vector, Vector):
        return context.cast(builder, value, kind, vector)
    lane = context.cast(builder, value, kind, vector.dtype)
    empty = ir.Constant(context.get_value_type(vector), None)
    first = builder.insert_element(empty, lane, ir.IntType(32)(0))
    return _shuffle(builder, first, [0] * vector.count)


def greater(builder: Any, a: Any, b: Any) -> Any:
    return builder.select(builder.icmp_signed(">", a, b), a, b)


def _lesser(builder: Any, a: Any, b: Any) -> Any:
    return builder.select(builder.icmp_signed("<", a, b), a, b)


@intrinsic
def load(_: Any, array: Any, index: Any) -> Any:
    """The vector that starts at `array[index]`. Nothing checks the array's bounds."""
    vector = vector_of(array)

    def build(context: Any, builder: Any, data: Any, at: Any) -> Any:
        return builder.load(_pointer(context, builder, array, data, at, vector), align=1)

    return _typed(vector, array, types.unliteral(index), build=build)


@intrinsic
def load_like(_: Any, array: Any, index: Any, like: Vector) -> Any:
    """As `load`, with as many lanes as `like` has."""
    vector = Vector(array.dtype, like.count)

    def build(context: Any, builder: Any, data: Any, at: Any, _: Any) -> Any:
        return builder.load(_pointer(context, builder, array, data, at, vector), align=1)

    return _typed(vector, array, types.unliteral(index), like, build=build)


@intrinsic
def half(_: Any, vector: Vector) -> Any:
    """The first half of the lanes."""
    result = Vector(vector.dtype, vector.count // 2)
    return _typed(result, vector, build=lambda _, b, x: _shuffle(b, x, list(range(result.count))))


@intrinsic
def flipped(_: Any, vector: Vector) -> Any:
    """The lanes from last to first."""
    sources = list(range(vector.count))[::-1]
    return _typed(vector, vector, build=lambda _, builder, x: _shuffle(builder, x, sources))


@intrinsic
def store(_: Any, array: Any, index: Any, vector: Vector) -> Any:
    def build(context: Any, builder: Any, data: Any, at: Any, value: Any) -> None:
        builder.store(value, _pointer(context, builder, array, data, at, vector), align=1)

    if vector.dtype != array.dtype:
        return None
    return _typed(types.void, array, types.unliteral(index), vector, build=build)


@intrinsic
def full(_: Any, array: Any, scalar: Any) -> Any:
    """`scalar` in every lane of a vector of the array's type."""
    vector = vector_of(array)
    return _typed(
        vector, array, scalar, build=lambda c, b, _, x: converted(c, b, x, scalar, vector)
    )


@intrinsic
def lane_numbers(_: Any, array: Any) -> Any:
    """0, 1, 2, ... in a vector of the array's type."""
    vector = vector_of(array)
    numbers = list(range(vector.count))
    return _typed(vector, array, build=lambda c, *_: ir.Constant(c.get_value_type(vector), numbers))


@intrinsic
def where(_: Any, mask: Vector, chosen: Vector, other: Any) -> Any:
    def build(context: Any, builder: Any, condition: Any, a: Any, b: Any) -> Any:
        return builder.select(condition, a, converted(context, builder, b, other, chosen))

    return _typed(chosen, mask, chosen, other, build=build)


@intrinsic
def bits(_: Any, mask: Vector) -> Any:
    """A mask as an integer, lane 0 lowest."""

    def build(context: Any, builder: Any, value: Any) -> Any:
        return builder.zext(builder.bitcast(value, ir.IntType(mask.count)), ir.IntType(64))

    return _typed(types.int64, mask, build=build)


@intrinsic
def ones(_: Any, bits: Any) -> Any:
    """How many bits are set."""
    return _typed(types.int64, types.int64, build=lambda _, builder, x: builder.ctpop(x))


@intrinsic
def lane(_: Any, vector: Vector, index: Any) -> Any:
    return _typed(vector.dtype, vector, types.intp, build=lambda _, b, *v: b.extract_element(*v))


@intrinsic
def astype(_: Any, vector: Vector, number: Any) -> Any:
    """The same lanes in a floating-point type; float32 may become float64."""
    result = Vector(number.instance_type, vector.count)

    def build(context: Any, builder: Any, value: Any, _: Any) -> Any:
        convert = builder.fpext if vector.dtype == types.float32 else builder.sitofp
        return convert(value, context.get_value_type(result))

    return _typed(result, vector, number, build=build)


def _binary(on_integers: Any, on_floats: Any = None, compares: bool = False) -> Callable[..., Any]:
    @intrinsic
    def operation(_: Any, left: Vector, right: Any) -> Any:
        instruction = on_floats if isinstance(left.dtype, types.Float) else on_integers
        return _typed(
            Vector(types.boolean, left.count) if compares else left,
            *(left, right),
            build=lambda c, b, x, y: instruction(b, x, converted(c, b, y, right, left)),
        )

    return operation


def _comparison(symbol: str) -> Callable[..., Any]:
    return _binary(
        lambda builder, a, b: builder.icmp_signed(symbol, a, b),
        lambda builder, a, b: builder.fcmp_ordered(symbol, a, b),
        compares=True,
    )


def _operator(symbol: Any, operation: Callable[..., Any]) -> None:
    overload(symbol)(lambda a, b: (lambda a, b: operation(a, b)) if isinstance(a, Vector) else None)


def _only_right(a: Any, b: Any) -> bool:
    return isinstance(b, Vector) and not isinstance(a, Vector)


def _scan(backward: bool) -> Callable[..., Any]:
    """A running maximum in log2(lanes) steps."""

    @intrinsic
    def scan(_: Any, vector: Vector) -> Any:
        def build(context: Any, builder: Any, value: Any) -> Any:
            for step in range(vector.count.bit_length() - 1):
                # In every span of 2 * half lanes, one half takes in the other's nearest lane.
                half = 1 << step
                nearest = [k // (2 * half) * 2 * half + half for k in range(vector.count)]
                sources = [
                    max(k, edge) if backward else min(k, edge - 1) for k, edge in enumerate(nearest)
                ]
                value = greater(builder, value, _shuffle(builder, value, sources))
            return value

        return _typed(vector, vector, build=build)

    return scan


def _reduction(name: str) -> Callable[..., Any]:
    """Of integer lanes, to an int64. `add` takes floats too, and sums them by halves."""

    @intrinsic
    def reduce(_: Any, vector: Vector) -> Any:
        def of_integers(context: Any, builder: Any, value: Any) -> Any:
            wide = builder.sext(value, ir.VectorType(ir.IntType(64), vector.count))
            kind = ir.FunctionType(ir.IntType(64), [wide.type])
            symbol = f"llvm.vector.reduce.{name}.v{vector.count}i64"
            return builder.call(
                cgutils.get_or_insert_function(builder.module, kind, symbol), [wide]
            )

        def of_floats(context: Any, builder: Any, value: Any) -> Any:
            while (size := value.type.count) > 1:
                halves = range(size // 2), range(size // 2, size)
                value = builder.fadd(*(_shuffle(builder, value, list(each)) for each in halves))
            first = builder.extract_element(value, ir.IntType(32)(0))
            return context.cast(builder, first, vector.dtype, types.float64)

        if isinstance(vector.dtype, types.Float):
            return _typed(types.float64, vector, build=of_floats)
        return _typed(types.int64, vector, build=of_integers)

    return reduce


maximum, minimum = _binary(greater), _binary(_lesser)
running_max, running_max_backward = _scan(backward=False), _scan(backward=True)
total, least = _reduction("add"), _reduction("smin")

_operator(operator.add, _binary(ir.IRBuilder.add, ir.IRBuilder.fadd))
overload(operator.add)(lambda a, b: (lambda a, b: b + a) if _only_right(a, b) else None)
_operator(operator.sub, _binary(ir.IRBuilder.sub, ir.IRBuilder.fsub))
_operator(operator.mul, _binary(ir.IRBuilder.mul, ir.IRBuilder.fmul))
_operator(operator.truediv, _binary(None, ir.IRBuilder.fdiv))
_operator(operator.rshift, _binary(ir.IRBuilder.ashr))
_operator(operator.and_, _binary(ir.IRBuilder.and_))
_operator(operator.lt, _comparison("<"))
_operator(operator.gt, _comparison(">"))
_operator(operator.eq, _comparison("=="))
