"""The colours, labels, legends and files that every figure shares."""

import io
import math
import re
import textwrap
import warnings
from collections import Counter
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Self, TypeVar

import matplotlib as mpl
import numpy as np
from matplotlib.axes import Axes
from matplotlib.colors import to_hex, to_rgb
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.ticker import FuncFormatter

from fuzzyrank.arrays import Floats
from fuzzyrank.errors import InputError
from fuzzyrank.files import write_whole
from fuzzyrank.report.escaping import for_matplotlib

T = TypeVar("T")
Drawing = Callable[[Axes], object]

# Okabe and Ito's palette, whose colours stay apart under each kind of colour blindness.
PALETTE = ("#56B4E9", "#E69F00", "#009E73", "#F0E442", "#CC79A7", "#0072B2", "#D55E00")
LINES = ("#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#56B4E9", "#000000")
MARKERS = "osD^vPX"
FORMATS = ("png", "svg", "pdf")
# In inches. A panel is as wide as a journal's column, and grows by what its labels need.
PANEL_WIDTH = 3.5
AXES_HEIGHT = 2.3
ROW_HEIGHT = 0.125
SMALL = 7
POINTS_FOR_A_LINE = 5
MOST_CURVES = 7
MOST_NAMED = 14
LINE_LENGTH = 46  # of a legend

# Journals ask for Arial or its like, for embedded fonts that are not of Type 3, and for 300 to 600
# dots per inch. Liberation Sans has the widths of Arial. DejaVu Sans comes with matplotlib, so it
# serves where neither is installed, and for any character that they lack.
FOR_JOURNALS: dict[Any, Any] = {
    "font.family": ["sans-serif", "DejaVu Sans"],
    "font.sans-serif": ["Arial", "Liberation Sans", "DejaVu Sans"],
    "pdf.fonttype": 42,
    "ps.fonttype": 42,
    "savefig.dpi": 600,
}
_STYLE: dict[Any, Any] = {
    **FOR_JOURNALS,
    "font.size": 8,
    "axes.titlesize": 8,
    "svg.fonttype": "none",
    "svg.hashsalt": "fuzzyrank",
    "text.usetex": False,
}


class JournalFigure(Figure):
    """A figure that is saved as journals ask, whatever matplotlib's own settings are."""

    def savefig(self, *arguments: Any, **keywords: Any) -> None:
        with mpl.rc_context(FOR_JOURNALS):
            super().savefig(*arguments, **keywords)


def solution_colour(outcome: int | str) -> str:
    """Return the colour of a solution's number, or of a status. Late numbers get paler colours."""
    if isinstance(outcome, str):
        return "#BBBBBB" if outcome == "unsupported" else "#808080"
    colour = np.array(to_rgb(PALETTE[(outcome - 1) % len(PALETTE)]))
    return to_hex(tuple(colour if outcome <= len(PALETTE) else 0.65 + 0.35 * colour))


def ink_on(background: str) -> str:
    """Return black or white, whichever is easier to read on a colour."""
    # WCAG 2 gives the luminance L, and two colours have the contrast (L₁ + 0.05) / (L₂ + 0.05).
    rgb = np.array(to_rgb(background))
    linear = np.where(rgb <= 0.04045, rgb / 12.92, ((rgb + 0.055) / 1.055) ** 2.4)
    luminance = linear @ (0.2126, 0.7152, 0.0722)
    with_black = (luminance + 0.05) / 0.05
    with_white = 1.05 / (luminance + 0.05)
    return "#000000" if with_black >= with_white else "#ffffff"


def clipped(text: str, most: int = 28) -> str:
    """Return a user's text as a label of at most `most` characters.

    A long one is cut in the middle.
    """
    return for_matplotlib(
        text if len(text) <= most else f"{text[: most // 2]}…{text[1 - most // 2 :]}"
    )


def short_labels(labels: Sequence[str], most: int = 28) -> list[str]:
    """Return labels without the names of their parameters, as in mean-value(0.2, 0.75).

    Two labels that would become one keep their names.
    """
    short = [re.sub(r"(?<=[( ])\w+=", "", label) for label in labels]
    uses = Counter(short)
    return [
        clipped(s if uses[s] == 1 else label, most) for s, label in zip(short, labels, strict=True)
    ]


@dataclass(frozen=True)
class RankingNames:
    """The short names of a run's rankings. One ranking stands for all that are equivalent to it."""

    baseline: str
    labels: dict[str, list[str]]  # under the label of each such ranking, the names of its group

    @classmethod
    def of(cls, baseline: str, groups: Mapping[str, Sequence[str]]) -> Self:
        every = [label for members in groups.values() for label in members]
        short = dict(zip(every, short_labels(every), strict=True))
        return cls(baseline, {first: [short[m] for m in each] for first, each in groups.items()})

    def __getitem__(self, label: str) -> str:
        return " = ".join(self.labels[label])

    def beside_an_axis(self, label: str) -> str:
        return short_row(self.labels[label])

    def styles(self, labels: Sequence[str]) -> list[tuple[str, str]]:
        """Return a colour and a marker for each label.

        In a small run, a ranking keeps them in every figure.
        """
        order = list(self.labels) if len(self.labels) <= len(LINES) else list(labels)
        styles = []
        for label in labels:
            # When the colours run out they repeat, each with another marker than before.
            repeats, k = divmod(order.index(label), len(LINES))
            styles.append((LINES[k], MARKERS[k - repeats]))
        return styles


def short_row(equivalents: Sequence[str]) -> str:
    """Return the names of equivalent rankings for a place beside an axis, which is narrow."""
    text = " = ".join(equivalents)
    return f"{equivalents[0]} = …" if len(equivalents) > 1 and len(text) > 28 else text


def legend_text(names: Iterable[str]) -> str:
    """Return a list of names, in lines that fit a legend. No line breaks within a name."""
    return wrapped(", ".join(name.replace(", ", ",\N{NO-BREAK SPACE}") for name in names))


def wrapped(text: str) -> str:
    unbroken = text.replace(" = ", "\N{NO-BREAK SPACE}= ")
    lines = textwrap.wrap(unbroken, LINE_LENGTH, break_on_hyphens=False, break_long_words=False)
    return "\n".join(lines).replace("\N{NO-BREAK SPACE}", " ")


def distinct_curves(curves: Mapping[str, Floats]) -> tuple[list[list[str]], str]:
    """Return the rankings to draw, in groups that have the same curve.

    Return a line for the title too, which says so if some rankings are left out.
    """
    alike: dict[tuple[str, ...], list[str]] = {}
    for label in evenly(list(curves), MOST_NAMED):
        rounded = tuple(f"{value:.9g}" for value in curves[label])
        alike.setdefault(rounded, []).append(label)
    most = MOST_NAMED if len(curves) <= MOST_NAMED else MOST_CURVES
    groups = evenly(list(alike.values()), most)
    return groups, part_shown(sum(map(len, groups)), len(curves), "rankings")


def evenly(items: Sequence[T], most: int) -> list[T]:
    """Return at most `most` of the items, at even steps from the first to the last."""
    picks = np.linspace(0, len(items) - 1, min(most, len(items))).round()
    return [items[int(k)] for k in picks]


def plot_points(ax: Axes, x: Floats, y: Floats, colour: str, marker: str) -> Line2D:
    """Plot points, and join them by a line only if there are many.

    A line between a few points would show values that were never computed.
    """
    style = "-" if len(x) >= POINTS_FOR_A_LINE else "none"
    (line,) = ax.plot(
        x, y, linestyle=style, color=colour, marker=marker, markersize=4, clip_on=False
    )
    return line


def as_percent() -> FuncFormatter:
    return FuncFormatter(lambda share, _: f"{100 * share:.4g}%")


def _legend_columns(widest: int) -> int:
    """Return how many columns of labels fit a legend, if the longest has so many characters."""
    if widest <= 9:
        return 3
    return 2 if widest <= 18 else 1


def legend_below(
    ax: Axes, handles: Sequence[Any], labels: Sequence[str], title: str | None = None
) -> None:
    """Put a legend under the axes, in as many columns as its labels allow."""
    widest = max(len(line) for label in ["", *labels] for line in label.split("\n"))
    clearance = 28
    below = mpl.transforms.offset_copy(
        ax.transAxes, ax.get_figure(root=True), y=-clearance, units="points"
    )
    wide = widest > 18 or title  # it needs the room under the labels on the left, too
    ax.legend(
        handles,
        labels,
        title=title,
        alignment="left",
        loc="upper right" if wide else "upper center",
        bbox_to_anchor=(1 if wide else 0.5, 0),
        bbox_transform=below,
        ncols=_legend_columns(widest),
        fontsize=SMALL,
        title_fontsize=SMALL,
        frameon=False,
        columnspacing=1,
        handlelength=1.6,
    )


def say(ax: Axes, message: str) -> None:
    """Write a message in place of a picture that there is no data for."""
    ax.text(0.5, 0.5, message, ha="center", va="center", transform=ax.transAxes)
    ax.set_axis_off()


def picture(drawings: Sequence[Drawing], form: str) -> bytes:
    """Return a file in the format `form` with the drawings, two in a row.

    pyplot is not used, because it would need a backend, and would keep the figure.
    """
    with mpl.rc_context(_STYLE), warnings.catch_warnings():
        if form == "svg":  # the viewer's own fonts draw the text
            warnings.filterwarnings("ignore", "Glyph .* missing from")
        rows = math.ceil(len(drawings) / 2)
        columns = min(len(drawings), 2)
        figure = Figure((PANEL_WIDTH * columns, 6 * rows), layout="constrained")
        for position, draw in enumerate(drawings, start=1):
            draw(figure.add_subplot(rows, columns, position))
        height = max(AXES_HEIGHT, *(ROW_HEIGHT * _lines_beside(ax) for ax in figure.axes))
        figure.set_figheight(rows * (height + max(map(_margins, figure.axes))))
        undated = {"svg": {"Date": None, "Creator": None}, "pdf": {"CreationDate": None}}
        file = io.BytesIO()
        figure.savefig(file, format=form, metadata=undated.get(form))
    return file.getvalue()


def _lines_beside(ax: Axes) -> int:
    """Return how many lines of text the labels of the y axis need, if all are as tall as the
    tallest.
    """
    lines = [label.get_text().count("\n") + 1 for label in ax.get_yticklabels()]
    return len(lines) * max(lines, default=0)


def _margins(ax: Axes) -> float:
    """Return the inches that the title, the labels and the legend take above and below the axes."""
    whole = ax.get_tightbbox() or ax.bbox
    return float(whole.height - ax.bbox.height) / ax.figure.dpi


def format_of(path: Path) -> str:
    form = path.suffix.lower().removeprefix(".")
    if form not in FORMATS:
        raise InputError("name a figure by its format: .png, .svg or .pdf", str(path))
    return form


def save(drawings: Sequence[Drawing], path: Path) -> None:
    write_whole(path, picture(drawings, format_of(path)))


def part_shown(shown: int, total: int, what: str) -> str:
    """Return one more line for a title if the figure leaves something out, or else ""."""
    return f"\n{shown} of {total} {what}" if shown < total else ""
