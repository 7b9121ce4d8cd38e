"""results/records.csv: our sequences that beat the best values that pfsp ships.

python benchmarks/records.py check FOLDER
python benchmarks/records.py seek FACTOR SHOP OBJECTIVE FILE...
"""

import csv
import sys
from pathlib import Path

import pfsp_cli
from pfsp_cli.library.benchmarks import best_known, recognise
from search import recognised

RECORDS = Path(__file__).parents[1] / "results" / "records.csv"
FIELDS = "instance", "shop", "objective", "value", "previous", "sequence"


def load():
    with RECORDS.open(newline="") as file:
        return list(csv.DictReader(file))


def check_row(row, instance):
    """The sequence has the value that the row says, and that beats the shipped one."""
    sequence = [int(job) - 1 for job in row["sequence"].split()]
    schedule = pfsp_cli.Schedule(instance, sequence, shop=row["shop"], objective=row["objective"])
    assert recognise(instance).name == row["instance"]
    assert schedule.value == int(row["value"]) < int(row["previous"]), row["instance"]
    assert best_known(instance, schedule.problem) == int(row["previous"]), row["instance"]


def check(folder=""):
    """The files are found by their content."""
    files = recognised(folder) if folder else {}
    rows = [row for row in load() if row["instance"] in files or row["instance"].startswith("ta")]
    for row in rows:
        check_row(row, files.get(row["instance"]) or pfsp_cli.read(row["instance"]))
    print(f"{len(rows)} records are right; {len(load()) - len(rows)} more need their files")


def keep(found):
    """Add the schedule to the file, if it is a record."""
    key = recognise(found.instance).name, found.shop, found.objective
    previous = best_known(found.instance, found.problem)
    rows = {tuple(row.values())[:3]: tuple(row.values()) for row in load()}
    print(*key, found.value, "against", previous, flush=True)
    if found.value < (int(rows[key][3]) if key in rows else previous):
        rows[key] = (*key, found.value, previous, " ".join(str(job + 1) for job in found.sequence))
        with RECORDS.open("w", newline="") as file:
            csv.writer(file, lineterminator="\n").writerows([FIELDS, *sorted(rows.values())])


def seek(factor, shop, objective, *files):
    for file in files:
        keep(pfsp_cli.solve(file, shop=shop, objective=objective, time_factor=float(factor)))


if __name__ == "__main__":
    {"check": check, "seek": seek}[sys.argv[1]](*sys.argv[2:])
