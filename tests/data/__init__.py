import csv
from pathlib import Path


def expected(name):
    """The rows of a table in this folder."""
    return list(csv.DictReader(Path(__file__).with_name(f"{name}.csv").read_text().splitlines()))
