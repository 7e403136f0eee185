"""A long search: its time limit, its progress and Ctrl-C."""

import json
import signal
import subprocess
import sys

import numpy as np
import pytest

import fuzzyrank as fr
from fuzzyrank.cli import searches


@pytest.fixture
def endless(write):
    """A market split, which takes hours. Under a4 a miss costs nothing, so that is easy."""
    sizes = np.random.default_rng(0).integers(1, 100, (6, 50))
    rows = "".join(
        f"  - {' + '.join(f'{a} x{j}' for j, a in enumerate(row))} + miss{i} = {row.sum() // 2}\n"
        for i, row in enumerate(sizes)
    )
    misses = " + ".join(f"(-1, 0) miss{i}" for i in range(6))
    whole = ", ".join(f"x{j}" for j in range(50))
    return write("split.yaml", f"max: {misses}\nst:\n{rows}binary: [{whole}]")


def statuses(text):
    return {each["ranking"]: each["status"] for each in json.loads(text)["solutions"]}


RANKINGS = ("-r", "a4", "-r", "yager", "--json")


@pytest.mark.slow
def test_the_time_limit_keeps_what_was_solved(cli, endless):
    result = cli("compare", endless, *RANKINGS, "--time-limit", 2, status=1)
    assert statuses(result.stdout) == {"a4": "optimal", "yager": "timeout"}


@pytest.mark.slow
def test_ctrl_c_keeps_what_was_solved_and_progress_is_shown(cli, endless, monkeypatch):
    lines = []

    def shown(self, text):
        lines.append(text)
        if sum("within" in line for line in lines) == 4 and text:
            signal.raise_signal(signal.SIGINT)

    monkeypatch.setattr(searches, "QUIET", 0)
    monkeypatch.setattr(searches, "_is_terminal", lambda: True)
    monkeypatch.setattr(searches.SearchProgress, "_write", shown)
    handler = signal.getsignal(signal.SIGINT)  # a job in the background ignores this signal
    result = cli("compare", endless, *RANKINGS, "--time-limit", 30, status=130)
    assert statuses(result.stdout) == {"a4": "optimal", "yager": "timeout"}
    assert "the search was interrupted" in result.stdout
    assert lines[-1] == ""
    assert signal.getsignal(signal.SIGINT) is handler


@pytest.mark.slow
@pytest.mark.skipif(sys.platform == "win32", reason="it needs a timer signal")
def test_ctrl_c_reaches_a_python_caller_and_later_searches_work(endless):
    script = f"""
import signal, fuzzyrank as fr
small = fr.Problem.from_arrays([3, 2], [[2, 2]], [3], integrality=1)
problem = fr.load_problem({str(endless)!r})
fr.solve(small)
signal.signal(signal.SIGALRM, signal.default_int_handler)
signal.alarm(1)
try:
    fr.solve(problem, "yager")
except KeyboardInterrupt:
    print(fr.solve(small, "yager").rank)
"""
    done = subprocess.run(
        [sys.executable, "-c", script], capture_output=True, text=True, timeout=99, encoding="utf-8"
    )
    assert done.stdout == "3\n", done.stderr


def test_in_a_run_the_time_limit_is_a_timeout(endless, write):
    study = write("study.yaml", "rankings: [yager]\ntime_limit: 0.3\nproblems: [split.yaml]")
    results = fr.run_experiment(study, "out", report=False)
    assert results.table("solutions")["status"].tolist() == ["timeout"]
