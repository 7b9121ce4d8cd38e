"""A user's search: its moves, its budget, its errors, and the three ways to run it."""

import json
import runpy
import shutil
import signal
import subprocess
import sys
import time
import warnings
from itertools import pairwise
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from naive_problems import HUGE, cases, insert
from pfsp_cli import InputError, RunError, read, run, solve
from pfsp_cli.runtime.clock import current_clock

pytest.importorskip("numba")

EXAMPLES = Path(__file__).parents[2] / "configs/searches.py"
CLASSIC, GENETIC = (runpy.run_path(str(EXAMPLES))[name] for name in ("classic", "genetic"))


def let_time_pass(seconds):
    """Move the running solve's clock on, so that no test has to wait or to measure."""
    current_clock()._wall._zero -= seconds


def offer_file_order(search):
    search.offer(range(search.problem.jobs))


@settings(max_examples=60)
@given(cases(scales=HUGE), st.randoms())
def test_the_moves_that_a_user_sees_equal_their_definitions(case, rng):
    order = rng.sample(range(len(case.p)), len(case.p))
    placed = rng.randrange(len(order))
    partial, others = order[:placed], order[placed:]

    def probe(search):
        assert search.cost(partial) == case.cost(partial)
        assert list(search.cost([order, order[::-1]])) == [case.cost(order), case.cost(order[::-1])]
        trials = [[*partial[:k], others[0], *partial[k:]] for k in range(placed + 1)]
        assert list(search.insertion_costs(partial, others[0])) == list(map(case.cost, trials))
        assert search.insert(partial, others).tolist() == insert(case, partial, others)
        assert search.insert(partial, others[0]).tolist() == insert(case, partial, others[:1])
        assert search.offer(order) == case.cost(order)

    assert list(case.solve(search=probe).sequence) == order


@settings(max_examples=25)
@given(cases(), st.sampled_from([CLASSIC, GENETIC]))
def test_the_examples_run_on_every_problem(case, function):
    schedule = case.solve(search=function, iterations=3)
    assert schedule.value == case.cost(schedule.sequence) <= case.solve().value


def test_the_result_is_the_first_best_offer_and_nothing_else():
    seen = []

    def poor(search):
        seen.append((search.best, search.value))
        search.start, search.descend(range(2))
        sequence = np.array([0, 1, 2])
        search.offer(sequence)
        sequence[:] = 0
        search.best[:] = 0
        search.offer([1, 0, 2])
        seen.append((search.best.tolist(), search.value))

    schedule = solve([[5, 1], [5, 1], [1, 5]], search=poor)
    assert seen == [(None, None), ([0, 1, 2], 16)]
    assert (schedule.sequence, schedule.makespan, schedule.optimal) == ((0, 1, 2), 16, False)


def test_the_start_is_the_quick_rules_or_the_users_in_each_direction():
    def keep(search):
        search.start[:] = 0
        search.offer(search.start)

    quick = solve("ta011", direction="both")
    assert solve("ta011", search=keep, direction="both").values == quick.values
    start = tuple(range(5, 20)) + tuple(range(5))
    assert solve("ta011", search=keep, start=start, direction="inverse").sequence == start


@pytest.mark.parametrize(
    ("call", "message"),
    [
        ("cost([0, 1, 1])", "job 1 is twice in the sequence"),
        ("cost([[0, 1], [2, 2]])", "job 2 is twice in row 1 of the matrix"),
        ("cost([[0, 1], [2]])", "must be a list of job indices or a matrix"),
        ("cost([0, 20])", "20 in the sequence is no job; the indices are 0 to 19"),
        ("cost([2**63])", "9223372036854775808 in the sequence is no job"),
        ("cost([2**70])", "as integers"),
        ("descend([-1, 0])", "-1 in the sequence is no job"),
        ("descend([0.0, 1.0])", "as integers, not [0.0, 1.0]"),
        ("descend([True, False])", "as integers"),
        ("descend(None)", "as integers, not None"),
        ("descend('01')", "as integers"),
        ("descend([[0, 1]])", "must be a list of job indices, as"),
        ("insert([0, 1], [2, 1])", "job 1 is in the sequence already"),
        ("insert([0, 1], [2, 2])", "job 2 is twice in the jobs to insert"),
        ("insertion_costs([0, 1], 0)", "job 0 is in the sequence already"),
        ("insertion_costs([0, 1], [2])", "the job must be one job index"),
        ("insertion_costs([0, 1], 99)", "99 in the job is no job"),
        ("offer(range(19))", "offer takes all 20 jobs, and this has only 19"),
    ],
)
def test_a_bad_argument_is_told_at_the_users_line(pfsp, call, message):
    Path("mine.py").write_text(f"def bad(search):\n    search.{call}\n")
    result = pfsp("solve ta001 --search mine.py:bad")
    assert (result.code, result.out) == (1, "")
    assert f"error: mine.py, line 2 (`search.{call}`): " in result.err
    assert message in result.err


def test_a_programs_function_is_told_its_line_too():
    def bad(search):
        search.offer([1, 1])

    with pytest.raises(RunError, match=r"test_user_searches.py, line \d+ \(`search.offer"):
        solve("ta001", search=bad)


def test_any_array_of_integers_is_a_sequence():
    def odd_arrays(search):
        order = np.arange(20)
        frozen = order.copy()
        frozen.flags.writeable = False
        strided = np.repeat(order, 2)[::2]
        for each in (frozen, strided, order.astype(np.uint8), order.astype(">i4"), tuple(order)):
            assert search.descend(each).tolist() == search.descend(order).tolist()
        assert search.cost(np.asfortranarray([order, order[::-1]]))[0] == search.offer(order)
        assert (search.cost([]), search.cost(np.zeros((0, 20), int)).size) == (0, 0)

    assert solve("ta001", search=odd_arrays).makespan == 1448


def test_a_function_must_offer_something_in_time():
    def late(search):
        let_time_pass(100)
        offer_file_order(search)

    with pytest.raises(RunError, match="offered no sequence; pass its result to"):
        solve("ta001", search=lambda search: search.start)
    with pytest.raises(RunError, match="late offered no sequence in time"):
        solve("ta001", search=late, time_limit=50)


@pytest.mark.parametrize(
    "move",
    [
        lambda search, good: search.offer(good),
        lambda search, good: search.cost(good),
        lambda search, good: search.descend(good),
        lambda search, good: search.insert([], good),
        lambda search, good: search.insertion_costs([], 0),
        lambda search, good: list(search.iterations()),
    ],
)
def test_after_the_deadline_a_move_ends_the_run_and_an_overrun_is_reported(move):
    def stubborn(search):
        offer_file_order(search)
        good = search.start
        let_time_pass(100)
        try:
            move(search, good)
        except Exception:
            pytest.fail("The end of the run can be caught by mistake.")
        pytest.fail("The run went on.")

    with pytest.warns(UserWarning, match="stubborn overran its time limit"):
        assert solve("ta001", search=stubborn, time_limit=50).makespan == 1448


def is_told_of_a_late_offer(search):
    """Run a search whose result must be the file's order, and return whether it got the note."""
    with warnings.catch_warnings(record=True, action="always") as notes:
        assert solve("ta001", search=search, time_limit=100).sequence == tuple(range(20))
    return any("better sequence" in str(each.message) for each in notes)


@pytest.mark.parametrize(
    ("late_offer", "is_better"),
    [
        (lambda good: good, True),
        (lambda good: range(20), False),
        (lambda good: range(19, -1, -1), False),
        (lambda good: good[:5], False),
        (lambda good: [99] * 20, False),
    ],
)
def test_an_offer_after_the_deadline_gets_a_note_exactly_if_it_is_better(late_offer, is_better):
    def late(search):
        offer_file_order(search)
        good = search.start
        let_time_pass(101)
        search.offer(late_offer(good))

    assert is_told_of_a_late_offer(late) == is_better


def test_a_better_sequence_that_is_only_looked_at_is_no_late_offer():
    def choosy(search):
        offer_file_order(search)
        for _ in search.iterations():
            search.cost(search.descend(search.start))
            let_time_pass(26)

    assert not is_told_of_a_late_offer(choosy)


def test_an_offer_after_ctrl_c_is_no_late_offer():
    def interrupted(search):
        offer_file_order(search)
        good = search.start
        search._state.interrupted.set()
        search._state.stop_kernels()
        search.offer(good)

    assert not is_told_of_a_late_offer(interrupted)


def test_a_failed_search_shows_its_best_offer_as_such(pfsp):
    Path("mine.py").write_text("def fails(search):\n    search.offer(range(20))\n    1 / 0\n")
    result = pfsp("solve ta001 --search mine.py:fails --json")
    assert (result.code, json.loads(result.out)["makespan"]) == (1, 1448)
    assert "the search failed; this is the best schedule so far" in result.err


def test_iterations_yield_the_fraction_of_the_count_or_of_the_time():
    fractions = []

    def count(search, step=0):
        offer_file_order(search)
        while True:
            for fraction in search.iterations():
                fractions.append(fraction)
                let_time_pass(step)

    solve("ta001", search=count, iterations=4)
    assert fractions == [0, 0.25, 0.5, 0.75]
    fractions.clear()
    solve("ta001", search=count, time_limit=4000, step=1000)
    assert fractions == pytest.approx([0, 0.25, 0.5, 0.75], abs=0.01)
    fractions.clear()
    solve("ta001", search=count)
    assert len(fractions) == 1000


def test_both_directions_share_the_time_limit():
    fractions = []

    def wait(search):
        offer_file_order(search)
        let_time_pass(1000)
        fractions.append(next(search.iterations()))

    solve("ta001", search=wait, time_limit=4000, direction="both")
    assert fractions == pytest.approx([0.5, 0.5], abs=0.01)


def test_compiling_and_importing_are_off_the_clock(folder, monkeypatch):
    Path("lib").mkdir()
    Path("lib/late_import.py").write_text(
        "from pfsp_cli.runtime.clock import current_clock\n"
        "assert current_clock().now() == current_clock().now()\n"
    )
    monkeypatch.syspath_prepend("lib")
    Path("code").mkdir()
    Path("code/mine.py").write_text("""
import numba
from numba.extending import overload
from pfsp_cli.runtime.clock import current_clock

def helper(x): ...

@overload(helper)
def compile_helper(x):
    assert current_clock().now() == current_clock().now()
    return lambda x: x[::-1]

@numba.njit(cache=True)
def flip(x):
    return helper(x)

def mine(search):
    import late_import
    assert current_clock().now() < current_clock().now()
    search.offer(flip(search.start))
""")
    assert solve("ta001", search="code/mine.py:mine").sequence == solve("ta001").sequence[::-1]


def test_ctrl_c_gives_the_best_offer(folder):
    Path("mine.py").write_text("""
def endless(search):
    search.offer(range(20))
    open("offered", "w").close()
    while True:
        search.descend(search.start)
""")
    words = [sys.executable, "-m", "pfsp_cli", "solve", "ta001", "--search", "mine.py:endless"]
    with subprocess.Popen([*words, "--json"], stdout=subprocess.PIPE) as process:
        while not Path("offered").exists() and process.poll() is None:
            time.sleep(0.05)
        process.send_signal(signal.SIGINT)
        out, _ = process.communicate(timeout=120)
    assert (process.returncode, json.loads(out)["makespan"]) == (130, 1448)


def test_the_flag_the_config_and_the_api_agree(pfsp):
    shutil.copy(EXAMPLES, "mine.py")
    Path("e.yaml").write_text(
        "instances: ta021\nseeds: [7]\ndirections: both\n"
        "heuristics: [{search: mine.py:classic, removed: [2, 3], iterations: 9}]"
    )
    runs = run("e.yaml", workers=2).set_index(["heuristic", "direction"])
    schedule = solve("ta021", search=CLASSIC, removed=3, iterations=9, seed=7, direction="both")
    assert runs.loc["classic removed=3 iterations=9", "value"].to_dict() == schedule.values
    flags = "--search mine.py:classic --param removed=3 --param iterations=9 --seed 7 --reverse"
    assert json.loads(pfsp(f"solve ta021 {flags} --json").out)["values"] == schedule.values
    assert runs["sequence"].nunique() == 4

    traces = Path("results/e/traces.csv").read_text()
    assert "solved 0 runs, reused 4" in pfsp("run e.yaml").err
    assert Path("results/e/traces.csv").read_text() == traces
    Path("mine.py").write_text(EXAMPLES.read_text().replace("0.04", "0.05"))
    assert "solved 4 runs" in pfsp("run e.yaml").err


def test_a_failing_search_keeps_the_finished_runs(pfsp):
    Path("mine.py").write_text("def twenty(search):\n    search.offer(range(20))\n")
    Path("e.yaml").write_text("instances: ta001\nheuristics: [{search: mine.py:twenty}]")
    assert pfsp("run e.yaml").code == 0
    Path("e.yaml").write_text("instances: [ta001, ta031]\nheuristics: [{search: mine.py:twenty}]")
    assert "twenty on ta031: mine.py, line 2" in pfsp("run e.yaml").err
    assert "only the 1 of 2" in pfsp("report e.yaml").out


@pytest.mark.parametrize(
    ("keywords", "message"),
    [
        ({"remove": 2}, "unknown classic parameter 'remove'; did you mean 'removed'"),
        ({"iterations": 0}, "iterations must be a whole number above 0"),
        ({"heuristic": "IG"}, "a search is a whole method"),
        ({"engine": "numpy"}, "runs on the numba engine only"),
        ({"objective": "flowtime", "direction": "both"}, "has no inverse"),
        ({"search": "classic"}, "write FILE.py:function"),
        ({"search": None, "method": CLASSIC}, "classic takes a search; give it as --search"),
        ({"search": 5}, "must be a name or a function"),
    ],
)
def test_a_wrong_request_is_refused(keywords, message):
    with pytest.raises(InputError, match=message):
        solve("ta001", **{"search": CLASSIC, **keywords})


def test_without_numba_the_message_says_what_to_install(monkeypatch):
    monkeypatch.setitem(sys.modules, "numba", None)
    with pytest.raises(InputError, match=r"classic needs the extra 'fast': run pip install"):
        solve("ta001", search=CLASSIC)


def test_a_users_method_works_in_solve_as_in_a_config(pfsp):
    shutil.copy(EXAMPLES.with_name("rules.py"), "rules.py")
    reference = "rules.py:best_of_random"
    Path("e.yaml").write_text(f"instances: ta001\nheuristics: [{{method: {reference}, tries: 3}}]")
    (value,) = run("e.yaml")["value"]
    function = runpy.run_path("rules.py")["best_of_random"]
    assert solve("ta001", function, tries=3).value == value
    assert solve("ta001", method=reference, tries=3).value == value
    for flag in ("--method", "--heuristic"):
        result = pfsp(f"solve ta001 {flag} {reference} --param tries=3 --json")
        assert json.loads(result.out)["value"] == value


def test_a_trace_holds_the_improvements_at_their_times(folder):
    Path("mine.py").write_text("""
from pfsp_cli.runtime.clock import current_clock

def steps(search):
    for sequence in ([0, 1, 2], [0, 1, 2], [0, 2, 1], [0, 1, 2], [2, 0, 1]):
        current_clock()._wall._zero -= 100
        search.offer(sequence)
""")
    Path("a.csv").write_text("M1,M2\n0.5,0.1\n0.4,0.1\n0.1,0.5\n")
    Path("e.yaml").write_text(
        "instances: a.csv\nbest_known: found\nheuristics: [NEH0, {search: mine.py:steps}]"
    )
    run("e.yaml")
    traces = pd.read_csv("results/e/traces.csv")
    assert ",".join(traces.columns) == "instance,heuristic,direction,seed,seconds,value"
    assert list(traces["value"]) == [1.5, 1.2, 1.1]
    assert list(traces["seconds"]) == pytest.approx([100, 300, 500], abs=20)

    Path("e.yaml").write_text("instances: a.csv\nbest_known: found\nheuristics: NEH0")
    run("e.yaml")
    assert not Path("results/e/traces.csv").exists()


def test_every_built_in_search_has_a_trace_that_ends_in_its_value(folder):
    Path("e.yaml").write_text("""
instances: ta011
directions: both
heuristics: [FRB5, EXACT, BEAM, {method: BEST, width: 4}, {method: IG, threads: [1, 2]}]
""")
    key = ["heuristic", "direction"]
    runs = run("e.yaml").set_index(key)
    traces = pd.read_csv("results/e/traces.csv").groupby(key)
    assert len(traces) == len(runs) == 12
    for name, trace in traces:
        assert all(a > b for a, b in pairwise(trace["value"]))
        assert trace["seconds"].is_monotonic_increasing
        assert trace["value"].iloc[-1] == runs.loc[name, "value"]
        assert trace["seconds"].iloc[-1] <= runs.loc[name, "seconds"]


@pytest.mark.parametrize("objective", ["makespan", "flowtime"])
def test_the_trace_of_iterated_greedy_holds_values_that_it_really_had(folder, objective):
    entry = "{method: IG, iterations: 30}"
    Path("e.yaml").write_text(f"instances: ta021\nobjective: {objective}\nheuristics: [{entry}]")
    run("e.yaml")
    instance = read("ta021")
    had = {solve(instance, "IG", objective=objective, iterations=k).value for k in range(1, 31)}
    traced = list(pd.read_csv("results/e/traces.csv")["value"])
    assert traced[0] == solve(instance, objective=objective).value
    assert len(traced) > 2
    assert set(traced[1:]) <= had
