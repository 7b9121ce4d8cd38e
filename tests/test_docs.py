"""Every block of the README and the docs, run from top to bottom in a copy of the checkout.

sh       commands that must succeed; one that ends in & is a server
console  a command and its output, in which ... stands for anything
pycon    a doctest
diff     lines to add to a copy of the package
other    a file, named by its first line
"""

import doctest
import io
import os
import re
import shlex
import shutil
import socket
import subprocess
import sys
import tomllib
from contextlib import ExitStack, redirect_stderr, redirect_stdout
from pathlib import Path

import pytest

from pfsp_cli.cli import main

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md"))]
BLOCK = re.compile(r"^```(\w*)\n(.*?)^```", re.M | re.S)
EXTRAS = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]["optional-dependencies"]


@pytest.fixture
def checkout(folder, monkeypatch):
    """The long experiments get three small instances."""
    shutil.copytree(ROOT / "configs", "configs", ignore=shutil.ignore_patterns("vrf"))
    shutil.copytree(ROOT / "instances/examples", "instances/examples")
    for config in Path("configs").glob("*.yaml"):
        text = re.sub(r"instances: .*", "instances: [ta001..ta003]", config.read_text())
        config.write_text(text)
    monkeypatch.setenv("PATH", str(Path(sys.executable).parent), prepend=os.pathsep)
    monkeypatch.setenv("PYTHONPATH", str(folder), prepend=os.pathsep)


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.stem)
def test_the_blocks_run(page, checkout):
    with socket.create_server(("127.0.0.1", 0)) as free:
        text = page.read_text(encoding="utf-8").replace("8786", str(free.getsockname()[1]))
    if page.stem == "searches":  # A count takes no minutes, and a busy machine cannot spoil it.
        text = re.sub(r" time_factor: \d+", " iterations: 20", text)
        text = text.replace("--time-limit 1", "--param iterations=20")
        text = text.replace("time_factor: 5\nclock: cpu", "time_factor: 0.1\nclock: cpu")
    with ExitStack() as servers:
        for kind, block in BLOCK.findall(text):
            if kind == "sh":
                for line in block.splitlines():
                    run_line(line, servers)
            elif kind == "console":
                check_output(*block.removeprefix("$ ").split("\n", 1))
            elif kind == "pycon":
                example = doctest.DocTestParser().get_doctest(block, {}, page.name, None, 0)
                assert not doctest.DocTestRunner().run(example).failed
            elif kind == "diff":
                apply(block)
            else:
                Path(re.match(r"# (\S+\.\w+)\n", block)[1]).write_text(block, encoding="utf-8")


def shell(line):
    """Return a line's status and output. To save time, pfsp runs in this process where it can."""
    is_patched = Path("pfsp_cli").exists()
    if line.startswith("pfsp ") and not is_patched and "--scheduler" not in line:
        output = io.StringIO()
        with redirect_stdout(output), redirect_stderr(output), pytest.raises(SystemExit) as stop:
            main(shlex.split(line, comments=True)[1:])
        return subprocess.CompletedProcess(line, stop.value.code, output.getvalue())
    return subprocess.run(
        line, shell=True, text=True, stdout=subprocess.PIPE, stderr=subprocess.STDOUT, timeout=300
    )


def run_line(line, servers):
    """CI runs make's targets and an installation in earnest; here they need only exist."""
    if line.endswith(" &"):
        server = servers.enter_context(subprocess.Popen(line.split()[:-1]))
        servers.callback(server.terminate)
    elif extra := re.fullmatch(r'pip install "\.\[(\w+)\]"', line):
        assert extra[1] in EXTRAS
    elif not re.search(r"-m venv|/activate", line):
        done = shell(re.sub("^make", f"make --dry-run -C '{ROOT}'", line))
        assert done.returncode == 0, f"{line}\n{done.stdout}"


def check_output(line, shown):
    shown = re.sub(r"\d+\.\d+ s\)", "... s)", shown)
    printed, flags = shell(line).stdout, doctest.ELLIPSIS | doctest.NORMALIZE_WHITESPACE
    assert doctest.OutputChecker().check_output(shown, printed, flags), printed


def apply(diff):
    if not Path("pfsp_cli").exists():
        shutil.copytree(ROOT / "pfsp_cli", "pfsp_cli", ignore=shutil.ignore_patterns("__pycache__"))
    for hunk in diff.split("+++ ")[1:]:
        name, *lines = hunk.splitlines(keepends=True)
        path = Path(name.strip())
        source = path.read_text(encoding="utf-8")
        context = "".join(line[1:] for line in lines if line[0] == " ")
        assert source.count(context) == 1
        new = "".join(line[1:] for line in lines)
        path.write_text(source.replace(context, new), encoding="utf-8")


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.stem)
def test_the_links_lead_somewhere(page):
    links = re.findall(r"\]\(([^)#]*)#?([^)]*)\)", page.read_text(encoding="utf-8"))
    assert links
    for name, anchor in links:
        target = page.parent / name if name else page
        assert target.exists()
        if anchor:
            headings = re.findall(r"^#+ (.*)", target.read_text(encoding="utf-8").lower(), re.M)
            assert anchor in [re.sub(r"[^\w -]", "", each).replace(" ", "-") for each in headings]


def test_the_readme_shows_the_committed_table_3():
    table = (ROOT / "results/table3.md").read_text(encoding="utf-8").split("\n\n")[1]
    assert table in PAGES[0].read_text(encoding="utf-8")


def test_the_worked_config_of_own_rules_runs(checkout, pfsp):
    assert pfsp("run configs/own_rule.yaml").code == 0
    assert "least wait" in Path("results/own_rule.csv").read_text()
