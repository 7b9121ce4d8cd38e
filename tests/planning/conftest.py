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

    def with_several_machines(self):
        self.write("routing.csv", "Product,Mix,Filler 1,Filler 2,Pack\nTin,1,3,2,2\nDrum,3,4,,6\n")
        self.edit("line.yaml", "[Mix, Fill]", "[Mix, {Fill: [Filler 1, Filler 2]}, {Pack: 2}]")
        self.edit("line.yaml", "  Mix: {file", "  Fill: {file")
        self.edit(
            "line.yaml", "16:30]", "16:30]\n  Pack: {Mon-Fri: [06:00-22:00]}\nunbroken: [Mix]"
        )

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
    monkeypatch.setattr("pfsp_cli.planning.planner.has_numba", lambda: False)
