"""Arrays laid out for vectors."""

import math
from typing import Any

import numpy as np
from numba import types

from pfsp_cli.arrays import Ints, integer_type
from pfsp_cli.kernels.compiled.jit import part
from pfsp_cli.kernels.compiled.machine_rows import compile_as
from pfsp_cli.kernels.compiled.simd import BYTES, vector_of
from pfsp_cli.kernels.problem_data import buffered_horizon


def narrowed(times: Ints) -> Ints:
    """`times` in the smallest type that holds every makespan: the smaller, the more lanes."""
    largest = buffered_horizon(times)
    return np.array(times, np.int16 if largest < 2**15 - 1 else integer_type(largest), order="C")


def lanes_of(like: Ints) -> int:
    return BYTES // like.itemsize


def _lanes_of(context: Any, _: Any, signature: Any, __: Any) -> Any:
    """In a kernel it is a constant, where `itemsize` would cost a division."""
    return context.get_constant(types.int64, vector_of(signature.args[0]).count)


compile_as(lanes_of, lambda like: types.int64, _lanes_of)


@part
def padded(rows: int, columns: int, like: Ints) -> Ints:
    """Zeros whose rows start on a cache line and hold whole vectors, at least `columns` long."""
    lanes = lanes_of(like)
    columns = -(-columns // lanes) * lanes
    memory = np.zeros(rows * columns + lanes, like.dtype)
    skip = -np.int64(memory.ctypes.data) % BYTES // like.itemsize
    return memory[skip : skip + rows * columns].reshape(rows, columns)


def aligned(shape: tuple[int, ...], like: Ints) -> Ints:
    """Zeros that start on a cache line."""
    size = math.prod(shape)
    memory = np.zeros(size + BYTES, like.dtype)
    return memory[-memory.ctypes.data % BYTES // like.itemsize :][:size].reshape(shape)
