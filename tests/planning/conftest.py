import re
from pathlib import Path

import pytest

import pfsp_cli

PAGE = Path(__file__).parents[2] / "docs/planning.md"


class Example:
    """The files of the worked example in docs/planning.md, which a test may change."""

    start = "2027-03-05 08:00"

    def restore(self):
        blocks = re.findall(r"^```\w+\n# (\S+)\n(.*?)^```", PAGE.read_text("utf-8"), re.M | re.S)
        for name, content in blocks:
            self.write(name, content)

    def write(self, name, content):
        Path(name).write_text(content, encoding="utf-8")

    def edit(self, name, old, new):
        content = Path(name).read_text(encoding="utf-8")
        assert old in content
        self.write(name, content.replace(old, new))

    def plan(self, orders="orders.csv", **keywords):
        return pfsp_cli.plan(orders, "line.yaml", **{"start": self.start} | keywords)

    def refusal(self, **keywords):
        with pytest.raises(pfsp_cli.InputError) as caught:
            self.plan(**keywords)
        return str(caught.value)


@pytest.fixture
def example(folder):
    files = Example()
    files.restore()
    return files


@pytest.fixture
def without_search(monkeypatch):
    """Plan as a plain install does, which is quick."""
    monkeypatch.setattr("pfsp_cli.planning.sequencing.has_numba", lambda: False)
