"""A method's parameters: which values each takes, and its default."""

import math
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np

from pfsp_cli.errors import InputError, excerpt

LARGEST_VALUE = 1e15
"""Below this, a float holds every whole number exactly."""


@dataclass(frozen=True)
class Domain:
    """The values that a parameter may have: a test, and the words for it in an error."""

    accepts: Callable[[Any], bool]
    description: str


@dataclass(frozen=True)
class Parameter:
    """A setting of a method, as --param, a config and `solve` take it.

    Attributes:
        name: Its name, which is that of the argument of the method's function too.
        domain: The values that it may have.
        default: Its value where the user gives none. None leaves the choice to the method.
        help: What `pfsp list` says of it.
    """

    name: str
    domain: Domain
    default: Any
    help: str

    def checked(self, value: Any) -> Any:
        """Return the value in its standard form, or raise InputError if it is not allowed.

        Text is put in lower case and 2.0 becomes 2, so that equal values have one key in the store.
        """
        if isinstance(value, str):
            value = value.lower()
        if isinstance(value, np.generic):
            value = value.item()
        if not self.domain.accepts(value):
            raise InputError(f"{self.name} must be {self.domain.description}, not {excerpt(value)}")
        return int(value) if isinstance(value, float) and value.is_integer() else value


def _is_boolean(value: Any) -> bool:
    return isinstance(value, bool)


def _is_positive(value: Any) -> bool:
    return isinstance(value, int | float) and not _is_boolean(value) and 0 < value < LARGEST_VALUE


def _is_count(value: Any, most: float = math.inf) -> bool:
    return _is_positive(value) and value == math.floor(value) and value <= most


POSITIVE = Domain(_is_positive, "a number above 0 and under 1e15")
COUNT = Domain(_is_count, "a whole number above 0 and under 1e15")
BOOLEAN = Domain(_is_boolean, "true or false")


def count_up_to(most: int) -> Domain:
    """Return the domain of the whole numbers from 1 to `most`."""
    return Domain(partial(_is_count, most=most), f"a whole number from 1 to {most}")


def one_of(*choices: str) -> Domain:
    """Return the domain that consists of these words."""
    return Domain(choices.__contains__, f"one of {', '.join(choices)}")


def parse_value(text: str) -> object:
    """Return the int, float or bool that the text spells, or else the text itself."""
    for number_type in (int, float):
        with suppress(ValueError):
            return number_type(text)
    return {"true": True, "false": False}.get(text.lower(), text)
