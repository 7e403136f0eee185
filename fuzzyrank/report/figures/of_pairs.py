"""Figures that compare the rankings of a run: heat maps of the pairs, and the profile of regret."""

import math
from typing import NamedTuple

import numpy as np
import pandas as pd
from matplotlib import colormaps
from matplotlib.axes import Axes
from matplotlib.colors import PowerNorm

from fuzzyrank.arrays import Floats
from fuzzyrank.errors import counted
from fuzzyrank.report.figures.style import (
    SMALL,
    RankingNames,
    as_percent,
    distinct_curves,
    evenly,
    legend_below,
    legend_text,
    part_shown,
    say,
    short_labels,
)
from fuzzyrank.status import PLAN_CHANGED

MOST_ROWS = 40
MOST_COLUMNS = 9  # that are named; with so few columns, each cell has its value
PAIRS = (
    "ranking", "other", "compared", "changed", "shifted", "mean_relative_regret", "left_out",
    "worst_violation", "problems", "failed",
)  # fmt: skip
MOST_DECADES = 12


class HeatMap(NamedTuple):
    shares: pd.DataFrame  # a row for each ranking, and a column for each other
    colours: str
    meaning: str
    columns: str  # what they are
    gamma: float = 0.7  # below 1, the steps of the colours are finer near 0
    counts: pd.DataFrame | None = None  # if the shares are means, how many values each rests on

    @property
    def shows_something(self) -> bool:
        """Whether it is worth drawing. With two rankings, the table of rankings has said it all."""
        values = self.shares.to_numpy()
        return min(values.shape) > 2 and len(np.unique(values[values > 0])) > 1


def heat_maps(agreement: pd.DataFrame, names: RankingNames) -> dict[str, HeatMap]:
    """Return each heat map by name, from the rows of agreement.csv."""
    pairs = agreement[
        agreement["ranking"].isin(names.labels) & agreement["other"].isin(names.labels)
    ]
    rows = pairs["ranking"].unique()
    columns = pairs["other"].unique()
    compared = pairs["compared"].where(pairs["compared"] > 0)
    shifted = pairs["shifted"].fillna(0)

    def square(shares: "pd.Series[float]") -> pd.DataFrame:
        return pd.DataFrame(shares.to_numpy(float).reshape(len(rows), -1), rows, columns)

    changed = (pairs["changed"] + shifted) / compared
    regrets = pairs["mean_relative_regret"]
    regret = (
        "mean regret where defined" if pairs["left_out"][regrets.notna()].any() else "mean regret"
    )
    counts = (pairs["problems"] + pairs["failed"] - pairs["left_out"]).where(regrets.notna())
    return {
        "disagreement": HeatMap(square(changed), "Blues", "plans changed", "other ranking"),
        "regret": HeatMap(square(regrets), "Oranges", regret, "judge", 0.4, square(counts)),
        "shifted": HeatMap(
            square(shifted / compared), "Greens", "only amounts changed", "other ranking"
        ),
        "violation": HeatMap(
            square(pairs["worst_violation"]), "Purples", "worst violation", "judge"
        ),
    }


def draw_heat_map(ax: Axes, heat_map: HeatMap, names: RankingNames) -> None:
    """Draw a heat map. Its scale ends at 100%, so that a small share is pale."""
    labels = evenly(list(heat_map.shares.index), MOST_ROWS)
    others = labels if heat_map.shares.shape[1] > 1 else list(heat_map.shares.columns)
    values = heat_map.shares.loc[labels, others].to_numpy()
    norm = PowerNorm(heat_map.gamma, 0, max(1, np.nan_to_num(values).max()))
    scale = colormaps[heat_map.colours].with_extremes(bad="#BBBBBB")
    image = ax.imshow(values, scale, norm, aspect="auto", interpolation="nearest")

    counts = np.full(values.shape, np.nan)
    if heat_map.counts is not None:
        counts = heat_map.counts.loc[labels, others].to_numpy()
    distinct_counts = np.unique(counts[~np.isnan(counts)])
    has_room_for_counts = len(labels) <= MOST_COLUMNS and len(distinct_counts) > 1

    rows = list(map(names.beside_an_axis, labels))
    if len(others) <= MOST_COLUMNS:
        ax.set_xticks(range(len(others)), map(names.beside_an_axis, others), fontsize=SMALL)
        ax.tick_params(axis="x", labelrotation=90 if len(others) > 1 else 0)
        ax.set_xlabel(heat_map.columns)
        for (row, column), share in np.ndenumerate(values):
            text = _percentage(share)
            if has_room_for_counts and not math.isnan(counts[row, column]):
                text += f"\nn={counts[row, column]:.0f}"
            colour = "white" if norm(share) > 0.65 else "black"
            ax.text(column, row, text, ha="center", va="center", fontsize=6, color=colour)
    else:
        rows = [f"{name}  {k}" for k, name in enumerate(rows, start=1)]
        marked = range(0, len(others), math.ceil(len(others) / 9))
        ax.set_xticks(marked, [str(k + 1) for k in marked], fontsize=SMALL)
        ax.set_xlabel(f"{heat_map.columns}, by its number")
        bar = ax.figure.colorbar(image, ax=ax, location="bottom", ticks=[0, 0.05, 0.2, 0.5, 1])
        bar.set_ticklabels(["0", "5", "20", "50", "100"], fontsize=SMALL)
    ax.set_yticks(range(len(rows)), rows, fontsize=SMALL)
    part = part_shown(len(labels), len(heat_map.shares), "rankings")
    ax.set_title(f"{heat_map.meaning}, in %{_count_line(distinct_counts)}{part}", loc="right")


def _count_line(counts: Floats) -> str:
    """Return a line for a title that says how many problems the means rest on, given in order."""
    if len(counts) == 0:
        return ""
    least = f"{counts[0]:,.0f} to " if len(counts) > 1 else ""
    return f"\nover {least}{counted(int(counts[-1]), 'problem')}"


def _percentage(share: float) -> str:
    """Return a share in %, in at most four characters.

    It never rounds some to none, or most to all.
    """
    value = 100 * share
    if math.isnan(value):
        return "–"
    if 0 < value < 0.01:
        return "<.01"
    if value >= 9999:
        return f"{value:.0e}".replace("e+0", "e").replace("e+", "e")
    if 99.5 <= value < 100:
        return ">99"
    if value >= 10 or value == 0:
        return f"{value:.0f}"
    return f"{value:.2f}" if value < 0.995 else f"{value:.1f}"


def regrets_of(solves: pd.DataFrame, names: RankingNames) -> dict[str, Floats]:
    """Return the relative regrets of each ranking under the baseline, from the smallest up.

    A changed plan that has no relative regret counts as an infinite one.
    """
    solves = solves[solves["ranking"].isin(names.labels) & (solves["ranking"] != names.baseline)]
    is_change = solves["verdict"].isin(PLAN_CHANGED)
    regrets = solves["relative_regret"].mask(solves["regret"] == 0, 0)
    is_beyond = (is_change & (solves["status"] != "unsupported")) | (solves["regret"] > 0)
    regrets = regrets.mask(regrets.isna() & is_beyond, math.inf).dropna()
    by_ranking = regrets.groupby(solves["ranking"], sort=False)
    return {str(label): np.sort(each.to_numpy()) for label, each in by_ranking}


def positive_regrets(regrets: dict[str, Floats]) -> Floats:
    """Return all the regrets that are above 0 and finite."""
    every = np.concatenate([np.zeros(0), *regrets.values()])
    return np.asarray(every[(every > 0) & (every < math.inf)])


def draw_regret_profile(ax: Axes, regrets: dict[str, Floats], names: RankingNames) -> None:
    """Draw, for each ranking, the share of problems on which its regret is at most x."""
    positive = positive_regrets(regrets)
    if len(positive) == 0:
        say(ax, f"No relative regret under\n{names[names.baseline]}")
        return
    limits = _logarithmic_axis(ax, positive)
    curves = {
        label: each.searchsorted(limits, "right") / len(each) for label, each in regrets.items()
    }
    curves = dict(sorted(curves.items(), key=lambda item: -item[1].mean()))
    groups, part = distinct_curves(curves)
    firsts = [group[0] for group in groups]
    lines = [
        ax.step(
            limits,
            curves[first],
            where="post",
            color=colour,
            marker=marker,
            markevery=[0],
            markersize=4,
            clip_on=False,
            zorder=3,
        )[0]
        for first, (colour, marker) in zip(firsts, names.styles(firsts), strict=True)
    ]
    ax.set_ylim(max(0, min(curves[first][0] for first in firsts) - 0.05), 1.01)
    ax.set(
        xlabel="regret, on a logarithmic scale",
        ylabel="problems with at most this regret",
        title=f"as {short_labels([names.baseline])[0]} judges it{part}",
    )
    ax.yaxis.set_major_formatter(as_percent())
    has_gaps = any(each[-1] == math.inf for each in regrets.values())
    entries = []
    for group in groups:
        counts = {label: _with_a_regret(regrets[label]) if has_gaps else "" for label in group}
        entries.append(legend_text(names[label] + counts[label] for label in group))
    legend_below(ax, lines, entries, "problems where regret is defined" if has_gaps else None)


def _with_a_regret(regrets: Floats) -> str:
    """Return how many of a ranking's problems have a relative regret, for its legend."""
    return f": {np.isfinite(regrets).sum():,} of {len(regrets):,}"


def _logarithmic_axis(ax: Axes, positive: Floats) -> Floats:
    """Set up the axis of regret, and return the points along it at which to evaluate the curves.

    It is linear from 0 to a small power of ten, and logarithmic from there to the worst regret.
    On a wholly linear axis, one outlier would hide all the others.
    """
    last_power = math.floor(math.log10(min(float(positive.max()), 1e300))) + 1
    first_power = math.floor(math.log10(np.quantile(positive, 0.1)))
    decades = min(last_power - first_power, MOST_DECADES)
    # There are at most four steps between the ticks, each of whole decades.
    step = math.ceil(decades / 4)
    first_power = last_power - step * math.ceil(decades / step)

    ax.set_xscale("symlog", linthresh=10.0**first_power, linscale=0.7 * step)
    ax.set_xlim(0, 10.0**last_power)
    ax.set_xticks([0, *10.0 ** np.arange(first_power, last_power + 1, step)])
    ax.xaxis.set_major_formatter(as_percent())
    linear_part = np.linspace(0, 10.0**first_power, 30, endpoint=False)
    return np.concatenate([linear_part, np.logspace(first_power, last_power, 270)])
