"""The two engines for constructive work. NumPy starts at once, and Numba runs faster.

They give the same sequences, so the choice between them is one of speed alone.
"""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

from pfsp_cli.arrays import Array, Ints
from pfsp_cli.errors import InputError, choose, describe, missing_extra
from pfsp_cli.kernels import all_pairs, insertion, lock_step
from pfsp_cli.kernels.problem_data import ProblemData
from pfsp_cli.kernels.ties import Score
from pfsp_cli.runtime import clock

ENGINES = "auto", "numpy", "numba"
LOADING_SECONDS = 2.0
"""From this much work on NumPy, the time that Numba takes to load is repaid."""
COMPILING_SECONDS = 15.0
"""From this much work on NumPy, which several workers may share, compiling is repaid too."""


@dataclass(frozen=True)
class Engine:
    """Three kernels, as the NumPy functions of the same names in `kernels/` define them.

    Attributes:
        name: "numpy" or "numba".
        insert_batch: NEH's insertions for several runs on the plain problem.
        insert_from: NEH's insertions into a partial sequence, on any problem.
        fit_profiles: Profile Fitting from each first job.
    """

    name: str
    insert_batch: Callable[[Ints, Array, Score | None], Ints]
    insert_from: Callable[[ProblemData, Ints, int, Array, Score | None, int], Ints]
    fit_profiles: Callable[[Ints], tuple[Ints, Ints]]


NUMPY = Engine("numpy", lock_step.insert_batch, insertion.insert_from, all_pairs.fit_profiles)


def load_engine(name: str, numpy_seconds: float = 0, needed_by: str | None = None) -> Engine:
    """Return the engine of that name. "auto" takes Numba where it is needed, or loads and pays.

    Args:
        name: One of `ENGINES`.
        numpy_seconds: About how long the work would take on NumPy.
        needed_by: The name of a method that runs on Numba only, if the work has one.

    Raises:
        InputError: Numba is asked for or needed, and is missing, turned off or ruled out.
    """
    name = choose("engine", name, ENGINES)
    if name == "numpy" and needed_by:
        raise InputError(f"{needed_by} runs on the numba engine only; leave the engine on auto")
    is_optional = name != "numba" and not needed_by
    if name == "numpy" or (is_optional and numpy_seconds < LOADING_SECONDS):
        return NUMPY
    if obstacle := _obstacle_to_numba(needed_by or "the numba engine"):
        if is_optional:
            return NUMPY
        raise obstacle
    if is_optional and numpy_seconds < COMPILING_SECONDS and not _is_compiled_already():
        return NUMPY
    return numba_engine()


def _is_compiled_already() -> bool:
    with clock.paused():
        from pfsp_cli.kernels.compiled import twins

        return twins.are_cached()


def has_numba() -> bool:
    """Return whether the compiled engine can run here. To find out loads Numba."""
    return _obstacle_to_numba("the numba engine") is None


def _obstacle_to_numba(user: str) -> InputError | None:
    """Return the error that says why `user` cannot run on Numba here, or None if it can."""
    try:
        import numba
    except Exception as error:  # Beside a NumPy that it does not know, Numba fails in many ways.
        if isinstance(error, ModuleNotFoundError) and error.name == "numba":
            return missing_extra(user, "fast")
        reason = " ".join(describe(error).split())
        return InputError(f"{user} needs Numba, which is installed but will not load: {reason}")
    if numba.config.DISABLE_JIT:  # The vector instructions have no meaning in Python.
        return InputError(f"{user} must compile; unset NUMBA_DISABLE_JIT")
    return None


def numba_engine(stopped: Callable[[], bool] = lambda: False) -> Engine:
    """Return the compiled engine. Once `stopped` is true, it leaves the other jobs uninserted."""
    with clock.paused():
        from pfsp_cli.kernels.compiled import twins
        from pfsp_cli.runtime.compiler import watch_compiler

        watch_compiler()
    return Engine(
        "numba",
        partial(twins.insert_batch, stopped=stopped),
        partial(twins.insert_from, stopped=stopped),
        twins.fit_profiles,
    )
