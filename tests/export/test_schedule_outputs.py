"""The Gantt chart and the table of machines, against a schedule that is worked out by hand."""

import pytest
from matplotlib.collections import LineCollection, PolyCollection
from matplotlib.colors import same_color
from matplotlib.figure import Figure

from pfsp_cli import Instance, Schedule
from pfsp_cli.export import gantt, records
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
    axes = Figure().add_subplot()
    gantt.draw(axes, schedule, inches=8)
    return axes


def bars(collection):
    """Return the machine, the start and the end of each bar."""
    boxes = [path.get_extents() for path in collection.get_paths()]
    return [(round((box.y0 + box.y1) / 2), box.x0, box.x1) for box in boxes]


def test_the_bars_stand_at_their_times_in_the_users_units(axes):
    work, setups, blocked = (bars(c) for c in axes.collections if isinstance(c, PolyCollection))
    assert work == [(0, 0, 1), (1, 1, 5), (0, 2, 4), (1, 5.5, 6.5)]
    assert setups == [(0, 1, 2), (1, 5, 5.5)]
    assert blocked == [(0, 4, 5.5)]


def test_a_label_stands_in_the_middle_of_its_bar(axes):
    labels = [(text.get_text(), *text.get_position()) for text in axes.texts]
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
