"""The plain recurrence, and the integer types that keep it exact."""

import hashlib
from itertools import pairwise
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

Array: TypeAlias = NDArray[Any]
Ints: TypeAlias = NDArray[np.signedinteger[Any]]


def completion_times(times: Ints) -> Ints:
    """When each job leaves each machine, with the jobs in the order given.

    C[j, i] = max(C[j-1, i], C[j, i-1]) + p[j, i]. With W a machine's running load, that is
    C[j, i] = W[j, i] + max over h <= j of (C[h, i-1] - W[h-1, i]): one running maximum a machine.

    times, result: (..., jobs, machines)
    """
    load = np.cumsum(times, axis=-2, dtype=times.dtype, out=np.empty_like(times))
    idle = times - load
    idle[..., 1:] += load[..., :-1]
    idle[..., 0] = 0
    for before, machine in pairwise(np.moveaxis(idle, -1, 0)):
        machine += before
        np.maximum.accumulate(machine, axis=-1, out=machine)
    load += idle
    return load


def horizon(times: Ints) -> int:
    """A time that no sequence's makespan exceeds, in any of the instances (..., jobs, machines).

    Each operation on a critical path is the path's first of its job or its first on its machine.
    """
    longest = times.max(axis=-1).sum(axis=-1), times.max(axis=-2).sum(axis=-1)
    return min(int(longest[0].max()) + int(longest[1].max()), int(times.sum(axis=(-2, -1)).max()))


def integer_type(largest: int) -> type:
    """The fastest type that holds `largest`: int32, int64, or else Python's own integers."""
    return np.int32 if largest < 2**31 - 1 else np.int64 if largest < 2**63 - 1 else object


def widened(values: Ints, factor: int) -> Ints:
    """`values` in a type where `factor` times the largest of them does not overflow."""
    largest = int(np.abs(values).max(initial=1)) * factor
    return values.astype(integer_type(max(largest, 2**31)), copy=False)


def digest(*arrays: Ints, label: str = "") -> str:
    """A fingerprint of the arrays and their shapes, the same on every platform."""
    content = hashlib.sha256(label.encode())
    for array in arrays:
        content.update(np.concatenate([array.shape, array.ravel()]).astype("<i8").tobytes())
    return content.hexdigest()[:24]
