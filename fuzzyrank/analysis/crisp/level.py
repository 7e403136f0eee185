"""The level at which soft constraints hold.

A soft constraint  a x <= b  with the tolerance p becomes  a x <= b + (1 - h) p  at the level h.
There are three ways to choose h:

- Verdegay's: the user gives it.
- Zimmermann's: the objective has a goal with a tolerance of its own, and h is the highest level at
which the goal and the constraints hold together.
- Werners's: the same, but the goal is the optimum at level 0, and its tolerance is the gap to the
optimum at level 1.

The last two depend on the ranked costs, so each group of equivalent rankings has its own level.
"""

import math
from dataclasses import replace
from fractions import Fraction
from typing import NamedTuple

import numpy as np

from fuzzyrank.analysis.crisp.equivalent import ToleranceLevels, crisp_equivalent
from fuzzyrank.analysis.crisp.ranked import RankedProblem
from fuzzyrank.fuzzy.arithmetic import Number, in_arithmetic, short_text, zeros
from fuzzyrank.model.terms import Entries, Goal
from fuzzyrank.rankings.crisp_scale import crisp_scale
from fuzzyrank.simplex.certificate import Vertex, difference
from fuzzyrank.simplex.selection import Settings
from fuzzyrank.simplex.standard_form import Program
from fuzzyrank.simplex.sweep import sweep
from fuzzyrank.status import STATUSES, Refusal, Status


class _RankedGoal(NamedTuple):
    """A goal on what one group maximises. It leaves out the constant of the objective."""

    value: Number
    tolerance: Number


def find_levels(ranked: RankedProblem, settings: Settings) -> ToleranceLevels | None:
    """Return the level of each group of rankings, or None if no constraint is soft."""
    level = ranked.layout.problem.level
    if level is None:
        return None
    if not isinstance(level, Goal | str):
        return _all_at(ranked, level)
    search = _LevelSearch(ranked, replace(settings, trace=None))
    return search.zimmermann(level) if isinstance(level, Goal) else search.werners()


def _all_at(ranked: RankedProblem, level: Number) -> ToleranceLevels:
    values = in_arithmetic([level], ranked.layout.exact).repeat(ranked.ranking_set.group_count)
    return ToleranceLevels(values, {})


class _LevelSearch:
    """The solves that find the levels of one problem, and the refusals that they meet."""

    def __init__(self, ranked: RankedProblem, settings: Settings) -> None:
        self._ranked = ranked
        self._settings = settings
        constraints = ranked.constraints
        self._set_of_group = constraints.set_of_each(ranked.ranking_set.group_count).tolist()
        self._groups = [
            group
            for group, constraint_set in enumerate(self._set_of_group)
            if group not in ranked.refusals and constraint_set not in constraints.refusals
        ]
        self._refusals: dict[int, Refusal] = {}
        self._in_doubt = False

    def zimmermann(self, goal: Goal) -> ToleranceLevels:
        """Return the highest level at which each group can meet the user's goal."""
        layout = self._ranked.layout
        ranking_set = self._ranked.ranking_set
        value, tolerance = in_arithmetic([goal.value, goal.tolerance], layout.exact)
        target = layout.sense * (value - layout.constant)

        # The goal is a constraint on the ranked costs. A nonlinear ranking gives those its scale.
        factors: list[Number] = [1] * ranking_set.first_nonlinear_group
        factors += [crisp_scale(ranking) or 1 for ranking in ranking_set.nonlinear]
        scales = in_arithmetic(factors, layout.exact)
        goals = {
            group: _RankedGoal(scales[group] * target, scales[group] * tolerance)
            for group in self._groups
        }

        worst = short_text(goal.value - layout.sense * goal.tolerance)
        unmet = (
            "no level meets the goal: even with all the tolerances used, no solution has a rank "
            f"of {worst} or {'more' if layout.sense > 0 else 'less'}, in the objective's units"
        )
        return self._highest_levels(goals, default=Fraction(0), if_infeasible=unmet)

    def werners(self) -> ToleranceLevels:
        """Return the levels for the goals that the optima at the levels 0 and 1 give.

        A group stays at level 1 if the tolerances gain it nothing, or if it lacks an optimum.
        """
        strict = self._optima_at(Fraction(1))
        loose = self._optima_at(Fraction(0))
        goals = {}
        for group in sorted(strict.keys() & loose.keys()):
            weights = self._ranked.objectives[group, 0]
            best = loose[group]
            change, error = difference(best.form, best.x, strict[group].x)
            gap = abs(weights @ change)
            if gap > (0 if best.form.exact else abs(weights) @ error):
                goals[group] = _RankedGoal(weights @ best.totals, gap)
        return self._highest_levels(goals, default=Fraction(1))

    def _optima_at(self, level: Number) -> dict[int, Vertex]:
        """Return an optimum of each group's rank at one level. Ties do not matter here."""
        rank_only = replace(self._ranked, objectives=self._ranked.objectives[:, :1])
        crisp = crisp_equivalent(rank_only, _all_at(self._ranked, level))
        programs = [replace(program, least_x=False) for program in crisp.programs]
        objective_of = {
            group: crisp.objective_of_group[group]
            for group in self._groups
            if group not in crisp.refusals
        }
        return self._solve(programs, objective_of)

    def _highest_levels(
        self, goals: dict[int, _RankedGoal], default: Number, if_infeasible: str = ""
    ) -> ToleranceLevels:
        """Return the highest level that meets each goal. A group without a goal gets the default.

        A table that is short of supply has two ranges of levels, with different constraints: the
        high levels, at which the supplies do not cover the demands, and the low ones, at which
        they do. The high range is tried first. Any other problem has only one range.
        """
        levels = _all_at(self._ranked, default).values
        waiting = set(goals)
        for is_covered in (False, True):
            groups = [g for g in goals if g in waiting and self._has_range(g, is_covered)]
            programs = [self._program(group, is_covered, goals[group]) for group in groups]
            for group in groups:  # a group that was infeasible in the first range tries again
                self._refusals.pop(group, None)

            objective_of = {group: position for position, group in enumerate(groups)}
            for group, vertex in self._solve(programs, objective_of, if_infeasible).items():
                levels[group] = 1 - vertex.totals[0]  # the only cost row is g = 1 - level
                waiting.remove(group)
            waiting -= {group for group, refusal in self._refusals.items() if refusal.status.failed}
        return ToleranceLevels(levels, self._refusals, self._in_doubt)

    def _has_range(self, group: int, is_covered: bool) -> bool:
        """Return whether there is a level at which the supplies do, or do not, cover the demands.

        If they ever cover them, they do so at level 0. If they ever fail to, that is at level 1.
        """
        sets = np.array([self._set_of_group[group]])
        level = np.array([0 if is_covered else 1])
        return bool(self._ranked.constraints.limits.is_covered(sets, level)[0] == is_covered)

    def _solve(
        self, programs: list[Program], objective_of: dict[int, int], if_infeasible: str = ""
    ) -> dict[int, Vertex]:
        """Sweep the programs, and return the optimum of each group that has one.

        A group whose solve failed is refused. So is an infeasible one, if there is a message.
        """
        answers = sweep(programs, self._settings)
        self._in_doubt |= self._settings.watch_ties and answers.in_doubt
        optima = {}
        for group, objective in objective_of.items():
            status = STATUSES[answers.status[objective]]
            if status is Status.OPTIMAL:
                optima[group] = answers.vertices[answers.plan_of[objective]]
            elif status.failed or (status is Status.INFEASIBLE and if_infeasible):
                message = answers.messages.get(objective, if_infeasible)
                self._refusals[group] = Refusal(status, message)
        return optima

    def _program(self, group: int, is_covered: bool, goal: _RankedGoal) -> Program:
        """Return the program that finds one group's highest level within one range of levels."""
        # The level is 1 - g, where g solves
        #     min g   s.t.    A x - g p   <=  b       every row, at the limit b of its slack,
        #                    -A x + g d p <= -b'      a row that has a second limit b',
        #                    -c x - g p0  <= -z0      the goal,
        #                     0 <= g <= largest_g     which is 1, unless a lower range follows,
        # for the tolerances p, the directions d in which they move the second limits, the ranked
        # costs c, and the goal z0 with its tolerance p0.
        ranked = self._ranked
        layout = ranked.layout
        limits = ranked.constraints.limits
        constraint_set = self._set_of_group[group]
        matrix = ranked.constraints.matrices[constraint_set]
        tolerance = limits.tolerance[constraint_set]
        lower, direction = limits.lower_limits(np.array([constraint_set]), np.array([is_covered]))
        rhs, slack_upper = limits.as_equations(lower[0], limits.upper[constraint_set])

        # A slack's upper bound cannot move with g. So if a second limit moves, or is on the wrong
        # side of the first, it becomes a row of its own.
        is_doubled = (slack_upper < math.inf) & ((tolerance != 0) | (slack_upper < 0))
        program = Program(
            matrix=matrix,
            rhs=rhs,
            slack_upper=np.where(is_doubled, math.inf, slack_upper),
            lower=layout.signs.lower,
            upper=layout.signs.upper,
            costs=ranked.costs[:0],  # the only cost row will be that of g
            rounded=ranked.rounded[:0],
            objectives=zeros((0, 0, 0), layout.exact),
            integers=layout.integers(searched=1),
            known=ranked.known,
        )
        second_limits = (slack_upper - rhs)[is_doubled]
        program = program.with_rows(matrix.rows(is_doubled).negated(), second_limits)
        cost = ranked.objectives[group, 0] @ ranked.costs
        program = program.with_rows(Entries.of(-cost[None]), np.array([-goal.value]))

        second_tolerances = (-direction[0] * tolerance)[is_doubled]
        tolerances = np.concatenate([tolerance, second_tolerances, [goal.tolerance]])
        largest_g: Number = 1
        if limits.soft_supplies and not is_covered and self._has_range(group, is_covered=True):
            # The other range of levels starts here.
            largest_g = limits.soft_supplies.covering_share(constraint_set)
        least_g = in_arithmetic([[[-1]]], layout.exact)
        return replace(program.with_column(-tolerances, 0, largest_g), objectives=least_g)
