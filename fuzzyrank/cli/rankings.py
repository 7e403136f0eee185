"""The command that shows what is installed."""

from typing import Annotated

from typer import Argument

from fuzzyrank.cli import options
from fuzzyrank.cli.reply import Reply, as_json
from fuzzyrank.rankings.registry import registry_with
from fuzzyrank.report.document import render
from fuzzyrank.report.rankings_view import catalogue_view, describe, describe_all, ranking_view


def rankings(
    name: Annotated[str | None, Argument(metavar="[NAME]", help="A name or a label.")] = None,
    json: options.Json = False,
    plugin: options.Plugins = None,
) -> Reply:
    """List the installed rankings, or examine one.

    \b
    Examples:
      fuzzyrank rankings
      fuzzyrank rankings "mean-value(optimism=0.5, spread=0.5)"
      fuzzyrank rankings my-index --plugin my_rankings.py
    """
    registry = registry_with(options.plugin_files(plugin))
    if name is None:
        entries = describe_all(registry)
        return Reply(as_json(entries) if json else render(catalogue_view(entries)))
    entry = describe(registry, name, registry.ready_made())
    return Reply(as_json(entry) if json else render(ranking_view(entry)))
