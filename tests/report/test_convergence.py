"""The convergence curves, against figures that are worked out by hand."""

from dataclasses import replace
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from pfsp_cli.experiment.design import Column, Design, InstanceRecord, RunKey
from pfsp_cli.experiment.store import StoredRun
from pfsp_cli.report.collecting import collect_results
from pfsp_cli.report.convergence import curve_of
from pfsp_cli.report.plots import _pareto_front

COLUMN = Column("S", "S", "S", "direct", stochastic=True, is_search=True)
INSTANCES = [InstanceRecord("a", "a", 10, 10, 0, 100), InstanceRecord("b", "b", 20, 10, 0, 200)]
"""A time of 1 on the plot is 0.1 s on the first, and 0.2 s on the second."""


def stored(seconds, *trace):
    return StoredRun(trace[-1][1], trace[-1][1], seconds, "1", trace)


def curve(column, seeds, runs):
    design = Design("", INSTANCES, [column], seeds, "latest", None, {})
    by_key = {RunKey(name, "S", way, seed): run for (name, way, seed), run in runs.items()}
    return curve_of(collect_results(design, by_key), column)


def at(found, time):
    index = np.searchsorted(found.times, time)
    return found.means[index], found.lows[index], found.highs[index]


def test_seeds_are_averaged_and_then_instances_in_units_of_their_size():
    runs = {
        ("a", "direct", 1): stored(1, (0.1, 110), (0.5, 102)),
        ("a", "direct", 2): stored(0.3, (0.05, 120), (0.3, 100)),
        ("b", "direct", 1): stored(2, (0.4, 210), (1.4, 204)),
        ("b", "direct", 2): stored(2, (0.1, 210)),
    }
    found = curve(COLUMN, [1, 2], runs)
    assert (found.times[0], found.times[-1]) == pytest.approx((2, 10))
    assert [at(found, time)[0] for time in (2.5, 4, 6, 9)] == [10, 5, 3, 2.25]
    # The instances are at 1 and 5, so the standard error is 2, and Student's t is 12.706.
    assert at(found, 6)[1:] == pytest.approx((3 - 25.412, 3 + 25.412), abs=1e-3)


def test_both_directions_share_the_time_and_the_better_counts():
    runs = {(name, "direct", 1): stored(1, (0.1, 300)) for name in "ab"}
    runs["a", "inverse", 1] = stored(1, (0.1, 400), (0.5, 100))
    runs["b", "inverse", 1] = stored(1, (0.1, 400))
    found = curve(replace(COLUMN, direction="both"), [1], runs)
    assert (at(found, 9)[0], at(found, 11)[0], found.times[-1]) == (125, 25, 20)


def test_a_run_without_a_trace_is_one_point():
    runs = {("a", "direct", 1): StoredRun(104, 104, 0.5, "1")}
    runs["b", "direct", 1] = StoredRun(204, 204, 0.8, "1")
    found = curve(COLUMN, [1], runs)
    assert (found.times, found.means) == (pytest.approx(5), pytest.approx(3))


def test_the_report_has_the_plot_only_for_searches(pfsp):
    pytest.importorskip("numba")
    names = "convergence.png", "convergence.pdf", "traces.csv"
    for heuristics, has_search in [("[NEHR, IG]", True), ("NEHR", False)]:
        Path("e.yaml").write_text(f"instances: [ta011, ta012]\nheuristics: {heuristics}")
        assert (pfsp("run e.yaml").code, pfsp("report e.yaml").code) == (0, 0)
        assert [Path("results/e", name).exists() for name in names] == [has_search] * 3
        assert ("convergence.png" in Path("results/e/report.md").read_text()) == has_search


def test_of_searches_with_one_time_limit_only_the_best_is_best_for_its_time():
    points = pd.DataFrame({"seconds": [0.01, 0.3, 0.302, 0.305, 9], "mean": [5, 2.4, 0.3, 2, 0.1]})
    assert list(_pareto_front(points)["mean"]) == [5, 0.3, 0.1]
