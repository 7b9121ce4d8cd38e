"""Comparing an output with the one that a released version wrote."""

import re
from pathlib import Path


def holds(new, old):
    """Return whether a JSON value has all that the old one had. Objects may have gained keys."""
    if isinstance(old, dict):
        return all(key in new and holds(new[key], old[key]) for key in old)
    if isinstance(old, list):
        return len(new) == len(old) and all(map(holds, new, old))
    return new == old


def same_files(old, new, *names):
    """Return whether the folder `new` has these files as a release wrote them into `old`.

    A LaTeX table may have gained a caption, and `runs.csv` may have gained columns at its end.
    """
    return all(_same_file(Path(old, name), Path(new, name)) for name in names)


def _same_file(old, new):
    if old.suffix == ".tex":
        return _tabular(old) == _tabular(new)
    if old.name == "runs.csv":
        lines = zip(old.read_text().splitlines(), new.read_text().splitlines(), strict=True)
        return all(new_line.startswith(f"{old_line},") for old_line, new_line in lines)
    return old.read_bytes() == new.read_bytes()


def _tabular(path):
    return re.search(r"\\begin{tabular}.*\\end{tabular}", path.read_text(), re.DOTALL)[0]
