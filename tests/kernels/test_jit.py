import os
import re
import shutil
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pytest

import pfsp_cli
from pfsp_cli.toolkit.engines import load_engine

numba = pytest.importorskip("numba")

LANES = """
import numpy as np
from pfsp_cli.kernels.compiled.plain.local_search import make_workspace
print(make_workspace(np.ones((1, 1), np.{})).shape[1])
"""


@pytest.fixture
def copy(folder, monkeypatch):
    """The package, with an empty cache beside its source."""
    monkeypatch.delenv("NUMBA_CACHE_DIR", raising=False)
    source = Path(pfsp_cli.__file__).parent
    shutil.copytree(source, "pfsp_cli", ignore=shutil.ignore_patterns("__pycache__"))


def python(*arguments):
    return subprocess.run([sys.executable, *arguments], capture_output=True, text=True)


def lanes_and_whether_compiled(dtype="int32"):
    done = python("-c", LANES.format(dtype))
    return int(done.stdout), "compiling" in done.stderr


def test_the_cache_is_used_until_it_is_damaged_or_a_compiled_file_changes(copy):
    assert lanes_and_whether_compiled() == (16, True)
    for file in Path("pfsp_cli").rglob("*.nb?"):
        file.write_bytes(b"")
    assert lanes_and_whether_compiled() == (16, True)
    assert lanes_and_whether_compiled() == (16, False)
    simd = Path("pfsp_cli/kernels/compiled/simd.py")
    simd.write_text(simd.read_text().replace("BYTES = 64", "BYTES = 128"))
    assert lanes_and_whether_compiled() == (32, True)


def test_an_edit_to_what_a_kernel_imports_outdates_the_cache(copy):
    lanes_and_whether_compiled()
    for name in "arrays.py", "kernels/ties.py":
        with Path("pfsp_cli", name).open("a") as file:
            file.write("EDITED = True\n")
        assert lanes_and_whether_compiled() == (16, True)


OUTSIDE = """
from pfsp_cli.kernels.compiled.jit import kernel
from pfsp_cli.outside.constants import ANSWER

@kernel
def answer():
    return ANSWER
"""


def answer_and_whether_compiled():
    done = python("-c", "from pfsp_cli.outside.loop import answer; print(answer())")
    return int(done.stdout), "compiling" in done.stderr


@pytest.fixture
def outside(copy):
    """A folder outside `kernels/`, with a kernel that is quick to compile."""
    folder = Path("pfsp_cli/outside")
    folder.mkdir()
    (folder / "loop.py").write_text(OUTSIDE)
    (folder / "constants.py").write_text("ANSWER = 1")
    return folder


def test_an_edit_in_another_folder_outdates_only_the_kernels_there(outside):
    lanes_and_whether_compiled()
    assert answer_and_whether_compiled() == (1, True)
    assert answer_and_whether_compiled() == (1, False)
    (outside / "constants.py").write_text("ANSWER = 22")
    assert answer_and_whether_compiled() == (22, True)
    assert lanes_and_whether_compiled() == (16, False)
    with Path("pfsp_cli/kernels/ties.py").open("a") as file:
        file.write("EDITED = True\n")
    assert answer_and_whether_compiled() == (22, True)


def cached_files():
    return set(Path().rglob("*.nb?"))


def make_old(paths):
    for path in paths:
        os.utime(path, (0, 0))


def test_beside_the_source_the_files_of_earlier_versions_go_at_once(outside):
    answer_and_whether_compiled()
    for name in "answer-0123456789abcdef01234567.nbc", "loop.answer-5.py311.nbi", "other.pyc":
        (outside / "__pycache__" / name).touch()
    earlier = cached_files()
    (outside / "constants.py").write_text("ANSWER = 22")
    answer_and_whether_compiled()
    (current,) = cached_files()
    assert current not in earlier
    assert (outside / "__pycache__/other.pyc").exists()


def test_the_files_of_another_python_stay_until_they_go_unused(outside):
    another = "import sys; sys.implementation.cache_tag = 'another'"
    python("-c", f"{another}; from pfsp_cli.outside.loop import answer; answer()")
    (theirs,) = cached_files()
    answer_and_whether_compiled()
    (ours,) = cached_files() - {theirs}
    assert theirs.exists()
    make_old(cached_files())
    assert answer_and_whether_compiled() == (1, False)
    assert cached_files() == {ours}


def test_two_versions_share_a_folder_for_as_long_as_both_are_used(outside, monkeypatch):
    def run_version(answer):
        (outside / "constants.py").write_text(f"ANSWER = {answer}")
        return answer_and_whether_compiled()

    monkeypatch.setenv("NUMBA_CACHE_DIR", "shared")
    assert run_version(1) == (1, True)
    make_old(cached_files())
    assert run_version(1) == (1, False)
    assert run_version(22) == (22, True)
    assert run_version(1) == (1, False)
    make_old(cached_files())
    assert run_version(22) == (22, False)
    assert len(cached_files()) == 1


def test_without_a_folder_for_the_cache_the_user_is_told(copy, monkeypatch):
    for blocked in "pfsp_cli/kernels/compiled/plain/__pycache__", "home":
        Path(blocked).touch()
    for name in "HOME", "XDG_CACHE_HOME", "LOCALAPPDATA":
        monkeypatch.setenv(name, str(Path("home").absolute()))
    notes = python("-c", LANES.format("int32")).stderr
    assert "nothing can be cached" in notes
    assert ("NUMBA_CACHE_DIR" in notes, "is cached" in notes) == (True, False)


def test_processes_that_compile_at_once_share_no_file(copy):
    with ThreadPoolExecutor(2) as pool:
        for compiles in (True, False):
            results = pool.map(lanes_and_whether_compiled, ["int16", "int64"])
            assert list(results) == [(32, compiles), (8, compiles)]
    assert len(list(Path("pfsp_cli").rglob("*.nb?"))) == 2


INTERRUPTED = """
import faulthandler, pfsp_cli, unittest.mock
from pfsp_cli.solving.solver import Request, runs_for, solve_runs
faulthandler.dump_traceback_later(120, exit=True)
instance = pfsp_cli.read("ta051")
for _ in range(12):
    try:
        runs = runs_for(instance, Request("BEST", params={"threads": 2}))
        solve_runs(runs, watch=unittest.mock.Mock(side_effect=KeyboardInterrupt))
    except KeyboardInterrupt:
        print("stopped")
print(pfsp_cli.solve("ta001", "NEH0", engine="numba").makespan)
"""


def test_ctrl_c_stops_the_compiler_and_leaves_it_usable(copy):
    assert python("-c", INTERRUPTED).stdout.split() == ["stopped"] * 12 + ["1286"]


def test_the_users_own_jitclass_still_compiles():
    pfsp_cli.solve("ta001", engine="numba")

    @numba.experimental.jitclass([("count", numba.int64)])
    class Counter:
        def __init__(self):
            self.count = 7

    assert Counter().count == 7


def test_with_the_jit_turned_off_numpy_steps_in_and_a_search_says_why_not(monkeypatch, pfsp):
    monkeypatch.setattr(numba.config, "DISABLE_JIT", 1)
    monkeypatch.setattr("pfsp_cli.toolkit.engines.LOADING_SECONDS", 0)
    assert "unset NUMBA_DISABLE_JIT" in pfsp("solve ta001 --time-limit 1").error
    assert "(numpy" in pfsp("solve ta001").out


def test_with_an_empty_cache_a_few_seconds_of_work_stay_on_numpy(copy):
    code = "from pfsp_cli.toolkit.engines import load_engine as load\n"
    code += "print(load('auto', 10).name, load('auto', 100).name)"
    assert python("-c", code).stdout.split() == ["numpy", "numba"]


def test_once_the_insertions_are_compiled_a_few_seconds_of_work_go_to_numba():
    pfsp_cli.solve("ta001", engine="numba")
    assert load_engine("auto", 10).name == "numba"


KERNELS_USED = """
import gc, numba, pfsp_cli
pfsp_cli.solve({})
for each in gc.get_objects():
    if isinstance(each, numba.core.dispatcher.Dispatcher) and each.signatures:
        print(each.py_func.__module__, each.signatures)
"""


@pytest.mark.parametrize(
    ("arguments", "used", "unused"),
    [
        ("'ta051', 'BEST', width=2, iterations=2", "plain.", "general."),
        ("'ta051', 'BEST', width=2, iterations=2", "plain.", "Packed("),
        ("'ta051', 'BEST', width=2, iterations=2, objective='flowtime'", "Packed(", "plain."),
        (
            "[[9, 1, 1], [2, 6, 3], [1, 8, 2], [7, 7, 7]], 'BEST'",
            "plain.branch_and_bound",
            "greedy",
        ),
    ],
)
def test_a_search_compiles_only_the_kernels_that_it_reaches(arguments, used, unused):
    """A cached kernel hides its parts, so the other problems show by the `Packed` that it takes."""
    kernels = python("-c", KERNELS_USED.format(arguments)).stdout
    assert (used in kernels, unused in kernels) == (True, False)


def test_a_terminal_shows_the_quick_rules_value_while_the_kernels_compile(copy, monkeypatch):
    monkeypatch.setenv("TTY_COMPATIBLE", "1")
    monkeypatch.setenv("TERM", "xterm")
    command = sys.executable, "-m", "pfsp_cli", "solve", "ta051", "--time-limit", "1"
    wanted = f"makespan {pfsp_cli.solve('ta051').makespan}, gap .*; compiling function"
    shown = ""
    with subprocess.Popen(command, stderr=subprocess.PIPE, stdout=subprocess.DEVNULL) as process:
        while not re.search(wanted, shown) and (more := process.stderr.read1()):
            shown += more.decode(errors="replace")
        process.kill()
    assert re.search(wanted, shown)
