"""The solving of one problem of an experiment, in whichever process it lands."""

import time
import warnings
from collections.abc import Sequence
from contextlib import AbstractContextManager
from dataclasses import dataclass, replace
from functools import lru_cache
from typing import NamedTuple, Self

from threadpoolctl import ThreadpoolController

from fuzzyrank.analysis.atlas.atlas_record import NoAtlas, make_atlas
from fuzzyrank.analysis.atlas.line import RankingLine
from fuzzyrank.analysis.check import CheckRecord
from fuzzyrank.analysis.comparison_record import ComparisonRecord, compare_rankings
from fuzzyrank.analysis.simulation import Simulation
from fuzzyrank.errors import FuzzyrankError, FuzzyrankWarning, InputError
from fuzzyrank.execution.fingerprint import Fingerprint, fingerprint
from fuzzyrank.experiment.generators import Generated
from fuzzyrank.experiment.schema import PlanText
from fuzzyrank.experiment.specification import Experiment
from fuzzyrank.formats.plans.printed_plan import read_plan
from fuzzyrank.model.fuzzify import Fuzziness
from fuzzyrank.model.problem import Problem
from fuzzyrank.plugin.manager import PluginFile
from fuzzyrank.rankings.ranking import Ranking
from fuzzyrank.rankings.ranking_set import RankingSet
from fuzzyrank.rankings.registry import registry_with
from fuzzyrank.results.problem_result import ProblemResult
from fuzzyrank.simplex.engine import Deadline

RESUME = "Finished problems are stored, and the same command continues"


@dataclass(frozen=True, kw_only=True)
class SolveSettings:
    """How every problem of an experiment is solved, in a form that can be sent to a worker.

    Rankings travel as labels and as the source of their plugins. The fingerprint proves that the
    worker has made the same rankings of them.
    """

    plugins: tuple[PluginFile, ...]
    labels: tuple[str, ...]
    fingerprint: Fingerprint
    baseline: int
    engine: str
    time_limit: float | None
    atlas: str | None
    max_regions: int
    worst_case: bool
    simulation: Simulation | None

    @classmethod
    def of(cls, experiment: Experiment) -> Self:
        return cls(
            plugins=experiment.plugins,
            labels=tuple(each.source for each in experiment.rankings),
            fingerprint=fingerprint(experiment.rankings, experiment.plugins),
            baseline=experiment.baseline,
            engine=experiment.engine,
            time_limit=experiment.time_limit,
            atlas=experiment.atlas,
            max_regions=experiment.max_regions,
            worst_case=experiment.worst_case,
            simulation=experiment.simulation,
        )


class RowRanking(NamedTuple):
    """The ranking of a problem's constraints.

    It may differ between problems, so each task has it.
    """

    label: str
    digest: str


@lru_cache(maxsize=16)
def rankings_of(settings: SolveSettings, rows: RowRanking | None) -> RankingSet:
    """Return the rankings that the settings name. A worker makes them once, for all its tasks."""
    rankings = _resolved(settings, settings.labels, settings.fingerprint.digest)
    row_ranking = _resolved(settings, [rows.label], rows.digest)[0] if rows else None
    return RankingSet(rankings, row_ranking)


def _resolved(settings: SolveSettings, labels: Sequence[str], digest: str) -> list[Ranking]:
    """Return the rankings with these labels, and refuse them if their code is not the runner's."""
    remedy = "install the same versions of fuzzyrank and its plugins on every worker"
    try:
        with warnings.catch_warnings(action="ignore", category=FuzzyrankWarning):  # said once
            rankings = [registry_with(settings.plugins).resolve(label) for label in labels]
    except InputError as error:
        raise FuzzyrankError(f"on a worker, {error}; {remedy}") from None
    if fingerprint(rankings, settings.plugins).digest != digest:
        raise FuzzyrankError(f"a worker's code differs from the code here; {remedy}")
    return rankings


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

    rankings_of(settings, None)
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
    ranking_set = rankings_of(settings, task.row_ranking)
    start = time.perf_counter()
    try:
        result = _solved(task, ranking_set, settings, start)
    except Exception as error:
        known = isinstance(error, FuzzyrankError)
        message = str(error) if known else f"the solve raised {type(error).__name__}: {error}"
        result = ProblemResult.failure(len(ranking_set.rankings), message)
    drawn = task.fuzziness.cells if task.fuzziness else {}
    result = replace(result, facts=result.facts | drawn, seconds=time.perf_counter() - start)
    return StoredResult(task.key, result.finished, result.to_json())


def _solved(
    task: Task, ranking_set: RankingSet, settings: SolveSettings, start: float
) -> ProblemResult:
    """Return the result of a task, with each measure that the settings ask for.

    `start` is its time.
    """
    problem = task.problem
    engine = settings.engine
    limit = settings.time_limit
    if isinstance(problem, str):
        raise FuzzyrankError(problem)
    if isinstance(problem, Generated):
        problem = problem.make(task.name)
    record = compare_rankings(
        problem, ranking_set, engine, Deadline(limit), baseline=settings.baseline
    )
    result = ProblemResult.of(record, settings.baseline)
    if settings.worst_case:
        result = result.with_worst_case(record)
    if settings.simulation:
        result = result.with_simulation(record, settings.simulation)
    if task.plans:
        result = replace(result, checks={repr(each): _faults(record, each) for each in task.plans})
    if not settings.atlas:
        return result
    max_regions = settings.max_regions if settings.atlas == "regions" else None
    seconds_left = None if limit is None else limit - (time.perf_counter() - start)
    try:
        atlas = make_atlas(
            problem,
            row_ranking=ranking_set.row_ranking,
            line=RankingLine(),
            named=ranking_set.rankings,
            region_limit=max_regions,
            engine=engine,
            deadline=Deadline(seconds_left),
        )
    except NoAtlas:
        return result
    return result.with_atlas(atlas)


def _faults(record: ComparisonRecord, plan: PlanText) -> list[str]:
    """Return, for each ranking, why a claimed plan is not optimal, or "" if it is optimal."""
    try:
        amounts = read_plan(plan if isinstance(plan, str) else dict(plan), record.problem, "plan")
        judgements = CheckRecord(record, amounts).judgements
    except InputError as error:
        return [error.message] * len(record.answers.status)
    return [each.fault for each in judgements]
