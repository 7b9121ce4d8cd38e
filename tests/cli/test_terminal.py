"""However narrow the terminal is, no number in a table is cut or folded."""

import json
import re
import sys
from collections import Counter
from pathlib import Path

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from rich.cells import cell_len

from pfsp_cli.cli import terminal
from pfsp_cli.display.grids import Bold, Grid

NARROWEST = 40
WIDEST = 200
UNLIMITED = 10_000

NUMBERS = st.one_of(
    st.integers(-(10**20), 10**20).map("{:,}".format),
    st.integers(0, 9999).map(str),
    st.floats(0, 1e6).map("{:.3f}".format),
)
NAMES = st.one_of(
    st.sampled_from(["WO-4173", "2027-03-05", "08:30", "Tue", "to", "切断", "🧴", "[red]"]),
    st.text("abcé_=-19", min_size=1, max_size=NARROWEST - 1),
)
CELLS = st.one_of(NUMBERS, NUMBERS.map(Bold), st.lists(NUMBERS | NAMES, max_size=5).map(" ".join))


@st.composite
def grids(draw):
    columns = draw(st.integers(1, 9))
    row = st.lists(CELLS, min_size=columns, max_size=columns)
    rows = draw(st.lists(row, min_size=1, max_size=3))
    return Grid("", draw(row), rows, labels=draw(st.integers(0, columns)))


@pytest.fixture
def resize(monkeypatch):
    """Make stdout a terminal without colours, and return the function that sets its width."""
    monkeypatch.setattr(terminal.out, "_force_terminal", True)
    monkeypatch.setattr(terminal.out, "_color_system", None)
    return lambda width: monkeypatch.setattr(terminal.out, "_width", width)


def words(text):
    """Count what stands between spaces, without the colon or the comma behind it."""
    return Counter(word.rstrip(":,") for word in text.split() if word.strip("─"))


def printed(grid):
    with terminal.out.capture() as capture:
        terminal.show(grid)
    return capture.get()


@settings(max_examples=200)
@given(grid=grids(), width=st.integers(NARROWEST, WIDEST))
def test_every_word_of_a_grid_is_printed_whole_and_within_the_width(resize, grid, width):
    resize(width)
    output = printed(grid)
    cells = [cell for row in [grid.header, *grid.rows] for cell in row]
    assert words(" ".join(cells)) <= words(output)
    assert max(map(cell_len, output.splitlines())) <= width


def test_a_wide_table_is_split_and_each_part_has_the_labels(resize):
    resize(NARROWEST)
    header = ["job", *(f"machine{k}" for k in range(6))]
    output = printed(Grid("", header, [["A", *(f"{k},000" for k in range(6))]]))
    assert [line.split() for line in output.splitlines() if line.startswith("A")] == [
        ["A", "0,000", "1,000", "2,000"],
        ["A", "3,000", "4,000", "5,000"],
    ]


def test_a_heading_wraps_before_a_cell_does(resize):
    resize(NARROWEST)
    header = ["Order", "Due", "Late by (working min)"]
    output = printed(Grid("", header, [["WO-4173", "Tue 9 Mar 08:30", "1,655"]], labels=2))
    assert re.search("WO-4173 +Tue 9 Mar 08:30 +1,655", output)


def test_a_pipe_gets_even_a_word_that_is_wider_than_its_lines():
    number = "1234567890" * 30
    assert f"value: {number}\n" in printed(Grid("", ["name", "value"], [["A", number]]))


@pytest.fixture
def inputs(folder, monkeypatch):
    """Write orders that are late, an instance with huge values, and a config."""
    monkeypatch.setitem(sys.modules, "numba", None)  # The plan is then made with no search.
    Path("line.yaml").write_text(
        "machines: [Cut, Pack]\nunit: min\norders: {name: Order, due: Due}\n"
        "hours: {Mon-Fri: [08:00-16:00]}\n"
    )
    Path("orders.csv").write_text(
        "Order,Cut,Pack,Due\nWO-4173,200,105,2027-03-08 10:00\nWO-4174,1500,135,2027-03-08 11:00\n"
    )
    Path("huge.csv").write_text(
        "Job,Cut,Pack,Due,Weight\nA,123456789012345678,2,1,999999\nB,3,98765432109876543,2,77777\n"
    )
    Path("e.yaml").write_text("instances: [ta001, ta002]\nheuristics: [lpt-tr+idle, avgdev+ljp]")


@pytest.mark.parametrize(
    "command",
    [
        "plan orders.csv --from 2027-03-08",
        "evaluate huge.csv --sequence A,B --objective weighted-tardiness",
        "compare huge.csv --objective weighted-flowtime --heuristic CDS,NEH",
        "compare ta001 --heuristic CDS,NEH",
        "show huge.csv",
        "run e.yaml",
    ],
)
def test_a_command_prints_the_same_numbers_at_any_width(pfsp, inputs, resize, command):
    def numbers(width):
        resize(width)
        result = pfsp(command)
        assert result.code == 0, result.err
        return Counter(re.findall(r"\d+(?:[.,:-]\d+)*", result.out))

    expected = numbers(UNLIMITED)
    assert {"185", "1,655"} <= set(expected) or not command.startswith("plan")
    for width in (40, 47, 60, 72, 80, 100):
        assert expected <= numbers(width), width


def test_a_progress_line_cuts_no_number(pfsp, inputs, monkeypatch):
    monkeypatch.setenv("TERM", "xterm")
    monkeypatch.setattr(terminal.err, "_force_terminal", True)
    monkeypatch.setattr(terminal.err, "is_interactive", True)
    monkeypatch.setattr(terminal.err, "_width", NARROWEST)
    config = Path("e.yaml").rename("an_experiment_with_a_rather_long_name.yaml")
    assert "4/4" in pfsp(f"run {config}").err
    result = pfsp("solve huge.csv --heuristic NEH --objective weighted-tardiness --json")
    assert str(json.loads(result.out)["value"]) in result.err
