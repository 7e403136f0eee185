"""A plan that a paper prints, judged under each ranking.

Printed amounts are often rounded. An amount such as 1.43 stands for every value that rounds to it,
so the printed plan stands for a small *box* of plans. If the plan as printed is not optimal, the
best plan in that box is judged too. That way, rounding never makes a right answer look wrong.
"""

import math
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import chain, compress
from typing import NamedTuple

import numpy as np

from fuzzyrank.analysis.atlas.regions import weights_label
from fuzzyrank.analysis.atlas.search import Capped, EnvelopeSearch
from fuzzyrank.analysis.comparison_record import ComparisonRecord
from fuzzyrank.analysis.crisp.layout import ColumnLayout
from fuzzyrank.analysis.decisions import relative_regret
from fuzzyrank.analysis.feasibility import (
    bound_violations,
    distances_from_whole,
    row_violations,
    violations,
)
from fuzzyrank.analysis.plan import Numbering, Plan
from fuzzyrank.analysis.regret import Regrets, regrets_of
from fuzzyrank.analysis.worst_case import Mixes, NoWorstCase
from fuzzyrank.arrays import Numbers
from fuzzyrank.errors import InputError, listing
from fuzzyrank.fuzzy.arithmetic import Number, in_arithmetic, short_text, zeros
from fuzzyrank.fuzzy.array import FuzzyArray
from fuzzyrank.fuzzy.number import is_crisp
from fuzzyrank.fuzzy.shape import TRAPEZOID
from fuzzyrank.fuzzy.tolerances import CERTIFIED
from fuzzyrank.model.printed import Printed, PrintedPlan
from fuzzyrank.model.terms import NO_ENTRIES, Entries
from fuzzyrank.rankings.ranking import Ranking
from fuzzyrank.simplex.engine import Breakdown, OutOfTime
from fuzzyrank.simplex.standard_form import Program, StandardForm
from fuzzyrank.simplex.sweep import solver_for, sweep
from fuzzyrank.status import STATUSES, Status

SUBOPTIMAL = "suboptimal"
MOST_IN_A_BOX = 500  # solutions that are tried in the search for a witness


@dataclass(frozen=True, kw_only=True)
class Judgement:
    """What one ranking says of the plan. A number is NaN where it has no meaning."""

    verdict: str  # optimal, suboptimal or infeasible; or the status, if there is no optimum
    plan: Plan | None = None  # the plan that was judged
    rounded: bool = False  # whether that is the best plan in the box, and not the one as printed
    regret: float = math.nan
    relative_regret: float = math.nan
    violation: float = math.nan
    broken: tuple[str, ...] = ()  # the names of the rows and the variables that it violates

    @property
    def fault(self) -> str:
        """A phrase that says why the plan is not optimal. It is empty if the plan is optimal."""
        if self.broken:
            return f"the plan breaks {listing(self.broken, 4)}"
        if self.verdict == SUBOPTIMAL:
            return f"the plan is not optimal: its regret is {short_text(self.regret)}"
        return "" if self.verdict == Status.OPTIMAL else f"the status is {self.verdict}"


class CheckRecord:
    """A printed plan, with the judgement of each ranking of a comparison."""

    def __init__(self, comparison: ComparisonRecord, printed: PrintedPlan) -> None:
        self.comparison = comparison
        self._printed = printed
        self._crisp = comparison.crisp
        self._layout = comparison.crisp.layout
        self._columns = self._layout.apply(printed.amounts)
        self._require_triangles()
        self.values = self._layout.values(self._columns)
        self.objective = self._layout.objective(self._columns)
        self.judgements = self._judge()

    def _require_triangles(self) -> None:
        """Raise InputError for a trapezoid in a plan whose fuzzy variables are triangles."""
        steps = self._layout.steps
        amounts = self._printed.amounts
        step_across_core = amounts.shape.size // 2
        if steps and step_across_core not in steps.corner and not amounts.is_triangle.all():
            name = self._layout.given.variables[int(amounts.is_triangle.argmin())]
            raise InputError(
                f"the problem has only triangles, so {name} must be one too; correct it"
            )

    def rank(self, ranking: Ranking) -> Number | None:
        """Return the rank of the printed plan's objective, or None if the ranking has no value."""
        with suppress(InputError):
            return ranking(self.objective)
        return None

    def ranked_as(self, claimed: Printed) -> list[str]:
        """Return the labels of the rankings whose rank of the plan is the claimed crisp number.

        Papers often print such a rank, and call it the total.
        """
        low, high = claimed.number.support
        if low != high:
            return []
        labels = []
        for ranking in self._crisp.ranking_set.rankings:
            rank = self.rank(ranking)
            if rank is not None and math.fabs(rank - low) <= claimed.radii[0]:
                labels.append(ranking.label)
        return labels

    def has_objective(self, claimed: Printed) -> bool:
        """Return whether the claimed number is the plan's objective, but for rounding.

        Both the claim itself and the amounts that it was summed from may have been rounded.
        """
        layout = self._layout
        notation = layout.given.notation
        largest_costs = abs(layout.given.cost_array.corners(exact=True)).max(axis=0)
        from_amounts = largest_costs @ self._printed.radii.max(axis=1)
        if notation != "corners":
            from_amounts *= 2  # a spread is the difference of two corners

        found, wanted = FuzzyArray.of([self.objective, claimed.number], notation).values
        from_engine = 0 if layout.exact else CERTIFIED * abs(found).max()
        from_claim = np.array(claimed.radii)
        if layout.shape != TRAPEZOID:
            # The radii are those of the typed values, and an array holds a peak twice.
            if is_crisp(claimed.number):
                from_claim = from_claim.max()
            else:
                from_claim = from_claim[claimed.number.shape.widened]
            for name, degree in claimed.number.degrees.items():
                if not math.isclose(degree, self.objective.degrees[name]):
                    return False
        return bool((abs(found - wanted) <= from_claim + from_amounts + from_engine).all())

    def _judge(self) -> list[Judgement]:
        """Return each ranking's judgement: of the printed plan, or of a better one in its box."""
        answers = self.comparison.answers
        if not self._crisp.programs:
            return [Judgement(verdict=STATUSES[code].value) for code in answers.status]
        (as_printed,) = self._judgements_of([self._plan(self._columns)])
        if not self._box or all(each.verdict == Status.OPTIMAL for each in as_printed):
            return as_printed

        best_in_box = sweep(self._box, self.comparison.settings.afresh())
        of_box_plans = self._judgements_of([self._plan(each.x) for each in best_in_box.vertices])
        judgements = as_printed.copy()
        for k, objective in enumerate(self._crisp.objective_of_ranking.tolist()):
            if not answers.has_plan[k] or as_printed[k].verdict == Status.OPTIMAL:
                continue
            status = STATUSES[best_in_box.status[objective]]
            if status.failed:
                judgements[k] = Judgement(verdict=status.value)
            elif status is Status.OPTIMAL:
                best = of_box_plans[best_in_box.plan_of[objective]][k]
                if best.verdict != as_printed[k].verdict:
                    judgements[k] = replace(best, rounded=True)
        return judgements

    def _plan(self, x: Numbers) -> Plan:
        """Return the plan that has the columns of x. Any slacks in x are computed again."""
        return Plan.of_columns(self._layout, self._form, x[: len(self._columns)])

    @cached_property
    def _form(self) -> StandardForm:
        return StandardForm.of(self._crisp.programs[0], self.comparison.settings.sparse)

    def _judgements_of(self, plans: list[Plan]) -> list[list[Judgement]]:
        """Return a list for each of these plans, with the judgement of each ranking."""
        if not plans:
            return []
        answers = self.comparison.answers
        regrets = regrets_of(self._crisp, answers, plans)
        rankings = range(len(answers.status))
        return [
            [self._judgement(plan, regrets, position, k) for k in rankings]
            for position, plan in enumerate(plans, start=len(answers.plans))
        ]

    def _judgement(self, plan: Plan, regrets: Regrets, position: int, k: int) -> Judgement:
        """Return the judgement of ranking k on a plan, which has this position in the measures."""
        answers = self.comparison.answers
        violation = regrets.violation[k, position]
        regret = regrets.regret[k, position]
        if not answers.has_plan[k]:
            verdict = STATUSES[answers.status[k]].value
        elif violation > 0:
            verdict = Status.INFEASIBLE.value
        elif regrets.optimal[k, position]:
            verdict = Status.OPTIMAL.value
        else:
            verdict = SUBOPTIMAL
        return Judgement(
            verdict=verdict,
            plan=plan,
            regret=regret,
            relative_regret=float(relative_regret(regret, regrets.optimum[k])),
            violation=violation,
            broken=self._broken(plan, self._crisp.program_of(k)) if violation > 0 else (),
        )

    def _broken(self, plan: Plan, program: Program) -> tuple[str, ...]:
        """Return the names of the rows that a plan violates, and then those of the variables."""
        layout = self._layout
        (table,) = row_violations(layout, [program], [plan])
        rows = compress(layout.problem.rows, table[:, 0] > 0)

        is_fractional = distances_from_whole(plan) > 0
        variables = []
        for j in np.flatnonzero(bound_violations(plan) > 0).tolist():
            column = layout.named_columns[j]
            name = f"{column.name} (not whole)" if is_fractional[j] else column.name
            variables.append(column.owner or name)  # a step is named after its variable
        return (*rows, *dict.fromkeys(variables))

    @cached_property
    def _box(self) -> list[Program]:
        """Each program, restricted to the plans that round to the printed one.

        The list is empty if the amounts are exact, or if no such plan is within the bounds.
        """
        if not self._printed.radii.any():
            return []
        box = _rounding_box(self._layout, self._printed)
        if (box.lower > box.upper).any():
            return []

        # Programs that share a matrix must still share one, so that the sweep solves them together.
        shared: dict[Entries, Entries] = {}
        programs = []
        for program in self._crisp.programs:
            in_box = program.with_rows(box.matrix, box.rhs, box.slack_upper)
            matrix = shared.setdefault(program.matrix, in_box.matrix)
            programs.append(
                replace(in_box, matrix=matrix, lower=box.lower, upper=box.upper, least_x=False)
            )
        return programs

    @cached_property
    def worst_case_regret(self) -> float | None:
        """The plan's worst regret under any weighted mean, or None if it has no such regret."""
        if self._crisp.rows_vary:
            return None
        with suppress(NoWorstCase):
            plan = self._feasible_plan
            if plan:
                return float(self.comparison.weighted_means.regrets([plan])[0])
        return None

    @cached_property
    def _feasible_plan(self) -> Plan | None:
        """The plan as printed if that is feasible, or else the safest feasible plan in its box.

        Neither depends on the rankings, or on their order. Raises NoWorstCase.
        """
        if not any(each.violation == 0 for each in self.judgements):
            return None
        as_printed = self._plan(self._columns)
        if not violations(self._layout, self._crisp.programs[:1], [as_printed]).any():
            return as_printed
        return self.comparison.weighted_means.safest_within(self._box[0])

    def witness(self) -> str | None:
        """Return the label of a weighted mean under which the plan is optimal, if there is one.

        Raises NoWorstCase if that cannot be decided.
        """
        if self._crisp.rows_vary:
            raise NoWorstCase("the rows depend on the ranking")

        # A ranking that the user knows is a better witness than a list of weights.
        for ranking, each in zip(self._crisp.ranking_set.rankings, self.judgements, strict=True):
            is_weighted_mean = ranking.monotone and not ranking.is_chain
            if is_weighted_mean and each.verdict == Status.OPTIMAL:
                return ranking.label

        plan = self._feasible_plan
        if plan is None:
            return None
        means = self.comparison.weighted_means
        for candidate in chain([plan], self._solutions_in_box(means)):
            mix = means.witness(candidate)
            if mix is not None:
                return weights_label(mix.tolist(), self._layout.exact, self._layout.shape)
        return None

    def _solutions_in_box(self, means: Mixes) -> Iterator[Plan]:
        """Yield each plan that is the best in the box under some weighted mean.

        If a weighted mean has one of its true optima in the box, one of these is such an optimum.
        """
        if not self._box:
            return
        layout = self._layout
        parts = layout.shape.size  # the search knows no cost rows of nonlinear rankings
        box = self._box[0]
        box = replace(
            box,
            costs=box.costs[:parts],
            rounded=box.rounded[:parts],
            integers=layout.integers(searched=1),
        )
        solver = solver_for(box, means.settings)
        numbering = Numbering(layout)
        search = EnvelopeSearch(layout, solver, numbering, layout.shape.pure_corners, MOST_IN_A_BOX)
        try:
            search.run()
        except (Capped, Breakdown, OutOfTime):
            raise NoWorstCase("the rounded amounts leave too many plans to try") from None
        for plan in numbering.plans:
            yield self._plan(plan.x)


class _Box(NamedTuple):
    """Bounds on the columns, and further rows, in the form that a `Program` has them."""

    lower: Numbers  # (columns,)
    upper: Numbers  # (columns,)
    matrix: Entries
    rhs: Numbers  # (rows of the box,)
    slack_upper: Numbers  # (rows of the box,)


def _rounding_box(layout: ColumnLayout, printed: PrintedPlan) -> _Box:
    """Return the constraints  value - radius <= x <= value + radius  for each printed value."""
    signs = layout.signs
    steps = layout.steps
    values = in_arithmetic(printed.amounts.values, layout.exact)  # (variables, values of each)
    radii = in_arithmetic(printed.radii, layout.exact)

    if steps is None:  # each value is one column, or two, so bounds are enough
        one_end = signs.apply(values[:, 0] - radii[:, 0])
        other_end = signs.apply(values[:, 0] + radii[:, 0])
        lower = np.maximum(signs.lower, np.minimum(one_end, other_end))
        upper = np.minimum(signs.upper, np.maximum(one_end, other_end))
        no_rows = zeros(0, layout.exact)
        return _Box(lower, upper, NO_ENTRIES, no_rows, no_rows)

    # A value of a fuzzy variable is a sum of steps, so it needs a row. The table says which steps
    # add to which of the values, in the notation that the amounts were printed in.
    size = layout.shape.size
    unit_steps = printed.amounts.like(layout.shape.parts_of_steps(np.eye(size)))
    in_corners = printed.amounts.notation == "corners"
    adds_to = unit_steps.corners() if in_corners else unit_steps.spreads()  # (values, corners)
    value, step = adds_to[:, steps.corner].nonzero()
    row = steps.variable[step] * size + value
    ones = in_arithmetic(np.ones(len(step)), layout.exact)
    matrix = signs.apply_to_matrix(Entries(row, step, ones))
    return _Box(signs.lower, signs.upper, matrix, (values + radii).ravel(), 2 * radii.ravel())
