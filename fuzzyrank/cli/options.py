"""Arguments that several commands take."""

from enum import StrEnum
from pathlib import Path
from typing import Annotated

from typer import Argument, Option

from fuzzyrank.rankings.plugins import PluginFile


class Form(StrEnum):
    text = "text"
    markdown = "markdown"
    latex = "latex"


ENGINE_HELP = "auto, exact (fractions), float, or highs (large sparse models)."

File = Annotated[Path, Argument(metavar="FILE", help="A problem (YAML) or a model (MPS or LP).")]
Engine = Annotated[str, Option(metavar="E", help=ENGINE_HELP)]
Json = Annotated[bool, Option("--json", help="Print JSON.")]
Format = Annotated[Form, Option("--format", help="How to write the tables.")]
Plot = Annotated[Path | None, Option(metavar="FILE", help="Draw to a .png, .svg or .pdf file.")]
TimeLimit = Annotated[float | None, Option(min=0, metavar="SECONDS", help="Give up after this.")]
Plugins = Annotated[
    list[Path] | None,
    Option("--plugin", metavar="FILE", help="A Python file of rankings, which is run. Repeatable."),
]
AllowNonlinear = Annotated[
    bool,
    Option("--allow-nonlinear", help="Rank each coefficient first under a nonlinear ranking."),
]

Costs = Annotated[Path | None, Option(metavar="FILE", help="A table of fuzzy costs: CSV or .xlsx.")]
Spread = Annotated[float | None, Option(metavar="SHARE", help="Fuzzify: the widest spread.")]
Core = Annotated[float | None, Option(metavar="SHARE", help="Fuzzify: the widest half-core.")]
Seed = Annotated[int | None, Option(metavar="N", help="Fuzzify: the seed (0 if not given).")]
Relax = Annotated[bool, Option("--relax", help="Solve the LP relaxation of an integer model.")]


def plugin_files(paths: list[Path] | None) -> tuple[PluginFile, ...]:
    return tuple(PluginFile.read(path) for path in paths or ())
