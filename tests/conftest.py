import importlib.util
import os
import signal
from dataclasses import dataclass

import pytest
from hypothesis import HealthCheck, settings

# These change what the package and its libraries print, import or count. Some act on import.
for name in """
    COLUMNS FORCE_COLOR NO_COLOR PY_COLORS TTY_COMPATIBLE TTY_INTERACTIVE GITHUB_ACTIONS MPLBACKEND
    NUMBA_DISABLE_JIT PYTHON_CPU_COUNT PYTHONSAFEPATH PYTHONWARNINGS TERMINAL_WIDTH
""".split():  # noqa: SIM905
    os.environ.pop(name, None)

# A shell's background job ignores Ctrl-C, and the tests that send one would then never end.
signal.signal(signal.SIGINT, signal.default_int_handler)

from pfsp_cli.cli import main  # noqa: E402

settings.register_profile(
    "seeded",
    derandomize=True,
    deadline=None,
    database=None,
    suppress_health_check=list(HealthCheck),
)
settings.load_profile("seeded")


def pytest_configure(config):
    # In pyproject.toml, this filter would import the package before coverage begins to measure.
    config.addinivalue_line("filterwarnings", "ignore::pfsp_cli.errors.Note")


@dataclass
class Result:
    code: int
    out: str
    err: str

    @property
    def error(self):
        """The one line of a refusal."""
        assert self.code == 2
        (line,) = [line for line in self.err.splitlines() if not line.startswith("note: ")]
        assert line.startswith("error: ")
        return line


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    """An empty working folder, so that no test writes into the checkout."""
    monkeypatch.chdir(tmp_path)
    return tmp_path


@pytest.fixture
def pfsp(folder, capsys):
    """Run a command line in this process, in an empty folder."""

    def run(*arguments):
        words = arguments[0].split() + [str(argument) for argument in arguments[1:]]
        with pytest.raises(SystemExit) as stop:
            main(words)
        return Result(stop.value.code, *capsys.readouterr())

    return run


@pytest.fixture(scope="session", params=["numpy", "numba"])
def engine(request):
    if not importlib.util.find_spec(request.param):
        pytest.skip("needs the extra `fast`")
    return request.param
