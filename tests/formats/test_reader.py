import datetime
import warnings
import zipfile
from decimal import Decimal
from pathlib import Path

import numpy as np
import openpyxl
import pandas as pd
import pytest

import naive
from pfsp_cli import InputError, Instance, Schedule, read, read_all, solve
from pfsp_cli.formats.sequences import parse_sequence

P = [[5, 3], [4, 6], [7, 9]]


def reading(text, **options):
    """The instance, and the notes that came with it."""
    Path("f.txt").write_text(text.replace(" / ", "\n"), encoding="utf-8")
    with warnings.catch_warnings(record=True) as notes:
        warnings.simplefilter("always")
        return read("f.txt", **options), " ".join(str(each.message) for each in notes)


def save(*sheets):
    book = openpyxl.Workbook()
    for k, rows in enumerate(sheets):
        sheet = book.create_sheet(f"S{k + 1}", k)
        for row in rows:
            sheet.append(row)
    book.save("f.xlsx")
    return "f.xlsx"


pytestmark = pytest.mark.usefixtures("folder")


@pytest.mark.parametrize(
    ("text", "times", "note"),
    [
        ("7", [[7]], "only one machine"),
        ("7 / 8 / 9", [[7], [8], [9]], "only one machine"),
        ("0 0 / 0 0 / 0 0", [[0, 0]] * 3, ""),
        ("3 2 / 1 4", [[3, 2], [1, 4]], "--rows machines"),
        ("5 3 8", [[5, 3, 8]], "--rows machines"),
        ("3 2 / 5 3 / 4 6 / 7 9", P, "size line"),
        ("3,2 / 5,3 / 4,6 / 7,9", [[3, 2], *P], "size line"),
        ("4 2 / 5 3 / 4 6 / 7 9", [[4, 2], *P], "size line"),
        ("n m / 3 2 / 5 4 7 / 3 6 9", P, ""),
        ("1;5;3 / 2;4;6 / 3;7;9", P, "--no-ids"),
        ("3 2 / 1 5 3 / 2 4 6 / 3 7 9", P, ""),
        ("Nr,Cut,Pack / 101,5,3 / 107,4,6 / 104,7,9", P, ""),
        ("Wyrob,M1,M2 / 1,5,3 / 2,4,6 / 3,7,9", P, ""),
        ("M1,M2 / 1,3 / 2,6 / 3,9", [[1, 3], [2, 6], [3, 9]], ""),
        (",0,1 / 0,5,3 / 1,4,6 / 2,7,9", P, ""),
        ("Job,1,2,3 / M1,5,4,7 / M2,3,6,9", P, ""),
        ("Job,A,B,C / Machine 1,5,4,7 / Machine 2,3,6,9", P, "--rows jobs"),
        ("Machine,A,B,C / Cut,5,4,7 / Pack,3,6,9", P, ""),
        ("Job,1,2 / A,5,3 / B,4,6 / C,7,9", P, "--rows machines"),
        ("Job/Machine,1,2 / A,5,3 / B,4,6 / C,7,9", P, ""),
        ("Job 1: 5 3 / Job 2: 4 6 / Job 3: 7 9", P, ""),
        ("Job 1 5 3 / Job 2 4 6 / Job 3 7 9", P, ""),
        ("M1 M2 / Big table 5 3 / Chair 4 6 / Old oak bed 7 9", P, ""),
        ("job times / 5 3 / 4 6 / 7 9", P, ""),
        ("Week,12 / Job,Cut,Pack / ,min,min / A,5,3 / B,4,6 / C,7,9", P, ""),
        ("Job,Cut,Pack / A,5,3 / B,4,6 / C,7,9 / Roof panel left,,", P, "'Roof panel left'"),
        ("Order,Minutes, / ,Cut,Pack / A,5,3 / B,4,6 / C,7,9", P, ""),
        ("Article,Qty,Minutes / ,,Cut,Pack / A,1,5,3 / B,1,4,6 / C,1,7,9", P, "'Qty'"),
        (",Job,Cut,Pack / 0,A,5,3 / 1,B,4,6 / 2,C,7,9", P, "before the names"),
        ("Cut,Pack,Job / 5,3,A / 4,6,B / 7,9,C", P, ""),
        ("Auftragsnr.;Cut;Pack / 450;5;3 / 451;4;6 / 457;7;9", P, ""),
        ("OF;Cut / 450;5 / 451;4 / 457;7", [[450, 5], [451, 4], [457, 7]], "--ids"),
        ("Job,Lot size,Cut,Pack / A,1,5,3 / B,1,4,6 / Subtotal X,2,9,9 / C,1,7,9", P, "Subtotal"),
        ("Job,M1,M2,Pallets / A,5,3,1 / B,4,6,1", [[5, 3, 1], [4, 6, 1]], "'Pallets'"),
        ("Wyrob,1,2,3 / A,5,3,1", [[1, 2, 3], [5, 3, 1]], "if it is a header"),
        ("Task 1 5 3 / Task 2 4 6 / Task 3 7 9", P, ""),
        ("Job,Cut,Weight,Pack,Notes / A,5,1,3 / B,4,1,6,rush / C,7,1,9", P, ""),
        ("Job,Cut,Pack,Total / A,5,3,8 / B,4,6,10 / C,7,9,16 / Total,16,18", P, "'Total'"),
        (",J1,J2,J3 / M1,5,4,7 / M2,3,6,9 / Due date,9,9,9", P, ""),
        ("Job,M1,M2,,Job,M1,M2 / 1,5,3,,1,5,8 / 2,4,6,,2,9,15 / 3,7,9", P, "to the right"),
        ("Job,M1,,M2 / A,5,,3 / B,4,,6 / C,7,,9", P, ""),
        ("5 3 / 4 6 / 7 9 /  / Notes / 20 30", P, "left out the section"),
        ("sep=| / 5|3 / 4|6 / 7|9", P, ""),
        ("5, 3 / 4, 6 / 7, 9", P, ""),
        ("5.0 3e0 / +4 6.00 / 7. 9", P, ""),
        ("1,5 2,5 / 3 4,25 / 1 1", [[150, 250], [300, 425], [100, 100]], ""),
        ("1,250;3 / 4;6 / 7;9", [[125, 300], [400, 600], [700, 900]], "thousands"),
        ("0 5 1 3 / 0 4 1 6 / 0 7 1 9", P, "pairs"),
        ("A,Cut,5 / A,Pack,3 / B,Cut,4 / B,Pack,6 / C,Cut,7 / C,Pack,9", P, "job, machine and"),
        ("job,machine,time / 1,2,3 / 1,1,5 / 2,1,4 / 2,2,6 / 3,1,7 / 3,2,9", P, "their numbers"),
        ("Time,Step,Job,Machine / 3,20,A,Y / 5,10,A,Z / 4,10,B,Z / 6,20,B,Y", P[:2], ""),
        ("Job,Op,Step,Machine,Time / A,Bore,2,Y,3 / A,Cut,1,Z,5", P[:1], ""),
        ("Job,Order,Machine,Time / A,2,Y,3 / A,1,Z,5", P[:1], ""),
        (
            "Job,Machine,Setup time,Run time / A,Y,1,5 / A,Z,1,3",
            P[:1],
            "left out column 3 ('Setup time')",
        ),
        ("Material,Machine,Time,Qty / A,1,5,2 / A,2,3,2 / B,1,4,8 / B,2,6,8", P[:2], "'Qty'"),
        ("Product,Order,Machine,Time / X,A,Y,5 / X,A,Z,3 / X,B,Y,4 / X,B,Z,6", P[:2], "'Product'"),
        ("Job,Machine,VGW / A,Y,5 / A,Z,3 / B,Y,4 / B,Z,6", P[:2], ""),
        ("Job,Machine,Time / A,Y,5 / ,Z,3 / B,Y,4 / ,Z,6", P[:2], ""),
        (
            "AUF,VOR,VGW / 7,10,5 / 7,20,3 / 8,10,4 / 8,20,6 / 9,10,7 / 9,20,9",
            [[7, 10, 5], [7, 20, 3], [8, 10, 4], [8, 20, 6], [9, 10, 7], [9, 20, 9]],
            "if each row is an operation",
        ),
        ("5000000000 3 / 4 6 / 7 9", [[5 * 10**9, 3], *P[1:]], ""),
    ],
)
def test_a_file_is_read_and_every_guess_is_told(text, times, note):
    instance, notes = reading(text)
    assert instance.times.tolist() == times
    assert note in notes if note else not notes


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("", "empty"),
        ("Job,M1,M2", "no times"),
        ("5 3 / \0\1\2", "line 2 holds binary"),
        ('{"jobs": [[1, 2]}', "line 1: not valid JSON"),
        ("Job,M1,M2 / A,5, / B,4,6", "line 2, column 3: .* write 0 .* still wait its turn"),
        ("Job,M1,M2 / A,5,3 / B,, / C,7,9", "line 3, column 2: .* missing"),
        ("Job,M1,M2 / A,5,3 / B,4,6 / C", "line 4, column 2: .* missing"),
        ("Job,M1,M2 / A,, / B,4,6", "line 2, column 2: .* missing"),
        ("Job,Cut,Pack / A,n/a,tbd / B,4,6 / C,7,9", "line 2, column 2: 'n/a'"),
        ("Job,M1,M2 / A,5 / B,4", "line 2, column 3: .* missing"),
        ("5,,3 / 4,1,6", "line 1, column 2: .* missing"),
        ("5 3 / 4 -6", "line 2, column 2: .* negative"),
        ("5 3 / 4 inf", "line 2, column 2: .* is not a number"),
        ("5 3 1 / 4 x 2", "line 2, column 2: 'x' is not a number"),
        ("5 3 1 / x y z / 4 2 2", "line 2, column 1: 'x' is not a number"),
        ("Job,M1,M2 / A,5,3 min / B,4,6 min", "line 2, column 3: '3 min'"),
        ("J1 5 3 1 / J2 4 6 2 / J3 4 ?", "line 3 has 3 cells"),
        ("Job,Cut (min),Dry [h] / A,5,3", "in h and min"),
        ("Job,Cut,Dry / ,min,hours / A,5,3", "in h and min"),
        ("Job,Machine,Time,Unit / A,Cut,5,MIN / A,Dry,3,H", "in h and min"),
        ("5 3 1 / 4 6 / 7 9 2", "line 2 has 2 cells"),
        ("5 3 1 / 4 6 2 / late shift / 7 9 2", "line 4: .* interrupts"),
        ("4 3 / 5 3 1 / 4 6 2", "line 1 gives the size 4 x 3"),
        ("2 3 / 5 3 1 / 4 6 2 / 7 9 2", "line 1 gives the size 2 x 3"),
        ("2 3 / 5 3 1 / 4 6 2 / 2 3", "line 4: no times follow"),
        ("2 2 / 0 5 1 3 / 1 4 0 6", "line 3: .* job shop"),
        ("2 2 / 0 5 1 3 / 0 4 0 6", "line 3: .* every machine once"),
        ("job,machine,time / A,X,1 / A,Y,2 / B,Y,3 / B,X,4", "line 4: .* job shop"),
        ("job,machine,time / A,X,1 / A,Y,2 / B,X,3", "line 3 .* write 0"),
        ("job,machine,time / A,X,1 / A,X,2", "line 3: .* a second time"),
        ('Job,M1,M2 / "A,5,3 / B,4,6 / C",7,9', "line 2: a quotation mark"),
        ("1.500;1,000 / 2;3", "mix points and commas"),
        ("1e30 2", "62 bits"),
        ("1e-30 2", "18 decimals"),
        ("3000000000000000000 3000000000000000000", "62 bits"),
        pytest.param("30 40\n" * 20_001, "20,001 jobs", id="jobs"),
        pytest.param("30 " * 1_001, "1,001 machines", id="machines"),
        pytest.param("1 " * 10_000_002, "cells in a file", id="cells"),
        pytest.param("1\n" * 2_100_001, "lines in a file", id="lines"),
    ],
)
def test_a_refusal_names_the_file_the_place_and_the_cure(text, cause):
    with pytest.raises(InputError, match=rf"^f\.txt: .*{cause}"):
        reading(text)


def test_a_file_over_100_mb_is_refused():
    with Path("big.txt").open("wb") as file:
        file.truncate(100 * 2**20 + 1)
    with zipfile.ZipFile("big.xlsx", "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        archive.write("big.txt", "xl/worksheets/sheet1.xml")
    for name in ("big.txt", "big.xlsx"):
        with pytest.raises(InputError, match="100 MB"):
            read(name)


def test_orientation_matters_and_the_user_settles_it():
    text = "9 1 1 / 2 6 3 / 1 8 2"
    by_jobs, notes = reading(text)
    by_machines, no_notes = reading(text, rows="Machines")
    assert ("square" in notes, no_notes) == (True, "")
    assert [naive.optimum(each.times.tolist()) for each in (by_jobs, by_machines)] == [19, 18]
    assert {Schedule(each, [0, 1, 2]).makespan for each in (by_jobs, by_machines)} == {27}


def test_the_user_settles_the_first_column():
    assert reading("1 5 / 2 4 / 3 7", ids=False)[0].machines == 2
    assert reading("17 5 3 / 12 4 6 / 15 7 9", ids=True)[0].job_names == ("17", "12", "15")


@pytest.mark.parametrize(("name", "size"), [("ta021", "20 20"), ("ta004", "5 20"), ("ta004", "")])
def test_content_settles_a_benchmarks_orientation(name, size):
    times = read(name).times
    for matrix in (times, times.T):
        instance, notes = reading("\n".join([size, *(" ".join(map(str, row)) for row in matrix)]))
        assert (instance.times.tolist(), notes) == (times.tolist(), "")


def test_names_in_any_script_and_repeated():
    instance, _ = reading('Job,切断,Сверло / "Stuhl, groß",5,3 / =1+1,4,6 / =1+1,7,9')
    assert instance.job_names == ("Stuhl, groß", "=1+1", "=1+1")
    assert instance.machine_names == ("切断", "Сверло")
    Path("old.csv").write_bytes("Job;Säge\nTür;1,5\n".encode("cp1252"))
    assert read("old.csv").job_names == ("Tür",)


def test_picking_one_of_several():
    Path("f.txt").write_text("instance one\n1 3\n5 3 1\ninstance two\n1 3\n4 6 2\n")
    assert [each.name for each in read_all("f.txt")] == ["one", "two"]
    assert read("f.txt", instance="TWO").name == read("f.txt", instance=2).name == "two"
    for pick, cause in ((None, "holds 2"), (3, "from 1 to 2"), ("too", "did you mean 'two'")):
        with pytest.raises(InputError, match=cause):
            read("f.txt", instance=pick)


def test_workbooks():
    table = [["Job", "M1", "M2"], ["A", 0.1 + 0.2, 1]]
    assert [each.name for each in read_all(save([["About"]], table, table, [[1, 2], [3]]))] == [
        "S2",
        "S3",
    ]
    assert solve(save(table)).makespan == Decimal("1.3")
    for cell, cause in (
        ("=1+1", "no saved values"),
        (datetime.time(1, 30), "row 2, column 2: '1' stands among clock times"),
        (True, "'True'"),
    ):
        with pytest.raises(InputError, match=cause):
            read(save([table[0], ["A", 1, cell]], table))


def test_a_column_of_unsaved_formulas_is_refused():
    with pytest.raises(InputError, match="no saved values"):
        read(save([[5, 3, "=A1"], [4, 6, "=A2"], [7, 9, "=A3"]]))


def test_a_built_in_set():
    assert [each.name for each in read_all("taillard/20x10")][::9] == ["ta011", "ta020"]


def test_arrays_and_frames():
    assert read(pd.DataFrame([["A", 5, 3], ["B", 4, 6]])).job_names == ("A", "B")
    assert read(np.array(P, float)).times.tolist() == read(pd.DataFrame(P)).times.tolist() == P
    assert read(np.transpose(P), rows="machines").times.tolist() == P
    assert read(np.array([[0.1, 2.25]], np.float32)).times.tolist() == [[10, 225]]
    frame = pd.DataFrame(P, index=list("ABC"), columns=["Cut", "Pack"]).assign(due=9)
    instance = read(frame)
    assert (instance.times.tolist(), instance.job_names) == (P, ("A", "B", "C"))
    assert read(frame.T, rows="machines").machine_names == ("Cut", "Pack")
    assert read(frame.T.reset_index(names="Machine")).times.tolist() == P
    long = (
        frame.drop(columns="due").rename_axis(index="job", columns="machine").stack().rename("time")
    )
    assert read(long.reset_index()).times.tolist() == P
    for bad in (
        [[1, None]],
        [[1.0, np.nan]],
        [[1, 2], [3]],
        pd.DataFrame(),
        frame.replace(5, np.nan),
    ):
        with pytest.raises(InputError):
            read(bad)


NAMED = Instance([[1]] * 3, job_names=("Big table", "a,b", "Big table"))


@pytest.mark.parametrize("text", ["2,1,3", "2 1 3", " 2; 1; 3;", '"a,b", Big table, Big table'])
def test_a_sequence_by_numbers_or_names(text):
    assert parse_sequence(text, NAMED) == (1, 0, 2)


def test_a_sequence_by_names_that_are_numbers():
    assert parse_sequence("2,0,1", Instance([[1]] * 3, job_names=("0", "1", "2"))) == (2, 0, 1)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("1,2", "lacks job '3'"),
        ("1,2,2", "too often"),
        ("0,1,2", "'0', which is no job"),
        ("", "lacks"),
        ("Big tabel,x", "did you mean 'Big table'"),
    ],
)
def test_a_sequence_that_is_no_permutation(text, cause):
    with pytest.raises(InputError, match=cause):
        parse_sequence(text, NAMED)


@pytest.mark.parametrize(
    ("names", "text", "sequence"),
    [
        ("12345", "1-5", (0, 1, 2, 3, 4)),
        ("12345", "5..3, 1 - 2", (4, 3, 2, 0, 1)),
        ("12345", "4-5 1-3", (3, 4, 0, 1, 2)),
        ("123", "3-1-2", (2, 0, 1)),
        ("ABC", "A-C-B", (0, 2, 1)),
        ("ABC", "A - C - B", (0, 2, 1)),
        ("ABC", "A->C > B", (0, 2, 1)),
        (["A-1", "Big table", "C"], "Big table \u2192 A-1 \u2192 C", (1, 0, 2)),
        (["1-3", "x", "y"], "x,1-3,y", (1, 0, 2)),
        (["101", "102", "105"], "105,101-102", (2, 0, 1)),
    ],
)
def test_a_sequence_as_ranges_or_as_a_chain(names, text, sequence):
    assert parse_sequence(text, Instance([[1]] * len(names), job_names=names)) == sequence


def test_a_doubted_line_that_is_not_the_last_is_named_by_its_number(folder):
    Path("shop.csv").write_text("5,3,4\n4,6,2\n3,5,4\n6,2,5\n18,16,15\n4,4,3\n")
    with pytest.warns(UserWarning, match="took line 5 of times for a job"):
        read("shop.csv", rows="jobs")
