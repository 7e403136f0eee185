"""Figures of the share of changed plans against a parameter, of the problems or of a ranking."""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from fractions import Fraction
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes

from fuzzyrank.arrays import Floats, Numbers
from fuzzyrank.errors import FuzzyrankError
from fuzzyrank.fuzzy.arithmetic import short_text
from fuzzyrank.plugin.label import Argument, parse_label, write_argument
from fuzzyrank.rankings.registry import installed
from fuzzyrank.rankings.written import is_formula, links_of
from fuzzyrank.report.figures.style import (
    LINES,
    MARKERS,
    MOST_CURVES,
    POINTS_FOR_A_LINE,
    as_percent,
    clipped,
    evenly,
    legend_below,
    part_shown,
    plot_points,
    short_labels,
    wrapped,
)
from fuzzyrank.results.tally import ORIGINAL, Variants

Record = Mapping[str, Any]  # of a ranking, in run.json

_SUBJECTS = {
    **dict.fromkeys(("spread", "core"), "the fuzziness of the costs"),
    **dict.fromkeys(("generator_rows", "generator_columns"), "the size of the problems"),
    **dict.fromkeys(("rhs", "matrix"), "the fuzziness of the constraints"),
}
# The settings whose values are words, and not numbers. `factors` lists a problem's values of widen.
_WORDED = ("costs", "shape", "variables", "generator_parameters", "feasibility", "factors")


@dataclass(frozen=True)
class Trend:
    """How the share of changed plans depends on one parameter."""

    parameter: str
    subject: str  # what the parameter belongs to
    # Each has the axes (points, 4): the parameter, the share, and the ends of its 95% interval.
    curves: dict[str, Floats]
    baseline: str | None = None  # None if a change by any two rankings counts
    # For some curves, the parameter at which the ranking is equivalent to the baseline.
    at_baseline: dict[str, float] = field(default_factory=dict)

    @property
    def shows_something(self) -> bool:
        """Whether some curve varies over three points or more.

        The one at the baseline does not count.
        """
        shares = [
            curve[curve[:, 0] != self.at_baseline.get(name), 1]
            for name, curve in self.curves.items()
        ]
        return any(len(each) > 2 and np.ptp(each) > 0 for each in shares)

    @property
    def name(self) -> str:
        return f"{self.subject}.{self.parameter}" if self.baseline else self.parameter


def draw_trend(ax: Axes, trend: Trend) -> None:
    through_baseline = list(trend.at_baseline)[:1]  # this curve is always shown
    others = [name for name in trend.curves if name not in through_baseline]
    kept = through_baseline + evenly(others, MOST_CURVES - len(through_baseline))
    names = [name for name in trend.curves if name in kept]

    legend: dict[str, Any] = {}
    for name, colour, marker in zip(names, LINES, MARKERS, strict=False):
        value, share, low, high = trend.curves[name].T
        line = plot_points(ax, value, share, colour, marker)
        if name:
            legend[clipped(name, 44)] = line
        if len(value) >= POINTS_FOR_A_LINE:
            ax.fill_between(value, low, high, color=colour, alpha=0.13, linewidth=0)
        else:
            ax.vlines(value, low, high, color=colour, alpha=0.45)
    for name in names:
        if name in trend.at_baseline:
            at = trend.at_baseline[name]
            place = ", ".join(filter(None, [f"{trend.parameter} {short_text(at, 4)}", name]))
            (star,) = ax.plot(at, 0, "*", color="black", markersize=10, clip_on=False, zorder=4)
            legend[wrapped(f"the baseline: {clipped(place, 36)}")] = star

    title = trend.subject
    if trend.baseline:
        title += f", against {short_labels([trend.baseline])[0]}"
    ax.set(
        xlabel=clipped(trend.parameter),
        ylabel="problems where the plan changed",
        title=clipped(title, 46) + part_shown(len(names), len(trend.curves), "curves"),
    )
    _, top = ax.get_ylim()
    ax.set_ylim(0, min(1, max(top, 0.01)))
    ax.yaxis.set_major_formatter(as_percent())
    ax.locator_params(axis="x", nbins=6)
    if legend:
        legend_below(ax, list(legend.values()), list(legend))


def problem_trends(problems: pd.DataFrame) -> Iterator[Trend]:
    """Yield a trend for each setting of the problems that the run varied, from problems.csv."""
    known = problems.dropna(subset="plan_changed")
    known = known.assign(generator=known["generator"].fillna("files"))
    if "integer_variables" in known:
        known["variables"] = np.where(known["integer_variables"] > 0, "integer", "continuous")
    settings = [column for column in (*_SUBJECTS, "widen", "level", *_WORDED) if column in known]

    for parameter, subject in _SUBJECTS.items():
        if parameter not in known or known[parameter].nunique() < 2:
            continue
        fixed = ["generator", *(column for column in settings if column != parameter)]
        # In square problems the rows and the columns grow together, and make one trend.
        if parameter == "generator_rows" and _are_square(known):
            fixed.remove("generator_columns")
        elif parameter == "generator_columns" and _are_square(known):
            continue
        curves = _curves(known, parameter, fixed)
        if curves:
            yield Trend(parameter.removeprefix("generator_"), subject, curves)

    if "widen" in known and known["widen"].nunique() > 1:
        curves = _curves_of_widths(known.dropna(subset="widen"), settings)
        if curves:
            yield Trend("widen", "the width of the spreads", curves)


def _curves_of_widths(problems: pd.DataFrame, settings: list[str]) -> dict[str, Floats]:
    """Return a curve over all the problems that were solved at the same factors of `widen`.

    Each point of it has the very same problems, so their other settings need not be fixed.
    """
    others = [column for column in (*ORIGINAL, "fuzzify_seed", *settings) if column != "widen"]
    variants = problems.groupby(list(dict.fromkeys(others)), dropna=False)["widen"]
    factors = variants.transform(lambda each: ", ".join(map(short_text, sorted(each))))
    return _curves(problems.assign(factors=factors), "widen", ["generator", "factors"])


def _curves(problems: pd.DataFrame, parameter: str, fixed: list[str]) -> dict[str, Floats]:
    """Return a curve for each combination of the `fixed` settings.

    The points of a curve differ in nothing but the parameter, so the parameter can be the cause.
    """
    points: dict[tuple[Any, ...], list[tuple[float, ...]]] = {}
    groups = problems.dropna(subset=parameter).groupby([parameter, *fixed], dropna=False)
    for (value, *others), group in groups:
        sources = frozenset(group["source"])
        settings = tuple(None if pd.isna(other) else other for other in others)
        points.setdefault((sources, settings), []).append((float(str(value)), *_share(group)))

    points = {key: curve for key, curve in points.items() if len(curve) > 1}
    names = _curve_names([dict(zip(fixed, settings, strict=True)) for _, settings in points])
    return dict(zip(names, map(np.array, points.values()), strict=True))


def _are_square(problems: pd.DataFrame) -> bool:
    """Return whether every generated problem has as many columns as rows, as it has by default."""
    return problems["generator_rows"].equals(problems["generator_columns"])


def _curve_names(curves: Sequence[Mapping[str, Any]]) -> Iterator[str]:
    """Yield a name for each curve: its generator, and the settings in which that one's curves
    differ.
    """
    for position, curve in enumerate(curves):
        parts = [curve["generator"]]
        siblings = [other for other in curves if other["generator"] == curve["generator"]]
        for key, value in curve.items():
            if value is not None and any(other[key] != value for other in siblings):
                text = value if key in _WORDED else short_text(value)
                parts.append(f"{key.removeprefix('generator_')} {text}")
        # Curves with the same settings differ only in their files.
        count = curves[: position + 1].count(curve)
        if count > 1:
            parts.append(f"set {count}")
        yield ", ".join(parts)


def _share(problems: pd.DataFrame) -> tuple[float, float, float]:
    """Return the share of these problems on which the plan changed, and the ends of its
    interval.
    """
    rows: list[Any] = problems.to_dict("records")
    variants = Variants(rows)
    for row in rows:
        variants.add(row)
    (share,), (low,), (high,) = variants.shares([int(problems["plan_changed"].sum())])
    return share, low, high


def ranking_trends(
    summary: Sequence[Mapping[str, str]], records: Sequence[Record]
) -> Iterator[Trend]:
    """Yield a trend for each parameter of each family of rankings, from the rows of summary.csv.

    It has a curve for each setting of the family's other parameters.
    """
    baseline = next(each for each in records if each["label"] == summary[0]["baseline"])
    columns = ("plan_share", "plan_share_low", "plan_share_high")
    shares = {
        row["ranking"]: [float(row[key]) for key in columns]
        for row in summary
        if int(row["compared"])
    }
    families = _families([each for each in records if each["label"] in shares])
    for (family, parameter), settings in families.items():
        curves = {}
        at_baseline = {}
        for others, members in settings.items():
            if len(members) > 1:
                name = ", ".join(f"{key} {write_argument(value)}" for key, value in others)
                points = {value: shares[each["label"]] for value, each in members.items()}
                at = _value_at_baseline(baseline, family, parameter, others, members)
                if at is not None:
                    points[at] = [0, 0, 0]
                    at_baseline[name] = float(at)
                curves[name] = np.array([[float(at), *points[at]] for at in sorted(points)])
        if curves:
            yield Trend(parameter, family, curves, baseline["label"], at_baseline)


_OtherArguments = tuple[tuple[str, Argument], ...]


def _families(
    records: Sequence[Record],
) -> dict[tuple[str, str], dict[_OtherArguments, dict[Fraction, Record]]]:
    """Return the rankings that have a numeric parameter, sorted into curves.

    The keys are the family with the parameter, then the other arguments, then the parameter's
    value.
    """
    found: dict[tuple[str, str], dict[_OtherArguments, dict[Fraction, Record]]] = {}
    for record in records:
        if len(links_of(record["label"])) == 1 and not is_formula(record["label"]):
            family, arguments = parse_label(record["label"])
            for key, value in arguments.items():
                if isinstance(value, int | Fraction) and not isinstance(value, bool):
                    others = tuple(item for item in arguments.items() if item[0] != key)
                    curve = found.setdefault((family, key), {}).setdefault(others, {})
                    curve[Fraction(value)] = record
    return found


def _value_at_baseline(
    baseline: Record,
    family: str,
    parameter: str,
    others: _OtherArguments,
    members: Mapping[Fraction, Record],
) -> Fraction | None:
    """Return the parameter at which the family's ranking is equivalent to the baseline, or None."""
    if "later_weights" in baseline or not all(each["weights"] for each in members.values()):
        return None
    target = _weights(baseline["exact_weights"])

    def gap(weights: Sequence[Any]) -> Numbers:
        """Return w Σt - t Σw, which is 0 if the weights w are a multiple of the baseline's t."""
        exact = _weights(weights)
        return np.asarray(exact * target.sum() - target * exact.sum())

    gaps = {value: gap(each["exact_weights"]) for value, each in members.items()}
    for value, each in gaps.items():
        if not each.any():
            return value

    # Weights are usually linear in a parameter. So the line through two members gives a value at
    # which the gap of one corner is 0, and the ranking at that value confirms it.
    (first, first_gap), (second, second_gap), *_ = gaps.items()
    changing = np.flatnonzero(first_gap != second_gap)
    if len(changing) == 0:
        return None
    k = changing[0]
    guess: Fraction = first + (second - first) * first_gap[k] / (first_gap[k] - second_gap[k])
    with suppress(FuzzyrankError):  # it is out of range, or the plugin is not installed
        ranking = installed().resolve(family, **dict(others), **{parameter: guess})
        if ranking.weights and not gap(ranking.weights).any():
            return guess
    return None


def _weights(values: Sequence[Any]) -> Numbers:
    return np.array([Fraction(value) for value in values], dtype=object)
