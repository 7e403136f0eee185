"""The solving of one problem of an experiment, in whichever process it lands."""

import time
import warnings
from collections.abc import Sequence
from contextlib import AbstractContextManager
from dataclasses import dataclass, field, fields, replace
from functools import lru_cache
from typing import NamedTuple, Self

from threadpoolctl import ThreadpoolController

from fuzzyrank.errors import FuzzyrankError, FuzzyrankWarning, InputError, collecting_warnings
from fuzzyrank.execution.fingerprint import Fingerprint, fingerprint
from fuzzyrank.execution.procedure import Procedure
from fuzzyrank.experiment.generated import Generated
from fuzzyrank.experiment.specification import Experiment
from fuzzyrank.model.feasibility import rule_and_row_ranking
from fuzzyrank.model.fuzzify import Fuzziness
from fuzzyrank.model.printed import PlanText
from fuzzyrank.model.problem import Problem
from fuzzyrank.note import Note, NoteKind
from fuzzyrank.plugin.manager import OwnPlugin
from fuzzyrank.rankings.ranking_set import RankingSet
from fuzzyrank.rankings.registry import registry_with
from fuzzyrank.results.problem_result import ProblemResult

RESUME = "Finished problems are stored, and the same command continues"
_SAME_VERSIONS = "install the same versions of fuzzyrank and its plugins on every worker"
_NOT_IN_THE_KEY = {"is_in_the_key": False}


@dataclass(frozen=True, kw_only=True)
class SolveSettings:
    """How every problem of an experiment is solved, in a form that can be sent to a worker.

    Rankings, methods and measures travel as labels and as the source of their plugins. The
    fingerprint proves that the worker has made the same functions of them.

    Every field is part of the key of a stored result, unless it is marked as not being so. A new
    option therefore cannot reuse results that were computed without it.
    """

    # The fingerprint has the code of the plugins that are in use, and their paths do not matter.
    plugins: tuple[OwnPlugin, ...] = field(metadata=_NOT_IN_THE_KEY)
    rankings: tuple[str, ...]
    methods: tuple[str, ...]
    measures: tuple[str, ...]
    # The fingerprint has the generators' code, and each task has the label of its own generator.
    generators: tuple[str, ...] = field(metadata=_NOT_IN_THE_KEY)
    fingerprint: Fingerprint
    baseline: int
    engine: str
    # It decides whether a solve finishes, and not what it finds.
    time_limit: float | None = field(metadata=_NOT_IN_THE_KEY)
    atlas: str | None
    max_regions: int

    @classmethod
    def of(cls, experiment: Experiment) -> Self:
        measures = experiment.measures.functions
        return cls(
            plugins=experiment.plugins,
            rankings=tuple(each.source for each in experiment.rankings),
            methods=tuple(each.label for each in experiment.methods),
            measures=tuple(each.label for each in measures),
            generators=tuple(entry.name for entry in experiment.generators),
            fingerprint=fingerprint(experiment.rankings, experiment.plugins, experiment.entries),
            baseline=experiment.baseline,
            engine=experiment.engine,
            time_limit=experiment.time_limit,
            atlas=experiment.atlas,
            max_regions=experiment.max_regions,
        )

    @property
    def key(self) -> bytes:
        """What the settings add to the key of each stored result."""
        names = [each.name for each in fields(self) if each.metadata != _NOT_IN_THE_KEY]
        return repr({name: getattr(self, name) for name in names}).encode()


class RowRanking(NamedTuple):
    """The ranking of a problem's constraints.

    It may differ between problems, so each task has it.
    """

    label: str
    digest: str


@lru_cache(maxsize=16)
def procedure_of(settings: SolveSettings, rows: RowRanking | None) -> Procedure:
    """Return what the settings name. A worker makes it once, for all its tasks."""
    registry = registry_with(settings.plugins)
    try:
        with warnings.catch_warnings(action="ignore", category=FuzzyrankWarning):  # said once
            rankings = list(map(registry.resolve, settings.rankings))
            row_ranking = registry.resolve(rows.label) if rows else None
            methods = registry.plugins.functions("method", settings.methods)
            measures = registry.plugins.functions("measure", settings.measures)
            generators = [registry.plugins.entry("generator", name) for name in settings.generators]
    except InputError as error:
        raise FuzzyrankError(f"on a worker, {error}; {_SAME_VERSIONS}") from None

    entries = [each.entry for each in (*methods, *measures)] + generators
    _require_digest(fingerprint(rankings, settings.plugins, entries), settings.fingerprint.digest)
    if rows and row_ranking:
        _require_digest(fingerprint([row_ranking], settings.plugins), rows.digest)
    return Procedure(
        ranking_set=RankingSet(rankings, row_ranking),
        methods=methods,
        measures=measures,
        baseline=settings.baseline,
        engine=settings.engine,
        time_limit=settings.time_limit,
        atlas=settings.atlas,
        max_regions=settings.max_regions,
    )


def _require_digest(found: Fingerprint, digest: str) -> None:
    if found.digest != digest:
        raise FuzzyrankError(f"a worker's code differs from the code here; {_SAME_VERSIONS}")


@dataclass(frozen=True)
class Task:
    """One problem to solve."""

    key: bytes  # under which its result is stored
    name: str
    problem: Problem | Generated | str  # a problem, its recipe, or why it could not be read
    fuzziness: Fuzziness | None
    row_ranking: RowRanking | None
    plans: tuple[PlanText, ...] = ()  # those that are claimed to be optimal


class StoredResult(NamedTuple):
    key: bytes
    finished: bool  # whether a later run may reuse it
    text: str  # a ProblemResult as JSON


def one_thread(settings: SolveSettings) -> AbstractContextManager[object]:
    """Limit each BLAS to one thread.

    The count of threads would show in the last digits of a result.
    """
    return _thread_pools(settings).limit(limits=1)  # type: ignore[no-any-return]


@lru_cache(maxsize=4)
def _thread_pools(settings: SolveSettings) -> ThreadpoolController:
    """Return the thread pools of each BLAS. SciPy and a plugin may each bring one, so both are
    loaded.
    """
    import scipy.linalg  # noqa: F401

    procedure_of(settings, None)
    return ThreadpoolController()


def work_on_batch(
    settings: SolveSettings, tasks: Sequence[Task]
) -> tuple[list[StoredResult], float]:
    """Solve tasks in another process. Return the results, and the seconds that they took."""
    one_thread(settings)  # never lifted, because another thread of the worker may be solving
    start = time.perf_counter()
    results = [work(settings, task) for task in tasks]
    return results, time.perf_counter() - start


def work(settings: SolveSettings, task: Task) -> StoredResult:
    """Solve one task. An error becomes its result, so that one problem cannot stop the others."""
    procedure = procedure_of(settings, task.row_ranking)
    start = time.perf_counter()
    try:
        # A warning here may be in another process, and a stored result would not repeat it. As
        # a note of the result, it reaches the user in every run.
        with collecting_warnings() as doubts:
            result = procedure.result_of(problem_of(task, settings), task.plans)
        notes = [*result.notes, *(Note(NoteKind.DOUBT, text) for text in doubts)]
        result = replace(result, notes=list(dict.fromkeys(notes)))
    except Exception as error:
        known = isinstance(error, FuzzyrankError)
        message = str(error) if known else f"the solve raised {type(error).__name__}: {error}"
        result = ProblemResult.failure(len(settings.rankings), message)
    drawn = task.fuzziness.cells if task.fuzziness else {}
    result = replace(result, facts=result.facts | drawn, seconds=time.perf_counter() - start)
    return StoredResult(task.key, result.finished, result.to_json())


def problem_of(task: Task, settings: SolveSettings) -> Problem:
    """Return the problem of a task, or raise the error that keeps it from being read or made."""
    if isinstance(task.problem, str):
        raise InputError(task.problem)
    problem = task.problem
    if isinstance(problem, Generated):
        problem = problem.make(task.name, registry_with(settings.plugins).plugins)
        if problem.row_ranking and not task.row_ranking:  # no key or fingerprint would cover it
            raise InputError(
                "a generated problem cannot name its own row_ranking; give it in the experiment"
            )
    if problem.feasibility and task.row_ranking:
        raise rule_and_row_ranking()
    return problem
