"""The document of each answer, which a command and a Python caller both get.

A view yields only the blocks. This module adds what a writer must know besides: how the user writes
numbers, which texts are the user's names, and which are the formulas of rankings.
"""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from functools import partial

from fuzzyrank.analysis.atlas.atlas_record import AtlasRecord
from fuzzyrank.api.atlas import Atlas
from fuzzyrank.api.check import Check
from fuzzyrank.api.check_table import CheckTable
from fuzzyrank.api.comparison import Comparison
from fuzzyrank.api.comparison_table import ComparisonTable
from fuzzyrank.api.order import Order
from fuzzyrank.api.printable import Printable
from fuzzyrank.api.solution import Solution
from fuzzyrank.assessment import Assessment
from fuzzyrank.errors import Unsupported
from fuzzyrank.fuzzy.shape import TRAPEZOID
from fuzzyrank.fuzzy.style import Style
from fuzzyrank.model.objectives import objective_names
from fuzzyrank.model.problem import Problem, style_of
from fuzzyrank.rankings.ranking import Ranking
from fuzzyrank.rankings.registry import installed
from fuzzyrank.rankings.written import formulas_in
from fuzzyrank.report.document import Block, Document
from fuzzyrank.report.views.assessment import assessment_view, further_tables
from fuzzyrank.report.views.atlas import atlas_view
from fuzzyrank.report.views.check import check_view
from fuzzyrank.report.views.comparison import comparison_view
from fuzzyrank.report.views.order import order_view
from fuzzyrank.report.views.problem import problem_view, ranked_view
from fuzzyrank.report.views.solution import solution_view
from fuzzyrank.report.views.trace import in_spreads, trace_view


def document_of(answer: Printable, digits: int | None) -> Document:
    """Return the document of an answer that a Python caller holds."""
    match answer:
        case Solution():
            style = answer_style(answer.problem, digits)
            steps = trace_view(answer.trace, style, shows_ranked=False) if answer.trace else ()
            return solution_document(answer, digits, list(steps))
        case Comparison():
            table = ComparisonTable.of(
                answer.record,
                installed().plugins,
                measures=answer.named_measures,
                measurements=answer.measurements,
            )
            return comparison_document(table, digits)
        case Check():
            return check_document(answer.table(has_details=False), digits)
        case Atlas():
            return atlas_document(answer.record, digits)
        case Order():
            return order_document({"": answer}, digits)
        case Assessment():
            return assessment_document(answer, digits)
    raise TypeError(f"a {type(answer).__name__} has no document")


def answer_style(problem: Problem, digits: int | None) -> Style:
    """Return the style of an answer. Papers print the plan of a table or a network in decimals."""
    style = replace(style_of(problem), digits=digits)
    return style.for_ranks() if problem.routes else style


def solution_document(solution: Solution, digits: int | None, before: Sequence[Block]) -> Document:
    """Return the answer of `solve`. The blocks `before` it may show the problem, or its steps."""
    style = answer_style(solution.problem, digits)
    blocks = [*before, *solution_view(solution, style)]

    def on_request() -> Iterator[Block]:
        yield from problem_view(solution.problem)
        with suppress(Unsupported):
            yield from ranked_view(solution, style)

    rankings = [solution.ranking, solution.row_ranking]
    method = solution.method if solution.judgement else ""
    subject = f"{solution.problem.name} {solution.ranking} {method}"
    document = _about(solution.problem, rankings, blocks, style, subject)
    return replace(document, on_request=on_request)


def comparison_document(
    table: ComparisonTable, digits: int | None, before: Sequence[Block] = ()
) -> Document:
    style = answer_style(table.problem, digits)
    blocks = [*before, *comparison_view(table, style)]
    rankings = [*table.rankings, table.row_ranking]
    return _about(table.problem, rankings, blocks, style, f"{table.problem.name} compare")


def check_document(table: CheckTable, digits: int | None) -> Document:
    style = answer_style(table.problem, digits)
    blocks = check_view(table, style)
    document = _about(table.problem, table.rankings, blocks, style, f"{table.problem.name} check")
    return replace(document, names=[*document.names, *(p.submission.name for p in table.plans)])


def atlas_document(atlas: AtlasRecord, digits: int | None) -> Document:
    problem = atlas.layout.given
    style = replace(style_of(problem), digits=digits)
    labels = [label for each in atlas.rankings_in.values() for label in each]
    document = _about(problem, (), atlas_view(atlas, style), style, f"{problem.name} atlas")
    return replace(document, formulas=[text for each in labels for text in formulas_in(each)])


def order_document(orders: Mapping[str, Order], digits: int | None) -> Document:
    """Return the order of one set of numbers, or that of each set under its name."""
    first, *others = orders.values()
    has_decimals = any(each.style.decimals for each in orders.values())
    style = replace(first.style, decimals=has_decimals, digits=digits)
    blocks = [
        block
        for name, order in orders.items()
        for block in order_view(order, style, name if others else "")
    ]
    return Document(
        blocks=blocks,
        style=style,
        subject="order" if others else f"order {next(iter(orders))}",
        names=_names_of_sets(orders),
        formulas=_formulas(first.rankings),
    )


def assessment_document(assessment: Assessment, digits: int | None) -> Document:
    style = Style(decimals=True, digits=digits)
    return Document(
        blocks=list(assessment_view(assessment)),
        style=style,
        subject=f"assess {assessment.ranking}",
        names=_names_of_sets(assessment.sets),
        formulas=_formulas([assessment.ranking, *assessment.rivals]),
        on_request=partial(further_tables, assessment, style),
    )


def _about(
    problem: Problem,
    rankings: Iterable[Ranking | None],
    blocks: Iterable[Block],
    style: Style,
    subject: str,
) -> Document:
    """Return the document of an answer about one problem."""
    places = problem.routes.places if problem.routes else ()
    return Document(
        blocks=list(blocks),
        style=style,
        subject=subject,
        names=[problem.name, *problem.variables, *problem.rows, *places, *objective_names(problem)],
        formulas=_formulas(rankings),
        on_request=partial(problem_view, problem),
    )


def _names_of_sets(orders: Mapping[str, Order]) -> list[str]:
    return [*orders, *(name for order in orders.values() for name in order.numbers)]


def _formulas(rankings: Iterable[Ranking | None]) -> list[str]:
    """Return every text by which an answer may state the formula of one of these rankings."""
    texts = []
    for ranking in filter(None, rankings):
        texts += formulas_in(ranking.spelling.definition or ranking.label)
        if ranking.formula:
            texts.append(ranking.formula)
        if ranking.weights and ranking.shape == TRAPEZOID:
            texts.append(in_spreads(ranking.weights))
    return texts
