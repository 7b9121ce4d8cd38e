"""Digests of methods, problems and files, so that a changed one is never taken for the old."""

import hashlib
from functools import cache
from pathlib import Path

from pfsp_cli.arrays import digest
from pfsp_cli.problem import Problem
from pfsp_cli.problem.job_columns import JOB_COLUMNS
from pfsp_cli.toolkit.method import Method

SOLVING_FOLDERS = "problem", "kernels", "runtime", "toolkit", "methods", "solving"
"""The code in these folders of the package decides which sequence a run finds."""
DIGEST_LENGTH = 24
"""A digest has this many hexadecimal digits. Another length would change every key in a store."""


def method_digest(method: Method) -> str:
    """Return a digest of the method's algorithm, revision and parameters, but not of its name."""
    return _digest(repr(method.identity()).encode())


def problem_digest(problem: Problem) -> str:
    """Return the digest that stands for a problem in the store.

    Unlike `Problem.digest`, it covers the due dates and weights that the objective ignores, since
    a method may read them.
    """
    optional = [column for column in JOB_COLUMNS if not column.constrains]
    extras = {column.field: problem.instance.values_of(column) for column in optional}
    present = {name: values for name, values in extras.items() if values is not None}
    if not present:
        return problem.digest
    return digest(*present.values(), label=" ".join([problem.digest, *present]))


@cache
def code_digest() -> str:
    """Return a digest of the package's code that decides a sequence, for checking a worker."""
    package = Path(__file__).parents[1]
    files = [path for folder in SOLVING_FOLDERS for path in (package / folder).rglob("*.py")]
    texts = sorted(path.read_text(encoding="utf-8") for path in files)
    return _digest("".join(texts).encode())


def file_digest(path: Path) -> str:
    """Return a digest of a file's bytes."""
    return _digest(path.read_bytes())


def _digest(content: bytes) -> str:
    return hashlib.sha256(content).hexdigest()[:DIGEST_LENGTH]
