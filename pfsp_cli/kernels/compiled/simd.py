"""Explicit 64-byte vectors for Numba kernels.

LLVM does not vectorize a running maximum, and its loops over a few dozen elements spend their
time in set-up. These are LLVM's own vector types, which it maps to AVX-512, AVX2 or NEON. The
operators + - * / >> < > == & work lane by lane, with a scalar on the right spread over the lanes.

The functions marked `intrinsic` work inside kernels only, and the others help to write them. Numba
calls an intrinsic while compiling, with the typing context and the arguments' types, and it returns
the code to emit. Its docstring says what a call does in a kernel, where that first argument is left
out. A mask is a vector of truth values, as a comparison gives.
"""

import operator
from collections.abc import Callable
from typing import Any

import numpy as np
from llvmlite import ir
from numba import types
from numba.extending import intrinsic as _intrinsic
from numba.extending import lower_builtin, models, overload, register_model, type_callable

BYTES = 64
"""A vector has this size on every processor, so that a search takes the same path on all."""

intrinsic: Callable[[Callable[..., Any]], Callable[..., Any]] = _intrinsic


class Vector(types.Type):  # type: ignore[misc]
    """The Numba type of a vector with `count` lanes of the type `dtype`."""

    def __init__(self, dtype: Any, count: int) -> None:
        self.dtype, self.count = dtype, count
        super().__init__(f"Vector({dtype}, {count})")


class _VectorModel(models.PrimitiveModel):  # type: ignore[misc]
    """Numba's description of a vector's value, which is an LLVM vector."""

    def __init__(self, manager: Any, vector: Vector) -> None:
        lane = manager.lookup(vector.dtype).get_value_type()
        super().__init__(manager, vector, ir.VectorType(lane, vector.count))


register_model(Vector)(_VectorModel)


def vector_of(array: Any) -> Vector:
    """Return the type of a whole vector of the elements of an array with this Numba type."""
    return Vector(array.dtype, 8 * BYTES // array.dtype.bitwidth)


def _implementation(result: Any, *arguments: Any, build: Callable[..., Any]) -> Any:
    """Return an intrinsic's signature, and its code from `build(context, builder, *values)`."""
    return result(*arguments), lambda context, builder, _, values: build(context, builder, *values)


def _pointer(context: Any, builder: Any, kind: Any, array: Any, index: Any, vector: Vector) -> Any:
    """Emit a pointer to the vector at `array[index]`, where `kind` is the array's Numba type.

    The entries along the last axis must lie side by side, as a vector's lanes do.
    """
    view = context.make_array(kind)(context, builder, array)
    last_axis = kind.ndim - 1
    row = builder.bitcast(view.data, ir.IntType(8).as_pointer())  # Strides are in bytes.
    for axis in range(last_axis):
        stride = builder.extract_value(view.strides, axis)
        row = builder.gep(row, [builder.mul(builder.extract_value(index, axis), stride)])
    column = builder.extract_value(index, last_axis) if kind.ndim > 1 else index
    pointer = builder.gep(builder.bitcast(row, view.data.type), [column])
    return builder.bitcast(pointer, context.get_value_type(vector).as_pointer())


def _shuffle(builder: Any, value: Any, sources: list[int]) -> Any:
    """Emit a vector whose lane k is lane `sources[k]` of the value."""
    mask = ir.Constant(ir.VectorType(ir.IntType(32), len(sources)), sources)
    return builder.shuffle_vector(value, value, mask)


def build_conversion(context: Any, builder: Any, value: Any, kind: Any, vector: Any) -> Any:
    """Emit a cast of a number of the type `kind` to the type `vector`, in which it fills all lanes.

    That type may be a scalar one too. A value that is a vector already is returned unchanged.
    """
    if isinstance(kind, Vector):
        return value
    if not isinstance(vector, Vector):
        return context.cast(builder, value, kind, vector)
    lane = context.cast(builder, value, kind, vector.dtype)
    empty = ir.Constant(context.get_value_type(vector), None)
    first = builder.insert_element(empty, lane, ir.IntType(32)(0))
    return _shuffle(builder, first, [0] * vector.count)


def build_maximum(builder: Any, a: Any, b: Any) -> Any:
    """Emit the greater of two signed integers, or of two vectors lane by lane."""
    return builder.select(builder.icmp_signed(">", a, b), a, b)


def _build_minimum(builder: Any, a: Any, b: Any) -> Any:
    return builder.select(builder.icmp_signed("<", a, b), a, b)


@intrinsic
def load(_: Any, array: Any, index: Any) -> Any:
    """Return the vector that starts at `array[index]`. Nothing checks the array's bounds."""
    vector = vector_of(array)

    def build(context: Any, builder: Any, data: Any, at: Any) -> Any:
        return builder.load(_pointer(context, builder, array, data, at, vector), align=1)

    return _implementation(vector, array, types.unliteral(index), build=build)


@intrinsic
def load_like(_: Any, array: Any, index: Any, like: Vector) -> Any:
    """Return the vector that starts at `array[index]`, with as many lanes as `like` has."""
    vector = Vector(array.dtype, like.count)

    def build(context: Any, builder: Any, data: Any, at: Any, _: Any) -> Any:
        return builder.load(_pointer(context, builder, array, data, at, vector), align=1)

    return _implementation(vector, array, types.unliteral(index), like, build=build)


@intrinsic
def half(_: Any, vector: Vector) -> Any:
    """Return a shorter vector of the first half of the lanes."""
    result = Vector(vector.dtype, vector.count // 2)
    return _implementation(
        result, vector, build=lambda _, b, x: _shuffle(b, x, list(range(result.count)))
    )


@intrinsic
def flipped(_: Any, vector: Vector) -> Any:
    """Return the vector with its lanes in reverse order."""
    sources = list(range(vector.count))[::-1]
    return _implementation(
        vector, vector, build=lambda _, builder, x: _shuffle(builder, x, sources)
    )


@intrinsic
def store(_: Any, array: Any, index: Any, vector: Vector) -> Any:
    """Write a vector of the array's type from `array[index]` on. Nothing checks the bounds."""

    def build(context: Any, builder: Any, data: Any, at: Any, value: Any) -> None:
        builder.store(value, _pointer(context, builder, array, data, at, vector), align=1)

    if vector.dtype != array.dtype:
        return None
    return _implementation(types.void, array, types.unliteral(index), vector, build=build)


@intrinsic
def full(_: Any, array: Any, scalar: Any) -> Any:
    """Return a vector of the array's type with `scalar` in every lane."""
    vector = vector_of(array)
    return _implementation(
        vector, array, scalar, build=lambda c, b, _, x: build_conversion(c, b, x, scalar, vector)
    )


@intrinsic
def lane_numbers(_: Any, array: Any) -> Any:
    """Return a vector of the array's type that holds 0, 1, 2, ..."""
    vector = vector_of(array)
    numbers = list(range(vector.count))
    return _implementation(
        vector, array, build=lambda c, *_: ir.Constant(c.get_value_type(vector), numbers)
    )


@intrinsic
def where(_: Any, mask: Vector, chosen: Vector, other: Any) -> Any:
    """Return `chosen` in the lanes where the mask is true, and elsewhere `other`."""

    def build(context: Any, builder: Any, condition: Any, a: Any, b: Any) -> Any:
        return builder.select(condition, a, build_conversion(context, builder, b, other, chosen))

    return _implementation(chosen, mask, chosen, other, build=build)


@intrinsic
def bits(_: Any, mask: Vector) -> Any:
    """Return a mask as the bits of an integer, with lane 0 in the lowest."""

    def build(context: Any, builder: Any, value: Any) -> Any:
        return builder.zext(builder.bitcast(value, ir.IntType(mask.count)), ir.IntType(64))

    return _implementation(types.int64, mask, build=build)


@intrinsic
def count_bits(_: Any, bits: Any) -> Any:
    """Return how many bits of an integer are set."""
    return _implementation(types.int64, types.int64, build=lambda _, builder, x: builder.ctpop(x))


@intrinsic
def trailing_zeros(_: Any, bits: Any) -> Any:
    """Return the place of an integer's lowest set bit, or 64 if it has none."""

    def build(context: Any, builder: Any, value: Any) -> Any:
        is_zero_undefined = ir.IntType(1)(0)
        return builder.cttz(value, is_zero_undefined)

    return _implementation(types.int64, types.int64, build=build)


@intrinsic
def lane(_: Any, vector: Vector, index: Any) -> Any:
    """Return the number in one lane of a vector."""
    return _implementation(
        vector.dtype, vector, types.intp, build=lambda _, b, *v: b.extract_element(*v)
    )


@intrinsic
def astype(_: Any, vector: Vector, float_type: Any) -> Any:
    """Return an integer vector in a floating-point type, or a float32 one as float64."""
    result = Vector(float_type.instance_type, vector.count)

    def build(context: Any, builder: Any, value: Any, _: Any) -> Any:
        convert = builder.fpext if vector.dtype == types.float32 else builder.sitofp
        return convert(value, context.get_value_type(result))

    return _implementation(result, vector, float_type, build=build)


def _define_lanewise(
    function: Any, on_integers: Any, on_floats: Any = None, compares: bool = False
) -> None:
    """Make a function or operator apply an instruction to a vector and a vector or a number.

    The instruction is that for the type of the lanes. With `compares`, the result is a mask.
    """

    def result_type(left: Any, right: Any) -> Vector | None:
        if not isinstance(left, Vector):
            return None
        return Vector(types.boolean, left.count) if compares else left

    def build(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        left, right = signature.args
        instruction = on_floats if isinstance(left.dtype, types.Float) else on_integers
        spread = build_conversion(context, builder, values[1], right, left)
        return instruction(builder, values[0], spread)

    type_callable(function)(lambda context: result_type)
    lower_builtin(function, Vector, types.Any)(build)


def _define_comparison(function: Any, symbol: str) -> None:
    """Make an operator compare lane by lane, as the symbol "<", ">" or "==" says."""
    _define_lanewise(
        function,
        lambda builder, a, b: builder.icmp_signed(symbol, a, b),
        lambda builder, a, b: builder.fcmp_ordered(symbol, a, b),
        compares=True,
    )


@overload(operator.add)  # type: ignore[untyped-decorator]
def _add_vector_to_number(a: Any, b: Any) -> Any:
    """Make number + vector mean vector + number. Numba calls this with the two types."""

    def on_values(a: Any, b: Any) -> Any:
        return b + a

    return on_values if isinstance(b, Vector) and not isinstance(a, Vector) else None


def maximum(a: Any, b: Any) -> Any:
    """Return the greater of an integer vector and a vector or a number, lane by lane."""
    return np.maximum(a, b)


def minimum(a: Any, b: Any) -> Any:
    """Return the lesser of an integer vector and a vector or a number, lane by lane."""
    return np.minimum(a, b)


def _running_maximum(backward: bool) -> Callable[..., Any]:
    """Return an intrinsic for the running maximum over the lanes, which takes log2(lanes) steps."""

    @intrinsic
    def scan(_: Any, vector: Vector) -> Any:
        def build(context: Any, builder: Any, value: Any) -> Any:
            for step in range(vector.count.bit_length() - 1):
                # The lanes form spans of 2 * half, and each half is already scanned on its own.
                # Going forward, every lane of the upper half takes in the last lane of the lower
                # half. Going backward, every lane of the lower half takes in the first of the
                # upper.
                half = 1 << step
                upper_starts = [k // (2 * half) * 2 * half + half for k in range(vector.count)]
                sources = [
                    max(k, edge) if backward else min(k, edge - 1)
                    for k, edge in enumerate(upper_starts)
                ]
                value = build_maximum(builder, value, _shuffle(builder, value, sources))
            return value

        return _implementation(vector, vector, build=build)

    return scan


def _reduction(name: str) -> Callable[..., Any]:
    """Return an intrinsic for LLVM's reduction of that name, from integer lanes to an int64.

    Float lanes are always added, by halves, so that the order is the same on every processor.
    """

    @intrinsic
    def reduce(_: Any, vector: Vector) -> Any:
        def of_integers(context: Any, builder: Any, value: Any) -> Any:
            wide = builder.sext(value, ir.VectorType(ir.IntType(64), vector.count))
            kind = ir.FunctionType(ir.IntType(64), [wide.type])
            symbol = f"llvm.vector.reduce.{name}.v{vector.count}i64"
            return builder.call(builder.module.declare_intrinsic(symbol, fnty=kind), [wide])

        def of_floats(context: Any, builder: Any, value: Any) -> Any:
            while (size := value.type.count) > 1:
                halves = range(size // 2), range(size // 2, size)
                value = builder.fadd(*(_shuffle(builder, value, list(each)) for each in halves))
            first = builder.extract_element(value, ir.IntType(32)(0))
            return context.cast(builder, first, vector.dtype, types.float64)

        if isinstance(vector.dtype, types.Float):
            assert name == "add", "only a sum is implemented for float lanes"
            return _implementation(types.float64, vector, build=of_floats)
        return _implementation(types.int64, vector, build=of_integers)

    return reduce


running_max, running_max_backward = (
    _running_maximum(backward=False),
    _running_maximum(backward=True),
)
"""These return in each lane the maximum of the lanes up to it, and of those from it on."""
total, least = _reduction("add"), _reduction("smin")
"""These return the sum of a vector's lanes, and the minimum of an integer vector's."""

_define_lanewise(maximum, build_maximum)
_define_lanewise(minimum, _build_minimum)
_define_lanewise(operator.add, ir.IRBuilder.add, ir.IRBuilder.fadd)
_define_lanewise(operator.sub, ir.IRBuilder.sub, ir.IRBuilder.fsub)
_define_lanewise(operator.mul, ir.IRBuilder.mul, ir.IRBuilder.fmul)
_define_lanewise(operator.truediv, None, ir.IRBuilder.fdiv)
_define_lanewise(operator.rshift, ir.IRBuilder.ashr)
_define_lanewise(operator.and_, ir.IRBuilder.and_)
_define_comparison(operator.lt, "<")
_define_comparison(operator.gt, ">")
_define_comparison(operator.eq, "==")
