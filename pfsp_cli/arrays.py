"""The package's array types, and the choice of an integer type that keeps a sum exact."""

import hashlib
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

Array: TypeAlias = NDArray[Any]
Ints: TypeAlias = NDArray[np.signedinteger[Any]]


def integer_type(largest: int) -> type:
    """Return the fastest type that holds `largest`: int32, int64, or Python's own integers."""
    if largest < 2**31 - 1:
        return np.int32
    return np.int64 if largest < 2**63 - 1 else object


def widened(values: Ints, factor: int) -> Ints:
    """Return the values as int64, or as Python's integers if `factor` times one could overflow."""
    largest = int(np.abs(values).max(initial=1)) * factor
    return values.astype(integer_type(max(largest, 2**31)), copy=False)


def digest(*arrays: Ints, label: str = "") -> str:
    """Return a fingerprint of a label and of the arrays' shapes and values, on any platform."""
    content = hashlib.sha256(label.encode())
    for array in arrays:
        numbers = np.concatenate([array.shape, array.ravel()])
        content.update(numbers.astype("<i8").tobytes())
    return content.hexdigest()[:24]
