"""The way from ticks back to the user's units.

Inside the package every time is a whole number of ticks, so that sums and ties are exact. With two
decimals in the user's file, a tick is 0.01 of the user's unit.
"""

from decimal import Decimal
from typing import TypeAlias

import numpy as np

from pfsp_cli.arrays import Array, Ints

Amount: TypeAlias = int | Decimal
"""A time or a value in the user's units. It is a Decimal where the user's numbers have decimals."""


def to_units(ticks: int | np.integer, decimals: int) -> Amount:
    """Return a number of ticks in the user's units, exactly."""
    return Decimal(f"{ticks}e-{decimals}") if decimals else int(ticks)


def to_float_units(ticks: Ints, decimals: int) -> Array:
    """Return an array of ticks in the user's units as floats, which is exact enough to draw."""
    return ticks / 10.0**decimals
