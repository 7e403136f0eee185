"""The command line. Commands parse, call and print; heavy imports wait inside them."""

import io
import sys
from typing import Annotated

import typer

from fuzzyrank.cli import experiments, problems, rankings, starters
from fuzzyrank.cli.reply import replying
from fuzzyrank.version import __version__

app = typer.Typer(
    add_completion=False,
    no_args_is_help=True,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
    context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 100},
)


def _version(asked: bool) -> None:
    if asked:
        print(f"fuzzyrank {__version__}")
        raise typer.Exit


@app.callback()
def fuzzyrank(
    version: Annotated[
        bool, typer.Option("--version", callback=_version, is_eager=True, help="Print the version.")
    ] = False,
) -> None:
    """Does the choice of ranking function change the optimal decision, and by how much?

    \b
    Examples:
      fuzzyrank init demo
      fuzzyrank run demo/experiment.yaml
      fuzzyrank solve demo/problems/nasseri-2007.yaml --trace

    Exit status: 0 answered; 1 a solve failed or an expectation was not met; 2 bad input.
    """


for command in (
    problems.solve,
    problems.compare,
    problems.atlas,
    experiments.run,
    experiments.report,
    experiments.diff,
    rankings.rankings,
    starters.init,
    starters.new_plugin,
    starters.schema,
):
    app.command()(replying(command))


def main() -> None:
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")  # a name must not crash an old console
    app(prog_name="fuzzyrank")
