"""Heuristics and experiments for the permutation flow shop. These names are the public API.

Each is imported at its first use, so that the command is ready for Ctrl-C before NumPy loads.
"""

# pandas and SciPy import this module, which Python refuses to load once the main thread has ended.
import concurrent.futures.thread  # noqa: F401
from importlib import import_module
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from pfsp_cli.api import run, solve
    from pfsp_cli.errors import InputError, RunError
    from pfsp_cli.formats.reader import read, read_all
    from pfsp_cli.planning.plan_function import plan
    from pfsp_cli.problem import Instance, Schedule

__all__ = [
    "InputError",
    "Instance",
    "RunError",
    "Schedule",
    "plan",
    "read",
    "read_all",
    "run",
    "solve",
]
_MODULES = "errors", "problem", "formats.reader", "api", "planning.plan_function"
"""The modules that define the public names, from the quickest to import to the slowest."""


def __getattr__(name: str) -> object:
    if name not in __all__:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    modules = (import_module(f"{__name__}.{each}") for each in _MODULES)
    return next(getattr(module, name) for module in modules if hasattr(module, name))


def __dir__() -> list[str]:
    return __all__
