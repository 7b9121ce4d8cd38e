"""Digests of methods and files, so that a changed one is never taken for the old."""

import hashlib
from functools import cache
from pathlib import Path

from pfsp_cli.arrays import digest
from pfsp_cli.problem import Problem
from pfsp_cli.problem.job_columns import JOB_COLUMNS
from pfsp_cli.toolkit.method import Method


def method_digest(method: Method) -> str:
    """Return a digest of the method's algorithm, revision and parameters, but not of its name."""
    return _digest(repr(method.identity()).encode())


def problem_digest(problem: Problem) -> str:
    """With the due dates and weights that the objective ignores, as a method may read them."""
    optional = [column for column in JOB_COLUMNS if not column.constrains]
    extras = {column.field: problem.instance.values_of(column) for column in optional}
    present = {name: values for name, values in extras.items() if values is not None}
    if not present:
        return problem.digest
    return digest(*present.values(), label=" ".join([problem.digest, *present]))


@cache
def code_digest() -> str:
    """Of the package's code that decides a sequence, to tell whether a worker has the same."""
    package = Path(__file__).parents[1]
    files = (
        path
        for part in ("problem", "kernels", "runtime", "toolkit", "methods", "solving")
        for path in (package / part).rglob("*.py")
    )
    return _digest("".join(sorted(path.read_text(encoding="utf-8") for path in files)).encode())


def file_digest(path: Path) -> str:
    return _digest(path.read_bytes())


def _digest(content: bytes) -> str:
    return hashlib.sha256(content).hexdigest()[:24]
