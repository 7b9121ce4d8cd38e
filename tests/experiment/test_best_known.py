"""A user's file of best-known values, on an instance whose times have one decimal."""

from pathlib import Path

import pytest

CONFIG = "instances: [a.csv] / heuristics: [JOHNSON] / best_known: best.csv"


@pytest.fixture
def run_against(experiment):
    """Return a function that runs with a best-known value. The optimum and the bound are 7.5."""

    def run(value):
        Path("a.csv").write_text("M1,M2\n1.5,4\n3,2\n")
        Path("best.csv").write_text(f"name,value\na,{value}\n")
        return experiment(CONFIG)

    return run


@pytest.mark.parametrize(("value", "deviation"), [("7.5", 0), ("7.50", 0), ("10", -25)])
def test_a_value_counts_in_the_users_units_however_many_decimals_it_has(
    run_against, value, deviation
):
    result = run_against(value)
    assert result.runs["deviation"].tolist() == [deviation]
    assert "lower bound" not in result.err


@pytest.mark.parametrize("value", ["7.55", "0"])
def test_a_value_that_no_sequence_could_have_is_refused(run_against, value):
    assert f"{value} cannot be a makespan of a" in run_against(value).error


def test_a_value_under_the_lower_bound_gets_a_note(run_against):
    assert "7.4 is under the lower bound of a" in run_against("7.4").err
