"""The count of cores, on made-up control groups."""

import pytest

from pfsp_cli.runtime import cores


@pytest.mark.parametrize(
    ("membership", "files", "expected"),
    [
        ("0::/", {}, 8),
        ("0::/", {"cpu.max": "max 100000"}, 8),
        ("0::/", {"cpu.max": "150000 100000"}, 2),
        ("0::/host/path", {"cpu.max": "20000 100000"}, 1),
        ("0::/a/b", {"a/cpu.max": "300000 100000", "a/b/cpu.max": "500000 100000"}, 3),
        ("1:cpu,cpuacct:/a", {"cpu/cpu.cfs_quota_us": "400", "cpu/cpu.cfs_period_us": "100"}, 4),
        ("1:cpu:/\n0::/", {"cpu/cpu.cfs_quota_us": "-1", "cpu/cpu.cfs_period_us": "100"}, 8),
    ],
)
def test_a_quota_caps_the_count(folder, monkeypatch, membership, files, expected):
    for name, text in (files | {"self": membership}).items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_text(text + "\n")
    monkeypatch.setattr(cores, "MEMBERSHIPS", folder / "self")
    monkeypatch.setattr(cores, "CONTROL_GROUPS", folder)
    monkeypatch.setattr(cores.os, "sched_getaffinity", lambda _: range(8), raising=False)
    assert cores.cores() == expected


@pytest.mark.parametrize(("value", "expected"), [("3", 3), ("default", 8), ("0", 8)])
def test_python_cpu_count_replaces_the_count(folder, monkeypatch, value, expected):
    monkeypatch.setattr(cores, "MEMBERSHIPS", folder / "none")
    monkeypatch.setattr(cores.os, "sched_getaffinity", lambda _: range(8), raising=False)
    monkeypatch.setenv("PYTHON_CPU_COUNT", value)
    assert cores.cores() == expected
