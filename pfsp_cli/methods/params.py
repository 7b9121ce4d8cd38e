"""The parameters of the searches."""

import math
from collections.abc import Callable, Mapping
from dataclasses import replace
from typing import Any

import numpy as np

from pfsp_cli.errors import InputError, choose, excerpt
from pfsp_cli.methods.heuristics import Heuristic, Search

GUIDES = "both", "walpha", "gap", "slack"
IG_DEFAULTS: dict[str, Any] = {"removed": 2, "temperature": 0.7, "partial": True}


def scalar(text: str) -> object:
    """A number or a truth value from its text; any other text as it is."""
    for parse in (int, float):
        try:
            return parse(text)
        except ValueError:
            pass
    return {"true": True, "false": False}.get(text.lower(), text)


def _is_amount(value: Any) -> bool:
    return isinstance(value, int | float) and not isinstance(value, bool) and 0 < value < 1e15


_AMOUNT = _is_amount, "a number above 0"
_COUNT = (lambda value: _is_amount(value) and value == math.floor(value)), "a whole number above 0"
_KINDS: dict[str, tuple[Callable[[Any], bool], str]] = {
    "time_limit": _AMOUNT,
    "time_factor": _AMOUNT,
    "iterations": _COUNT,
    "removed": _COUNT,
    "temperature": _AMOUNT,
    "partial": (lambda value: isinstance(value, bool), "true or false"),
    "width": _COUNT,
    "guide": (lambda value: value in GUIDES, f"one of {', '.join(GUIDES)}"),
    "memory": _COUNT,
}


def with_params(heuristic: Heuristic, params: Mapping[str, Any]) -> Heuristic:
    """The heuristic with these parameters, each checked."""
    if not params:
        return heuristic
    if not isinstance(heuristic, Search):
        key = next(iter(params))
        raise InputError(
            f"{heuristic.name} takes no {key}; only FRB5, IG, BEAM and BEST have parameters"
        )
    checked = dict(heuristic.params)
    for name, value in params.items():
        key = choose(f"{heuristic.name} parameter", name.replace("-", "_"), checked)
        value = value.lower() if isinstance(value, str) else value
        value = value.item() if isinstance(value, np.generic) else value
        accepts, expected = _KINDS[key]
        if not accepts(value):
            raise InputError(f"{key} must be {expected}, not {excerpt(value)}")
        # 2 and 2.0 are one value, and so one key in the result store.
        checked[key] = int(value) if isinstance(value, float) and value.is_integer() else value
    return replace(heuristic, params=checked)


def time_limit(params: Mapping[str, Any], cells: int) -> float:
    """In seconds: the lesser of `time_limit`, and `time_factor` ms for each job and machine."""
    by_factor = (params["time_factor"] or math.inf) * cells / 1000
    return float(min(params["time_limit"] or math.inf, by_factor))
