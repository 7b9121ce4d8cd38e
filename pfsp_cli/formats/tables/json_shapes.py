"""The shapes of JSON values."""

from typing import Any


def _is_list(value: Any) -> bool:
    return isinstance(value, list) and bool(value)


def _all_of(kind: type, values: Any) -> bool:
    return _is_list(values) and all(isinstance(each, kind) for each in values)


def _is_flat(values: Any) -> bool:
    return _is_list(values) and not any(isinstance(each, list | dict) for each in values)


def _is_matrix(value: Any) -> bool:
    return _is_list(value) and all(map(_is_flat, value))


def _is_nested(value: Any) -> bool:
    inner = list(value.values()) if isinstance(value, dict) else value
    return _is_list(inner) and not _is_flat(inner)
