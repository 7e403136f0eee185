"""The fuzzy quantities of a basis, as the paper of Nasseri et al. prints them.

The engines pivot on ranked costs, and hold no fuzzy number. This module computes the fuzzy ones for
a reader, at any basis B with the columns y_j = B⁻¹ a_j:

    the reduced costs       γ̃_j = z̃_j - c̃_j = Σ_i c̃_Bi y_ij - c̃_j
    the dual prices         c̃_B B⁻¹
    the fuzzy solution      x̃_B = B⁻¹ b̃,  if only the right sides are fuzzy

If a nonbasic variable is at a bound other than 0, then b̃ stands for b̃ - N x_N in this module.

Each is computed afresh from its formula. Row operations on fuzzy numbers would inflate their
spreads, so none is ever made.
"""

import math
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from fuzzyrank.analysis.comparison_record import ComparisonRecord
from fuzzyrank.analysis.crisp.equivalent import CrispEquivalent
from fuzzyrank.analysis.crisp.layout import ColumnLayout
from fuzzyrank.arrays import Indices, Numbers
from fuzzyrank.fuzzy.arithmetic import (
    Number,
    as_float,
    as_fraction,
    from_gmp,
    in_arithmetic,
    to_gmp,
    zeros,
)
from fuzzyrank.fuzzy.array import FuzzyArray
from fuzzyrank.fuzzy.number import Fuzzy
from fuzzyrank.fuzzy.shape import LOWER
from fuzzyrank.model.problem import Problem, has_fuzzy_costs
from fuzzyrank.model.terms import LOWER_LIMIT, RIGHT_SIDE, TOLERANCE, UPPER_LIMIT
from fuzzyrank.model.unscaled import is_unscaled
from fuzzyrank.rankings.ranking import rank_or_none
from fuzzyrank.simplex.certificate import Vertex
from fuzzyrank.simplex.engines.tableau import Iteration, Stage
from fuzzyrank.simplex.linear_algebra import basis_solver
from fuzzyrank.simplex.standard_form import StandardForm

BLOCK = 256  # so many columns of B⁻¹A are held at once, so that a large model fits in memory


def reduced_costs(layout: ColumnLayout, form: StandardForm, basis: Indices) -> FuzzyArray:
    """Return γ̃_j = Σ_i c̃_Bi y_ij - c̃_j for every column and slack. A basic one has 0."""
    # The form has the parts of the costs, but not their degrees. A slack costs a crisp 0.
    given = layout.signs.costs
    degrees = None
    if given.degrees is not None:
        degrees = given.then(given.zeros(len(form.rhs))).degrees
    costs = given.like(form.costs, degrees)

    solve = basis_solver(form.matrix[:, basis])
    nonbasic = np.delete(np.arange(len(costs)), basis)
    reduced = costs.zeros(len(costs))
    for start in range(0, len(nonbasic), BLOCK):
        columns = nonbasic[start : start + BLOCK]
        y = solve(form.matrix[:, columns])
        z = costs[basis].combination(y)
        reduced = reduced.add_at(columns, z + costs[columns].mirrored())
    return reduced


def named_reduced_costs(layout: ColumnLayout, vertex: Vertex) -> dict[str, Fuzzy]:
    """Return γ̃ for each variable and slack, by name."""
    by_column = reduced_costs(layout, vertex.form, vertex.basis)
    # A variable of both signs has two columns, and reports the first.
    name_of_column = layout.named_column_of
    _, first_column = np.unique(name_of_column, return_index=True)
    # A column that stands for -x has the sign -1, which is undone. A slack is never negated.
    slack_signs = np.ones(len(layout.row_sign), dtype=int)
    factors = np.concatenate([layout.signs.sign, slack_signs])[first_column]
    factors[name_of_column[vertex.basis]] = 0  # if either column is basic, the variable is basic
    rows = zip(layout.named_columns, by_column[first_column], factors.tolist(), strict=True)
    return {column.name: cost * factor for column, cost, factor in rows}


def dual_prices(layout: ColumnLayout, reduced: dict[str, Fuzzy]) -> dict[str, Fuzzy]:
    """Return c̃_B B⁻¹ by row, given the named reduced costs. It is that of each row's slack."""
    slacks = [column for column in layout.named_columns if column.kind == "slack"]
    rows = zip(slacks, layout.row_sign.tolist(), strict=True)
    return {slack.owner: reduced[slack.name] * sign for slack, sign in rows}


def has_only_fuzzy_right_sides(problem: Problem) -> bool:
    """Return whether some limit is fuzzy, but no coefficient of a constraint and no variable."""
    columns = problem.terms.column[problem.terms.fuzzy]
    has_no_variable = columns < 0
    if problem.routes and is_unscaled(problem):
        # A side constraint or a bound is on another scale than the goods, so b̃ has no one meaning.
        has_bounds = problem.lower.any() or not np.isin(problem.upper, (0, math.inf)).all()
        if has_bounds or len(problem.rows) > problem.routes.own_rows:
            return False
    return bool(len(columns) and has_no_variable.all() and not problem.fuzzy_variables)


def shadow_prices(layout: ColumnLayout, vertex: Vertex, weights: Numbers) -> Numbers:
    """Return c_B B⁻¹ by row, for the crisp costs c that these weights make of the cost rows."""
    form = vertex.form
    basic_costs = to_gmp(weights) @ form.costs[:, vertex.basis]
    prices = zeros(len(form.rhs), form.exact)
    for rows, inverse in _inverse_in_blocks(layout, form, vertex.basis):
        prices[rows] = from_gmp(basic_costs @ inverse)
    # A row whose slack is basic has the price 0, whatever the rounding left there.
    basic_slacks = vertex.basis[vertex.basis >= form.first_slack]
    prices[basic_slacks - form.first_slack] *= 0
    return np.asarray(prices + 0)  # adding 0 turns -0.0 into 0.0


def _inverse_in_blocks(
    layout: ColumnLayout, form: StandardForm, basis: Indices
) -> Iterator[tuple[Indices, Numbers]]:
    """Yield some rows at a time, with their columns of B⁻¹, in the signs that the user wrote.

    The column for a row says how the basic variables move when its right side grows by 1.
    """
    solve = basis_solver(form.matrix[:, basis])
    m = len(form.rhs)
    for start in range(0, m, BLOCK):
        rows = np.arange(start, min(start + BLOCK, m))
        unit_columns = form.matrix[:, form.first_slack + rows]
        yield rows, solve(unit_columns) * layout.row_sign[rows]


def _fuzzy_right_sides(
    layout: ColumnLayout, relaxations: Numbers, form: StandardForm, basis: Indices, x: Numbers
) -> FuzzyArray:
    """Return b̃ - N x_N: the fuzzy limit of each row, minus what the nonbasic columns use.

    `relaxations` is the result of `CrispEquivalent.relaxations`.
    """
    problem = layout.problem
    terms = problem.terms
    n = form.first_slack
    nonbasic_x = x.copy()
    nonbasic_x[basis] *= 0

    # A row has two limits. b̃ is the one that its slack is measured from, unless the slack is
    # nonbasic at its upper bound: the row is then at its other limit.
    is_at_other_limit = nonbasic_x[n:] != 0
    uses_upper = (layout.row_sign > 0) != is_at_other_limit
    lower_relaxation, upper_relaxation = relaxations
    relaxation = np.where(uses_upper, upper_relaxation, lower_relaxation)
    if problem.routes:  # a supply or a demand has one amount, which is kept as its upper limit
        uses_upper[: sum(problem.routes.shape)] = True

    nonbasic_x[n:] *= 0
    limits = in_arithmetic(np.where(uses_upper, problem.row_upper, problem.row_lower), layout.exact)
    crisp_part = limits - layout.row_sign * (form.matrix @ nonbasic_x)

    # The terms of that limit are added in full, and each tolerance as far as the level uses it.
    kind_of_limit = np.where(uses_upper, UPPER_LIMIT, LOWER_LIMIT)
    is_in_limit = (terms.column == RIGHT_SIDE) | (terms.column == kind_of_limit[terms.row])
    factors = np.where(terms.column == TOLERANCE, relaxation[terms.row], terms.side * is_in_limit)
    added = terms.numbers.in_parts(layout.exact).times(factors)
    return added.zeros(len(crisp_part)).shifted(crisp_part).add_at(terms.row, added)


def fuzzy_solution(
    layout: ColumnLayout, relaxations: Numbers, form: StandardForm, basis: Indices, x: Numbers
) -> FuzzyArray:
    """Return x̃_B = B⁻¹ (b̃ - N x_N) for the basic columns, and the crisp x_N for the others."""
    right_sides = _fuzzy_right_sides(layout, relaxations, form, basis, x)
    solution = right_sides.zeros(len(x))
    for rows, inverse in _inverse_in_blocks(layout, form, basis):
        solution = solution.add_at(basis, right_sides[rows].combination(inverse.T))
    is_basic = np.isin(np.arange(len(x)), basis)
    return solution.shifted(np.where(is_basic, 0, x))


def fuzzy_optimum(layout: ColumnLayout, relaxations: Numbers, vertex: Vertex) -> Fuzzy | None:
    """Return (c_B B⁻¹)(b̃ - N x_N) + c_N x_N, or None unless the right sides alone are fuzzy.

    The product c x̃ has the same rank, but it counts the spreads of b̃ several times.
    """
    if has_fuzzy_costs(layout.given) or not has_only_fuzzy_right_sides(layout.given):
        return None
    right_sides = _fuzzy_right_sides(layout, relaxations, vertex.form, vertex.basis, vertex.x)
    # A crisp cost has all its value in one cost row.
    weights = in_arithmetic(np.arange(len(vertex.totals)) == LOWER, layout.exact)
    prices = shadow_prices(layout, vertex, weights)
    (of_basic_columns,) = right_sides.combination(prices[:, None])
    nonbasic_x = vertex.x.copy()
    nonbasic_x[vertex.basis] *= 0
    return of_basic_columns + layout.objective(nonbasic_x)


def fuzzy_x(layout: ColumnLayout, relaxations: Numbers, vertex: Vertex) -> dict[str, Fuzzy] | None:
    """Return the fuzzy variables, or else B⁻¹ b̃ if only right sides are fuzzy, or else None."""
    if layout.steps:
        return layout.fuzzy_values(vertex.x)
    if not has_only_fuzzy_right_sides(layout.problem):
        return None
    solution = fuzzy_solution(layout, relaxations, vertex.form, vertex.basis, vertex.x)
    return dict(zip(layout.given.variables, layout.signs.invert_fuzzy(solution), strict=True))


@dataclass(frozen=True, kw_only=True)
class FuzzyTableau:
    """One tableau of a trace.

    Its lists have an entry for each column, unless they say otherwise.
    """

    stage: Stage
    columns: list[str]  # their names
    basis: list[int]  # for each row, its basic column
    body: Numbers  # (rows, columns): B⁻¹A
    x: Numbers  # (columns,)
    fuzzy_x: list[Fuzzy] | None  # B⁻¹ b̃, if only right sides are fuzzy
    objective: Fuzzy
    objective_rank: Number | None
    reduced_costs: list[Fuzzy]  # γ̃_j
    ranks: list[Number | None]  # R(γ̃_j), where the ranking has a value
    prices: list[Number]  # Σ R(c̃_Bi) y_ij - R(c̃_j); only a linear ranking makes this R(γ̃_j)
    stage_prices: list[Number]  # the same, for the costs that this stage optimises
    ratios: dict[int, Number]  # by row: how far its basic variable lets the entering column move
    entering: int | None  # the column that enters next
    row: int | None  # the row that it enters in
    flips: bool  # whether it goes to its other bound instead


def fuzzy_tableaux(record: ComparisonRecord) -> list[FuzzyTableau]:
    """Return every tableau of a traced solve under one ranking."""
    iterations = list(record.settings.trace or ())
    if not iterations and not record.answers.vertices:
        return []
    form = StandardForm.of(record.crisp.programs[0], sparse=False)
    # The engine records a tableau when it pivots there, so the optimal one is still missing.
    for vertex in record.answers.vertices:
        no_gains = zeros(len(vertex.x), form.exact)
        iterations.append(Iteration("phase two", vertex.basis, vertex.x, no_gains))
    return [_tableau(record.crisp, form, iteration) for iteration in iterations]


def _tableau(crisp: CrispEquivalent, form: StandardForm, iteration: Iteration) -> FuzzyTableau:
    """Return the fuzzy tableau at the basis of one iteration, under the only ranking."""
    layout = crisp.layout
    ranking_set = crisp.ranking_set
    ranking = ranking_set.rankings[0]
    basis = iteration.basis
    body = basis_solver(form.matrix[:, basis])(form.matrix)
    objective = layout.objective(iteration.x)
    reduced = list(reduced_costs(layout, form, basis))

    # The ranked costs are in the ranking's own scale, as a paper would print them.
    weights = ranking_set.scales(form.exact)[0] * ranking_set.weights(form.exact)[0]
    ranked_costs = weights @ form.costs
    prices = ranked_costs[basis] @ body - ranked_costs
    as_number = as_fraction if form.exact else as_float

    solution = None
    if has_only_fuzzy_right_sides(layout.given):
        solution = list(fuzzy_solution(layout, crisp.relaxations(0), form, basis, iteration.x))
    has_other_bound = iteration.column is not None and form.upper[iteration.column] < math.inf
    return FuzzyTableau(
        stage=iteration.stage,
        columns=_column_names(layout),
        basis=basis.tolist(),
        body=body,
        x=iteration.x,
        fuzzy_x=solution,
        objective=objective,
        objective_rank=rank_or_none(ranking, objective),
        reduced_costs=reduced,
        ranks=[rank_or_none(ranking, a) for a in reduced],
        prices=prices.tolist(),
        stage_prices=(-iteration.gains).tolist(),
        ratios={row: as_number(ratio) for row, ratio in iteration.ratios},
        entering=iteration.column,
        row=iteration.row,
        flips=has_other_bound and iteration.row is None,
    )


def _column_names(layout: ColumnLayout) -> list[str]:
    """Return the name of each column and slack. A mirrored column of x is called -x."""
    names = [layout.named_columns[j].name for j in layout.named_column_of]
    for column in np.flatnonzero(layout.signs.sign < 0):
        names[column] = f"-{names[column]}"
    return names
