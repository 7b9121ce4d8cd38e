"""Public benchmarks: Taillard's generator, best-known values and the paper's tables."""

import csv
from importlib.resources import files


def records(name: str) -> list[dict[str, str]]:
    """Return the rows of the packaged table `data/NAME.csv`. The README there gives its sources."""
    text = files(__name__).joinpath(f"data/{name}.csv").read_text(encoding="utf-8")
    return list(csv.DictReader(text.splitlines()))
