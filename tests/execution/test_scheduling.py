"""The same bytes, however and wherever the work is done. These tests start real processes."""

import json
import os
import signal
import subprocess
import sys
import time
from concurrent.futures import ThreadPoolExecutor
from itertools import chain
from pathlib import Path

import dask
import pytest
from distributed import Client, Future, LocalCluster
from oracles import CASES, plugin_source, tables_in

# Runs are stopped from inside: the plugin is called on every problem, in whichever process.
# Probing takes about a hundred calls, and each problem about ten.
TRIPWIRE = """
import signal, time
calls = 0

def tripwire(a):
    global calls
    calls += 1
    time.sleep(float(os.environ.get("PAUSE", 0)))
    if calls > int(os.environ.get("AFTER", 10**9)):
        scheduler = int(os.environ.get("SCHEDULER", os.getpid()))
        targets = {"me": os.getpid(), "parent": os.getppid(), "scheduler": scheduler}
        calls = -(10**9)
        if os.environ["SIGNAL"] == "SIGINT":  # background jobs ignore it
            signal.signal(signal.SIGINT, signal.default_int_handler)
        os.kill(targets[os.environ["WHOM"]], getattr(signal, os.environ["SIGNAL"]))
    return 0
"""
# The same plugin also has a method, a measure and a generator. Each is sent to the workers too.
OTHER_HOOKS = """
import numpy as np
import fuzzyrank as fr

def half_way(crisp):
    return np.minimum(crisp.bounds[:, 1], 1) / 2

def jobs(rng, *, size=3):
    return fr.Problem.assignment(np.sort(rng.random((size, size, 2))))

@hookimpl
def fuzzyrank_register_methods(register):
    register("half-way", half_way)

@hookimpl
def fuzzyrank_register_measures(register):
    register("right-spread", lambda solution: solution.objective.beta, better="lower")

@hookimpl
def fuzzyrank_register_generators(register):
    register("jobs", jobs)
"""
EXPERIMENT = f"""
rankings: [nasseri, mine, {{mean-value: {{optimism: [0, 0.4, 1], spread: [0.3, 1]}}}}]
plugins: [mine.py]
methods: [vogel, half-way]
measures: [right-spread]
atlas: line
problems:
  - {{generate: jobs, size: [2, 4], count: 2}}
  - '{CASES}/*.yaml'
  - {{generate: production, rows: 8, columns: 14, count: 30, fuzzify: {{spread: 0.6}}}}
  - {{generate: knapsack, rows: 2, columns: 8, count: 7, fuzzify: {{spread: 0.6}}}}
  - {{generate: facility-location, rows: 3, columns: 4, count: 3, fuzzify: {{spread: 0.6}}}}
  - '{CASES}/rows/*.yaml'
  - {{generate: production, rows: 6, count: 10, fuzzify: {{core: 0.2, rhs: 0.3, matrix: [0, 0.3]}}}}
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
        encoding="utf-8",
    )


def counts():
    return json.loads(Path("out/run.json").read_text(encoding="utf-8"))["problems"]


@pytest.fixture
def serial(write, cli):
    write(
        "mine.py",
        plugin_source("mine", "a.lower - a.alpha / 3 + tripwire(a)", TRIPWIRE + OTHER_HOOKS),
    )
    cli("run", write("e.yaml", EXPERIMENT), "--out", "serial", "--jobs", 1, "--no-report")
    return tables_in("serial")


@pytest.mark.slow
def test_two_workers(serial):
    assert (run("--jobs", "2").stderr, counts()["solved"]) == ("", 115)
    assert tables_in("out") == serial


@pytest.mark.slow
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


@pytest.mark.slow
@posix_only
@pytest.mark.parametrize(
    ("whom", "status", "said"), [("me", 1, "a worker stopped"), ("parent", -9, "")]
)
def test_a_dead_worker_or_a_dead_parent(serial, whom, status, said):
    # run() returns only once no worker is left to hold its pipes.
    stopped = run("--jobs", "2", AFTER="250", WHOM=whom, SIGNAL="SIGKILL")
    assert stopped.returncode == status
    assert said in stopped.stderr
    assert "Traceback" not in stopped.stderr
    assert run("--jobs", "2").returncode == 0
    assert tables_in("out") == serial


@pytest.mark.slow
def test_every_blas_has_one_thread(write):
    # The plugin loads SciPy's BLAS late, as the highs engine and the atlas do.
    spy = """
def threads():
    import threadpoolctl, traceback
    if "work" in (frame.f_code.co_name for frame, _ in traceback.walk_stack(None)):
        import scipy.linalg
        with open("threads.txt", "a") as file:
            print(*(pool["num_threads"] for pool in threadpoolctl.threadpool_info()), file=file)
    return 0
"""
    write("mine.py", plugin_source("mine", "a.lower + threads()", spy))
    write("e.yaml", f"rankings: [mine]\nplugins: [mine.py]\nproblems: '{CASES}/tie.yaml'")
    assert run("--jobs", "1", OPENBLAS_NUM_THREADS="2").returncode == 0
    assert set(Path("threads.txt").read_text(encoding="utf-8").split()) == {"1"}


@pytest.fixture
def cluster(tmp_path):
    """Start a scheduler and workers on loopback. No nanny restarts a worker that dies."""
    started = []

    def start(*arguments, **environment):
        (home := tmp_path / "dask").mkdir(exist_ok=True)  # where the run's paths name no file
        command = [sys.executable, "-m", "dask", *arguments, "--host=127.0.0.1", "--no-dashboard"]
        started.append(
            subprocess.Popen(
                command, cwd=home, env=os.environ | environment, stderr=subprocess.DEVNULL
            )
        )
        return started[-1]

    def cluster(workers=2, **environment):
        file = tmp_path / f"scheduler{len(started)}.json"
        scheduler = start(
            "scheduler", "--port=0", "--dashboard-address=127.0.0.1:0", f"--scheduler-file={file}"
        )
        for _ in range(workers):
            options = f"--scheduler-file={file}", "--nthreads=1", "--no-nanny"
            start("worker", *options, SCHEDULER=str(scheduler.pid), **environment)
        with Client(scheduler_file=file, set_as_default=False) as client:
            client.wait_for_workers(workers, timeout=100)
            return client.scheduler.address

    yield cluster
    for process in started:
        process.kill()
        process.wait()


@pytest.mark.slow
@posix_only
def test_a_run_continues_after_every_worker_or_the_scheduler_is_lost(serial, cluster):
    for workers, after, whom, said in (
        (2, "1", "me", "every worker stopped"),  # each at its first task
        (1, "400", "scheduler", "was lost"),
    ):
        address = cluster(workers, AFTER=after, WHOM=whom, SIGNAL="SIGKILL")
        stopped = run("--scheduler", address)
        assert (stopped.returncode, stopped.stderr.count("\n")) == (1, 1), stopped.stderr
        assert said in stopped.stderr
        assert "the same command continues" in stopped.stderr
    finished = run("--scheduler", cluster())
    assert finished.returncode == 0, finished.stderr
    assert min(counts()["reused"], counts()["solved"]) > 0
    assert tables_in("out") == serial


def run_and_then(address, disturb):
    """Run from the start, and disturb the cluster once a worker is busy."""
    with ThreadPoolExecutor() as pool, Client(address, set_as_default=False) as client:
        running = pool.submit(run, "--scheduler", address, "--fresh")
        while not (running.done() or any((busy := client.processing()).values())):
            time.sleep(0.02)
        disturb(client, busy)
        return running.result()


@pytest.mark.slow
@posix_only
def test_a_cancelled_task_ends_the_run_and_a_lost_worker_does_not(serial, cluster):
    address = cluster(3, PAUSE="0.002")

    def cancel(client, busy):
        client.cancel([Future(key, client) for key in chain(*busy.values())], force=True)

    def stop_all_but_one(client, busy):
        processes = client.run(os.getpid)
        busiest = sorted(busy, key=lambda worker: -len(busy[worker]))
        for worker, how in zip(busiest, (signal.SIGTERM, signal.SIGKILL), strict=False):
            os.kill(processes[worker], how)

    stopped = run_and_then(address, cancel)
    assert (stopped.returncode, "a task was cancelled" in stopped.stderr) == (1, True)
    finished = run_and_then(address, stop_all_but_one)
    assert (finished.stderr, counts()["solved"]) == ("", 115)
    assert tables_in("out") == serial


def local_cluster(workers):
    """Its nannies start a worker again if it dies."""
    return LocalCluster(
        n_workers=workers, threads_per_worker=1, host="127.0.0.1", dashboard_address="127.0.0.1:0"
    )


@pytest.mark.slow
def test_an_adaptive_cluster_starts_from_nothing(serial):
    with local_cluster(0) as local:
        local.adapt(minimum=0, maximum=2)
        finished = run("--scheduler", local.scheduler_address)
    assert finished.returncode == 0, finished.stderr
    assert tables_in("out") == serial


@pytest.mark.slow
def test_a_cluster_may_scale_down(serial, monkeypatch):
    monkeypatch.setenv("PAUSE", "0.002")
    with local_cluster(2) as local:
        finished = run_and_then(local.scheduler_address, lambda *_: local.scale(1))
        assert len(local.workers) == 1
    assert finished.returncode == 0, finished.stderr
    assert tables_in("out") == serial


@pytest.mark.slow
@posix_only
def test_a_problem_that_kills_each_new_worker_ends_the_run(write):
    write("mine.py", plugin_source("mine", "a.lower + tripwire(a)", TRIPWIRE + OTHER_HOOKS))
    write("e.yaml", f"rankings: [mine]\nplugins: [mine.py]\nproblems: '{CASES}/tie.yaml'")
    with pytest.MonkeyPatch.context() as patch:
        for name, value in {"AFTER": "1", "WHOM": "me", "SIGNAL": "SIGKILL"}.items():
            patch.setenv(name, value)
        with (
            dask.config.set({"distributed.scheduler.allowed-failures": 1}),
            local_cluster(1) as local,
        ):
            stopped = run("--scheduler", local.scheduler_address, AFTER=str(10**9))
    assert (stopped.returncode, "stopped several workers" in stopped.stderr) == (1, True)
