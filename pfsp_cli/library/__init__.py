"""Public benchmarks: Taillard's generator, best-known values and the paper's tables."""

import csv
from importlib.resources import files


def records(name: str) -> list[dict[str, str]]:
    """The rows of a table in `data/`, whose README credits the figures."""
    text = files(__name__).joinpath(f"data/{name}.csv").read_text(encoding="utf-8")
    return list(csv.DictReader(text.splitlines()))
