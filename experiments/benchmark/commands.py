"""Whole commands, from the start of the process to its end."""

import json
import math
import re
import subprocess
import sys
import tempfile
import time
from functools import partial
from pathlib import Path

import numpy as np
from dense import program
from rivals import linprog_loop
from timing import best_of, duration, header, mean_values, ratio, row

import fuzzyrank as fr

PAPER = Path(__file__).parent.parent / "problems" / "nasseri-2007.yaml"

# The child reports its own peak: the system's figure would include this process's, from the fork.
FUZZYRANK = """
import atexit, pathlib
from fuzzyrank.cli import main
status = pathlib.Path("/proc/self/status")
atexit.register(lambda: print(status.read_text() if status.exists() else ""))
main()
"""


def python(*arguments: object) -> tuple[float, float]:
    """Seconds, and on Linux the most megabytes that FUZZYRANK held."""
    start = time.perf_counter()
    command = [sys.executable, *map(str, arguments)]
    printed = subprocess.run(
        command, capture_output=True, text=True, check=True, encoding="utf-8"
    ).stdout
    peak = re.search(r"VmHWM:\s*(\d+)", printed)
    return time.perf_counter() - start, int(peak[1]) / 1024 if peak else math.nan


def run_experiment(experiment: dict[str, object], *options: object) -> tuple[float, float]:
    with tempfile.TemporaryDirectory() as folder:
        file = Path(folder, "benchmark.yaml")
        file.write_text(json.dumps(experiment), encoding="utf-8")
        return python("-c", FUZZYRANK, "run", file, "--out", Path(folder, "out"), *options)


def run(
    rows: int, count: int, *options: object, grid: tuple[int, int] = (6, 4), pairs: str = "all"
) -> tuple[float, float]:
    suite = {"generate": "production", "rows": rows, "columns": 2 * rows, "count": count}
    problems = [suite | {"fuzzify": {"core": 0.05, "spread": 0.4}}]
    experiment = {"rankings": mean_values(*grid), "problems": problems, "pairs": pairs}
    return run_experiment(experiment, *options)


def commands() -> None:
    header("command", "time", "memory", "against")
    bare, solve = best_of(
        15,
        partial(python, "-c", "import numpy"),
        partial(python, "-m", "fuzzyrank", "solve", PAPER),
    )
    row(
        "solve the paper's problem", duration(solve), "", f"{ratio(solve, bare)} of importing numpy"
    )

    weights = np.array([fr.ranking(label).weights for label in mean_values(6, 4)], dtype=float)
    programs = [program(10, 20, seed) for seed in range(1000)]
    (loop,) = best_of(1, lambda: [linprog_loop(*each, weights) for each in programs])
    serial = "--jobs", 1, "--no-report"
    small, large, drawn = (
        min(run(10, n, *how) for _ in range(3))
        for n, how in ((1000, serial), (10_000, serial), (1000, serial[:2]))
    )
    for title, (seconds, memory), against in (
        (
            "run 1,000 problems, 24 rankings",
            small,
            f"{small[0] / loop:.1%} of linprog's {duration(loop)}",
        ),
        ("the same, with report.html", drawn, f"{drawn[0] / loop:.1%} of it"),
        ("run 10,000 problems", large, f"{ratio(large[0], small[0])} the time of 1,000"),
    ):
        row(title, duration(seconds), f"{memory:.0f} MB", against)


def cores() -> None:
    header("run, 24 rankings", "--jobs 1", "--jobs 2", "gain")
    count = 2500
    one, two = best_of(
        3, *(partial(run, 50, count, "--jobs", jobs, "--no-report") for jobs in (1, 2))
    )
    row(f"{count:,} problems of 50 x 100", duration(one), duration(two), ratio(one, two))


def scale() -> None:
    header("run, with report.html", "time", "memory")
    seconds, memory = run(10, 10_000, grid=(20, 20))
    row("10,000 problems of 10 x 20, 400 rankings", duration(seconds), f"{memory:.0f} MB")


def many_rankings() -> None:
    header("run, 1 problem, 2,000 rankings", "time", "memory")
    for pairs in ("all", "baseline"):
        seconds, memory = run(10, 1, "--no-report", grid=(50, 40), pairs=pairs)
        row(f"pairs: {pairs}", duration(seconds), f"{memory:.0f} MB")


def draws() -> None:
    """What a simulation adds to a run; and its memory, with every coefficient fuzzy."""
    problems = {"generate": "production", "rows": 10, "columns": 20, "count": 500}
    plain = {"rankings": mean_values(6, 4), "problems": problems | {"fuzzify": {"spread": 0.4}}}
    experiments = plain, plain | {"simulate": {"draws": 1000}}
    works = (partial(run_experiment, each, "--no-report", "-j", 1) for each in experiments)
    without, simulated = best_of(3, *works)
    header("500 problems of 10 x 20, 24 rankings", "with 1,000 draws", "ratio")
    row(duration(without), duration(simulated), ratio(simulated, without))
    header("draws of 5,000 coefficients", "time", "memory")
    large = {"generate": "production", "rows": 50, "columns": 100, "fuzzify": {"matrix": 0.3}}
    for count in (1_000, 20_000):
        experiment = {"rankings": "yager", "problems": large, "simulate": {"draws": count}}
        seconds, megabytes = run_experiment(experiment, "--no-report", "-j", 1)
        row(f"{count:,}", duration(seconds), f"{megabytes:.0f} MB")


def methods() -> None:
    """What the four built-in methods add to a run."""
    tables = {"generate": "transportation", "rows": 10, "count": 200}
    problems = tables | {"fuzzify": {"core": 0.05, "spread": 0.4}}
    four = {"methods": ["north-west-corner", "least-cost", "vogel", "russell"]}
    six = ["yager", "core-midpoint", "support-midpoint", "graded-mean", "magnitude", "three-point"]
    header("200 tables of 10 x 10", "without methods", "with the four", "ratio")
    for rankings in (six, mean_values(6, 4)):
        plain = {"rankings": rankings, "problems": problems}
        experiments = plain, plain | four
        works = (partial(run_experiment, each, "--no-report", "-j", 1) for each in experiments)
        without, with_methods = best_of(3, *works)
        times = duration(without), duration(with_methods), ratio(with_methods, without)
        row(f"{len(rankings)} rankings", *times)


def assessment() -> None:
    header("fuzzyrank assess", "time")
    for ranking in ("mine = sqrt((a^2 + b^2 + c^2 + d^2)/4)", "chen"):
        (seconds,) = best_of(2, partial(python, "-c", FUZZYRANK, "assess", ranking))
        row(ranking, duration(seconds))
