"""Digests of methods and files, so that a changed one is never taken for the old."""

import hashlib
from collections.abc import Mapping
from dataclasses import fields, is_dataclass, replace
from functools import cache
from inspect import isfunction
from pathlib import Path

from pfsp_cli.methods.heuristics import Heuristic


def method_digest(heuristic: Heuristic) -> str:
    """Of its functions, its parameters and their code, but not of its name."""
    return _digest(f"{_describe(replace(heuristic, name=''))} {code_digest()}".encode())


@cache
def code_digest() -> str:
    """Of the package's code that decides a sequence."""
    package = Path(__file__).parents[1]
    files = (
        path
        for part in ("problem", "kernels", "methods")
        for path in (package / part).rglob("*.py")
    )
    return _digest("".join(sorted(path.read_text(encoding="utf-8") for path in files)).encode())


def file_digest(path: Path) -> str:
    return _digest(path.read_bytes())


def _digest(content: bytes) -> str:
    return hashlib.sha256(content).hexdigest()[:24]


def _describe(value: object) -> str:
    """As repr, with no memory address in it."""
    if is_dataclass(value):
        parts = (getattr(value, field.name) for field in fields(value) if field.compare)
        return f"({', '.join(map(_describe, parts))})"
    if isinstance(value, Mapping):
        return repr(sorted(value.items()))
    return f"{value.__module__}.{value.__name__}" if isfunction(value) else repr(value)
