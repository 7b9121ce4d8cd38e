"""Arrays that are laid out for vectors: narrow, aligned to cache lines, and padded."""

import math
from typing import Any

import numpy as np
from numba import types

from pfsp_cli.arrays import Ints, integer_type
from pfsp_cli.kernels.compiled.jit import helper
from pfsp_cli.kernels.compiled.machine_rows import compile_as
from pfsp_cli.kernels.compiled.simd import BYTES, vector_of
from pfsp_cli.kernels.problem_data import buffered_horizon


def narrowed(times: Ints) -> Ints:
    """Return a copy of plain times in the smallest integer type that holds every makespan.

    The smaller the type, the more lanes a vector has. The kernels use a type's greatest value, such
    as 32767, to mark a lane that must never win, so every makespan has to stay below it.
    """
    largest = buffered_horizon(times)
    return np.array(times, np.int16 if largest < 2**15 - 1 else integer_type(largest), order="C")


def lanes_of(array: Ints) -> int:
    """Return how many numbers of the array's type a vector holds. In a kernel it is a constant."""
    return BYTES // array.itemsize


def _build_lanes_of(context: Any, builder: Any, signature: Any, values: Any) -> Any:
    return context.get_constant(types.int64, vector_of(signature.args[0]).count)


compile_as(lanes_of, lambda array: types.int64, _build_lanes_of)


@helper
def padded(rows: int, columns: int, like: Ints) -> Ints:
    """Return a matrix of zeros of `like`'s type, with each row padded to whole aligned vectors."""
    lanes = lanes_of(like)
    columns = -(-columns // lanes) * lanes
    memory = np.zeros(rows * columns + lanes, like.dtype)
    # This many elements lie before the first address that is a multiple of `BYTES`.
    skip = -np.int64(memory.ctypes.data) % BYTES // like.itemsize
    return memory[skip : skip + rows * columns].reshape(rows, columns)


def aligned(shape: tuple[int, ...], like: Ints) -> Ints:
    """Return zeros of `like`'s type that start on a cache line. This is not for use in kernels."""
    size = math.prod(shape)
    memory = np.zeros(size + BYTES, like.dtype)
    skip = -memory.ctypes.data % BYTES // like.itemsize
    return memory[skip : skip + size].reshape(shape)


def rounded_up(count: int, multiple: int) -> int:
    """Return the least multiple of `multiple` that is at least `count`."""
    return count + -count % multiple
