"""Pictures of an atlas: the line of linear rankings, and the square of mean-value rankings.

No program is solved here. The colour of a ranking is that of the best among the solutions which the
atlas found. An outcome is the number of such a solution, or a status such as "unbounded".
"""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import Any, Self

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.colors import to_rgb
from matplotlib.lines import Line2D

from fuzzyrank.analysis.atlas.atlas_record import AtlasRecord
from fuzzyrank.arrays import Indices, Mask
from fuzzyrank.fuzzy.arithmetic import short_text
from fuzzyrank.fuzzy.trapezoid import NOTATIONS
from fuzzyrank.report.figures.atlas_legend import ranking_marks, solution_entries
from fuzzyrank.report.figures.style import (
    MOST_NAMED,
    SMALL,
    clipped,
    evenly,
    ink_on,
    legend_below,
    part_shown,
    save,
    say,
    short_labels,
    short_row,
    solution_colour,
)
from fuzzyrank.results.columns import ATLAS_COLUMNS, OBJECTIVE, as_rows
from fuzzyrank.results.of_problem import atlas_tables
from fuzzyrank.results.stored import StoredRun

Row = Mapping[str, Any]

PIXELS = 500


@dataclass(frozen=True, kw_only=True)
class AtlasTables:
    """What the pictures need, whether it comes from an Atlas or from a result folder."""

    name: str
    sense: str
    complete: bool
    parameter: str  # the name of the position on the line, such as "skew"
    # These four hold the rows of the result tables with the same names.
    intervals: Sequence[Row]
    regions: Sequence[Row]
    cuts: Sequence[Row]
    breakpoints: Sequence[Row]
    on_line: Mapping[str, float]  # the position of each named ranking that lies on the line
    directions: Mapping[str, Sequence[float]]  # the weights of each, scaled to sum to 1
    notation: str | None

    @classmethod
    def of(cls, atlas: AtlasRecord) -> Self:
        problem = atlas.layout.given
        positions = {ranking.label: atlas.line.position(ranking) for ranking in atlas.named}
        directions = {
            ranking.label: [float(weight) for weight in ranking.direction]
            for ranking in atlas.named
            if ranking.direction
        }
        return cls(
            name=problem.name,
            sense=problem.sense,
            notation=problem.notation,
            complete=not atlas.stopped,
            parameter=atlas.line.parameter,
            on_line={label: float(at) for label, at in positions.items() if at is not None},
            directions=directions,
            **{name: as_rows(table) for name, table in atlas_tables(atlas).items()},
        )


def draw_line(ax: Axes, atlas: AtlasTables) -> None:
    """Draw the line of rankings as bands of colour, with a row for each named ranking on it."""
    if not atlas.intervals:
        say(ax, "The line was not finished")
        return
    outcomes = [
        int(interval["solution"]) if interval["status"] == "optimal" else interval["status"]
        for interval in atlas.intervals
    ]
    length = atlas.intervals[-1]["end"]
    for interval, outcome in zip(atlas.intervals, outcomes, strict=True):
        _draw_interval(ax, interval["start"], interval["end"], solution_colour(outcome))

    labels_at: dict[float, list[str]] = {}  # rankings in one place are equivalent
    labels = short_labels(list(atlas.on_line))
    for label, position in zip(labels, atlas.on_line.values(), strict=True):
        labels_at.setdefault(round(position, 12), []).append(label)
    shown = evenly(sorted(labels_at), MOST_NAMED)
    _dots(ax, [(position, row) for row, position in enumerate(shown)], "o", 5)

    # A band that is wide enough gets its solution's number, in the row -1 above the rankings.
    for interval, outcome in zip(atlas.intervals, outcomes, strict=True):
        width = (interval["end"] - interval["start"]) / length
        if width > 0.036 * len(str(outcome)) + 0.02:
            _number(ax, (interval["start"] + interval["end"]) / 2, -1, outcome)
    ax.set_yticks(range(len(shown)), [short_row(labels_at[at]) for at in shown], fontsize=SMALL)
    ax.grid(axis="y", color="white", linewidth=0.5, linestyle=":")
    ax.set(xlim=(0, length), ylim=(len(shown) - 0.5, -1.5), xlabel=atlas.parameter, axisbelow=False)

    top = ax.secondary_xaxis("top")
    lower_tier, upper_tier = _breakpoint_labels(atlas.breakpoints, length)
    top.set_xticks(list(lower_tier), list(lower_tier.values()), minor=False, fontsize=SMALL)
    top.set_xticks(list(upper_tier), list(upper_tier.values()), minor=True, fontsize=SMALL)
    top.tick_params(which="minor", length=3.5, width=0.8, pad=15)
    ax.set_title(clipped(atlas.name, 36) + part_shown(len(shown), len(labels_at), "rankings"))
    _legend(ax, atlas, outcomes, {})


def _draw_interval(ax: Axes, start: float, end: float, colour: str) -> None:
    if start < end:
        ax.axvspan(start, end, facecolor=colour, edgecolor="white", linewidth=0.6)
    else:  # a single point
        ax.axvline(start, color=colour, linewidth=3, clip_on=False, zorder=2.6)


def _breakpoint_labels(breakpoints: Sequence[Row], length: float) -> list[dict[float, str]]:
    """Return two tiers of labels by position, for as many breakpoints as fit without overlap."""
    tiers: list[dict[float, str]] = [{}, {}]
    filled_to = [-1.0, -1.0]  # as a share of the line's length
    for row in breakpoints:
        exact = row["exact"] if isinstance(row["exact"], str) else ""
        text = exact if 0 < len(exact) <= 5 else short_text(row["position"], 2)
        middle = row["position"] / length
        half_width = 0.0135 * len(text) + 0.008
        for k, tier in enumerate(tiers):
            if filled_to[k] <= middle - half_width:
                tier[row["position"]] = text
                filled_to[k] = middle + half_width
                break
    return tiers


def draw_square(ax: Axes, atlas: AtlasTables) -> None:
    """Draw the solution of each ranking mean-value(optimism, spread), as a map of the square."""
    if not atlas.regions:
        say(ax, "No ranking has an optimum" if atlas.complete else "No region was found")
        return
    outcomes, picked = _outcome_of_pixels(atlas)
    image = np.array([to_rgb(solution_colour(outcome)) for outcome in outcomes])[picked]
    is_edge = np.zeros(picked.shape, dtype=bool)
    is_edge[:-1] |= picked[1:] != picked[:-1]
    is_edge[:, :-1] |= picked[:, 1:] != picked[:, :-1]
    image[is_edge] = 1  # white
    ax.imshow(image, origin="lower", extent=(0, 1, 0, 1), aspect="auto")

    # The rankings are named in the legend, where no name hides a region or another name.
    entries = {}
    is_taken = is_edge.copy()
    for mark in ranking_marks(atlas.directions):
        size = 6.5 if len(mark.points) < 2 else 3
        entries[mark.text] = _dots(ax, mark.points, mark.marker, size)
        for optimism, spread in mark.points:
            is_taken[round(spread * (PIXELS - 1)), round(optimism * (PIXELS - 1))] = True
    for k, (x, y) in _free_places(picked, is_taken).items():
        _number(ax, x, y, outcomes[k])

    title = clipped(atlas.name, 36)
    if not atlas.complete:
        title += "\nincomplete: best of the solutions found"
    ax.set(xlim=(0, 1), ylim=(0, 1), xlabel="optimism", ylabel="spread")
    ax.set_title(title)
    _legend(ax, atlas, [outcomes[k] for k in np.unique(picked)], entries)


def has_several_outcomes(atlas: AtlasTables) -> tuple[bool, bool]:
    """Return whether the line has more than one colour, and whether the square has."""
    bands = [interval for interval in atlas.intervals if interval["start"] < interval["end"]]
    if not atlas.regions:
        return len(bands) > 1, False
    _, picked = _outcome_of_pixels(atlas)
    return len(bands) > 1, len(np.unique(picked)) > 1


def _free_places(picked: Indices, is_taken: Mask) -> dict[int, tuple[float, float]]:
    """Return a point for the number of each region that has space for one.

    It is the point farthest from the region's edges and from the marks.
    """
    from scipy import ndimage

    is_free = np.pad(~is_taken, 1)  # the frame of the picture counts as taken
    clearance = np.asarray(ndimage.distance_transform_edt(is_free))[1:-1, 1:-1] / PIXELS
    places = {}
    for k in np.unique(picked[clearance > 0.045]).tolist():
        farthest = np.where(picked == k, clearance, 0).argmax()
        row, column = divmod(int(farthest), PIXELS)
        places[k] = (column / PIXELS, row / PIXELS)
    return places


def _outcome_of_pixels(atlas: AtlasTables) -> tuple[list[int | str], Indices]:
    """Return the outcomes, and the position among them of each pixel's, by spread and optimism."""
    objectives = np.array([[row[key] for key in OBJECTIVE] for row in atlas.regions])
    lower, upper, alpha, beta = objectives.T
    sign = 1 if atlas.sense == "max" else -1
    gains = sign * np.array([lower - alpha, lower, upper, upper + beta])  # (corners, regions)
    # A ranking whose weights give a cut a positive value has that cut's status, and no optimum.
    cuts = [np.array([row[key] for key in NOTATIONS["corners"]]) for row in atlas.cuts]

    centres = (np.arange(PIXELS) + 0.5) / PIXELS
    optimism = centres
    picked = np.empty((PIXELS, PIXELS), dtype=int)
    for pixels, spread in zip(picked, centres, strict=True):
        weights = np.array(  # (pixels, corners)
            [
                (1 - optimism) * spread,
                (1 - optimism) * (1 - spread),
                optimism * (1 - spread),
                optimism * spread,
            ]
        ).T
        pixels[:] = (weights @ gains).argmax(axis=1)
        for k in reversed(range(len(cuts))):  # the first cut that holds gives the status
            pixels[weights @ cuts[k] > 0] = len(atlas.regions) + k

    outcomes: list[int | str] = [int(row["solution"]) for row in atlas.regions]
    outcomes += [row["status"] for row in atlas.cuts]
    # Several cuts may have one status. They get one position, so that no edge parts them.
    first_alike = np.array([outcomes.index(outcome) for outcome in outcomes])
    return outcomes, first_alike[picked]


def _number(ax: Axes, x: float, y: float, outcome: int | str) -> None:
    """Write the number of a solution at a point. A status is named only in the legend."""
    if isinstance(outcome, int):
        ink = ink_on(solution_colour(outcome))
        ax.text(x, y, str(outcome), ha="center", va="center", weight="bold", color=ink, zorder=3)


def _dots(ax: Axes, points: Sequence[tuple[float, float]], marker: str, size: float) -> Line2D:
    """Draw open markers, through which the colour of the solution shows."""
    x, y = np.reshape(points, (-1, 2)).T
    style: dict[str, Any] = {"fillstyle": "none", "linestyle": "none", "clip_on": False}
    return ax.plot(x, y, color="black", marker=marker, markersize=size, zorder=3, **style)[0]


def _legend(
    ax: Axes, atlas: AtlasTables, outcomes: Sequence[int | str], rankings: Mapping[str, Any]
) -> None:
    title, entries = solution_entries(outcomes, [*atlas.intervals, *atlas.regions], atlas.notation)
    entries |= rankings
    legend_below(ax, list(entries.values()), list(entries), title)


def stored_atlases(
    results: StoredRun, problems: pd.DataFrame, names: Sequence[str]
) -> Iterator[AtlasTables]:
    """Yield the atlas of each named problem in a result folder.

    A problem without one gets empty tables.
    """
    rows_of: dict[str, dict[str, Any]] = {
        name: {key: [] for key in ATLAS_COLUMNS} for name in names
    }
    for key in filter(results.has, ATLAS_COLUMNS):
        for row in results.table(key, problems=names).to_dict("records"):
            rows_of[row["problem"]][key].append(row)
    facts_of = problems.set_index("problem")
    additive = [each for each in results.run["rankings"] if each["weights"]]
    additive = [each for each in additive if "later_weights" not in each]  # a chain has no place
    directions = {
        each["label"]: [w / sum(each["weights"]) for w in each["weights"]] for each in additive
    }
    # The skew of a linear ranking is its weight on the first corner.
    skews = {
        each["label"]: directions[each["label"]][0] for each in additive if each["kind"] == "linear"
    }
    for name in names:
        facts: Any = facts_of.loc[name]
        complete = facts.get("atlas_complete")
        notation = facts.get("notation")
        yield AtlasTables(
            name=name,
            sense=facts["sense"],
            notation=notation if isinstance(notation, str) else None,
            complete=bool(pd.notna(complete) and complete),
            parameter="skew",
            on_line={label: skew for label, skew in skews.items() if 0 <= skew <= 0.5},
            directions=directions,
            **rows_of[name],
        )


def save_atlas(atlas: AtlasRecord, path: Path) -> None:
    drawings = [draw_line] if atlas.regions is None else [draw_line, draw_square]
    tables = AtlasTables.of(atlas)
    save([partial(draw, atlas=tables) for draw in drawings], path)
