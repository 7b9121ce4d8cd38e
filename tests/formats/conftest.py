import warnings
from pathlib import Path

import pytest

from pfsp_cli import read_all


@pytest.fixture
def sheet(folder):
    """Write a file, in which " / " parts the lines. Gives its instances and all notes."""

    def reading(text, changeovers=None, **flags):
        for name, content in ("f.txt", text), ("c.txt", changeovers):
            if isinstance(content, str):
                content = content.replace(" / ", "\n").encode()
            Path(name).write_bytes(content or b"")
        with warnings.catch_warnings(record=True) as notes:
            warnings.simplefilter("always")
            found = read_all("f.txt", **flags | ({"setups": "c.txt"} if changeovers else {}))
        return *found, " ".join(str(each.message) for each in notes)

    return reading
