"""The boundaries that docs/architecture.md promises."""

import ast
import re
from collections import Counter
from pathlib import Path

import pytest

import pfsp_cli

PACKAGE = Path(pfsp_cli.__file__).parent
FILES = sorted(PACKAGE.rglob("*.py"))
ARCHITECTURE = Path(__file__).parents[1] / "docs/architecture.md"


def imports(path):
    """Yield the full name of everything that a file imports, inside functions too."""
    for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            yield from (f"{node.module}.{alias.name}" for alias in node.names)


def part_of(path):
    return path.relative_to(PACKAGE).parts[0].removesuffix(".py")


def test_a_folder_imports_only_from_those_below_it_in_the_table():
    table = ARCHITECTURE.read_text(encoding="utf-8").split("## ")[0]
    first_cells = re.findall(r"^\| (`.*?) \|", table, re.M)
    order = [name for cell in first_cells for name in re.findall(r"`(\w+)", cell)]
    for path in FILES:
        if not part_of(path).startswith("__"):
            allowed = order[order.index(part_of(path)) :]
            ours = [name for name in imports(path) if name.startswith("pfsp_cli.")]
            if path.name == "schedule.py":
                ours = [name for name in ours if name != "pfsp_cli.export.notebook"]
            assert {name.split(".")[1] for name in ours} <= set(allowed), path


@pytest.mark.parametrize(
    ("folder", "forbidden"),
    [
        ("methods", r"numba|pfsp_cli\.kernels\.compiled"),
        ("kernels", r"subprocess|multiprocessing|signal|threading|time\b|concurrent"),
    ],
)
def test_a_folder_keeps_clear_of_what_is_not_its_job(folder, forbidden):
    for path in (PACKAGE / folder).rglob("*.py"):
        assert not [name for name in imports(path) if re.match(forbidden, name)], path


def test_no_file_name_is_used_twice():
    counts = Counter(path.name for path in FILES)
    assert [name for name, count in counts.items() if count > 1] == ["__init__.py"]


PUBLIC_IN_NUMBA = r"numba(\.(njit|types|extending|config|__version__)(\.[^_]\w*)*)?"
PRIVATE_WORDS = r"\b(_cache|_cache_file|_nrt|no_\w+_wrapper)\b"


def attribute_chains(path):
    """Yield each dotted name in a file's code, such as `numba.config.DISABLE_JIT`."""
    for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
        if isinstance(node, ast.Attribute):
            yield ast.unparse(node)


def private_names_of_numba(path):
    names = [*imports(path), *attribute_chains(path)]
    of_numba = [name for name in names if name.split(".")[0] == "numba"]
    return [name for name in of_numba if not re.fullmatch(PUBLIC_IN_NUMBA, name)]


def test_one_file_has_all_private_names_of_numba():
    users = [
        path.name
        for path in FILES
        if private_names_of_numba(path) or re.search(PRIVATE_WORDS, path.read_text("utf-8"))
    ]
    assert users == ["numba_internals.py"]


def test_that_file_checks_each_private_name_that_it_uses():
    path = PACKAGE / "kernels/compiled/numba_internals.py"
    checked = re.findall(r'"(core\.[\w.]+)"', path.read_text(encoding="utf-8"))
    for name in private_names_of_numba(path):
        assert any(f"numba.{each}.".startswith(f"{name}.") for each in checked), name


def test_no_class_name_is_used_twice():
    trees = (ast.parse(path.read_text(encoding="utf-8")) for path in FILES)
    counts = Counter(
        node.name for tree in trees for node in tree.body if isinstance(node, ast.ClassDef)
    )
    assert [name for name, count in counts.items() if count > 1] == []


def test_each_constant_has_a_line_of_its_own():
    for path in FILES:
        assert not re.search(r"^[A-Z_]+, [A-Z_, ]+ = ", path.read_text(encoding="utf-8"), re.M), (
            path
        )
