"""One certified, tie-broken answer for one row of weights, from any engine."""

from dataclasses import dataclass

import numpy as np

from fuzzyrank.arithmetic import Array
from fuzzyrank.simplex.certificate import (
    Prices,
    Ray,
    Vertex,
    certify_infeasible,
    certify_ray,
    certify_vertex,
)
from fuzzyrank.simplex.engine import ATTEMPTS, Breakdown, Engine, Infeasible, Unbounded
from fuzzyrank.simplex.standard_form import StandardForm


@dataclass(frozen=True)
class Optimum:
    vertex: Vertex
    prices: Prices


class Solver:
    """Maximises weighted sums of the form's cost rows, each from the basis of the one before."""

    def __init__(self, form: StandardForm, engine: Engine) -> None:
        self.form, self.engine = form, engine
        self.solves = 0
        self._known_feasible = False

    def solve(self, weights: Array) -> Optimum | Ray | Infeasible:
        """Raises Breakdown if no attempt passes the certificate, and OutOfTime."""
        self.solves += 1
        # First from where the engine stands; then cold, with ever other care.
        for retry in range(ATTEMPTS + 1):
            try:
                with np.errstate(all="ignore"):  # an overflow fails the certificate
                    return self._certified(weights)
            except Breakdown as breakdown:
                reason = breakdown
                self.engine.restart((retry + 1) % ATTEMPTS)
        raise reason

    def overlap_gains(self) -> Array:
        """What raising both columns of each split variable adds to the cost rows.

        Weights that gain from it would not keep one of the two at zero: under them the problem
        is not a linear program.
        """
        costs, n = self.form.costs, len(self.form.problem.variables)
        gains = costs[:, self.form.split_variables] + costs[:, n : self.form.first_slack]
        gains[0] = -gains[1] / 2  # the same, without cancellation
        return np.asarray(gains)

    def overlap_noise(self, gains: Array) -> Array:
        """Linear rankings gain exactly nothing, and only the rounding of weights may hide it."""
        return np.asarray(abs(gains) * (0 if self.form.exact else 1e-13))

    def unsupported(self, weights: Array) -> Array:
        """For each row of weights, the split variables that it cannot support."""
        gains = self.overlap_gains()
        return np.asarray(weights @ gains > abs(weights) @ self.overlap_noise(gains))

    def _certified(self, weights: Array) -> Optimum | Ray | Infeasible:
        claim = self._maximise(weights)
        if claim is None:
            return self._least_vague(weights)
        if isinstance(claim, Infeasible):
            certify_infeasible(self.form, claim)
            return claim
        ray = certify_ray(self.form, claim, weights)
        # A ray proves nothing until there is a point to start it from.
        if not self._known_feasible and isinstance(start := self._feasibility(weights), Infeasible):
            return start
        return ray

    def _feasibility(self, weights: Array) -> Infeasible | None:
        claim = self._maximise(weights * 0)
        if isinstance(claim, Infeasible):
            certify_infeasible(self.form, claim)
            return claim
        self._optimum()
        return None

    def _least_vague(self, weights: Array) -> Optimum:
        """Among the optimal solutions, minimise each measure of vagueness in turn."""
        optimum = self._optimum()
        if optimum.prices.is_sole_optimum(weights):
            return optimum
        frozen = np.zeros(len(optimum.vertex.x), dtype=bool)
        goals = np.array([weights, *optimum.prices.vagueness])
        for stage, goal in enumerate(goals):
            improves, worsens = optimum.prices.signs(goal)
            if stage and (improves & ~frozen[optimum.prices.columns]).any():
                if self._maximise(goal, frozen):
                    raise Breakdown("the tie-break found no optimum")
                optimum = self._optimum()
                improves, worsens = optimum.prices.signs(goal)
            if (improves & ~frozen[optimum.prices.columns]).any():
                raise Breakdown("a reduced cost has the wrong sign")
            frozen[optimum.prices.columns[worsens]] = True
        # Each pivot on a tie that was only within tolerance may add as much again.
        if optimum.prices.signs(weights, leeway=100)[0].any():
            raise Breakdown("the tie-break lost optimality")
        return optimum

    def _maximise(
        self, weights: Array, frozen: Array | None = None
    ) -> Unbounded | Infeasible | None:
        cost, size = weights.dot(self.form.costs), abs(weights).dot(self.form.cost_size)
        return self.engine.maximise(cost, size, frozen)

    def _optimum(self) -> Optimum:
        optimum = Optimum(*certify_vertex(self.form, self.engine))
        self._known_feasible = True
        return optimum
