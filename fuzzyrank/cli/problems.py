"""The commands about one problem: solve, compare and atlas."""

from collections.abc import Iterable
from functools import partial
from pathlib import Path
from typing import Annotated

from typer import Option

from fuzzyrank.analysis.atlas.result import MAX_REGIONS, survey_atlas
from fuzzyrank.analysis.comparison import compare_panel
from fuzzyrank.analysis.trace import trace as traced
from fuzzyrank.cli import options
from fuzzyrank.cli.options import Form, plugin_files
from fuzzyrank.cli.reply import Reply, as_json, tell
from fuzzyrank.errors import InputError, warn
from fuzzyrank.formats.problem_file import read_problem
from fuzzyrank.formats.source import Source
from fuzzyrank.fuzzify import Fuzziness
from fuzzyrank.problem import Problem
from fuzzyrank.rankings.panel import panel_of, with_baseline
from fuzzyrank.rankings.registry import DEFAULT, registry_with
from fuzzyrank.report.atlas_view import atlas_view
from fuzzyrank.report.comparison_view import comparison_json, comparison_view
from fuzzyrank.report.document import Block, render
from fuzzyrank.report.solution_view import solution_view
from fuzzyrank.report.trace_view import trace_view
from fuzzyrank.status import Status


def solve(
    file: options.File,
    ranking: Annotated[
        list[str] | None,
        Option("--ranking", "-r", metavar="R", help=f"A ranking's label; by default {DEFAULT}."),
    ] = None,
    engine: options.Engine = "auto",
    trace: Annotated[bool, Option("--trace", help="Print each fuzzy tableau.")] = False,
    json: options.Json = False,
    form: options.Format = Form.text,
    time_limit: options.TimeLimit = None,
    plugin: options.Plugins = None,
    allow_nonlinear: options.AllowNonlinear = False,
    costs: options.Costs = None,
    spread: options.Spread = None,
    core: options.Core = None,
    seed: options.Seed = None,
    relax: options.Relax = False,
) -> Reply:
    """Solve one problem under one ranking.

    \b
    Examples:
      fuzzyrank solve problem.yaml --trace
      fuzzyrank solve problem.yaml --ranking "adamo(level=0.5)" --json
      fuzzyrank solve afiro.mps.gz --spread 0.3 --seed 1
    """
    if ranking and len(ranking) > 1:
        raise InputError("solve takes one ranking; for several, use `fuzzyrank compare`")
    chosen = registry_with(plugin_files(plugin)).resolve(ranking[0] if ranking else DEFAULT)
    panel = panel_of((chosen,), allow_nonlinear)
    problem = _load(file, costs, core, spread, seed, relax)
    tableaux: Iterable[Block] = ()
    if trace:
        solution, steps = traced(problem, panel, engine, time_limit)
        tableaux = trace_view(steps, solution.status)
    else:
        solution = compare_panel(problem, panel, engine, time_limit)[0]
    unanswered = solution.status.failed or solution.status is Status.UNSUPPORTED
    if unanswered:
        tell(f"{solution.status}: {solution.message}")
    if json:
        print(render(tableaux, form) * trace, end="")  # to stderr, so that stdout stays JSON
        return Reply(as_json(solution.to_dict()), unanswered)
    return Reply(render([*tableaux, *solution_view(solution)], form), unanswered)


def compare(
    file: options.File,
    ranking: Annotated[
        list[str] | None,
        Option(
            "--ranking",
            "-r",
            metavar="R",
            help="Repeatable; by default every additive ranking that needs no parameter.",
        ),
    ] = None,
    baseline: Annotated[
        str | None,
        Option(metavar="R", help="The judge of regret; by default the first additive ranking."),
    ] = None,
    engine: options.Engine = "auto",
    json: options.Json = False,
    form: options.Format = Form.text,
    plot: options.Plot = None,
    time_limit: options.TimeLimit = None,
    plugin: options.Plugins = None,
    allow_nonlinear: options.AllowNonlinear = False,
    costs: options.Costs = None,
    spread: options.Spread = None,
    core: options.Core = None,
    seed: options.Seed = None,
    relax: options.Relax = False,
) -> Reply:
    """Solve one problem under many rankings, and compare.

    \b
    Examples:
      fuzzyrank compare problem.yaml
      fuzzyrank compare problem.yaml -r nasseri -r "liou-wang(optimism=1)" --plot both.pdf
      fuzzyrank compare afiro.mps.gz --costs afiro-costs.csv --format latex
    """
    _check_plot(plot)
    registry = registry_with(plugin_files(plugin))
    rankings = [*map(registry.resolve, ranking)] if ranking else registry.ready_made()
    rankings, judge = with_baseline(
        rankings, registry.resolve(baseline) if baseline else None, registry
    )
    panel = panel_of(tuple(rankings), allow_nonlinear)
    problem = _load(file, costs, core, spread, seed, relax, needs_fuzzy=True)
    comparison = compare_panel(problem, panel, engine, time_limit)
    if plot:
        from fuzzyrank.report.figures.of_comparison import draw_feasible_region, draw_memberships
        from fuzzyrank.report.figures.style import save

        drawings = [draw_memberships, *[draw_feasible_region] * (len(problem.variables) == 2)]
        save([partial(draw, comparison=comparison) for draw in drawings], plot)
    text = (
        as_json(comparison_json(comparison, judge))
        if json
        else render(comparison_view(comparison, judge), form)
    )
    return Reply(text, bool(comparison._decisions.failed.any()))


def atlas(
    file: options.File,
    start: Annotated[
        str | None,
        Option(
            "--from",
            metavar="R",
            help="Where the line starts; by default it is that of the linear rankings.",
        ),
    ] = None,
    end: Annotated[str | None, Option("--to", metavar="R", help="Where it ends.")] = None,
    line_only: Annotated[bool, Option("--line-only", help="Leave out the regions.")] = False,
    max_regions: Annotated[
        int, Option(min=1, metavar="N", help="Stop the search at this many.")
    ] = MAX_REGIONS,
    engine: options.Engine = "auto",
    json: options.Json = False,
    form: options.Format = Form.text,
    plot: options.Plot = None,
    time_limit: options.TimeLimit = None,
    plugin: options.Plugins = None,
    costs: options.Costs = None,
    spread: options.Spread = None,
    core: options.Core = None,
    seed: options.Seed = None,
    relax: options.Relax = False,
) -> Reply:
    """Find every answer that any ranking can give.

    \b
    Examples:
      fuzzyrank atlas problem.yaml --plot atlas.png
      fuzzyrank atlas problem.yaml --from nasseri --to "adamo(level=0.5)" --json
      fuzzyrank atlas kb2.mps.gz --spread 0.3 --core 0.05 --seed 1
    """
    _check_plot(plot)
    if (start is None) != (end is None):
        raise InputError("--from and --to go together; give both or neither")
    registry = registry_with(plugin_files(plugin))
    ends = [registry.resolve(label) for label in (start, end) if label is not None]
    problem = _load(file, costs, core, spread, seed, relax, needs_fuzzy=True)
    found = survey_atlas(
        problem, ends, registry, None if line_only else max_regions, engine, time_limit
    )
    if plot:
        from fuzzyrank.report.figures.of_atlas import AtlasTables, draw_line, draw_square
        from fuzzyrank.report.figures.style import save

        tables = AtlasTables.of(found)
        save(
            [partial(draw, atlas=tables) for draw in [draw_line, draw_square][: 2 - line_only]],
            plot,
        )
    text = as_json(found.to_dict()) if json else render(atlas_view(found), form)
    return Reply(text, bool(found._chart.failure))


def _load(
    file: Path,
    costs: Path | None,
    core: float | None,
    spread: float | None,
    seed: int | None,
    relax: bool,
    needs_fuzzy: bool = False,
) -> Problem:
    fuzziness = None
    if core is not None or spread is not None:
        fuzziness = Fuzziness(core or 0.0, spread or 0.0, seed or 0)
    elif seed is not None:
        raise InputError("--seed draws nothing by itself; add --spread or --core")
    problem, _ = read_problem(Source(file, costs, fuzziness, relax))
    if needs_fuzzy and not problem.cost_parts(exact=False)[1:].any():
        warn(f"{file}: every cost is crisp, so no ranking can matter; add --costs or --spread")
    return problem


def _check_plot(plot: Path | None) -> None:
    """Before the solve, which may be long."""
    if plot:
        from fuzzyrank.report.figures.style import format_of

        format_of(plot)
