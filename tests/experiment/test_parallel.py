"""The same bytes, however and wherever the work is done. These tests start real processes."""

import json
import os
import signal
import subprocess
import sys
from pathlib import Path

import pytest
from oracles import CASES, plugin_source, tables_in

# Runs are stopped from inside: the plugin is called on every problem, in whichever process.
# Probing takes about a hundred calls, and each problem about ten.
TRIPWIRE = """
import signal
calls = 0

def tripwire(a):
    global calls
    calls += 1
    if calls > int(os.environ.get("AFTER", 10**9)):
        target = {"me": os.getpid(), "parent": os.getppid()}[os.environ["WHOM"]]
        calls = -(10**9)
        signal.signal(signal.SIGINT, signal.default_int_handler)  # background jobs ignore it
        os.kill(target, getattr(signal, os.environ["SIGNAL"]))
    return 0
"""
EXPERIMENT = f"""
rankings: [nasseri, mine, {{mean-value: {{optimism: [0, 0.4, 1], spread: [0.3, 1]}}}}]
plugins: [mine.py]
atlas: line
problems:
  - '{CASES}/*.yaml'
  - {{generate: production, rows: 8, columns: 14, count: 40, fuzzify: {{spread: 0.6}}}}
  - {{generate: assignment, rows: 5, count: 20, fuzzify: {{core: 0.1, spread: 0.4}}}}
  - {{generate: transportation, rows: 12, columns: 40, fuzzify: {{spread: 0.1}}}}
"""

posix_only = pytest.mark.skipif(os.name != "posix", reason="needs POSIX signals")


def run(*options, **environment):
    command = [sys.executable, "-m", "fuzzyrank", "run", "e.yaml", "--out", "out", "--no-report"]
    return subprocess.run(
        [*command, *options],
        capture_output=True,
        text=True,
        env=os.environ | environment,
        timeout=200,
        check=False,
    )


def counts():
    return json.loads(Path("out/run.json").read_text())["problems"]


@pytest.fixture
def serial(write, cli):
    write("mine.py", plugin_source("mine", "a.lower - a.alpha / 3 + tripwire(a)", TRIPWIRE))
    cli("run", write("e.yaml", EXPERIMENT), "--out", "serial", "--jobs", 1, "--no-report")
    return tables_in("serial")


def test_two_workers(serial):
    assert run("--jobs", "2").stderr == "Solved 76 problems, reused 0.\n"
    assert tables_in("out") == serial


@posix_only
def test_a_run_killed_twice_and_interrupted_once_continues(serial):
    for name, status in (
        ("SIGKILL", -signal.SIGKILL),
        ("SIGKILL", -signal.SIGKILL),
        ("SIGINT", 130),
    ):
        stopped = run("--jobs", "1", AFTER="250", WHOM="me", SIGNAL=name)
        assert (stopped.returncode, "Traceback" in stopped.stderr) == (status, False)
        assert not list(Path("out").glob("*.csv"))
    assert run().returncode == 0
    assert min(counts()["reused"], counts()["solved"]) > 0
    assert tables_in("out") == serial


@posix_only
@pytest.mark.parametrize(
    ("whom", "status", "said"), [("me", 1, "a worker died"), ("parent", -9, "")]
)
def test_a_dead_worker_or_a_dead_parent(serial, whom, status, said):
    # run() returns only once no worker is left to hold its pipes.
    stopped = run("--jobs", "2", AFTER="250", WHOM=whom, SIGNAL="SIGKILL")
    assert stopped.returncode == status
    assert said in stopped.stderr
    assert "Traceback" not in stopped.stderr
    assert run("--jobs", "2").returncode == 0
    assert tables_in("out") == serial


def test_a_dask_cluster(serial, tmp_path):
    from distributed import LocalCluster

    with LocalCluster(
        n_workers=2,
        threads_per_worker=1,
        host="127.0.0.1",
        dashboard_address=None,
        local_directory=tmp_path / "dask",
    ) as cluster:
        # The workers keep this directory, where the run's relative paths name no file.
        Path("elsewhere").mkdir()
        for name in ("mine.py", "e.yaml"):
            Path(name).rename(Path("elsewhere", name))
        os.chdir("elsewhere")
        finished = run("--scheduler", cluster.scheduler_address)
        assert finished.returncode == 0, finished.stderr
        assert cluster.scheduler.n_tasks > 0
    assert tables_in("out") == serial
