import pytest
from matplotlib.figure import Figure

from pfsp_cli.report import page


def draw_only(draw, size, file_type, names):
    if file_type == "png":
        draw(Figure().add_subplot())
    return b""


@pytest.fixture(autouse=True)
def quick_plots(request, monkeypatch):
    """Plots are drawn, but only turned into files for a test that asks for `plot_files`."""
    if "plot_files" not in request.fixturenames:
        monkeypatch.setattr(page, "render", draw_only)


@pytest.fixture
def plot_files():
    """The report writes its plots in earnest, which takes seconds."""
