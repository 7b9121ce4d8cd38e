"""What a workbook holds beside plain values: merged cells, formulas, durations and escapes."""

import datetime
import io
import re
import zipfile
from decimal import Decimal

import openpyxl
import pandas as pd
import pytest

from pfsp_cli import InputError, read, solve

HEADER = ["Job", "Cut", "Sew"]


def workbook(*sheets, merged=""):
    """Return the bytes of a workbook. The ranges in `merged` are those of its first sheet."""
    book = openpyxl.Workbook()
    book.remove(book.active)
    for rows in sheets:
        page = book.create_sheet()
        for row in rows:
            page.append(row)
    for cells in merged.split():
        book.worksheets[0].merge_cells(cells)
    book.save(content := io.BytesIO())
    return content.getvalue()


def edited(content, edit):
    """Return a workbook with `edit` applied to the text of each of its parts."""
    source = zipfile.ZipFile(io.BytesIO(content))
    with zipfile.ZipFile(result := io.BytesIO(), "w") as target:
        for name in source.namelist():
            target.writestr(name, edit(source.read(name).decode()))
    return result.getvalue()


def with_prefix(xml):
    if "<worksheet" not in xml:
        return xml
    return re.sub(r"<(/?)(?=\w)", r"<\1x:", xml).replace("xmlns=", "xmlns:x=")


def with_values(values, resaved=False):
    """Return a workbook with four formulas in its times, which have these saved values."""
    left = iter(values)

    def edit(xml):
        xml = re.sub(r"<v ?/>|<v></v>", lambda _: f"<v>{next(left)}</v>", xml)
        return xml.replace('fullCalcOnLoad="1"', "") if resaved else xml

    return edited(workbook([HEADER, ["A", "=3", "=2"], ["B", "=1", "=4"]]), edit)


@pytest.mark.parametrize("edit", [str, with_prefix])
def test_a_merged_cell_holds_for_every_row_that_it_covers(sheet, edit):
    rows = [[*HEADER, "Due", "From"], ["A", 3, 2, 5, 1], ["B", 1, 4], ["C", 5, 1, None, 2]]
    content = edited(workbook(rows, merged="D2:D4 E2:E3"), edit)
    instance, notes = sheet(content, release="From")
    assert (instance.due.tolist(), instance.release.tolist(), notes) == ([5] * 3, [1, 1, 2], "")
    assert solve(instance, objective="tardiness").value > 0


def test_merged_cells_where_the_columns_are_jobs(sheet):
    rows = [["Machine", *"ABC"], ["Cut", 3, 1, 5], ["Kind", "x", None, "y"], ["Due", 5, None, 9]]
    table = ",x,y / x,0,1 / y,1,0"
    instance, notes = sheet(workbook(rows, merged="B3:C3 B4:C4"), table, family="Kind")
    assert (instance.due.tolist(), instance.families.tolist()) == ([5, 5, 9], [0, 0, 1])
    assert "B4:C4 as 5" in notes


@pytest.mark.parametrize(
    ("rows", "merged"),
    [
        ([["Plan"], ["Job", "Minutes"], [None, "Cut", "Sew"], ["A", 3, 2], ["B", 1, 4]],
         "A1:C1 A2:A3 B2:C2"),
        ([["Job", None, "Cut", None, "Sew"], [7, None, 3, None, 2], [9, None, 1, None, 4]],
         "A1:B1 A2:B2 A3:B3 C1:D1 C2:D2 C3:D3"),
        ([HEADER, ["A", 3, 2], [], ["B", 1, 4], []], "A2:A3 B2:B3 C2:C3 A4:A5 B4:B5 C4:C5"),
    ],
)  # fmt: skip
def test_cells_that_are_merged_for_looks_add_no_job_and_no_machine(sheet, rows, merged):
    instance, _ = sheet(workbook(rows, merged=merged))
    assert (instance.times.tolist(), instance.machine_names) == ([[3, 2], [1, 4]], ("Cut", "Sew"))


def test_an_empty_date_gets_a_note_as_an_export_drops_merged_values(sheet):
    assert "is empty for 1 of the jobs" in sheet("Job,M1,M2,Due / A,3,2,5 / B,1,4,")[1]
    assert not sheet("Job,M1,M2,Due / A,3,2,5 / B,1,4,-")[1]


@pytest.mark.parametrize("edit", [str, with_prefix])
@pytest.mark.parametrize("values", [[0] * 4, [3, 0, 1, 0], [3, 2, 1, ""], [""] * 4])
def test_a_formula_whose_value_is_missing_is_refused(sheet, values, edit):
    with pytest.raises(InputError, match="no saved values"):
        sheet(edited(with_values(values), edit))


@pytest.mark.parametrize(
    ("values", "resaved", "doubted"),
    [
        ([0] * 4, True, "B2, C2, B3, C3"),
        ([3, 0, 1, 0], True, "C2, C3"),
        ([3, 2, 0, 0], True, "B3, C3"),
        ([3, 2, 1, 0], False, "C3"),
        ([3, 2, 1, 0], True, ""),
        ([3, 2, 1, 4], False, ""),
    ],
)
def test_zeros_that_may_never_have_been_calculated_get_a_note(sheet, values, resaved, doubted):
    instance, notes = sheet(with_values(values, resaved))
    assert instance.times.ravel().tolist() == values
    assert f"formulas in {doubted} have the value 0" in notes if doubted else not notes


def test_a_workbook_of_changeovers_gets_its_notes_too(sheet):
    table = workbook([[None, "A", "B"], ["A", 0, "=2"], ["B", "=1", 0]])
    zeros = edited(table, lambda xml: re.sub(r"<v ?/>|<v></v>", "<v>0</v>", xml))
    resaved = edited(zeros, lambda xml: xml.replace('fullCalcOnLoad="1"', ""))
    assert "C2, B3 have the value 0" in sheet("Job,M1,M2 / A,3,2 / B,1,4", resaved)[1]


def test_durations_keep_their_fractions_of_a_second(sheet):
    times = [datetime.timedelta(seconds=61.4), datetime.time(0, 0, 2, 250_000)]
    frame = pd.DataFrame({"M1": [times[0]], "M2": [pd.Timedelta(milliseconds=2250)]})
    instances = sheet(workbook([HEADER, ["A", *times]]))[0], read(frame)
    instances += (sheet("Job;Cut;Sew / A;0:01:01,4;0:00:02,25")[0],)
    assert {solve(each).makespan for each in instances} == {Decimal("63.65")}


def test_excels_escapes_are_decoded(sheet):
    rows = [[*HEADER, "Due_x000D_\ndate"], ["A_x0020_1", 3, 2, 9], ["B", 1, 4, 8]]
    instance, _ = sheet(workbook(rows))
    assert (instance.due.tolist(), instance.job_names) == ([9, 8], ("A 1", "B"))
    assert read(pd.DataFrame(rows[1:], columns=rows[0])).due.tolist() == [9, 8]


TIMES = [["Job", "Op 1", "Op 2", "Op 3"], ["A", 3, 2, 5], ["B", 1, 4, 6]]


@pytest.mark.parametrize(
    "routes",
    [
        [TIMES[0], ["A", 1, 2, 3], ["B", 3, 1, 2]],
        [[0, 1, 2], [2, 0, 1]],
        [TIMES[0], ["A", "Saw", "Mill", "Oven"], ["B", "Oven", "Saw", "Mill"]],
        [["Job", "Route"], ["A", "M1-M2-M3"], ["B", "M3-M1-M2"]],
    ],
)
def test_routes_on_another_sheet_make_it_a_job_shop(sheet, routes):
    for sheets in (TIMES, routes), (routes, TIMES):
        with pytest.raises(InputError, match="as in a job shop"):
            sheet(workbook(*sheets))


def test_one_route_for_all_jobs_is_no_second_instance(sheet):
    instance, notes = sheet(workbook(TIMES, [TIMES[0], ["A", 1, 2, 3], ["B", 1, 2, 3]]))
    assert (instance.times[0].tolist(), "numbers the machines" in notes) == ([3, 2, 5], True)


def beside_times(name, text):
    """Return a workbook with a sheet of times, and a sheet of that name with these rows."""
    book = openpyxl.Workbook()
    for row in HEADER, ["A", 3, 2], ["B", 1, 4], ["C", 2, 2]:
        book.active.append(row)
    page = book.create_sheet(name)
    for row in text.split(" / "):
        page.append([int(cell) if cell.isdecimal() else cell for cell in row.split(",")])
    book.save(content := io.BytesIO())
    return content.getvalue()


@pytest.mark.parametrize(
    ("name", "text"),
    [
        ("Shifts", "Day,Early,Late / Mon,Ann,Bob / Tue,Bob,Ann / Wed,Ann,Bob"),
        ("Operators", "Job,Cut,Sew / A,Ann,Bob / B,Bob,Ann / C,Ann,Bob"),
        ("Week 2", "Job,Cut,Sew / D,1,2 / E,2,1 / F,1,2"),
    ],
)
def test_a_sheet_that_only_looks_like_routes_is_no_job_shop(sheet, name, text):
    assert sheet(beside_times(name, text))[0].jobs == 3


@pytest.mark.parametrize(
    ("name", "text"),
    [
        ("Routing", "Job,Cut,Sew / A,10,20 / B,20,10 / C,10,20"),
        ("Routing", "Job,First,Second / A,Saw,Drill / B,Drill,Saw / C,Saw,Drill"),
        ("More", "Job,First,Second / A,Cut,Sew / B,Sew,Cut / C,Cut,Sew"),
        ("More", "Job,Step,Machine / A,1,Cut / A,2,Sew / B,1,Sew / B,2,Cut / C,1,Cut / C,2,Sew"),
    ],
)
def test_a_sheet_of_different_routes_makes_a_job_shop(sheet, name, text):
    with pytest.raises(InputError, match="job shop"):
        sheet(beside_times(name, text))


def test_a_column_of_formulas_that_are_mostly_zero_gets_a_note(sheet):
    values = iter([6, 0, 0])

    def edit(xml):
        xml = re.sub(r"<v ?/>|<v></v>", lambda _: f"<v>{next(values)}</v>", xml)
        return xml.replace('fullCalcOnLoad="1"', "")

    rows = [HEADER, ["A", 3, "=B2*2"], ["B", 1, "=B3*2"], ["C", 5, "=B4*2"]]
    assert "C3, C4 have the value 0" in sheet(edited(workbook(rows), edit))[1]


@pytest.mark.parametrize("filler", [0, None, "-"])
def test_a_job_shop_whose_shorter_route_is_filled_up_is_refused(sheet, filler):
    times = [[*HEADER, "Pack"], ["A", 3, 5, 2], ["B", 4, 6, 0], ["C", 7, 2, 9]]
    routes = [[*HEADER, "Pack"], ["A", 1, 2, 3], ["B", 3, 1, filler], ["C", 2, 1, 3]]
    with pytest.raises(InputError, match="job shop"):
        sheet(workbook(times, routes))
