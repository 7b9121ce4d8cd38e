"""Speed and memory, as ratios measured in one run. `make bench` runs this; it needs `cc`."""

import ctypes
import resource
import runpy
import subprocess
import sys
import tempfile
import time
from functools import partial
from pathlib import Path

import numpy as np
from pfsp.NEHT import NEHT
from tabulate import tabulate

import pfsp_cli
from pfsp_cli.experiment.environment import processor
from pfsp_cli.library.taillard import generate
from pfsp_cli.methods.proofs import exhaust
from pfsp_cli.toolkit.search_state import SearchState

EXAMPLES = Path(__file__).parents[1] / "configs/searches.py"
TA111 = pfsp_cli.read("ta111")
HUNDRED_RUNS = """
instances: [taillard/500x20]
heuristics: [lpt]
tie_breakers: [first, last, ends, kk1, kk2]
directions: [both]
"""


def fastest(*functions, rounds):
    """The least time of each function. They take turns, so that a busy moment is unfair to none."""
    least = [float("inf")] * len(functions)
    for _ in range(rounds):
        for k, function in enumerate(functions):
            began = time.perf_counter()
            function()
            least[k] = min(least[k], time.perf_counter() - began)
    return least


def solver(instance, heuristic, engine, **problem):
    return lambda: pfsp_cli.solve(instance, heuristic, engine=engine, **problem)


def compiled_c(folder, name):
    library, source = folder / f"{name}.so", Path(__file__).with_name(f"{name}.c")
    subprocess.run(["cc", "-O3", "-shared", "-fPIC", source, "-o", library, "-lm"], check=True)
    return ctypes.CDLL(library)


def c_replay(folder):
    neh, times = compiled_c(folder, "replay").neh_flowtime, TA111.times.astype(np.intc)

    def solve():
        sequence = times.sum(axis=1).argsort(kind="stable").astype(np.intc)
        neh(*times.shape, times.ctypes, sequence.ctypes)
        return tuple(sequence)

    assert solve() == pfsp_cli.solve(TA111, "spt+first", objective="flowtime").sequence
    return solve


def c_solver(folder):
    neh = compiled_c(folder, "neh").neh
    times, sequence = TA111.times.astype(np.intc), np.empty(TA111.jobs, np.intc)

    def solve():
        neh(*times.shape, times.ctypes, sequence.ctypes)

    solve()
    assert tuple(sequence) == pfsp_cli.solve(TA111, "NEH0").sequence
    return solve


def provers(folder):
    """Two proofs of ta030's optimum, which visit the same nodes."""
    best, in_c = pfsp_cli.solve("ta030", "EXACT"), compiled_c(folder, "depth_first").prove
    problem, times = best.problem, best.instance.times.astype(np.intc)

    def scalar():
        return in_c(*times.shape, times.ctypes, best.value)

    def compiled():
        state = SearchState(problem, np.random.default_rng(), np.array(best.sequence), np.inf, 1)
        exhaust(state, best.value, np.inf)
        return state.nodes

    assert scalar() == compiled()
    return scalar, compiled


def command(folder, *arguments):
    words = [sys.executable, "-m", "pfsp_cli", "run", *arguments, "--fresh", "--out", folder]
    return lambda: subprocess.run(words, check=True, capture_output=True)


def own_search_and_built_in(name, iterations, objective="makespan"):
    """The example `classic`, and IG with the same settings, from one start."""
    classic = runpy.run_path(str(EXAMPLES))["classic"]
    instance = pfsp_cli.read(name)
    start = pfsp_cli.solve(instance, "IG", objective=objective, iterations=1).sequence
    solve = partial(
        pfsp_cli.solve, instance, objective=objective, start=start, iterations=iterations, removed=4
    )
    return partial(solve, "IG", temperature=0.4, partial=False), partial(solve, search=classic)


def ig_ff_in_c_and_on_the_moves(folder, name, iterations):
    ig_ff, instance = compiled_c(folder, "ig_ff").ig_ff, pfsp_cli.read(name)
    times = instance.times.astype(np.intc)

    def in_c():
        order = (-times.sum(axis=1)).argsort(kind="stable").astype(np.intc)
        return ig_ff(*times.shape, times.ctypes, order.ctypes, iterations)

    def on_the_moves():
        return pfsp_cli.solve(instance, "IG_FF", iterations=iterations).makespan

    assert abs(in_c() / on_the_moves() - 1) < 0.02
    return in_c, on_the_moves


def measures(folder):
    """What is compared, its two times, and the target for their ratio."""
    in_c, on_numpy = c_solver(folder), solver(TA111, "NEH0", "numpy")
    rows = TA111.times.T.tolist()
    (package,) = fastest(lambda: NEHT(TA111.jobs, TA111.machines, rows), rounds=2)
    yield "PyPI NEHT / NumPy NEH0", package, *fastest(on_numpy, rounds=20), ">= 60"

    (config := folder / "hundred.yaml").write_text(HUNDRED_RUNS)
    hundred, hundred_in_c = fastest(
        lambda: pfsp_cli.run(config, out=folder, fresh=True, engine="numpy"),
        lambda: [in_c() for _ in range(100)],
        rounds=3,
    )
    yield "NumPy experiment of 100 runs / C, per run", hundred / 100, hundred_in_c / 100, "<= 4"

    line = generate(2000, 10, 1).times + 100 * (np.arange(10) == 5)
    pair = fastest(solver(line, "NEHR", "numpy"), solver(line, "NEH0", "numpy"), rounds=3)
    yield "NumPy NEHR / NEH0, 2000x10 with a bottleneck", *pair, "<= 15"
    pair = fastest(
        solver(generate(5000, 20, 1), "NEHR", "numpy"), solver(TA111, "NEHR", "numpy"), rounds=2
    )
    yield "NumPy NEHR, 5000x20 / 500x20", *pair, "<= 100"

    c, neh0, nehr = fastest(
        in_c, solver(TA111, "NEH0", "numba"), solver(TA111, "NEHR", "numba"), rounds=100
    )
    yield "C / Numba NEH0", c, neh0, ">= 1.5"
    yield "Numba NEHR / NEH0", nehr, neh0, "<= 2"

    blocking = solver(TA111, "NEH0", "numba", shop="blocking")
    pair = fastest(blocking, solver(TA111, "NEH0", "numba"), rounds=100)
    yield "Numba NEH0, blocking / plain", *pair, "<= 4"
    flowtime = solver(TA111, "spt+first", "numba", objective="flowtime")
    yield "Flow time NEH, C / Numba", *fastest(c_replay(folder), flowtime, rounds=5), ">= 5"
    for engine in ("numpy", "numba"):
        sizes = [
            solver(each, "NEH0", engine, shop="blocking") for each in (generate(5000, 20, 1), TA111)
        ]
        yield (
            f"Blocking NEH0 on {engine}, 5000x20 / 500x20",
            *fastest(*sizes, rounds=2),
            "about 100",
        )

    for name, size, iterations, target in (
        ("ta081", "100x20", 500, ">= 0.5"),
        ("ta001", "20x5", 10_000, ""),
    ):
        pair = fastest(*ig_ff_in_c_and_on_the_moves(folder, name, iterations), rounds=3)
        yield f"Equal iterations of IG_FF, C / users' moves, {size}", *pair, target
    yield "Proof of ta030, C / Numba", *fastest(*provers(folder), rounds=5), ">= 5"

    for what, arguments, target in [
        ("20x5", ("ta005", 10_000), ""),
        ("100x20", ("ta081", 3_000), ">= 0.5"),
        ("500x20", ("ta111", 200), ""),
        ("flow time on 100x20", ("ta081", 100, "flowtime"), ""),
    ]:
        pair = fastest(*own_search_and_built_in(*arguments), rounds=4)
        yield f"Equal iterations, IG / a user's classic, {what}", *pair, target

    grids = [command(folder, "grid", "--workers", count) for count in "12"]
    yield "`pfsp run grid`, one worker / two", *fastest(*grids, rounds=3), ">= 1.6"


def reproduction_megabytes(folder):
    """The peak of a first child process, whose figure no other has raised yet."""
    command(folder, "table1", "table2", "table3", "--engine", "numpy", "--workers", "1")()
    peak = resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss
    return peak / (2**20 if sys.platform == "darwin" else 2**10)


if __name__ == "__main__":
    print(f"{processor()}; ta111 (500x20) unless stated")
    with tempfile.TemporaryDirectory() as name:
        print(f"Tables 1-3 peak at {reproduction_megabytes(Path(name)):.0f} MB (target < 500)\n")
        table = [
            (what, f"{1000 * a:,.1f} / {1000 * b:,.1f}", f"{a / b:.2f}", target)
            for what, a, b, target in measures(Path(name))
        ]
    print(tabulate(table, ["measure", "ms", "ratio", "target"], disable_numparse=True))
