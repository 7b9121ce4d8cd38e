"""A Numba that lacks a private name is slower, gives the same results, and is not silent."""

import subprocess
import sys
from pathlib import Path

import pytest

pytest.importorskip("numba")

from pfsp_cli.kernels.compiled import numba_internals, twins  # noqa: F401
from pfsp_cli.runtime.compiler import watch_compiler

EVERY_DECORATOR = """
from typing import NamedTuple

import numpy as np

from pfsp_cli.kernels.compiled import jit, simd
from pfsp_cli.runtime.compiler import reporting_compilations, watch_compiler


class Pair(NamedTuple):
    first: int
    second: int


@jit.inlined
def first_of(pair):
    return pair.first


@jit.helper_no_alloc
def total_of(array):
    return simd.total(simd.load(array, 0))


@jit.kernel_no_alloc
def quotient(pair):
    return first_of(pair) // pair.second


@jit.helper
def doubled(array):
    copy = np.empty_like(array)
    for k in range(len(array)):
        copy[k] = 2 * array[k]
    return copy


size_of = jit.by_type({Pair: first_of, np.ndarray: total_of})
quotient_in_kernel = jit.as_helper(quotient)


@jit.kernel
def sizes(pair, array):
    return size_of(pair), size_of(doubled(array)), quotient_in_kernel(pair)


watch_compiler()
with reporting_compilations(lambda has_ended: None):
    print(quotient(Pair(7, 2)), *sizes(Pair(5, 0), np.arange(8)))
"""

PREAMBLE = """
import numba
from numba.core import caching, codegen, dispatcher


def rename(owner, attribute):
    # The methods of the class then use another name for that attribute of its instances.
    for method in vars(owner).values():
        if code := getattr(method, "__code__", None):
            names = ["renamed" if name == attribute else name for name in code.co_names]
            method.__code__ = code.replace(co_names=tuple(names))


"""


def test_the_installed_numba_has_every_private_name():
    watch_compiler()
    assert not numba_internals.missing_names


@pytest.mark.parametrize(
    ("change", "missing", "is_cached"),
    [
        ("", None, True),
        ("del codegen.JITCodeLibrary", "JITCodeLibrary", True),
        ("import numba.core.ccallback; del caching.FunctionCache", "FunctionCache", False),
        ("rename(dispatcher.Dispatcher, '_cache')", "_cache,", False),
        ("rename(caching.Cache, '_cache_file')", "_cache_file,", False),
        ("del numba.core.event", "core.event", True),
    ],
)
def test_the_results_are_right_without_a_name(folder, monkeypatch, change, missing, is_cached):
    monkeypatch.setenv("NUMBA_CACHE_DIR", "cache")
    Path("script.py").write_text(PREAMBLE + change + EVERY_DECORATOR)
    done = subprocess.run([sys.executable, "script.py"], capture_output=True, text=True)
    assert done.stdout.split() == ["3", "5", "56", "0"], done.stderr
    assert ("so pfsp is slower" in done.stderr) == bool(missing)
    assert missing is None or missing in done.stderr
    assert any(Path("cache").rglob("*.nbc")) == is_cached


def test_a_kind_of_event_that_numba_does_not_know_is_recorded(monkeypatch):
    monkeypatch.setattr(numba_internals, "missing_names", set())
    numba_internals.listen("numba:renamed", print, print)
    with numba_internals.listening("numba:removed", print, print):
        assert numba_internals.missing_names == {"numba:renamed", "numba:removed"}
