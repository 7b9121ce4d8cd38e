"""The chart, the frame and the table of machines, against a schedule that is worked out by hand."""

import numpy as np
import pandas as pd
import pytest
from matplotlib.collections import LineCollection, PolyCollection
from matplotlib.colors import same_color
from matplotlib.text import Annotation

from pfsp_cli import Instance, Schedule, solve
from pfsp_cli.export import records
from pfsp_cli.export.gantt_due_dates import EARLY_COLOUR, LATE_COLOUR


@pytest.fixture
def schedule():
    """Return two jobs in a blocking shop, in tenths of the user's unit.

    Job 1 is on M1 from 0 to 1, and on M2 from 1 to 5. It is due at 6.
    Job 2 is set up on M1 from 1 to 2, and runs there until 4. M2 is set up from 5 to 5.5, so the
    job blocks M1 until then, and is on M2 until 6.5. It is due at 3.
    """
    setups = [[[0, 10], [0, 0]], [[0, 5], [0, 0]]]
    instance = Instance([[10, 40], [20, 10]], decimals=1, due=[60, 30], setups=setups)
    return Schedule(instance, (0, 1), shop="blocking")


@pytest.fixture
def axes(schedule):
    (axes,) = schedule.plot().axes
    return axes


def bars(collection):
    """Return the machine, the start and the end of each bar."""
    boxes = [path.get_extents() for path in collection.get_paths()]
    return [(round((box.y0 + box.y1) / 2), box.x0, box.x1) for box in boxes]


def test_the_bars_stand_at_their_times_in_the_users_units(axes):
    kinds = [each for each in axes.collections if isinstance(each, PolyCollection)]
    work, setups, blocked, late = map(bars, kinds)
    assert late == [(0, 2, 4), (1, 5.5, 6.5)]
    assert work == [(0, 0, 1), (1, 1, 5), (0, 2, 4), (1, 5.5, 6.5)]
    assert setups == [(0, 1, 2), (1, 5, 5.5)]
    assert blocked == [(0, 4, 5.5)]


def names_on(axes):
    """The annotations are the starts and ends above the bars."""
    return [text for text in axes.texts if not isinstance(text, Annotation)]


def test_a_label_stands_in_the_middle_of_its_bar(axes):
    labels = [(text.get_text(), *text.get_position()) for text in names_on(axes)]
    assert labels == [("1", 0.5, 0), ("1", 3, 1), ("2", 3, 0), ("2", 6, 1)]


@pytest.mark.parametrize(("colour", "span"), [(EARLY_COLOUR, [5, 6]), (LATE_COLOUR, [3, 6.5])])
def test_a_line_in_the_colour_for_early_or_late_joins_due_date_and_end(axes, colour, span):
    (lines,) = [
        collection
        for collection in axes.collections
        if isinstance(collection, LineCollection) and same_color(collection.get_color()[0], colour)
    ]
    assert [segment[:, 0].tolist() for segment in lines.get_segments()] == [span]


def test_setups_count_towards_the_bottleneck():
    """M1 has a load of 6 and a setup of 5, and M2 has a load of 8."""
    instance = Instance([[3, 4], [3, 4]], setups=[[[0, 5], [5, 0]], [[0, 0], [0, 0]]])
    machines = records.machines(Schedule(instance, (0, 1)))
    assert [machine.bottleneck for machine in machines] == [True, False]


def test_the_frame_has_the_rows_of_the_saved_table_in_the_users_units(pfsp, folder):
    (folder / "jobs.csv").write_text("Job,Saw,Paint,Due\nA,1.5,2,3\nB,0.25,1,\n")
    assert pfsp("solve jobs.csv --out schedule.csv").code == 0
    frame = solve("jobs.csv").to_frame()
    pd.testing.assert_frame_equal(frame, pd.read_csv("schedule.csv"))
    assert frame["end"].tolist() == [0.25, 1.25, 1.75, 3.75]


@pytest.mark.parametrize("has_families", [False, True])
def test_a_job_keeps_its_colour_in_every_schedule(has_families):
    families = {"setups": [[0, 1], [1, 0]], "families": [0, 1, 0]} if has_families else {}
    instance = Instance([[1], [2], [3]], **families)

    def colour_by_length(sequence):
        work = Schedule(instance, sequence).plot().axes[0].collections[0]
        lengths = [end - start for _, start, end in bars(work)]
        return dict(zip(lengths, map(tuple, work.get_facecolors()), strict=True))

    colours = colour_by_length((0, 1, 2))
    assert colours == colour_by_length((2, 0, 1))
    assert colours[1] != colours[2]
    assert (colours[1] == colours[3]) == has_families


@pytest.mark.parametrize("jobs", [5, 40, 200])
def test_nearly_every_job_is_named_and_no_name_overflows_its_bar(jobs):
    times = np.random.default_rng(jobs).integers(10, 100, (jobs, 4))
    instance = Instance(times, job_names=[f"WO-{1000 + job}" for job in range(jobs)])
    figure = solve(instance).plot()
    figure.draw_without_rendering()
    assert len({text.get_text() for axes in figure.axes for text in names_on(axes)}) >= 0.9 * jobs
    for axes in figure.axes:
        for text in names_on(axes):
            low, high = axes.transData.inverted().transform(text.get_window_extent())[:, 0]
            job, machine = instance.job_names.index(text.get_text()), text.get_position()[1]
            assert high - low <= times[job, machine]


def test_a_notebook_shows_names_as_text():
    instance = Instance([[1, 2], [2, 1]], "<b>", ["<img src=x>", "$a_$"], ["$^$", "&"])
    schedule = solve(instance)
    html = schedule._repr_html_()
    assert "&lt;img src=x&gt;, $a_$" in html
    assert "<img" not in html
    assert "<b>" not in html
    assert schedule.plot()._repr_png_().startswith(b"\x89PNG")
