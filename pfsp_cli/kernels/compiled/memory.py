"""Arrays laid out for vectors."""

import math

import numpy as np

from pfsp_cli.kernels.compiled.jit import hot, part
from pfsp_cli.kernels.compiled.simd import BYTES
from pfsp_cli.problem import Ints


@hot
def lanes_of(like: Ints) -> int:
    return BYTES // like.itemsize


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
