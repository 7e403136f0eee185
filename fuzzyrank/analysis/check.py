"""A plan that a paper prints, judged under each ranking.

Printed amounts are often rounded. An amount such as 1.43 stands for every value that rounds to it,
so the printed plan stands for a small *box* of plans. If the plan as printed is not optimal, the
best plan in that box is judged too. That way, rounding never makes a right answer look wrong.
"""

import math
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from functools import cached_property
from itertools import chain
from typing import NamedTuple

import numpy as np

from fuzzyrank.analysis.atlas.regions import weights_label
from fuzzyrank.analysis.atlas.search import Capped, EnvelopeSearch
from fuzzyrank.analysis.candidates import GIVEN, Candidate, Judgement, judged
from fuzzyrank.analysis.comparison_record import ComparisonRecord
from fuzzyrank.analysis.crisp.layout import ColumnLayout
from fuzzyrank.analysis.feasibility import (
    violations,
)
from fuzzyrank.analysis.plan import Numbering, Plan
from fuzzyrank.analysis.refutation import require_unrefuted
from fuzzyrank.analysis.regret import ranked_total
from fuzzyrank.analysis.worst_case import Mixes, NoWorstCase
from fuzzyrank.arrays import Numbers
from fuzzyrank.errors import InputError
from fuzzyrank.fuzzy.arithmetic import Number, in_arithmetic, zeros
from fuzzyrank.fuzzy.array import FuzzyArray
from fuzzyrank.fuzzy.number import is_crisp
from fuzzyrank.fuzzy.shape import TRAPEZOID
from fuzzyrank.fuzzy.tolerances import CERTIFIED
from fuzzyrank.model.printed import Printed, PrintedPlan
from fuzzyrank.model.terms import NO_ENTRIES, Entries
from fuzzyrank.rankings.ranking import Ranking
from fuzzyrank.simplex.engine import Breakdown, OutOfTime
from fuzzyrank.simplex.standard_form import Program
from fuzzyrank.simplex.sweep import solver_for, sweep
from fuzzyrank.status import STATUSES, Status

MOST_IN_A_BOX = 500  # solutions that are tried in the search for a witness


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

    def ranked_total(self, k: int) -> Number | None:
        """Return the printed plan's ranked total under ranking k, or None if it has none."""
        status = STATUSES[self.comparison.answers.status[k]]
        if self._crisp.refusal_of(k) or status in (Status.UNSUPPORTED, Status.ERROR):
            return None
        return ranked_total(self._crisp, k, self._as_printed)

    @cached_property
    def _as_printed(self) -> Plan:
        return self._plan(self._columns)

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
        crisp = self._crisp
        answers = self.comparison.answers
        if not crisp.programs:
            return [
                Judgement(candidate=Candidate(GIVEN, k, None), verdict=STATUSES[code].value)
                for k, code in enumerate(answers.status)
            ]
        as_printed = [Candidate(GIVEN, k, self._as_printed) for k in range(len(answers.status))]
        judgements = judged(crisp, answers, as_printed)
        if not self._box or all(each.verdict == Status.OPTIMAL for each in judgements):
            return judgements

        best_in_box = sweep(self._box, self.comparison.settings.afresh())
        box_plans = [self._plan(vertex.x) for vertex in best_in_box.vertices]
        require_unrefuted(crisp, answers, box_plans)
        from_box = []
        for k, objective in enumerate(crisp.objective_of_ranking.tolist()):
            if not answers.has_plan[k] or judgements[k].verdict == Status.OPTIMAL:
                continue
            status = STATUSES[best_in_box.status[objective]]
            if status.failed:
                judgements[k] = Judgement(candidate=Candidate(GIVEN, k, None), verdict=status.value)
            elif status is Status.OPTIMAL:
                from_box.append(Candidate(GIVEN, k, box_plans[best_in_box.plan_of[objective]]))
        for best in judged(crisp, answers, from_box):
            k = best.candidate.ranking
            if best.verdict != judgements[k].verdict:
                judgements[k] = replace(best, rounded=True)
        return judgements

    def _plan(self, x: Numbers) -> Plan:
        """Return the plan that has the columns of x. Any slacks in x are computed again."""
        return self.comparison.plan_with(x[: len(self._columns)])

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
        if not violations(self._layout, self._crisp.programs[:1], [self._as_printed]).any():
            return self._as_printed
        return self.comparison.weighted_means.safest_within(self._box[0])

    @cached_property
    def witness_search(self) -> tuple[str | None, str | None]:
        """The witness, and the reason if it is not known whether there is one."""
        try:
            return self._witness(), None
        except NoWorstCase as reason:
            return None, str(reason)

    def _witness(self) -> str | None:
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
