"""The means, the plots and the tests of a report, on runs whose values and times are made up."""

import pytest
from matplotlib.figure import Figure

from pfsp_cli.experiment.design import Column, Design, InstanceRecord
from pfsp_cli.experiment.store import StoredRun
from pfsp_cli.report import page, plots
from pfsp_cli.report.collecting import collect_results


def made_up_results(value_and_seconds, names, instances=1, direction="direct"):
    """Return the results of runs for which `value_and_seconds(key)` gives those two figures.

    In a key, the method is one of the names, and the instance is its number as text.
    """
    design = Design(
        title="made up",
        instances=[InstanceRecord(f"i{k}", str(k), 1, 1, 0, 100) for k in range(instances)],
        columns=[Column(name, name, name, direction, stochastic=False) for name in names],
        seeds=[],
        best_known="latest",
        compare=None,
        files={},
    )
    stored = {}
    for _, _, key in design.runs():
        value, seconds = value_and_seconds(key)
        stored[key] = StoredRun(value, value, seconds, "1")
    return collect_results(design, stored)


def test_both_directions_give_the_better_value_and_take_the_time_of_the_two():
    runs = {"direct": (110, 2.0), "inverse": (104, 3.0)}
    results = made_up_results(lambda key: runs[key.direction], ["A"], direction="both")
    assert results.deviations.loc["i0", "A"] == 4
    assert results.seconds.loc["i0", "A"] == 5


def test_the_line_joins_only_the_methods_that_no_faster_one_equals():
    runs = {"quick": (109, 1.0), "worse": (112, 2.0), "good": (103, 3.0), "slow": (103, 4.0)}
    axes = Figure().add_subplot()
    plots.draw_quality_against_time(axes, made_up_results(lambda key: runs[key.method], runs))
    (line,) = axes.lines
    assert line.get_xydata().tolist() == [[1, 9], [3, 3]]


@pytest.mark.parametrize(("instances", "cell"), [(6, " 0.094 "), (7, " **0.047** ")])
def test_a_difference_is_bold_only_if_it_survives_holms_correction(monkeypatch, instances, cell):
    """A method that wins on all n instances has p = 2 / 2**n, and there are three tests."""
    monkeypatch.setattr(page, "_plots_of", lambda results: [])
    values = {"A": 101, "B": 102, "C": 103}
    results = made_up_results(lambda key: (values[key.method], 1.0), values, instances)
    assert page.build_report("e", results, [], None, {}).files["report.md"].count(cell) == 3
