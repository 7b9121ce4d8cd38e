"""The reader's rules: account for every number, doubt by shape, obey flags, name the cause."""

import datetime
import io
import zipfile
from decimal import Decimal
from itertools import permutations

import numpy as np
import openpyxl
import pandas as pd
import pytest

from pfsp_cli import InputError, Schedule, read

P = [[4, 2], [3, 6], [5, 1]]
PALLETS = "Job,Cut,Paint,Pallets / A,4,2,90 / B,3,6,70 / C,5,1,80"
QUANTITIES = "Job,Qty,Cut,Paint / A,10,4,2 / B,2,3,6 / C,5,5,1"
RELEASES = "Job,Cut,Paint,Release date / A,4,2,0 / B,3,6,20 / C,5,1,0"
JOBS = "Job,Cut,Paint / A,4,2 / B,3,6 / C,5,1"


def optimum(instance):
    return min(Schedule(instance, each).value for each in permutations(range(instance.jobs)))


@pytest.mark.parametrize(
    ("text", "flags", "value", "note"),
    [
        (PALLETS, {}, 246, "('Pallets') for a machine, but its numbers are far larger"),
        (PALLETS, {}, 246, "pass --machines Cut,Paint"),
        (PALLETS, {"machines": "cut, PAINT"}, 13, ""),
        (PALLETS, {"machines": [2, 3]}, 13, ""),
        (
            "Pekerjaan,Mesin 1,Mesin 2,Mesin 3,Batas Waktu / J1,3,4,2,20 / J2,2,1,3,12 / "
            "J3,1,2,4,16 / J4,5,5,1,30",
            {},
            84,
            "('Batas Waktu') for a machine, but its heading is unlike",
        ),
        ("Job,Setup M1,M1,Setup M2,M2 / A,1,4,2,2 / B,2,3,1,6 / C,1,5,3,1", {}, 13, "add setups"),
        ("Job,Rust M1,M1,Rust M2,M2 / x,0,4,0,2 / y,0,3,0,6 / z,0,5,0,1", {}, 13, "extends"),
        (JOBS + " / Number of machines,1,1", {}, 13, "left out line 5"),
        (JOBS + " / Jumlah,12,9", {}, 27, "'Jumlah' for a job, but it is the sum"),
        (JOBS + " /  / Shifts,2", {}, 13, "left out the section at line 6"),
        ("Job,Cut,Paint / J1,4,2 / J2,3,6 / J3,5,1 / Regu,0,0", {}, 13, "'Regu' for a job"),
        (QUANTITIES, {}, 13, "pass --quantity Qty"),
        (QUANTITIES, {"quantity": "qty"}, 76, ""),
        (RELEASES, {}, 13, 'pass --release "Release date"'),
        (RELEASES, {"release": "Release date"}, 29, ""),
        ("Job,Cut,Paint / A,4,2 / # 12 bolt,3,6 / C,5,1", {}, 10, "line 3 ('# 12 bolt 3 6')"),
        ("A 4 2 / #12 3 6 / C 5 1", {"rows": "jobs"}, 10, "line 2"),
        ("Job,a,b / A,4,2 / B,3,6 / C,5,1", {}, 13, ""),
        ("Job,Cut,Paint / Setup jig,4,2 / B,3,6 / C,5,1", {}, 13, ""),
        ("Lot: 1,4,2 / Lot: 2,3,6 / Lot: 3,5,1", {}, 13, ""),
        ("[3,6] / [4,2] / [5,1]", {}, 13, ""),
        ("Job,Slot,Cut,Paint / A,6:00,4,2 / B,7:00,3,6 / C,8:00,5,1", {}, 13, "'Slot'"),
        ("OP,X,Y / 841,0:04,0:02 / 842,0:03,0:06 / 850,0:05,0:01", {}, 13, "smallest unit"),
        (JOBS + " /  / Number of machines,2", {}, 13, "left out the section"),
        (JOBS + " /  / Km / ,A,B,C / A,0,5,5 / B,5,0,5 / C,5,5,0", {}, 13, "the square table"),
        (JOBS + " /  / Setup cost / ,A,B / A,0,5 / B,5,0", {}, 13, "the square table"),
        ("Ban,Su,Kiri(fun),Nuri(fun) / A,0,4,2 / B,0,3,6 / C,0,5,1", {}, 13, "('Su') for a"),
        ("Zak,Klient,Il,Pila,Lak / A,x,0,4,2 / B,y,0,3,6 / C,x,0,5,1", {}, 13, "'Il', 'Pila'"),
        ("jobs 1 2 3 / p1j 4 3 5 / p2j 2 6 1 / dj 9 9 9", {}, 13, ""),
        (",A,B,C / Cut,4,3,5 / Oil,2,6,1 / Due date,9,9,9", {}, 13, ""),
        (",A,B,C / Cut,4,3,5 / Oil,2,6,1 / By,9,9,9", {"due": "by"}, 13, ""),
        ("Op,A,B,C / Klient,x,y,z / Cut,4,3,5 / Oil,2,6,1", {}, 13, "a row of text"),
        ("Job,Step,Machine,Time / A,2,Y,2 / A,1,X,4 / B,2,Y,6 / B,1,X,3",
         {"jobs": "Job", "machines": "Machine"}, 11, ""),
        ('{"machines": [[4, 3, 5], [2, 6, 1]]}', {}, 13, ""),
        ('[["Job", "Cut", "Oil"], ["A", 4, 2], ["B", 3, 6]]', {}, 11, ""),
        ('{"jobs": [[[0, 4], [1, 2]], [[0, 3], [1, 6]]]}', {}, 11, ""),
        ('{"times": [[4, 2], [3, 6], [5, 1]], "setup": 3}', {}, 13, "'setup'"),
        ('{"machines": [{"name": "X", "ops": [{"job": "A", "time": 4}, {"job": "B", "time": 3}]}, '
         '{"name": "Y", "ops": [{"job": "A", "time": 2}, {"job": "B", "time": 6}]}]}', {}, 11, ""),
        ("Job,Cut,Paint / A,1:30,0:20 / B,0:45,1:00", {}, 155, "1:30 is 90"),
        ("Job,Cut,Paint / A,0:01:30,0:00:20 / B,0:00:45,0:01", {}, 155, "in seconds"),
        ("Job,Machine,Time / A,Saw,4 / A,Oil,2 / B,SAW,3 / B,Oil,6 / C,saw,5 / C,Oil,1",
         {}, 13, ""),
        ("Job,Machine,Time / A,x,4 / A,X,2 / B,x,3 / B,X,6 / C,x,5 / C,X,1", {}, 13, ""),
        ("A=4,2,7 / B=3,6,2 / C=5,1,3", {}, 18, "square"),
        ("M1: 4,3,5 / M2: 2,6,1", {}, 13, ""),
        ("Job,Cut,Paint / d=4,4,2 / d=5,3,6 / d=6,5,1", {}, 13, ""),
        ("A 9,4,2 / B 8,3,6 / C 7,5,1", {}, 13, "if its number is a time"),
        ("3 2 / [[4.5 2. ] /  [3. 6. ] /  [5. 1. ]]", {}, Decimal("13.5"), "size line"),
        ("[[3 6] /  [4 2] /  [5 1]]", {}, 13, ""),
        ("4 2 demo / 4 3 5 7 / 2 6 1 8", {}, 21, ""),
        ("3 2 / 4 3 5 / 2 6 1 /  / 14 13", {}, 13, "left out the section at line 5"),
        ("numberOfJobs=3 / numberOfMachines=2 / seed=7 / line1=4,3,5 / line2=2,6,1", {}, 13, ""),
        ("job,m1Time,m2Time,bufferUsage / j1,4,2,4 / j2,3,6,3 / j3,5,1,5", {}, 13, "bufferUsage"),
        ("Weight,Sum,Nr / 4,2,1 / 3,6,2 / 5,1,3", {"machines": "Weight,Sum"}, 13, ""),
        ("X,A,B,C / Cut,4,3,5 / Z,9,9,9 / Oil,2,6,1",
         {"rows": "machines", "machines": "Cut,3"}, 13, ""),
        ("O,W,Z / 7,10,4 / 7,20,2 / 8,10,3 / 8,20,6 / 9,10,5 / 9,20,1",
         {"jobs": "O", "machines": "W"}, 13, ""),
        ("Job,Machine,Time / A,Oil,2 / A,Saw,4 / A,Bin,7 / B,Saw,3 / B,Oil,6",
         {"machines": "Saw,Oil"}, 11, ""),
    ],
)  # fmt: skip
def test_a_file_gives_its_optimum_and_its_note(sheet, text, flags, value, note):
    instance, notes = sheet(text, **flags)
    assert optimum(instance) == value
    assert note in notes if note else not notes


@pytest.mark.parametrize(
    ("text", "flags", "cause"),
    [
        (JOBS + " / Number of machines,2,1", {}, "line 5 counts parallel machines"),
        ("Stage,Machines,J1,J2 / Cut,2,4,3 / Oil,1,2,6", {}, "column 2 .* counts parallel"),
        ("3 / 2 / 4 / 2 / 3 / 6 / 5 / 1", {}, "line 1: 3 and 2 look like a size"),
        ("3 2 / 2 / 0 4 1 2 / 0 3 1 6 / 0 5 1 1", {}, "line 2 .* count factories"),
        ('{"factories": 2, "p": [[4, 2], [3, 6]]}', {}, "counts factories"),
        (
            "jobs, machines, seed, seed, upper, lower / 3 2 111 222 20 10 / Times / 4 2 / 3 6 / "
            "5 1 / Machines / 1 2 / 2 1 / 1 2",
            {},
            "line 9: .* job shop",
        ),
        ("3 2 9 9 9 9 9 / Times / 4 2 / 3 6 / 5 1 / 7 7", {}, "line 3: .* outnumber"),
        ("3 2 / 4 2 / 3 6 / 5 1 / 0 1 2 / 1 0 2 / 1 2 0 / 0 1 2", {}, "line 5: .* fit no layout"),
        ("n = 2; / p = [|4, 2|3, 6|];", {}, "MiniZinc or OPL"),
        ("n = 2; / p = [[4, 2], [3, 6]];", {}, "MiniZinc or OPL"),
        ("param n := 2; / param p: 1 2 := / 1 4 2 / 2 3 6;", {}, "AMPL"),
        ('{"times": [[4, 2], [null, null]]}', {}, "a row of times is empty"),
        ("Job,Machine,Time / A,X,1 / A,Y,1", {"due": "Time"}, "describes operations"),
        pytest.param('{"a":' * 600 + "[[1]]" + "}" * 600, {}, "nested too deeply", id="deep"),
        ("3,0,2 / Job,2,1,2 / 3,1,0", {}, "line"),
        ("Job,Cut / A,x / B,y", {}, "holds no times"),
        ("Job,Cut,Paint / A,1:30,2", {}, "line 2, column 3: '2' stands among clock times"),
        (PALLETS, {"due": "Palets"}, "--due: unknown heading 'Palets'; did you mean 'Pallets'"),
        (PALLETS, {"due": 5}, "a number from 1 to 4"),
        (PALLETS, {"due": 3, "machines": "Cut,Paint"}, "another flag names too"),
        (PALLETS, {"machines": "Cut,2"}, "twice"),
        (PALLETS, {"family": "Pallets"}, "--setups FILE"),
        ("Job,Cut,Cut / A,1,2", {"machines": "cut"}, "share that heading; give a number"),
        ("Job,Cut,By / A,4,2027-01-31", {"due": "By"}, "calendar dates; give each due date as"),
        ("Job,Cut,By / A,4,46400", {"due": "By"}, "calendar dates"),
        ("Job,Cut (min),By (h) / A,4,2", {"due": "By"}, "in h and min"),
        ("Job,Cut,N / A,4,2 / B,3,", {"quantity": "N"}, "line 3, column 3: the quantity is miss"),
        ("Job,Machine,Time,By / A,X,1,5 / A,Y,1,6", {"due": "By"}, "line 3, column 4: .* another"),
    ],
)  # fmt: skip
def test_a_refusal_names_the_true_cause(sheet, text, flags, cause):
    with pytest.raises(InputError, match=rf"^f\.txt: .*{cause}"):
        sheet(text, **flags)


def test_strays_at_both_ends_and_a_total_do_not_hide_each_other(sheet):
    rows = "a,20,2,1,1,4,16 / b,12,1,2,1,4,18 / c,35,3,2,1,6,24 / d,18,1,1,2,4,18"
    _, notes = sheet(f"Zak,Kol,Tok,Frez,Shlif,Trud,Srok / {rows}")
    assert all(f"('{name}') for a machine" in notes for name in ("Kol", "Trud", "Srok"))


def test_a_frames_columns_are_counted_without_its_index():
    frame = pd.DataFrame([[4, 2, 9], [3, 6, 8], [5, 1, 7]], columns=list("xyz"))
    assert read(frame.iloc[1:], due=3).due.tolist() == read(frame, due=3).due.tolist()[1:]


def test_two_instances_of_different_widths(sheet):
    *found, _ = sheet("3 2 / 4 2 / 3 6 / 5 1 /  / 2 3 / 1 2 3 / 4 5 6")
    assert list(map(optimum, found)) == [13, 16]


def test_flags_give_the_route_and_the_names(sheet):
    instance, _ = sheet("Oil,Cut,Code,Lot / 2,4,70,a / 6,3,80,b", jobs="code", machines="Cut,Oil")
    assert (instance.times.tolist(), instance.machine_names) == (P[:2], ("Cut", "Oil"))
    assert instance.job_names == ("70", "80")


def book(rows, change=lambda sheet: None):
    content, made = io.BytesIO(), openpyxl.Workbook()
    for row in rows:
        made.active.append(row)
    change(made.active)
    made.save(content)
    return content.getvalue()


def test_formulas_that_were_never_calculated_are_refused_and_others_read(sheet):
    def saved(value):
        source = zipfile.ZipFile(io.BytesIO(book([["Job", "Cut", "Oil"], ["A", 4, "=1+1"]])))
        with zipfile.ZipFile(content := io.BytesIO(), "w") as target:
            for name in source.namelist():
                part = source.read(name).replace(b"<v />", b"<v></v>").replace(b"<v/>", b"<v></v>")
                target.writestr(name, part.replace(b"<v></v>", b"<v>%d</v>" % value))
        return content.getvalue()

    assert sheet(saved(2))[0].times.tolist() == [[4, 2]]
    with pytest.raises(InputError, match="open the file in a spreadsheet and save it"):
        sheet(saved(0))


def test_hidden_rows_and_columns_are_named(sheet):
    def hide(page):
        page.row_dimensions[3].hidden = page.column_dimensions["C"].hidden = True

    instance, notes = sheet(book([line.split(",") for line in JOBS.split(" / ")], hide))
    assert instance.times.tolist() == P
    assert "column C ('Paint'), row 3 ('B')" in notes


def test_a_workbooks_durations(sheet):
    rows = [["M1", "M2"], [datetime.time(1, 30), datetime.timedelta(hours=25)]]
    assert sheet(book(rows))[0].times.tolist() == [[90, 1500]]


@pytest.mark.parametrize("dtype", [np.float64, np.float32])
def test_binary_fractions_are_read_as_the_plain_numbers(folder, dtype):
    values = np.array([[0.1, 2.2], [3.2, 100.7], [1, 2]], dtype)
    np.savetxt("f.txt", values)
    for source in ("f.txt", values, pd.DataFrame(values)):
        assert read(source).times.tolist() == [[1, 22], [32, 1007], [10, 20]]
