"""Checks of what a caller hands to `Instance` and `Schedule`.

Each check raises InputError, or returns the values as an int64 array of their own.
"""

import math
from decimal import Decimal
from typing import Any

import numpy as np

from pfsp_cli.arrays import Array, Ints, widened
from pfsp_cli.errors import InputError, excerpt
from pfsp_cli.problem.limits import MAX_TOTAL, check_size

NO_DUE = MAX_TOTAL
"""A job without a due date has this one, which is later than any job can end."""
MOST_DECIMALS = 100
FLOAT_DECIMALS = 9
"""A float is a binary fraction, so it is rounded to this many decimals."""


def processing_times(values: object) -> Ints:
    """Check a matrix of whole processing times, jobs by machines, and return a read-only copy."""
    matrix = _as_array(values, "every job needs a time on every machine")
    if matrix.ndim != 2:
        raise InputError("times must be a matrix with a row per job and a column per machine")
    check_size(*matrix.shape)
    if not _are_integers(matrix):
        raise InputError("Instance takes integer times; read() takes decimal ones too")
    return _amounts(matrix, "time", are_added=True)


def decimal_places(value: object, name: str) -> int:
    """Check that the argument of that name is a number of decimal places, and return it."""
    if not isinstance(value, int | np.integer) or not 0 <= value <= MOST_DECIMALS:
        raise InputError(f"{name} must be a whole number from 0 to {MOST_DECIMALS}, not {value!r}")
    return int(value)


def one_for_each(values: object, count: int, owners: str, noun: str) -> list[Any]:
    """Check that each of `count` jobs or machines has one value. Return them as plain objects."""
    column = np.asarray(values, object)
    if column.shape != (count,):
        raise InputError(f"give one {noun} for each of the {count} {owners}")
    return [each.item() if isinstance(each, np.generic) else each for each in column]


def whole_times(values: list[Any], noun: str) -> tuple[Ints, int]:
    """Check a column of times in ticks, 0 or more. Return it, and 0 for the decimals it adds."""
    return _amounts(_whole_numbers(values, noun), noun, are_added=False), 0


def deadlines(values: list[Any], noun: str) -> tuple[Ints, int]:
    """Check a column of deadlines in ticks. Return it, and 0 for the decimals that it adds.

    None, NaN and infinity become `NO_DUE`. A negative deadline is that of a job late already.
    """
    filled = [NO_DUE if _is_absent(value) else value for value in values]
    ticks = _whole_numbers(filled, noun)
    if not all(-MAX_TOTAL < each <= NO_DUE for each in ticks):
        raise InputError(f"a {noun} takes more than 62 bits; round it or use a larger unit")
    return _read_only(ticks), 0


def factors(values: list[Any], noun: str) -> tuple[Ints, int]:
    """Check a column of numbers, 0 or more. Return it in ticks, and the decimals that this took."""
    ratios = [_as_decimal(each, noun).as_integer_ratio() for each in values]
    decimals = 0
    while any(10**decimals % denominator for _, denominator in ratios):
        decimals += 1
    ticks = [numerator * 10**decimals // denominator for numerator, denominator in ratios]
    return _amounts(np.array(ticks, object), noun, are_added=True), decimals


def setup_tables(values: object, jobs: int, machines: int) -> Ints:
    """Check one square table of setups for all machines, or one for each.

    Returns:
        The setups as (machines, family before, family after).
    """
    cure = f"setups must be a square matrix, from the row to the column, or {machines} of them"
    tables = _as_array(values, cure)
    if tables.ndim < 2 or tables.shape[:-2] not in ((), (1,), (machines,)):
        raise InputError(cure)
    count = tables.shape[-1]
    if tables.shape[-2] != count or not count:
        raise InputError(cure)
    check_size(jobs, machines, count)
    if not _are_integers(tables):
        tables = _whole_numbers(tables.ravel().tolist(), "setup").reshape(tables.shape)
    return np.broadcast_to(_amounts(tables, "setup", are_added=False), (machines, count, count))


def family_indices(values: object, jobs: int, count: int) -> Ints:
    """Check each job's index among `count` families. With None, each job is its own family."""
    if values is None and count != jobs:
        raise InputError(f"the setups are for {count} families; give each job's in `families`")
    indices = range(jobs) if values is None else one_for_each(values, jobs, "jobs", "family")
    if not all(type(index) is int and 0 <= index < count for index in indices):
        raise InputError(f"a job's family is its row in the setups, from 0 to {count - 1}")
    return _read_only(np.array(indices))


def family_index(value: object, names: tuple[str, ...]) -> int:
    """Check one family, which is given by its index or its name, and return the index."""
    if isinstance(value, str) and names.count(value) == 1:
        return names.index(value)
    if isinstance(value, int | np.integer) and type(value) is not bool and 0 <= value < len(names):
        return int(value)
    raise InputError(
        f"last_family is one family's name or its row in the setups, from 0 to {len(names) - 1}, "
        f"not {excerpt(value)}"
    )


def ready_times(values: object, machines: int) -> Ints:
    """Check that there is a time in ticks, 0 or more, for each machine."""
    ticks, _ = whole_times(one_for_each(values, machines, "machines", "ready time"), "ready time")
    return ticks


def as_permutation(values: Any, jobs: int) -> Ints:
    """Check that the values hold each of 0 to jobs - 1 once, and return them as a new array."""
    try:
        array = np.array(values if isinstance(values, np.ndarray) else list(values))
    except (TypeError, ValueError):
        array = np.array([])
    has_right_form = array.shape == (jobs,) and array.dtype.kind in "iu"
    if not has_right_form or (np.sort(array) != np.arange(jobs)).any():
        raise InputError(f"a sequence must be a permutation of the integers 0 to {jobs - 1}")
    return array.astype(np.int64)


def _as_array(values: object, message_if_ragged: str) -> Array:
    try:
        return np.asarray(values)
    except ValueError:
        raise InputError(message_if_ragged) from None


def _is_absent(value: Any) -> bool:
    is_nan = value != value
    return bool(value is None or is_nan or value == math.inf)


def _are_integers(values: Array) -> bool:
    return values.dtype.kind in "iu" or all(type(each) is int for each in values.flat)


def _as_decimal(value: object, noun: str) -> Decimal:
    """Return a number as a Decimal, so that the float 0.1 is exactly a tenth.

    NaN, infinity and huge numbers are refused here. The callers check the exact limit of 62 bits.
    """
    if not isinstance(value, int | float | Decimal) or not abs(float(Decimal(value))) < 1e30:
        raise InputError(f"a {noun} must be a number within 62 bits, not {excerpt(value)}")
    return Decimal(repr(round(value, FLOAT_DECIMALS)) if isinstance(value, float) else value)


def _whole_numbers(values: list[Any], noun: str) -> Array:
    if any(_as_decimal(each, noun) != int(each) for each in values if type(each) is not int):
        raise InputError(f"Instance takes an integer {noun}, in the ticks of its times")
    return np.array([int(each) for each in values], object)


def _amounts(values: Array, noun: str, are_added: bool) -> Ints:
    """Refuse a negative or too large value, or with `are_added` a too large sum."""
    if values.min() < 0:
        raise InputError(f"a {noun} is negative; {noun}s must be 0 or more")
    if values.max() >= MAX_TOTAL or (are_added and widened(values, values.size).sum() >= MAX_TOTAL):
        raise InputError(f"the {noun}s total more than 62 bits; round them or use a larger unit")
    return _read_only(values)


def _read_only(values: Array) -> Ints:
    copy = np.array(values, np.int64, order="C")
    copy.flags.writeable = False
    return copy
