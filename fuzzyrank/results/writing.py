"""Writing the result tables, a problem at a time and in the experiment's order, and then
run.json.
"""

import platform
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from contextlib import ExitStack, closing
from dataclasses import asdict, dataclass, field
from datetime import UTC, datetime
from functools import lru_cache
from importlib.metadata import version
from pathlib import Path
from typing import Any

from fuzzyrank.experiment.claims import Evidence
from fuzzyrank.experiment.specification import Experiment
from fuzzyrank.experiment.suite import SuiteProblem
from fuzzyrank.fuzzy.shape import TRAPEZOID, Shape
from fuzzyrank.note import Note
from fuzzyrank.plugin.function import PluginFunction
from fuzzyrank.rankings.notes import other_names
from fuzzyrank.rankings.ranking import Ranking
from fuzzyrank.rankings.ranking_set import as_met
from fuzzyrank.results import basis_changes, of_problem
from fuzzyrank.results.claim_tally import ClaimTally
from fuzzyrank.results.columns import (
    COLUMNS,
    TEXT,
    Columns,
    Table,
    columns_for,
    from_rows,
)
from fuzzyrank.results.csv_file import CsvFile, digest
from fuzzyrank.results.method_tally import MethodTally
from fuzzyrank.results.of_candidates import failed_method_table, measure_table
from fuzzyrank.results.problem_result import ProblemResult
from fuzzyrank.results.standings import Standings
from fuzzyrank.results.tally import Tally
from fuzzyrank.version import LIBRARIES, __version__

_PROBLEM_COLUMNS = columns_for("regions")["problems"]


@dataclass
class Totals:
    """What run.json says of the results."""

    claims: list[ClaimTally]
    engines: Counter[str] = field(default_factory=Counter)  # the problems that each one solved
    notes: Counter[Note] = field(default_factory=Counter)  # the problems that each is about
    digests: dict[str, str] = field(default_factory=dict)  # by table
    shapes: list[Shape] = field(default_factory=list)  # in the order in which they were met
    scale_matters: bool = False  # whether rankings with proportional weights may have disagreed
    faults: dict[str, dict[str, Any]] = field(default_factory=dict)  # by the method or the measure
    unfinished: int = 0  # problems
    unsolved: int = 0  # of those, the ones where a solve failed, and not only a plugin
    seconds: float = 0.0

    def add(self, name: str, result: ProblemResult) -> None:
        """Add the result of the problem with this name, and check each claim on it."""
        shape = of_problem.shape_in(result.facts)
        if "shape" in result.facts and shape not in self.shapes:
            self.shapes.append(shape)
        if result.facts.get("unscaled") and not result.facts["row_ranking"]:
            self.scale_matters = True
        self.engines[result.facts.get("engine", "none")] += 1
        self.notes.update(result.notes)
        self.unfinished += not result.finished
        self.unsolved += not result.is_solved
        self.seconds += result.seconds
        for title, message in result.faults.items():
            first = {"of": title, "problems": 0, "first_problem": name, "message": message}
            self.faults.setdefault(title, first)["problems"] += 1

        bases = result.tables.get("bases") or of_problem.bases([])
        evidence = Evidence(result.decisions, shape, bases, result.measures, result.checks)
        for claim in self.claims:
            claim.add(name, evidence)


def tables_of(experiment: Experiment) -> dict[str, Columns]:
    """Return the columns of each table that a run of the experiment is sure to write."""
    is_written = {
        "objectives": False,  # only the results show whether some problem has several
        "simulation": experiment.simulation,
        "methods": experiment.methods,
        "method_summary": experiment.methods,
        "measures": experiment.measures.named,
        "standings": experiment.measures.standings,
    }
    left_out = [name for name, reason in is_written.items() if not reason]
    tables = columns_for(experiment.atlas, left_out, experiment.has_shapes)

    others = [label for k, label in enumerate(experiment.labels) if k != experiment.baseline]
    of_rankings = dict.fromkeys(map(basis_changes.ranking_title, others), TEXT)
    return tables | {"basis_changes": tables["basis_changes"] | of_rankings}


def write_tables(experiment: Experiment, results: Iterable[ProblemResult], folder: Path) -> Totals:
    """Write every table of a run into the folder, given the result of each problem in order."""

    def problem_rows() -> Iterator[dict[str, Any]]:
        return (problem.cells for problem in experiment.problems)

    baseline = experiment.baseline
    tally = Tally(experiment.rankings, baseline, experiment.pairs == "all", problem_rows())
    methods = [each.label for each in experiment.methods]
    method_tally = (
        MethodTally(experiment.labels, methods, baseline, problem_rows()) if methods else None
    )
    standings = Standings(experiment.rankings, experiment.measures)
    totals = Totals([ClaimTally(claim) for claim in experiment.claims])

    with ExitStack() as stack:

        def opened(name: str, columns: Columns) -> CsvFile:
            return stack.enter_context(closing(CsvFile(folder / f"{name}.csv", columns)))

        files = {name: opened(name, columns) for name, columns in tables_of(experiment).items()}
        for problem, result in zip(experiment.problems, results, strict=True):
            tables = _tables(experiment, problem, result) | _of_candidates(experiment, result)
            if "objectives" in tables and "objectives" not in files:
                files["objectives"] = opened("objectives", COLUMNS["objectives"])
            for name, table in tables.items():
                if name in files:
                    files[name].write(table, problem.name)
            files["basis_changes"].write_texts(
                [problem.name, *basis_changes.row_of(result, baseline)]
            )
            row = problem.cells
            tally.add(row, result.decisions, result.moved)
            if method_tally:
                method_tally.add(row, result.decisions, tables["methods"])
            standings.add(row | result.facts, result.measures)
            totals.add(problem.name, result)

        _write_agreement(files["agreement"], tally, experiment.labels)
        files["summary"].write(tally.summary(totals.shapes, totals.scale_matters))
        if method_tally:
            files["method_summary"].write(method_tally.summary())
        if "standings" in files:
            files["standings"].write(standings.table(totals.shapes, totals.scale_matters))
    totals.digests = {name: digest(folder / f"{name}.csv") for name in files}
    return totals


def _of_candidates(experiment: Experiment, result: ProblemResult) -> dict[str, Table]:
    """Return the rows of measures.csv, and those of methods.csv if the problem was not solved."""
    labels = experiment.labels
    methods = [each.label for each in experiment.methods]
    measures = [each.label for each in experiment.measures.named]
    tables = {}
    if methods and "methods" not in result.tables:
        tables["methods"] = failed_method_table(labels, methods, result.facts["message"])
    if measures:
        tables["measures"] = measure_table(labels, methods, measures, result.measures)
    return tables


def _write_agreement(file: CsvFile, tally: Tally, labels: Sequence[str]) -> None:
    """Write agreement.csv, which for a grid of 1,000 rankings has a million rows."""

    # Rankings that always decided alike have the same rows, and those become text only once.
    @lru_cache(maxsize=64)
    def lines_of(ranking: int) -> list[str]:
        return file.lines(tally.agreement(ranking), skipped=1)

    for label, first_alike in zip(labels, tally.alike(), strict=True):
        file.write_lines(lines_of(first_alike), label)


def _tables(
    experiment: Experiment, problem: SuiteProblem, result: ProblemResult
) -> dict[str, Table]:
    """Return the rows that one problem adds to each table. A file takes the columns that it has."""
    labels = experiment.labels
    baseline = experiment.baseline
    decisions = result.decisions
    row = problem.cells | result.facts | of_problem.verdict_cells(baseline, decisions)

    measures = experiment.measures.by_key(result.measures, len(labels))

    numbers = of_problem.solution_numbers(decisions, result.tables)
    by_ranking = {
        **of_problem.by_ranking(
            labels, baseline, decisions, result.changes, result.moved, measures
        ),
        "solution": of_problem.by_plan(decisions, numbers),
        "message": of_problem.messages(result.messages, len(labels)),
    }
    if experiment.has_shapes:
        by_ranking |= of_problem.typed_objectives(of_problem.shape_in(row), decisions)

    return result.tables | {
        **dict.fromkeys(("solutions", "changes", "simulation"), by_ranking),
        "problems": from_rows([row], _PROBLEM_COLUMNS),
    }


def record_of(
    experiment: Experiment, totals: Totals, solved: int, seconds: float
) -> dict[str, Any]:
    """Return the content of run.json.

    `solved` counts the problems that were not taken from the store.
    """
    problems = len(experiment.problems)
    origins = [part.origin for each in experiment.rankings for part in each.parts]
    origins += [entry.origin for entry in (*experiment.entries, *experiment.sources)]
    return {
        "experiment": {
            "name": experiment.name,
            "description": experiment.description,
            "baseline": experiment.labels[experiment.baseline],
            "rankings": list(experiment.labels),
            "methods": [each.label for each in experiment.methods],
            "measures": [each.label for each in experiment.measures.named],
            "problems": [each.name for each in experiment.problems],
            "row_ranking": experiment.row_ranking.label if experiment.row_ranking else None,
            "engine": experiment.engine,
            "time_limit": experiment.time_limit,
            "atlas": experiment.atlas,
            "worst_case": experiment.worst_case,
            "simulate": asdict(experiment.simulation) if experiment.simulation else None,
            "pairs": experiment.pairs,
            "max_regions": experiment.max_regions,
            "as_written": experiment.written,
            "has_keys": experiment.has_keys,
        },
        "rankings": [_ranking(as_met(each, totals.shapes)) for each in experiment.rankings],
        "methods": [_function(each) for each in experiment.methods],
        "measures": [_function(each) for each in experiment.measures.named],
        "other_names": other_names(experiment.rankings),
        "versions": {
            "fuzzyrank": __version__,
            "python": platform.python_version(),
            **{name: version(name) for name in LIBRARIES},
        },
        "plugins": {each.distribution: each.version for each in origins if not each.is_built_in},
        "engines": dict(totals.engines),
        "problems": {
            "total": problems,
            "solved": solved,
            "reused": problems - solved,
            "unfinished": totals.unfinished,
        },
        "notes": {note.text: problems for note, problems in totals.notes.items()},
        "note_kinds": {note.text: note.kind for note in totals.notes},
        "failed_solves": totals.unsolved,
        "faults": list(totals.faults.values()),
        "expectations": [claim.finish() for claim in totals.claims],
        "sha256": totals.digests,
        "timings": {
            "finished_at": datetime.now(UTC).isoformat(timespec="seconds"),
            "run_seconds": round(seconds, 3),
            "solve_seconds": round(totals.seconds, 3),
        },
    }


def _ranking(ranking: Ranking) -> dict[str, Any]:
    """Return the entry of run.json that describes one ranking."""
    entry: dict[str, Any] = {"label": ranking.label}
    if ranking.spelling.definition:
        entry["definition"] = ranking.spelling.definition
    entry["kind"] = ranking.kind
    if ranking.shape != TRAPEZOID:
        entry["shape"] = ranking.shape.name
        entry["formula"] = ranking.formula

    weights = ranking.weights
    entry["weights"] = [float(weight) for weight in weights] if weights else None
    entry["exact_weights"] = [str(weight) for weight in weights] if weights else None
    if ranking.is_chain:
        entry["later_weights"] = [list(map(str, each.weights)) for each in ranking.later]
    entry["distribution"] = ranking.origin.distribution
    entry["version"] = ranking.origin.version
    return entry


def _function(function: PluginFunction) -> dict[str, Any]:
    """Return the entry of run.json that describes one method or measure."""
    entry = function.entry
    return {
        "label": function.label,
        "description": entry.description,
        **({"better": entry.better} if entry.better else {}),
        "citation": entry.citation,
        "distribution": entry.origin.distribution,
        "version": entry.origin.version,
    }
