"""A problem written out: as it was understood, or with each number ranked."""

import math
from collections.abc import Iterator

from fuzzyrank.api.improving import plain_table
from fuzzyrank.api.solution import Solution
from fuzzyrank.errors import listing, quoted
from fuzzyrank.formats.written.problem_writer import ProblemWriter
from fuzzyrank.fuzzy.arithmetic import exact_text
from fuzzyrank.fuzzy.shape import TRAPEZOID
from fuzzyrank.fuzzy.style import Style
from fuzzyrank.model.feasibility import as_stated
from fuzzyrank.model.network import Network
from fuzzyrank.model.objectives import MultiobjectiveProblem, with_each_objective
from fuzzyrank.model.problem import Problem, network_of, table_of
from fuzzyrank.model.routes import Routes
from fuzzyrank.model.terms import Goal
from fuzzyrank.model.unscaled import terms_of_goods
from fuzzyrank.rankings.crisp_scale import scale_factor
from fuzzyrank.report.document import Block, Cell, Table


def problem_view(problem: Problem) -> Iterator[Block]:
    """Yield the problem's table, if it has one, and then its objective, constraints and
    settings.
    """
    rule = problem.feasibility
    problem = as_stated(problem)
    writer = ProblemWriter(problem, exact_text)
    yield f"{problem.name}, as it was understood:"
    yield from _table_of_routes(problem, writer)
    lines = _statement(problem, writer, shows_margins=False)
    for i, tolerance in writer.tolerances():
        lines.append(("tolerance", f"{problem.rows[i]}: {writer.number(tolerance)}"))
    if isinstance(problem, MultiobjectiveProblem):
        lines += _compromise_lines(problem)
    level = problem.level
    if isinstance(level, Goal):
        lines.append(
            ("goal", f"{exact_text(level.value)}, tolerance {exact_text(level.tolerance)}")
        )
    elif level is not None:
        lines.append(("level", level))
    shape = problem.cost_array.shape
    if shape != TRAPEZOID:
        lines.append(("shape", str(shape)))
    if problem.row_ranking:
        lines.append(("rows ranked by", problem.row_ranking))
    if rule:
        lines.append(("feasibility", rule.label))
    if problem.routes and problem.unscaled:
        lines.append(("unscaled", f"the {problem.routes.goods_text}"))
    if problem.fuzzy_variables:
        lines.append(("fuzzy variables", listing(problem.fuzzy_variables)))
    yield Table((), lines, "ll")
    a = writer.first_fuzzy
    if a:
        support, core = (" to ".join(map(exact_text, ends)) for ends in (a.support, a.core))
        yield f"Above, {writer.number(a)} has the support {support}, and the core {core}."


def ranked_view(solution: Solution, style: Style) -> Iterator[Block]:
    """Yield the crisp problem that the solution's ranking makes. Raises Unsupported."""
    k = solution.ranking_position
    if not solution.record.has_ranked_problem(k):
        return  # the answer says why there is none
    ranked = solution.record.ranked_problem(k)
    writer = ProblemWriter(ranked, style.for_ranks().text)
    table = table_of(ranked)
    kind = "table" if table else "linear program"
    level = "" if solution.level is None else f", at the level {style.text(solution.level)}"
    rule = solution.problem.feasibility
    by_rule = f", with the constraints of {rule}" if rule else ""
    yield f"The ranked {kind} under {solution.ranking}{level}{by_rule}:"
    yield from _table_of_routes(ranked, writer)
    if not plain_table(solution.record, k):
        # A soft margin may have two limits, and the table shows only the upper one.
        yield Table((), _statement(ranked, writer, shows_margins=bool(level)), "ll")

    problem = solution.problem
    factor = scale_factor(solution.row_ranking or solution.ranking)
    if factor and (problem.terms.fuzzy & ~terms_of_goods(problem)).any():
        yield (
            f"The rank of each fuzzy number in a constraint was divided by {style.text(factor)}, "
            "so that a crisp number is its own rank there."
        )


def _table_of_routes(problem: Problem, writer: ProblemWriter) -> Iterator[Block]:
    """Yield the table of each objective's costs, if it is a table or a network."""
    if problem.routes is None:
        return
    network = network_of(problem)
    for name, part in with_each_objective(problem).items():
        if name:
            yield f"The objective {quoted(name)}:"
        costs = list(map(writer.number, part.cost_array.in_parts(exact=True)))
        if network:
            yield _arc_table(problem, network, costs)
        else:
            yield _route_table(problem, problem.routes, costs, writer)


def _statement(
    problem: Problem, writer: ProblemWriter, shows_margins: bool
) -> list[tuple[Cell, Cell]]:
    """Return the objective, the constraints and the bounds, each after its title."""
    table = table_of(problem)
    lines: list[tuple[Cell, Cell]] = [
        (f"{part.sense}imize {name}".strip(), _objective_text(part, writer))
        for name, part in with_each_objective(problem).items()
    ]
    # The first constraints of a table are its margins, which the table of its costs has shown.
    first = table.own_rows if table and not shows_margins else 0
    lines += [(problem.rows[i], writer.row(i)) for i in range(first, len(problem.rows))]
    lines += [("bounds", bounds) for bounds in _bounds(problem)]
    if problem.integer_variables:
        lines.append(("integer", listing(problem.integer_variables)))
    return lines


def _objective_text(problem: Problem, writer: ProblemWriter) -> str:
    if table_of(problem):
        return "the total of the table"
    if problem.routes:
        return "the total over the arcs"
    costs = problem.cost_array.in_parts(exact=True)
    return writer.sum(list(zip(costs, problem.variables, strict=True)), problem.constant)


def _compromise_lines(problem: MultiobjectiveProblem) -> Iterator[tuple[Cell, Cell]]:
    """Yield the compromise, and then each weight, best and worst that the user has given."""
    yield "compromise", problem.compromise.label
    has_weights = any(each.weight != 1 for each in problem.objectives)
    for each in problem.objectives:
        given = {
            "weight": each.weight if has_weights else None,
            "best": each.best,
            "worst": each.worst,
        }
        for key, value in given.items():
            if value is not None:
                yield key, f"{each.name}: {exact_text(value)}"


def _arc_table(problem: Problem, network: Network, costs: list[str]) -> Table:
    """Return the table of a network's arcs. One whose capacity is 0 has a dash for its cost."""
    arcs = zip(network.arcs, costs, problem.upper, strict=True)
    rows = [(tail, head, cost if upper else "-") for (tail, head), cost, upper in arcs]
    return Table(("from", "to", "cost"), rows, "llr")


def reading_view(problem: Problem, is_shown: bool = False) -> list[Block]:
    """Say what had to be found out about a table, so that its author can check it."""
    routes = problem.routes
    blocks: list[Block] = []
    if routes and routes.is_inferred:
        blocks.append(
            "The table has no supplies or demands, so it was taken for an assignment of its rows "
            "to its columns."
        )
    if routes and routes.is_rebuilt and not is_shown:
        blocks += problem_view(problem)
    return blocks


def _route_table(
    problem: Problem, routes: Routes, costs: list[str], writer: ProblemWriter
) -> Table:
    """Return a transportation or assignment table, with a dash for each forbidden route."""
    height, width = routes.shape
    cells = [cost if upper else "-" for cost, upper in zip(costs, problem.upper, strict=True)]
    rows: list[list[Cell]] = [
        [source, *cells[i * width : (i + 1) * width]] for i, source in enumerate(routes.sources)
    ]
    if routes.kind == "assignment":
        return Table(["", *routes.destinations], rows, "lr")
    margins = list(map(writer.number, routes.margins(problem.row_upper, problem.terms)))
    rows = [[*row, supply] for row, supply in zip(rows, margins, strict=False)]
    rows.append(["demand", *margins[height:], None])
    return Table(["", *routes.destinations, "supply"], rows, "lr", (height,))


def _bounds(problem: Problem) -> Iterator[str]:
    """Yield each bound that is not the usual x ≥ 0, and then one line for all the usual ones."""
    usual = 0
    for name, lower, upper in zip(problem.variables, problem.lower, problem.upper, strict=True):
        if lower == 0 and (upper == math.inf or (problem.routes and upper == 0)):
            usual += 1
        else:
            yield f"{exact_text(lower)} <= {name} <= {exact_text(upper)}"
    if usual:
        yield f"every {'other ' if usual < len(problem.variables) else ''}variable is at least 0"
