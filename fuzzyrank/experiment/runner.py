"""Solving what the store lacks, under keys that name all that determines a result."""

import hashlib
from collections.abc import Callable, Iterator
from importlib.metadata import version

import numpy as np

from fuzzyrank.errors import InputError
from fuzzyrank.experiment.generators import Generated
from fuzzyrank.experiment.scheduling import receipts
from fuzzyrank.experiment.specification import Experiment
from fuzzyrank.experiment.store import Store
from fuzzyrank.experiment.worker import Task
from fuzzyrank.formats.problem_file import read_problem
from fuzzyrank.problem import Problem
from fuzzyrank.simplex.selection import engines_for

LIBRARIES = ("numpy", "scipy", "highspy")

Progress = Callable[[int], object]  # is told how many problems are done


def solve_missing(
    experiment: Experiment,
    store: Store,
    jobs: int | None,
    scheduler: str | None,
    progress: Progress,
) -> tuple[list[bytes], int]:
    """Each problem's key in the store, and how many had to be solved."""
    finished, keys = store.finished(), []
    reused = solved = 0

    def missing() -> Iterator[Task]:  # joblib may advance this from a thread of its own
        nonlocal reused
        for task in tasks_of(experiment):
            keys.append(task.key)
            if task.key in finished:
                reused += 1
            else:
                yield task

    def left() -> int:
        return len(experiment.members) - len(keys)

    for receipt in receipts(experiment.method, missing(), left, jobs, scheduler):
        store.put(receipt)
        solved += 1
        progress(reused + solved)
    progress(len(keys))
    return keys, solved


def tasks_of(experiment: Experiment) -> Iterator[Task]:
    """Files are read here, so that workers need no shared file system."""
    method = experiment.method
    # The time limit is left out: it decides whether a solve finishes, not what it finds.
    options = method.fingerprint, method.baseline, method.engine, method.atlas, method.max_regions
    common = hashlib.sha256(repr((options, [*map(version, LIBRARIES)])).encode())
    for member in experiment.members:
        problem: Problem | Generated | str
        fuzziness = member.recipe.fuzziness
        try:
            if isinstance(member.recipe, Generated):
                problem = member.recipe
            else:
                problem, fuzziness = read_problem(member.recipe)
        except InputError as error:
            problem = str(error)
        key = common.copy()
        for piece in (
            _content(problem) if isinstance(problem, Problem) else [repr(problem).encode()]
        ):
            key.update(len(piece).to_bytes(8) + piece)
        key.update(repr(fuzziness).encode())
        yield Task(key.digest()[:16], member.name, problem, fuzziness)


def faults_in(experiment: Experiment) -> Iterator[str]:
    """What would fail before its first pivot."""
    sizes = set()
    for task in tasks_of(experiment):
        problem = task.problem
        if isinstance(problem, Generated):
            if (size := (problem.family, problem.rows, problem.columns)) in sizes:
                continue
            sizes.add(size)
            problem = problem.make(task.name)
        try:
            if isinstance(problem, str):
                raise InputError(problem)
            engines_for(problem, experiment.method.engine, len(experiment.rankings))
        except InputError as error:
            yield str(error)


def _content(problem: Problem) -> Iterator[bytes]:
    for value in (vars(problem) | vars(problem.matrix)).values():
        if isinstance(value, np.ndarray):
            yield repr(value.tolist()).encode() if value.dtype == object else value.tobytes()
        elif value is not problem.matrix:
            yield repr(value).encode()
