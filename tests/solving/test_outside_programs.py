"""Programs in other languages, well-behaved or not, under pfsp's clock."""

import json
import os
import shlex
import signal
import subprocess
import sys
import time
from pathlib import Path

import pandas as pd
import psutil
import pytest

import pfsp_cli
from pfsp_cli.solving.command_line import CommandLine

pytestmark = pytest.mark.skipif(os.name == "nt", reason="the programs are shell scripts")
LISTED = " ".join(map(str, range(1, 21)))
"""On ta001 this sequence has the makespan 1448."""
BEST = "3 17 15 8 9 6 5 14 16 7 11 13 18 19 1 4 2 10 20 12"
CHILDREN = "sleep 100 & echo $! >> pids; setsid sleep 100 & echo $! >> pids; echo $$ >> pids"


def script(body, name="p.sh"):
    Path(name).write_text(f"#!/bin/sh\n{body}\n")
    Path(name).chmod(0o755)


def survivors():
    def is_alive(pid):
        try:
            return psutil.Process(pid).status() != psutil.STATUS_ZOMBIE
        except psutil.NoSuchProcess:
            return False

    return [pid for pid in map(int, Path("pids").read_text().split()) if is_alive(pid)]


def solved(pfsp, command="./p.sh", flags="--time-limit 5", instance="ta001"):
    return json.loads(pfsp(f"solve {instance} --json {flags} --command", command).out)


def config(entries, top=""):
    Path("e.yaml").write_text(
        f"instances: [ta001, ta002]\n{top}\nheuristics:\n"
        + "".join(f"- {each}\n" for each in entries)
    )


def test_only_whole_sequences_count_and_the_best_wins(pfsp):
    from_zero = ", ".join(str(int(job) - 1) for job in BEST.split())
    repeated = BEST.replace("3 17", "17 17")
    noise = f"echo 'makespan: 5'; echo {LISTED} 21; echo {repeated}; printf '\\377\\n'"
    script(f"{noise}; echo {LISTED}; echo '[{from_zero}]'; printf '{LISTED}'")
    expected = pfsp_cli.Schedule(pfsp_cli.read("ta001"), [int(job) - 1 for job in BEST.split()])
    assert solved(pfsp)["makespan"] == expected.makespan < 1448


@pytest.mark.parametrize("layout", ["generate", "vrf", "json"])
def test_a_program_gets_its_instance_its_limit_and_its_seed_as_single_words(
    pfsp, monkeypatch, layout
):
    odd = Path('it\'s a "folder"').absolute()
    odd.mkdir()
    monkeypatch.setattr("tempfile.tempdir", str(odd))
    Path("shop.csv").write_text("Job,A,B\nx,100,2000\ny,300,4\nz,5,6\n")
    script('cp "$1" "got.${1##*.}"; shift; printf "%s|" "$@" > words; echo 1 2 3', "my p.sh")
    command = "'./my p.sh' {instance} {seconds} {milliseconds} -s={seed} '$HOME *' {heat}"
    flags = (
        f"--time-limit 2.5 --seed 7 --direction inverse --param layout={layout} --param heat=a;b"
    )
    assert solved(pfsp, command, flags, "shop.csv")["sequence"] == [3, 2, 1]
    assert Path("words").read_text() == "2.5|2500|-s=7|$HOME *|a;b|"
    assert pfsp_cli.read(next(Path().glob("got.*"))).times.tolist() == [
        [2000, 100],
        [4, 300],
        [6, 5],
    ]


@pytest.mark.parametrize(
    "rest", ["sleep 100", "yes", f"yes {LISTED}", "yes | tr -d '\\n'", "yes >&2", "exit"]
)
def test_a_program_that_does_not_stop_is_stopped_with_its_children(pfsp, rest):
    script(f"trap '' TERM; {CHILDREN}; echo {LISTED}; {rest}")
    assert solved(pfsp, flags="--time-limit 0.3")["makespan"] == 1448
    assert not survivors()


def test_an_offer_arrives_although_the_program_never_flushes_it(pfsp):
    code = f"import time; print('{LISTED}'); time.sleep(100)"
    assert (
        solved(pfsp, shlex.join([sys.executable, "-SE", "-c", code]), "--time-limit 1")["makespan"]
        == 1448
    )


@pytest.mark.parametrize("how", [signal.SIGINT, signal.SIGKILL])
def test_no_process_is_left_if_pfsp_itself_is_ended(folder, how):
    script(f"{CHILDREN}; touch ready; sleep 100")
    command = [sys.executable, "-m", "pfsp_cli", "solve", "ta001", "--command", "./p.sh"]
    with subprocess.Popen(command, stderr=subprocess.DEVNULL) as process:
        while not Path("ready").exists() and process.poll() is None:
            time.sleep(0.02)
        process.send_signal(how)
    for _ in range(1000):
        time.sleep(0.02 * bool(survivors()))
    assert not survivors()


@pytest.mark.parametrize(
    ("body", "words"),
    [
        (
            "yes spam | head -9999 >&2; echo 'bad file' >&2; exit 3",
            "status 3; its error output ends: ",
        ),
        (f"echo {LISTED}; kill -SEGV $$", "signal 11 (Segmentation fault"),
        ("echo 1 2 3", "had printed no line with all 20 job numbers"),
    ],
)
def test_a_program_that_fails_gives_one_line_and_loses_no_run(pfsp, body, words):
    script(body)
    config(["NEH0", "{name: P, command: ./p.sh}"])
    result = pfsp("run e.yaml --workers 1")
    assert (result.code, result.err.count("\n")) == (1, 1)
    assert words in result.err
    assert len(result.err) < 500
    config(["NEH0"])
    assert "solved 0 runs, reused 2" in pfsp("run e.yaml").err


@pytest.mark.parametrize(
    ("entry", "words"),
    [
        ("{command: ./none}", "there is no program './none'"),
        ("{command: p.sh}", "write ./p.sh"),
        ("{command: ./e.yaml}", "may not be run"),
        ('{command: "./p.sh \'a"}', "has an open quote"),
        ("{command: ./p.sh {seconds}}", "give it time_limit or time_factor"),
        ("{command: ./p.sh {instanse}}", "has no value for {instanse}"),
        ("{command: ./p.sh, heat: 3}", "unknown p.sh parameter 'heat'"),
    ],
)
def test_a_bad_command_is_refused_before_any_run(pfsp, entry, words):
    script("touch ran")
    config([entry])
    assert words in pfsp("run e.yaml").error
    assert not Path("ran").exists()


def test_a_new_build_or_the_flag_runs_a_program_again(pfsp):
    script(f"echo {LISTED}")
    config(
        ["NEH0", "{name: SA, command: ./p.sh {instance} {milliseconds} {seed}}"], "time_factor: 50"
    )
    assert "solved 4 runs" in pfsp("run e.yaml --workers 2").err
    assert "solved 0 runs" in pfsp("run e.yaml").err
    assert "solved 2 runs" in pfsp("run e.yaml --again sa").err
    script(f"echo {BEST}")
    assert "solved 2 runs" in pfsp("run e.yaml").err
    assert list(pd.read_csv("results/e/traces.csv")["heuristic"]) == ["SA", "SA"]


def test_a_worker_without_the_folder_runs_a_copy_of_its_files(folder):
    Path("home/bin").mkdir(parents=True)
    script('cat "$1"', "home/bin/p.sh")
    Path("home/data").write_text("kept")
    command = CommandLine.of("bin/p.sh data", Path("home"))
    Path("home").rename("gone")
    assert subprocess.check_output(command.words, cwd=command.working_folder(folder)) == b"kept"


def test_a_program_without_an_offer_in_time_is_a_failed_run_and_a_sleeping_one_is_starved(pfsp):
    script("echo thinking >&2; sleep 100")
    script(f"echo {LISTED}; sleep 100", "q.sh")
    config(
        ["NEH0", "{name: Mute, command: ./p.sh}", "{name: Idle, command: ./q.sh}"],
        "time_limit: 0.3",
    )
    result = pfsp("run e.yaml --workers 1")
    assert result.code == 0
    assert "in time; its error output ends: thinking" in result.err
    assert Path("results/e.csv").read_text().splitlines()[1].split(",")[2] == "failed"
    assert pfsp("report e.yaml").code == pfsp("verify e.yaml").code == 0
    assert list(pd.read_csv("results/e/summary.csv")["method"]) == ["NEH0", "Idle"]
    for text in result.err, Path("results/e/report.md").read_text():
        assert "2 of the runs offered no sequence in time" in text
        assert "timed runs got under 80% of a core" in text.replace("\\", "")


def test_a_limit_of_processor_time_does_not_count_a_sleep(pfsp):
    script(f"sleep 0.8; echo {LISTED}; while :; do :; done")
    Path("e.yaml").write_text(
        "instances: ta001\nclock: cpu\nheuristics: [{command: ./p.sh, time_limit: 0.3}]"
    )
    assert pfsp("run e.yaml").code == 0
    (run,) = pd.read_csv("results/e/runs.csv").itertuples()
    assert run.value == 1448
    assert 0.3 <= run.cpu_seconds < run.seconds - 0.7
