"""The summary of a run, for the terminal, for summary.md and for summary.tex."""

from collections.abc import Iterator

from fuzzyrank.errors import counted
from fuzzyrank.report.document import Block
from fuzzyrank.report.findings import MOST_FINDINGS, faults, findings, headline
from fuzzyrank.report.methods import method_tables
from fuzzyrank.report.ranking_table import FIRST_ROWS, ranking_table
from fuzzyrank.report.run_notes import caveats, notes
from fuzzyrank.report.run_summary import RunSummary
from fuzzyrank.report.standings import standing_tables

MOST_SENTENCES = 7  # in the terminal, before the one that says where the results are


def size_text(summary: RunSummary) -> str:
    problems = summary.run["problems"]["total"]
    rankings = len(summary.run["rankings"])
    size = f"{counted(problems, 'problem')} under {counted(rankings, 'ranking')}"
    return f"{size}, against {summary.baseline}"


def _first_screen(summary: RunSummary, found: list[str]) -> Iterator[Block]:
    yield f"{summary.run['experiment']['name']}: {size_text(summary)}"
    yield headline(summary)
    yield found[:MOST_FINDINGS]
    yield ranking_table(summary, FIRST_ROWS)
    yield from method_tables(summary)
    yield faults(summary)


def _expectations(summary: RunSummary) -> list[str]:
    claims = summary.run["expectations"]
    is_met = claims and not any(claim["unmet"] for claim in claims)
    return [f"Every expectation was met ({len(claims)})."] if is_met else []


def terminal_view(summary: RunSummary) -> Iterator[Block]:
    found = findings(summary)[:MOST_FINDINGS]
    met = _expectations(summary)
    yield from _first_screen(summary, found)
    free_sentences = MOST_SENTENCES - 1 - len(found) - len(met)  # the headline is one
    yield [*caveats(summary)[:free_sentences], *met]


def markdown_view(summary: RunSummary) -> Iterator[Block]:
    found = findings(summary)
    yield from _first_screen(summary, found)
    yield from _expectations(summary)
    yield from standing_tables(summary)
    yield "Notes:"
    yield [*found[MOST_FINDINGS:], *notes(summary)]


def latex_view(summary: RunSummary) -> Iterator[Block]:
    yield ranking_table(summary)
    yield from method_tables(summary)
    yield from standing_tables(summary)
    yield [headline(summary), *findings(summary), *notes(summary)]
