"""Random instances, written in each layout and read back; and valid files, damaged."""

import io
import re
import tempfile
import warnings
from contextlib import suppress
from decimal import Decimal
from pathlib import Path

import numpy as np
import openpyxl
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from pfsp_cli import InputError, read_all


def lines(rows, separator=" "):
    return "".join(separator.join(map(str, row)) + "\n" for row in rows)


def size(p):
    return f"{len(p)} {len(p[0])}\n"


def turned(p):
    return list(zip(*p, strict=True))


def headed(p, corner="Job", job="J{}", machine="M{}"):
    header = [corner, *(machine.format(i + 1) for i in range(len(p[0])))]
    return [header, *([job.format(j + 1), *row] for j, row in enumerate(p))]


def pairs(p, first):
    return lines([[cell for i, time in enumerate(row) for cell in (i + first, time)] for row in p])


def taillard(p):
    words = "number of jobs, number of machines, initial seed, upper bound and lower bound :\n"
    return (
        f"{words}{len(p)} {len(p[0])} 873654221 1278 1232\nprocessing times :\n{lines(turned(p))}"
    )


def workbook(rows):
    book, content = openpyxl.Workbook(), io.BytesIO()
    for row in rows:
        book.active.append(row)
    book.save(content)
    return content.getvalue()


def long(p):
    rows = [
        [f"A{j}", "x", f"Cell {chr(90 - i)}", t]
        for j, row in enumerate(p)
        for i, t in enumerate(row)
    ]
    return [["Order", "Customer", "Work center", "Time (min)"], *rows]


LAYOUTS = {
    "taillard": taillard,
    "taillard twice": lambda p: taillard(p) * 2,
    "size and job rows": lambda p: size(p) + lines(p),
    "size on two lines": lambda p: size(p).replace(" ", "\n") + lines(p, "\t"),
    "size in words": lambda p: f"jobs: {len(p)}\nmachines: {len(p[0])}\n{lines(p)}",
    "sized twice": lambda p: (size(p) + lines(p)) * 2,
    "pairs from 0": lambda p: size(p) + pairs(p, 0),
    "pairs from 1": lambda p: size(p) + pairs(p, 1) + "Reldue\n-1 5 -1 2\nLB 9\n",
    "or-library": lambda p: (
        f"Read me\nWe count all from 0.\n+++\n instance a\n+++\nA 1x2 case\n{size(p)}{pairs(p, 0)}"
        * 2
    ),
    "named blocks": lambda p: f"data.0:\n{size(p)}{lines(p)}\nneh:\n32\n1 4 3 2\n\n" * 2,
    "labelled machines": lambda p: lines([f"M{i + 1}:", *row] for i, row in enumerate(turned(p))),
    "bare csv": lambda p: lines(p, ","),
    "csv": lambda p: lines(headed(p), ","),
    "csv by machine": lambda p: lines(turned(headed(p, "")), ","),
    "csv with numbers": lambda p: lines(headed(p, "Zadanie", "{}"), ";"),
    "csv with extras": lambda p: lines(
        [
            ["Plan 2026"],
            [],
            *([*row, "Due date" if not j else 7] for j, row in enumerate(headed(p))),
            ["Total", 1],
        ],
        ",",
    ),
    "tsv": lambda p: lines(headed(p, "", "Job {}", "Machine {}"), "\t"),
    "spaced with header": lambda p: lines(headed(p)),
    "long": lambda p: lines(long(p), ","),
    "xlsx": lambda p: workbook([["Plan"], [], *([None, *row] for row in headed(p))]),
    "xlsx long": lambda p: workbook(long(p)),
}

# From 30 up, so that no time can pass for a size or a job's number: those files get a warning.
TIMES = st.tuples(st.integers(1, 7), st.integers(1, 6), st.integers(0, 999)).map(
    lambda drawn: np.random.default_rng(drawn[2]).integers(30, 1000, drawn[:2]).tolist()
)


def read_bytes(content):
    with tempfile.TemporaryDirectory() as folder:
        (path := Path(folder, "file")).write_bytes(content)
        return read_all(path)


@pytest.mark.parametrize("layout", LAYOUTS)
@settings(max_examples=60)
@given(
    p=TIMES,
    encoding=st.sampled_from(["utf-8", "utf-8-sig", "utf-16", "utf-16-be", "utf-32", "cp1252"]),
    newline=st.sampled_from(["\n", "\r\n", "\r", " \n\n"]),
    case=st.sampled_from([str, str.upper, str.lower]),
)
def test_a_layout_reads_back(layout, p, encoding, newline, case):
    content = LAYOUTS[layout](p)
    if isinstance(content, str):
        content = case(content).replace("\n", newline).encode(encoding)
    found = read_bytes(content)
    copies = 2 if layout.endswith(("twice", "library", "blocks")) else 1
    assert [instance.times.tolist() for instance in found] == [p] * copies


@given(TIMES.filter(lambda p: 2 < len(p) != len(p[0])))
def test_the_size_line_tells_machine_rows(p):
    assert read_bytes((size(p) + lines(turned(p))).encode())[0].times.tolist() == p


@given(TIMES, st.sampled_from([(".", ","), (",", ";"), (",", "\t"), (".", " ")]))
def test_decimals_are_exact(p, marks):
    rows = [[str(Decimal(time) / 100).replace(".", marks[0]) for time in row] for row in p]
    (instance,) = read_bytes(lines(headed(rows), marks[1]).encode())
    assert (instance.times * 10 ** (2 - instance.decimals)).tolist() == p


DAMAGE = [
    b"",
    b"\n",
    b" ",
    b",",
    b";",
    b"\t",
    b'"',
    b"#",
    b"-",
    b":",
    b"0",
    b"1",
    b"x",
    b"Total",
    b"\nJob,",
    b"M1",
    b"1e999",
    b"9" * 5000,
    b"\xff",
    b"\0",
    "²".encode(),
    "٣".encode(),
]


@settings(max_examples=1250)
@given(
    st.sampled_from(list(LAYOUTS)),
    TIMES.map(lambda p: [[time % 4 for time in row] for row in p]),
    st.lists(
        st.tuples(st.floats(0, 1), st.sampled_from([0, 1, 2, 9, 9999]), st.sampled_from(DAMAGE)),
        max_size=5,
    ),
)
def test_a_damaged_file_gives_a_result_or_one_line(layout, p, edits):
    content = LAYOUTS[layout](p)
    content = content.encode() if isinstance(content, str) else content
    for place, cut, added in edits:
        at = int(place * len(content))
        content = content[:at] + added + content[at + cut :]
    try:
        assert all(instance.times.size for instance in read_bytes(content))
    except InputError as error:
        assert "file: " in str(error)
        assert "\n" not in str(error)


def with_stray(layout, p, kind, scale, at_end):
    """The file, and the words by which a note may name the stray."""
    rng = np.random.default_rng(p[0][0])

    def numbers(count):
        return rng.integers(*scale, count).tolist()

    if kind == "section":
        content = LAYOUTS[layout](p)
        extra = "\nTenggat\n" + lines([numbers(len(p))], "," if "," in content[-9:] else " ")
        return content + extra, ["Tenggat", "section"]
    if kind == "row":
        stray = [numbers(len(p[0]))]
        wider = p + stray if at_end else stray + p
    else:
        wider = [
            [*row, x] if at_end else [x, *row] for row, x in zip(p, numbers(len(p)), strict=True)
        ]
    content = LAYOUTS[layout](wider)
    for old, new in zip(*(re.findall(r"\d+", size(each)) for each in (wider, p)), strict=True):
        content = (
            re.sub(rf"(?<![\w.]){old}(?=\s)", new, content, count=1)
            if has_size(layout)
            else content
        )
    if not has_size(layout):
        number = (len(wider) if kind == "row" else len(wider[0])) if at_end else 1
        content = re.sub(
            rf"(?<!\w)({'J|Job ' if kind == 'row' else 'M|Machine '}){number}\b", "Tenggat", content
        )
    return content, ["Tenggat", "column", "line"]


def has_size(layout):
    return layout.startswith(("taillard", "size", "pairs", "or-", "named"))


TEXTS = [name for name in LAYOUTS if not name.startswith(("xlsx", "long", "csv with"))]


@pytest.mark.parametrize("layout", [*TEXTS, "csv with extras"])
@settings(max_examples=40)
@given(
    seed=st.integers(0, 9999),
    kind=st.sampled_from(["row", "column", "section"]),
    scale=st.sampled_from([(1, 5), (500, 2000)]),
    at_end=st.booleans(),
)
def test_a_stray_is_left_out_or_named_or_refused(layout, seed, kind, scale, at_end):
    rng = np.random.default_rng(seed)
    p = rng.integers(30, 100, (rng.integers(5, 9), rng.integers(3, 5))).tolist()
    content, names = with_stray(layout, p, kind, scale, at_end)
    with warnings.catch_warnings(record=True) as notes, suppress(InputError):
        warnings.simplefilter("always")
        found = read_bytes(content.encode())
        said = " ".join(str(each.message) for each in notes)
        assert found[0].times.tolist() == p or any(name in said for name in names)


@settings(max_examples=200)
@given(
    st.sampled_from([name for name in LAYOUTS if name.startswith(("csv", "tsv", "bare", "xlsx"))]),
    st.integers(0, 9999),
)
def test_a_clean_file_raises_no_doubt(layout, seed):
    rng = np.random.default_rng(seed)
    content = LAYOUTS[layout](
        rng.integers(1, 100, (rng.integers(6, 12), rng.integers(2, 6))).tolist()
    )
    with warnings.catch_warnings(record=True) as notes:
        warnings.simplefilter("always")
        read_bytes(content.encode() if isinstance(content, str) else content)
    assert not [each for each in notes if "left out" not in str(each.message)]


def test_headings_of_several_words_between_wide_gaps():
    Path("a.txt").write_text(
        "Job name   Saw   Hand plane   Due date\nA   3   4   9\nB   2   5   8\n"
    )
    (instance,) = read_all("a.txt")
    assert (instance.machine_names, list(instance.due)) == (("Saw", "Hand plane"), [9, 8])
