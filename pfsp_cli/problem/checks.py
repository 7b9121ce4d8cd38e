"""A caller's arrays as read-only int64 copies, if they are valid."""

import math
from decimal import Decimal
from typing import Any

import numpy as np

from pfsp_cli.arrays import Array, Ints, widened
from pfsp_cli.errors import InputError, excerpt
from pfsp_cli.problem.limits import MAX_TOTAL, check_size

NO_DUE = MAX_TOTAL
"""The due date of a job that has none: later than any job can end."""
MOST_DECIMALS = 100
FLOAT_DECIMALS = 9
"""A float is a binary fraction, and is rounded to this many."""


def times(values: object) -> Ints:
    matrix = _array(values, "every job needs a time on every machine")
    if matrix.ndim != 2:
        raise InputError("times must be a matrix with a row per job and a column per machine")
    check_size(*matrix.shape)
    if not _are_integers(matrix):
        raise InputError("Instance takes integer times; read() takes decimal ones too")
    return _amounts(matrix, "time")


def decimals(value: object, name: str) -> int:
    """Return the argument of that name as a number of decimal places, if it is one."""
    if not isinstance(value, int | np.integer) or not 0 <= value <= MOST_DECIMALS:
        raise InputError(f"{name} must be a whole number from 0 to {MOST_DECIMALS}, not {value!r}")
    return int(value)


def release(values: object, jobs: int) -> Ints:
    return _amounts(_whole(_per_job(values, jobs, "release"), "release"), "release", summed=False)


def due(values: object, jobs: int) -> Ints:
    """None and NaN stand for no due date. One before time 0 is that of a job late already."""
    dates = [
        NO_DUE if date is None or date != date or date == math.inf else date
        for date in _per_job(values, jobs, "due date")
    ]
    whole = _whole(dates, "due date")
    if not all(-MAX_TOTAL < date <= NO_DUE for date in whole):
        raise InputError("a due date takes more than 62 bits; round it or use a larger unit")
    return _frozen(whole)


def weights(values: object, jobs: int) -> tuple[Ints, int]:
    """In ticks, and how many decimals that took."""
    ratios = [
        _number(each, "weight").as_integer_ratio() for each in _per_job(values, jobs, "weight")
    ]
    decimals = 0
    while any(10**decimals % below for _, below in ratios):
        decimals += 1
    ticks = [above * 10**decimals // below for above, below in ratios]
    return _amounts(np.array(ticks, object), "weight"), decimals


def setups(values: object, jobs: int, machines: int) -> Ints:
    """One matrix serves all machines."""
    shape = f"setups must be a square matrix, from the row to the column, or {machines} of them"
    table = _array(values, shape)
    if table.ndim < 2 or table.shape[:-2] not in ((), (1,), (machines,)):
        raise InputError(shape)
    count = table.shape[-1]
    if table.shape[-2] != count or not count:
        raise InputError(shape)
    check_size(jobs, machines, count)
    if not _are_integers(table):
        table = _whole(table.ravel().tolist(), "setup").reshape(table.shape)
    return np.broadcast_to(_amounts(table, "setup", summed=False), (machines, count, count))


def families(values: object, jobs: int, count: int) -> Ints:
    """Without them, each job is a family of its own."""
    if values is None and count != jobs:
        raise InputError(f"the setups are for {count} families; give each job's in `families`")
    rows = range(jobs) if values is None else _per_job(values, jobs, "family")
    if not all(type(row) is int and 0 <= row < count for row in rows):
        raise InputError(f"a job's family is its row in the setups, from 0 to {count - 1}")
    return _frozen(np.array(rows))


def _array(values: object, otherwise: str) -> Array:
    try:
        return np.asarray(values)
    except ValueError:
        raise InputError(otherwise) from None


def _per_job(values: object, jobs: int, what: str) -> list[Any]:
    column = np.asarray(values, object)
    if column.shape != (jobs,):
        raise InputError(f"give one {what} for each of the {jobs} jobs")
    return [each.item() if isinstance(each, np.generic) else each for each in column]


def _are_integers(values: Array) -> bool:
    return values.dtype.kind in "iu" or all(type(each) is int for each in values.flat)


def _number(value: object, what: str) -> Decimal:
    if not isinstance(value, int | float | Decimal) or not 0 <= abs(float(Decimal(value))) < 1e30:
        raise InputError(f"a {what} must be a number within 62 bits, not {excerpt(value)}")
    return Decimal(repr(round(value, FLOAT_DECIMALS)) if isinstance(value, float) else value)


def _whole(values: list[Any], what: str) -> Array:
    if any(_number(each, what) != int(each) for each in values if type(each) is not int):
        raise InputError(f"Instance takes an integer {what}, in the ticks of its times")
    return np.array([int(each) for each in values], object)


def _amounts(values: Array, what: str, summed: bool = True) -> Ints:
    if values.min() < 0:
        raise InputError(f"a {what} is negative; {what}s must be 0 or more")
    if values.max() >= MAX_TOTAL or (summed and widened(values, values.size).sum() >= MAX_TOTAL):
        raise InputError(f"the {what}s total more than 62 bits; round them or use a larger unit")
    return _frozen(values)


def _frozen(values: Array) -> Ints:
    copy = np.array(values, np.int64, order="C")
    copy.flags.writeable = False
    return copy
