"""A method's parameters: what each takes, and its default."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np

from pfsp_cli.errors import InputError, excerpt


@dataclass(frozen=True)
class Kind:
    accepts: Callable[[Any], bool]
    description: str


@dataclass(frozen=True)
class Parameter:
    name: str
    kind: Kind
    default: Any
    help: str

    def checked(self, value: Any) -> Any:
        value = value.lower() if isinstance(value, str) else value
        value = value.item() if isinstance(value, np.generic) else value
        if not self.kind.accepts(value):
            raise InputError(f"{self.name} must be {self.kind.description}, not {excerpt(value)}")
        # 2 and 2.0 are one value, and so one key in the result store.
        return int(value) if isinstance(value, float) and value.is_integer() else value


def _is_amount(value: Any) -> bool:
    return isinstance(value, int | float) and not _is_flag(value) and 0 < value < 1e15


def _is_count(value: Any, most: float = math.inf) -> bool:
    return _is_amount(value) and value == math.floor(value) and value <= most


def _is_flag(value: Any) -> bool:
    return isinstance(value, bool)


AMOUNT = Kind(_is_amount, "a number above 0")
COUNT = Kind(_is_count, "a whole number above 0")
FLAG = Kind(_is_flag, "true or false")


def up_to(most: int) -> Kind:
    return Kind(partial(_is_count, most=most), f"a whole number from 1 to {most}")


def one_of(*choices: str) -> Kind:
    return Kind(choices.__contains__, f"one of {', '.join(choices)}")


def scalar(text: str) -> object:
    """A number or a truth value from its text; any other text as it is."""
    for parse in (int, float):
        try:
            return parse(text)
        except ValueError:
            pass
    return {"true": True, "false": False}.get(text.lower(), text)
