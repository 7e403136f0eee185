"""The commands about experiments and their results: run, report and diff."""

import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from itertools import islice
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

from typer import Argument, Option

from fuzzyrank.cli import options
from fuzzyrank.cli.reply import Reply, tell
from fuzzyrank.errors import InputError, counted
from fuzzyrank.report.document import render

if TYPE_CHECKING:
    from fuzzyrank.experiment.specification import Experiment

MOST_DIFFERENCES = 40

Directory = Annotated[Path, Argument(metavar="DIR", help="A result folder.")]


def run(
    experiment: Annotated[Path, Argument(metavar="EXPERIMENT", help="An experiment file (YAML).")],
    out: Annotated[
        Path | None, Option("--out", "-o", metavar="DIR", help="By default results/NAME.")
    ] = None,
    jobs: Annotated[
        int | None,
        Option(
            "--jobs",
            "-j",
            metavar="N",
            help="Processes; by default all cores, if the work is worth it.",
        ),
    ] = None,
    engine: Annotated[str | None, Option(metavar="E", help=options.ENGINE_HELP)] = None,
    scheduler: Annotated[
        str | None, Option(metavar="ADDRESS", help="Run on this Dask cluster.")
    ] = None,
    fresh: Annotated[bool, Option("--fresh", help="Solve everything again.")] = False,
    dry_run: Annotated[
        bool, Option("--dry-run", help="Check everything, and solve nothing.")
    ] = False,
    no_report: Annotated[bool, Option("--no-report", help="Leave out report.html.")] = False,
    plugin: options.Plugins = None,
    allow_nonlinear: options.AllowNonlinear = False,
) -> Reply:
    """Run an experiment: a suite of problems under many rankings.

    An interrupted run continues where it stopped.

    \b
    Examples:
      fuzzyrank run experiment.yaml
      fuzzyrank run experiment.yaml --out results/today --jobs 4
      fuzzyrank run experiment.yaml --dry-run
    """
    from fuzzyrank import run as running
    from fuzzyrank.experiment.specification import load_experiment
    from fuzzyrank.report.findings import Findings

    loaded = load_experiment(
        experiment,
        engine=engine,
        plugins=options.plugin_files(plugin),
        allow_nonlinear=allow_nonlinear,
    )
    if dry_run:
        return _dry_run(loaded, out or running.default_folder(loaded), not no_report)
    try:
        with _progress_bar(len(loaded.members)) as progress:
            results = running.run(loaded, out, jobs, scheduler, fresh, not no_report, progress)
    except KeyboardInterrupt:
        tell("interrupted. Finished problems are stored, and the same command continues.")
        return Reply("", 130)
    counts = results.run["problems"]
    tell(f"Solved {counted(counts['solved'], 'problem')}, reused {counts['reused']:,}.")
    return Reply(
        render([*Findings(results).view(), f"Results are in {results.folder}"]), not results.ok
    )


def _dry_run(experiment: "Experiment", out: Path, report: bool) -> Reply:
    from fuzzyrank.experiment.folder import Folder
    from fuzzyrank.experiment.runner import faults_in
    from fuzzyrank.run import files_of

    Folder(out).require_free(files_of(experiment, report))
    if faults := list(faults_in(experiment)):
        for fault in faults:
            tell(f"error: {fault}")
        return Reply("", 2)
    problems, rankings = len(experiment.members), len(experiment.rankings)
    size = f"{counted(problems, 'problem')} under {counted(rankings, 'ranking')}"
    return Reply(
        render(
            [
                [
                    f"{experiment.name}: {size}, {counted(problems * rankings, 'solution')} in "
                    "all.",
                    f"Every file reads. Nothing was solved; results would go to {out}",
                ]
            ]
        )
    )


@contextmanager
def _progress_bar(total: int) -> Iterator[Callable[[int], None]]:
    if not sys.stderr.isatty():
        yield lambda done: None
        return
    from rich.console import Console
    from rich.progress import MofNCompleteColumn, Progress

    columns = *Progress.get_default_columns(), MofNCompleteColumn()
    with Progress(*columns, console=Console(stderr=True), transient=True) as bar:
        task = bar.add_task("solving", total=total)
        yield lambda done: bar.update(
            task, completed=done, description="solving" if done < total else "writing"
        )


def report(
    folder: Directory,
    figure: Annotated[
        str | None, Option(metavar="NAME", help="With --plot: save this one figure instead.")
    ] = None,
    plot: options.Plot = None,
) -> Reply:
    """Draw report.html again from stored results.

    \b
    Examples:
      fuzzyrank report results/quickstart
      fuzzyrank report results/quickstart --figure disagreement --plot disagreement.pdf
    """
    from fuzzyrank.experiment.results import Results
    from fuzzyrank.report.figures.style import save
    from fuzzyrank.report.page import Report
    from fuzzyrank.run import redraw_report

    if (figure is None) != (plot is None):
        raise InputError("--figure and --plot go together; give both or neither")
    if figure is not None and plot is not None:
        save([Report(Results(folder)).figure(figure).draw], plot)
    return Reply(render([f"Wrote {plot or redraw_report(folder)}"]))


def diff(
    first: Directory,
    second: Directory,
    tolerance: Annotated[
        float, Option(min=0, max=1, metavar="SHARE", help="Smaller changes are ignored.")
    ] = 1e-7,
) -> Reply:
    """Compare two result folders; exit with 1 if they differ.

    Statuses, ranks, fuzzy objectives and breakpoints count. Another basis for the same
    objective does not.

    \b
    Example:
      fuzzyrank diff results/before results/after --tolerance 1e-6
    """
    from fuzzyrank.experiment.difference import differences
    from fuzzyrank.experiment.results import Results

    runs = Results(first), Results(second)
    found = differences(*runs, tolerance)
    lines = list(islice(found, MOST_DIFFERENCES))
    count = len(lines) + sum(1 for _ in found)
    if count:
        part = f"; the first {len(lines)} are above" if count > len(lines) else ""
        return Reply(render([lines, f"{counted(count, 'difference')}{part}."]), 1)
    failed = runs[0].run["problems"]["unfinished"]
    caveat = f" Both runs failed on {counted(failed, 'problem')}." if failed else ""
    return Reply(render([f"No differences.{caveat}"]))
