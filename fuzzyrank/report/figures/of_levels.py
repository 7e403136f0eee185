"""A figure of each ranking's optimum against a level of tolerances or of feasibility."""

import re
from collections.abc import Iterator
from dataclasses import dataclass

import pandas as pd
from matplotlib.axes import Axes

from fuzzyrank.model.rule import RULES
from fuzzyrank.report.figures.style import (
    RankingNames,
    clipped,
    distinct_curves,
    legend_below,
    legend_text,
    plot_points,
    say,
)
from fuzzyrank.results.stored import StoredRun
from fuzzyrank.results.tally import ORIGINAL

_OTHER_VARIANTS = [
    *ORIGINAL,
    "costs",
    "core",
    "spread",
    "rhs",
    "matrix",
    "fuzzify_seed",
    "shape",
    "widen",
]


@dataclass(frozen=True)
class LevelGrid:
    """The optima of one problem that was solved at several levels, or at several degrees."""

    problem: str
    axis: str  # what the levels are
    optima: pd.DataFrame  # (levels, rankings), in the objective's units
    plan_changed: bool  # at any level
    are_scores: bool = False


def level_grids(results: StoredRun, problems: pd.DataFrame) -> Iterator[LevelGrid]:
    """Yield a grid for each problem of a run that was solved at several levels."""
    for variants, optima in _optima_against("level", ["feasibility"], results, problems):
        yield _grid(variants, "level", r"level=[^(),]*", optima)


def rule_grids(results: StoredRun, problems: pd.DataFrame) -> Iterator[LevelGrid]:
    """Yield a grid for each problem and rule of feasibility whose parameter had several values."""
    if "feasibility" not in problems:
        return
    with_rule = problems.dropna(subset="feasibility")
    names = [label.partition("(")[0] for label in with_rule["feasibility"]]
    with_rule = with_rule.assign(rule=names)[with_rule["fuzzy_rows"] > 0]
    fixed = ["level", "rule"]
    for variants, optima in _optima_against("feasibility_parameter", fixed, results, with_rule):
        rule = variants["rule"].iloc[0]
        yield _grid(variants, f"{RULES[rule]} of {rule}", r"feasibility=\w+\([^()]*\)", optima)


def _optima_against(
    column: str, fixed: list[str], results: StoredRun, problems: pd.DataFrame
) -> Iterator[tuple[pd.DataFrame, pd.DataFrame]]:
    """Yield each group of variants that differ only in one column, with their table of optima."""
    if column not in problems or problems[column].isna().all():
        return
    solutions = results.table("solutions", ["problem", "ranking", "rank"])
    # A rank is in the objective's units once it is divided by the sum of its weights.
    scales = pd.Series({r["label"]: sum(r["weights"] or [1]) for r in results.run["rankings"]})
    others = [name for name in (*_OTHER_VARIANTS, *fixed) if name in problems]
    for _, variants in problems.dropna(subset=column).groupby(others, dropna=False, sort=False):
        if variants[column].nunique() < 2:
            continue
        points = variants.drop_duplicates(column)[["problem", column]]
        ranks = solutions.merge(points).pivot(index=column, columns="ranking", values="rank")
        optima = ranks[scales.index]
        yield variants, optima if _are_scores(variants) else optima / scales


def _are_scores(variants: pd.DataFrame) -> bool:
    """Return whether a problem has several objectives. Its rank is then a score, with no scale."""
    return "compromise" in variants and bool(variants["compromise"].notna().any())


def _grid(variants: pd.DataFrame, axis: str, setting: str, optima: pd.DataFrame) -> LevelGrid:
    """Return the grid of some variants. Its name leaves out the pattern of the varied `setting`."""
    first_name = variants["problem"].iloc[0]
    name = re.sub(rf"\({setting}\)$|, {setting}|(?<=\(){setting}, ", "", first_name)
    return LevelGrid(
        name, axis, optima, bool(variants["plan_changed"].any()), _are_scores(variants)
    )


def draw_levels(ax: Axes, grid: LevelGrid, names: RankingNames) -> None:
    optima = grid.optima[list(names.labels)].dropna(axis=1, how="all")
    groups, part = distinct_curves({str(label): each.to_numpy() for label, each in optima.items()})
    if not groups:
        say(ax, "No ranking has an optimum")
        return
    levels = optima.index.to_numpy()
    firsts = [group[0] for group in groups]
    lines = [
        plot_points(ax, levels, optima[first].to_numpy(), *style)
        for first, style in zip(firsts, names.styles(firsts), strict=True)
    ]
    # The axis spans the whole grid, so that a value without an optimum shows as a gap.
    ax.update_datalim([(levels.min(), 0), (levels.max(), 0)], updatey=False)
    ax.autoscale_view()
    title = clipped(grid.problem, 40) + part
    what = "score" if grid.are_scores else "optimum"
    ax.set(xlabel=grid.axis, ylabel=f"each ranking's own {what}", title=title)
    legend_below(ax, lines, [legend_text(names[each] for each in group) for group in groups])
