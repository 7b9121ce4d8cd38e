"""Tests for the shape of a JSON value. An empty list passes none of them."""

from typing import Any


def is_list(value: Any) -> bool:
    """Return whether a value is a list with something in it."""
    return isinstance(value, list) and bool(value)


def is_list_of(kind: type, value: Any) -> bool:
    """Return whether a value is a list with items, all of which are of that type."""
    return is_list(value) and all(isinstance(item, kind) for item in value)


def is_flat(value: Any) -> bool:
    """Return whether a value is a list with items, none of which is a list or an object."""
    return is_list(value) and not any(isinstance(item, list | dict) for item in value)


def is_matrix(value: Any) -> bool:
    """Return whether a value is a list of flat lists. They may differ in length."""
    return is_list(value) and all(map(is_flat, value))


def is_flat_records(value: Any) -> bool:
    """Return whether a value is a list of objects that hold only plain values."""
    return is_list_of(dict, value) and all(is_flat(list(record.values())) for record in value)


def is_nested(value: Any) -> bool:
    """Return whether a value is a list or an object that holds a list or an object."""
    items = list(value.values()) if isinstance(value, dict) else value
    return is_list(items) and not is_flat(items)
