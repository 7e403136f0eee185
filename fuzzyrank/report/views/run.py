"""The summary of a run, for the terminal, for summary.md and for a paper."""

from collections.abc import Iterator
from dataclasses import replace

from fuzzyrank.errors import counted
from fuzzyrank.rankings.written import formulas_in
from fuzzyrank.report.bases import FIRST_PROBLEMS, BasisTable
from fuzzyrank.report.document import Block, Document, Itemised, key_points
from fuzzyrank.report.faults import faults, met_claims
from fuzzyrank.report.findings import MOST_FINDINGS, atlas_problems, findings, headline
from fuzzyrank.report.methods import method_key, method_tables
from fuzzyrank.report.ranking_table import FIRST_ROWS, ranking_table
from fuzzyrank.report.run_notes import caveats, left_out, notes, ranking_key
from fuzzyrank.report.run_summary import RunSummary
from fuzzyrank.report.standings import STANDING_KEY, standing_tables
from fuzzyrank.report.words import parameter_key

MOST_SENTENCES = 7  # in the terminal, before the one that says where the results are
MOST_FROM_THE_ATLAS = 30  # problems that summary.md names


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


def terminal_view(summary: RunSummary) -> Iterator[Block]:
    found = findings(summary)[:MOST_FINDINGS]
    met = met_claims(summary)
    yield from _first_screen(summary, found)
    yield list(left_out(summary))
    yield from method_tables(summary)

    bases = BasisTable(summary, FIRST_PROBLEMS)
    if bases.problems:
        yield bases.lead
        yield bases.for_a_terminal()
        yield key_points(bases.key(for_a_terminal=True))
        yield bases.rest

    yield from faults(summary)  # a terminal keeps its last lines in view
    free_sentences = MOST_SENTENCES - 1 - len(found) - len(met)  # the headline is one
    yield [*caveats(summary)[:free_sentences], *met]


def markdown_view(summary: RunSummary) -> Iterator[Block]:
    found = findings(summary)
    yield from faults(summary)  # the reader of a failed job wants these first
    yield from _first_screen(summary, found)
    yield from method_tables(summary)
    yield from met_claims(summary)

    bases = BasisTable(summary, FIRST_PROBLEMS)
    if bases.problems:
        yield bases.lead
        yield bases.for_a_page(bases.problems)
        yield key_points(bases.key())
        yield bases.rest
    yield atlas_problems(summary, MOST_FROM_THE_ATLAS)

    yield from standing_tables(summary)
    key = ranking_key(summary, ranking_table(summary, FIRST_ROWS))
    key |= method_key(summary) | parameter_key(summary)
    yield Itemised("Notes:", [*found[MOST_FINDINGS:], *key_points(key), *notes(summary)])


def run_document(summary: RunSummary) -> Document:
    """Return the tables of a run, for summary.tex and for the command `report`."""
    experiment = summary.run["experiment"]
    problems = [*(each.name for each in summary.changed), *summary.only_in_atlas]
    return Document(
        blocks=list(_for_a_paper(summary)),
        subject=f"{experiment['name']} run",
        names=problems,
        formulas=[text for label in experiment["rankings"] for text in formulas_in(label)],
    )


def _for_a_paper(summary: RunSummary) -> Iterator[Block]:
    """Yield the findings, and then every table with its key below it."""
    yield [headline(summary), *findings(summary), *notes(summary)]
    rankings = ranking_table(summary)
    yield replace(rankings, notes=key_points(ranking_key(summary, rankings)))
    for table in method_tables(summary):
        yield replace(table, notes=key_points(method_key(summary)))
    for table in standing_tables(summary):
        yield replace(table, notes=key_points(STANDING_KEY))
    bases = BasisTable(summary, FIRST_PROBLEMS)
    if bases.problems:
        key = [*key_points(bases.key()), bases.rest]
        yield replace(bases.for_a_page(bases.problems), notes=list(filter(None, key)))
