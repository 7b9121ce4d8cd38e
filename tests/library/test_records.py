import csv
from pathlib import Path

import pytest

from pfsp_cli import Schedule, read
from pfsp_cli.library import records
from pfsp_cli.library.benchmarks import best_known

with (Path(__file__).parents[2] / "results/records.csv").open() as file:
    ROWS = list(csv.DictReader(file))


@pytest.mark.parametrize("row", [row for row in ROWS if row["instance"].startswith("ta")])
def test_a_record_on_taillard_has_its_value_and_beats_the_shipped_one(row):
    instance, sequence = read(row["instance"]), [int(job) - 1 for job in row["sequence"].split()]
    schedule = Schedule(instance, sequence, shop=row["shop"], objective=row["objective"])
    assert schedule.value == int(row["value"]) < int(row["previous"])
    assert int(row["previous"]) == best_known(instance, schedule.problem)


def test_the_records_on_vrf_are_whole_and_stay_out_of_the_shipped_values():
    latest = {row["name"]: row["latest"] for row in records("vrf")}
    for row in (row for row in ROWS if row["instance"] in latest):
        jobs = int(row["instance"][3:].partition("_")[0])
        assert sorted(map(int, row["sequence"].split())) == list(range(1, jobs + 1))
        assert int(row["value"]) < int(row["previous"]) == int(latest[row["instance"]])
