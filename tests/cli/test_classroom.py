"""`solve --steps` and `compare`, with each printed number against a naive version."""

import json
import re
import subprocess
import sys
from itertools import pairwise
from pathlib import Path

import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st

import naive
import naive_problems
from pfsp_cli import Instance, Schedule, solve
from pfsp_cli.problem.instance import part_of

KEYS = {
    "lpt": [sum],
    "spt": [sum],
    "tr": [naive.s1, naive.s2],
    "lpt-tr": [sum, naive.s1, naive.s2],
    "avgdev": [naive.avgdev],
    "kk1": [lambda r: sum(r) * (len(r) - 1) * (len(r) - 2) // 2 + min(naive.s1(r), naive.s2(r))],
    "kk2": [lambda row: sum(row) - abs(naive.u(row))],
    "ljp": [lambda row: naive.avgdev(row) + abs(naive.skewness(row))],
}
ARITHMETIC = re.compile(r"(min\([^)]*\)|-?\d[\d.·]*(?: [-+] [\d.·]+)*) = (-?[\d.]+)")
LETTERS = "ABCDEFGHIJKL"


@pytest.fixture(autouse=True)
def wide_terminal(monkeypatch):
    """A table with long arithmetic would otherwise be split."""
    monkeypatch.setenv("COLUMNS", "200")


def save(p, divisor=1):
    header = ["Job", *(f"M{i + 1}" for i in range(len(p[0])))]
    rows = [[LETTERS[job], *(f"{time / divisor:g}" for time in row)] for job, row in enumerate(p)]
    Path("jobs.csv").write_text("".join(",".join(row) + "\n" for row in [header, *rows]))
    return "jobs.csv --rows jobs --machines " + ",".join(header[1:])


def checked_result(match):
    value = eval(match[1].replace("·", "*"), {"min": lambda *values: min(values)})
    assert value == pytest.approx(float(match[2]))
    return match[2]


def tables(output):
    """Return each table's rows as the jobs that they name and the numbers behind those.

    Each piece of arithmetic is checked, and only its result is kept.
    """
    found = []
    output = ARITHMETIC.sub(checked_result, output)
    for body in re.findall(r"^─+\n(.*?)\n\n", output, re.M | re.S):
        rows = [line.split() for line in body.splitlines()]
        found.append(
            [
                (
                    [LETTERS.index(word) for word in row if word in set(LETTERS)],
                    [float(word) for word in row if re.fullmatch(r"-?([\d.]+|inf)", word)],
                    row[-1] == "kept",
                )
                for row in rows
            ]
        )
    return found


def near(values, divisor=1):
    return pytest.approx([float(each) / divisor for each in values], abs=1e-4)


def check_sorting(table, sequence, figures_of, divisor=1):
    assert [job for (job,), _, _ in table] == sequence
    for (job,), numbers, _ in table:
        assert numbers == near(figures_of(job), divisor)


def check_completions(table, p, sequence, divisor):
    rows = dict(zip(sequence, naive.ends(p, sequence), strict=True))
    check_sorting(table, sequence, rows.get, divisor)


def check_neh(shown, p, order, tie, divisor):
    """Take one direction's tables off the front of `shown`, and return its sequence."""
    jobs = naive.ORDERS[order](p)

    def keys(job):
        if order != "nm":
            return [key(p[job]) for key in KEYS[order]]
        behind = [naive.ends(p, [other, job])[1] for other in jobs if other != job]
        waits = [row[-1] - row[0] - sum(p[job][1:]) for row in behind]
        return [sum(p[job]), sum(p[job]) - max(waits, default=0)]

    if order not in ("mm", "pf"):  # These sort by no key, and have no table.
        check_sorting(shown.pop(0), jobs, keys, divisor)
    score, _ = naive.TIES[tie]
    sequence = jobs[:1]
    for job in jobs[1:]:
        table = shown.pop(0)
        trials = [[*sequence[:k], job, *sequence[k:]] for k in range(len(sequence) + 1)]
        spans = [naive.makespan(p, trial) for trial in trials]
        assert [trial for trial, _, _ in table] == trials
        assert [numbers[0] for _, numbers, _ in table] == near(spans, divisor)
        tied = [k for k, span in enumerate(spans) if span == min(spans)]
        if score and len(tied) > 1:
            scores = [score(p, trials[k], k) for k in tied]
            assert [table[k][1][1] for k in tied] == near(scores, 1 if tie == "dong" else divisor)
        (sequence,) = [trial for trial, _, is_kept in table if is_kept]
    assert sequence == naive.neh(p, order, tie)
    return sequence


@given(
    p=naive.instances(jobs=6),
    order=st.sampled_from(list(naive.ORDERS)),
    tie=st.sampled_from(list(naive.TIES)),
    divisor=st.sampled_from([1, 10]),
)
def test_the_steps_of_neh_in_both_directions(pfsp, p, order, tie, divisor):
    assume(divisor == 1 or any(time % 10 for row in p for time in row))
    result = pfsp(f"solve {save(p, divisor)} --order {order} --tie {tie} --reverse --steps")
    shown = tables(result.out)
    direct = check_neh(shown, p, order, tie, divisor)
    backward = check_neh(shown, naive.inverse(p), order, tie, divisor)[::-1]
    best = min(direct, backward, key=lambda sequence: naive.makespan(p, sequence))
    check_completions(shown[0], p, best, divisor)


def two_machine_problems(rule, p):
    if rule == "CDS":
        return [[(sum(r[:k]), sum(r[-k:])) for r in p] for k in range(1, len(p[0]))]
    if rule == "RA":
        return [[(naive.s1(r) + sum(r), naive.s2(r) + sum(r)) for r in p]]
    return [[(sum(r[:-1]), sum(r[1:])) for r in p]]


def johnson_applies(p):
    first, *middle, last = zip(*p, strict=True)
    return not middle or (len(middle) == 1 and max(min(first), min(last)) >= max(middle[0]))


@given(
    p=naive.instances(jobs=6),
    rule=st.sampled_from(["JOHNSON", "PALMER", "CDS", "GUPTA", "RA"]),
    divisor=st.sampled_from([1, 10]),
)
def test_the_steps_of_the_classic_rules(pfsp, p, rule, divisor):
    m = len(p[0])
    assume(m > 1 and (rule != "JOHNSON" or m <= 3))
    output = pfsp(f"solve {save(p, divisor)} --heuristic {rule} --steps").out
    shown = tables(output)
    if rule == "PALMER":
        index = [sum((2 * i - m - 1) * time for i, time in enumerate(row, 1)) for row in p]
        sequence = sorted(range(len(p)), key=lambda job: -index[job])
        check_sorting(shown.pop(0), sequence, lambda job: [index[job]], divisor)
    elif rule == "GUPTA":
        sequence = naive.by_falling(naive.gupta_index)(p)

        def figures(job):
            least = min(p[job][i] + p[job][i + 1] for i in range(m - 1))
            index = naive.gupta_index(p[job])
            return [1 if index > 0 else -1, least / divisor, index * divisor]

        check_sorting(shown.pop(0), sequence, figures)
    else:
        sequences = []
        for pairs in two_machine_problems(rule, p):
            sequences.append(naive.johnson(*zip(*pairs, strict=True)))
            check_sorting(shown.pop(0), sequences[-1], pairs.__getitem__, divisor)
        sequence = min(sequences, key=lambda each: naive.makespan(p, each))
        spans = [naive.makespan(p, each) for each in [*sequences, sequence] if rule == "CDS"]
        printed = re.findall(r"with makespan (\d+(?:\.\d+)?)", output)
        assert list(map(float, printed)) == near(spans, divisor)
    check_completions(shown[0], p, sequence, divisor)


@settings(max_examples=200)
@given(
    p=naive.instances(jobs=6, machines=3), lift=st.sampled_from([0, 2, 9, 99]), end=st.booleans()
)
def test_johnson_on_three_machines_is_proven_only_under_its_condition(p, lift, end):
    p = [[*row, *row, *row][:3] for row in p]
    for row in p:
        row[-end] += lift
    schedule = solve(Instance(p), "JOHNSON")
    assert schedule.proven == johnson_applies(p)
    assert schedule.value == naive.optimum(p) or not schedule.optimal


def test_johnsons_failed_condition_is_told_with_its_numbers(pfsp):
    source = save([[1, 8, 3], [5, 9, 4], [3, 1, 7], [9, 1, 9]])
    words = "first machine, 1, or on the last, 3, is at least the greatest on the middle one, 9. "
    words += "It fails, so JOHNSON's sequence is not sure to be optimal."
    assert words in pfsp(f"solve {source} --heuristic JOHNSON --steps").out
    assert words in pfsp(f"solve {source} --heuristic JOHNSON").err
    assert words in pfsp(f"compare {source}").out


def test_johnson_proves_nothing_on_another_problem():
    assert not solve(Instance([[5, 1, 2], [3, 2, 9]]), "JOHNSON", shop="no-wait").proven


def test_a_long_working_is_cut_short_and_changes_no_result(pfsp):
    for flags in "ta051 --heuristic NEHFF", "ta051 --heuristic CDS":
        output = pfsp(f"solve {flags} --steps").out
        assert "cut short" in output
        assert output.count("\n") < 300
        assert re.search("sequence .*", pfsp(f"solve {flags}").out)[0] in output


def test_the_steps_name_ties_and_johnsons_condition(pfsp):
    source = save([[65, 10, 20], [70, 60, 10], [80, 20, 10]], divisor=10)
    output = pfsp(f"solve {source} --heuristic JOHNSON --steps --shop blocking").out
    assert (
        "6.5, or on the last, 1.0, is at least the greatest on the middle one, 6.0. It holds"
        in output
    )
    assert "keep their order in the file: A C." in output


@pytest.mark.parametrize(
    ("p", "verdict"),
    [
        (
            [[5, 6, 3], [7, 4, 8], [2, 5, 7], [6, 3, 5], [3, 8, 4]],
            "k = 1 and k = 2 tie, and the rule keeps the first: C E B D A, with makespan 35.",
        ),
        ([[1, 1, 1, 1]], "k = 1, k = 2 and k = 3 tie, and the rule keeps the first: A,"),
        ([[1, 9, 2], [2, 1, 9]], "The best is k = 2: B A, with makespan 14."),
    ],
)
def test_the_steps_of_cds_name_every_k_that_is_best(pfsp, p, verdict):
    assert verdict in pfsp(f"solve {save(p)} --heuristic CDS --steps").out


def test_a_method_without_steps_says_so(pfsp):
    assert "LR has no steps" in pfsp("solve ta001 --heuristic LR --steps").err
    assert "leave out --json" in pfsp("solve ta001 --steps --json").error


@given(naive_problems.cases(jobs=6, scales=naive_problems.HUGE))
def test_the_enumeration_finds_the_optimum_of_every_problem(case):
    schedule = case.solve("OPTIMUM")
    assert (schedule.proven, case.cost(schedule.sequence)) == (True, case.optimum())


@settings(max_examples=8)
@given(
    p=naive.instances(jobs=6),
    shop=st.sampled_from(naive_problems.SHOPS),
    objective=st.sampled_from(["makespan", "flowtime"]),
)
def test_compare_agrees_with_solve_and_with_enumeration(pfsp, p, shop, objective):
    flags = f"{save(p)} --shop {shop} --objective {objective} --json"
    lines = [json.loads(line) for line in pfsp(f"compare {flags}").out.splitlines()]
    names = {line["heuristic"] for line in lines}
    assert {"PALMER", "CDS", "RA", "NEH0"} <= names
    assert ("GUPTA" in names) == (len(p[0]) > 1)
    assert ("JOHNSON" in names) == (len(p[0]) in (2, 3))
    assert [line["value"] for line in lines] == sorted(line["value"] for line in lines)
    optimum = naive_problems.Case(p, shop, objective).optimum()
    for line in lines:
        alone = json.loads(pfsp(f"solve {flags} --heuristic {line['heuristic']}").out)
        assert line == alone | {"seconds": line["seconds"], "optimum": optimum}


def test_compare_runs_the_chosen_rules_and_refuses_one_that_does_not_fit(pfsp):
    output = pfsp("compare ta001 --heuristic palmer --heuristic TRR2").out
    assert re.search(r"TRR \(both\s.* 1286 +0.0%\n.*PALMER .* 1384 +7.6%", output, re.S)
    assert "CDS extends it" in pfsp("compare ta001 --heuristic JOHNSON").error


def test_compare_on_a_small_table_never_loads_numba(folder):
    source = save([[5, 9, 8], [9, 3, 10], [9, 4, 5], [4, 8, 8], [1, 2, 7], [6, 6, 1]])
    command = [sys.executable, "-X", "importtime", "-m", "pfsp_cli", "compare", *source.split()]
    done = subprocess.run(command, capture_output=True, text=True, check=True)
    assert "optimum" in done.stdout
    assert "numba" not in done.stderr


def test_compare_shows_the_working_that_solve_does(pfsp):
    source = save([[2, 5, 7], [5, 9, 4], [3, 1, 7], [9, 1, 9]])
    rules = "JOHNSON", "PALMER", "CDS", "GUPTA", "RA", "NEH"
    alone = [pfsp(f"solve {source} --heuristic {rule} --steps").out for rule in rules]
    together = pfsp(f"compare {source} --steps").out
    assert tables(together)[:-1] == [table for each in alone for table in tables(each)[:-1]]


def test_the_page_has_each_rules_arithmetic_and_chart_and_keeps_names_as_text(pfsp):
    Path("jobs.csv").write_text("Job,M1,M2,M3\n<b>-1,2,5,7\nB,5,9,4\n")
    assert pfsp("compare jobs.csv --steps --out homework.html").code == 0
    page = Path("homework.html").read_text(encoding="utf-8")
    assert "\u22122·2 + 0·5 + 2·7 = 10" in page
    assert page.count("Completion times") == page.count("data:image/svg") == 6
    assert "&lt;b&gt;-1" in page
    assert "<b>" not in page
    assert ".html" in pfsp("compare jobs.csv --out homework.pdf").error


@given(p=naive.instances(jobs=6), rng=st.randoms(use_true_random=True))
def test_evaluate_shows_the_completion_times_of_all_jobs_or_of_some(pfsp, p, rng):
    jobs = rng.sample(range(len(p)), rng.randint(1, len(p)))
    names = ",".join(LETTERS[job] for job in jobs)
    output = pfsp(
        f"evaluate {save(p)} --sequence {names} --steps {'--partial' * (len(jobs) < len(p))}"
    )
    check_completions(tables(output.out)[0], p, jobs, 1)
    assert re.search(rf"makespan +{naive.makespan(p, jobs)}\b", output.out)


@given(naive_problems.cases(jobs=6), st.randoms(use_true_random=True))
def test_a_part_of_an_instance_costs_what_its_jobs_do(case, rng):
    jobs = rng.sample(range(len(case.p)), rng.randint(1, len(case.p)))
    part = part_of(case.instance, jobs)
    schedule = Schedule(part, range(len(jobs)), shop=case.shop, objective=case.objective)
    assert schedule.value == case.cost(jobs)


def test_a_partial_sequence_takes_numbers_for_names_where_they_are(pfsp):
    Path("jobs.csv").write_text("Job,M1,M2\n2,1,1\n3,10,10\n7,100,100\n")
    assert re.search(r"makespan +21\n", pfsp("evaluate jobs.csv --sequence 2,3 --partial").out)
    assert "too often" in pfsp("evaluate jobs.csv --sequence 7,7 --partial").error
    assert "need every job" in pfsp("evaluate jobs.csv --sequence 7 --partial --json").error


def test_a_small_chart_shows_each_start_and_end_with_no_overlap():
    p = [[1, 80, 3], [1, 1, 1], [30, 1, 70], [1, 0, 90]]
    figure = Schedule(Instance(p, job_names=tuple("ABCD")), range(4)).plot()
    figure.draw_without_rendering()
    labels = [text for text in figure.axes[0].texts if text.get_text().isdecimal()]
    ends = naive.ends(p, range(4))
    for machine in range(3):
        row = [text for text in labels if round(text.xy[1]) == machine]
        bars = [
            (end[machine] - job[machine], end[machine]) for job, end in zip(p, ends, strict=True)
        ]
        times = {time for start, end in bars if end > start for time in (start, end)}
        assert [int(text.get_text()) for text in row] == sorted(times)
        boxes = [text.get_window_extent() for text in row]
        assert all(left.x1 < right.x0 for left, right in pairwise(boxes))


def test_the_sorting_rules_insert_nothing_and_neh_from_their_orders_says_so(pfsp):
    instance = Instance([[5, 2], [1, 1], [9, 8]], due=[9, None, 3], release=[1, 1, 0])
    found = [solve(instance, rule).sequence for rule in ("FCFS", "SORT_SPT", "SORT_EDD")]
    assert found == [(2, 0, 1), (1, 0, 2), (2, 0, 1)]
    assert solve([[5, 2], [1, 1]], "FCFS").sequence == (0, 1)
    assert "SORT_SPT is the textbook's rule" in pfsp("solve ta001 --heuristic SPT").err
