"""The tableau simplex for bounded variables, written once for rationals and for float64."""

import math
from dataclasses import dataclass
from typing import Any, Literal

import numpy as np

from fuzzyrank.arithmetic import Array, zeros
from fuzzyrank.simplex.engine import Breakdown, Deadline, Infeasible, Unbounded
from fuzzyrank.simplex.linear_algebra import eliminate
from fuzzyrank.simplex.pivot_rules import EXACT, FLOAT_ATTEMPTS, entering_column, ratio_test
from fuzzyrank.simplex.standard_form import StandardForm

Stage = Literal["phase one", "phase two", "tie-break"]

PATIENCE = 12  # degenerate pivots in a row before Bland's rule takes over


@dataclass(frozen=True)
class Step:
    """A basis and the move made from it. Without a row, no basic variable stopped the column."""

    stage: Stage
    basis: Array
    x: Array
    gains: Array
    column: int | None = None
    row: int | None = None


class Tableau:
    """An Engine that keeps B⁻¹A in full. Given `steps`, it records each move there."""

    def __init__(
        self, form: StandardForm, deadline: Deadline, steps: list[Step] | None = None
    ) -> None:
        self._form, self._deadline, self._steps = form, deadline, steps
        # The tableau works in the form's natural units: x = unit * (the tableau's x).
        self._unit, self._row_scale = form.unit, form.row_scale
        self._matrix = form.row_scale[:, None] * form.matrix * form.unit
        self._rhs = form.row_scale * form.rhs
        lower, upper = form.lower / form.unit, form.upper / form.unit
        self._bounds = lower, upper
        self._lower, self._upper = lower.tolist(), upper.tolist()
        self.pivots = 0
        self.restart(0)

    def restart(self, attempt: int) -> None:
        """Start at the slack basis, with every other column at its lower bound."""
        form, (lower, upper) = self._form, self._bounds
        self._care = EXACT if form.exact else FLOAT_ATTEMPTS[attempt]
        self._body = self._matrix.copy()
        self._basis = np.arange(form.first_slack, len(lower))
        self._x = self._lower[: form.first_slack] + (self._rhs - self._matrix @ lower).tolist()
        # The way in which each column may move: up from its lower bound, down, or not at all.
        self._way = (lower < upper).astype(object if form.exact else float) * 1
        self._way[form.first_slack :] = 0
        self._feasible = False
        self._stalled = self._since_refresh = 0

    def maximise(
        self, cost: Array, size: Array, frozen: Array | None
    ) -> Unbounded | Infeasible | None:
        if not self._feasible and (proof := self._phase_one()):
            return proof
        cost, noise = cost * self._unit, size * self._unit * self._care.gain
        stage: Stage = "phase two" if frozen is None else "tie-break"
        for _ in self._iterations():
            # The paper's pricing, on ranked costs: gain_j = R(c_j) - Σ R(c_Bi) y_ij.
            gains = cost - cost[self._basis] @ self._body
            column = self._choose(gains if frozen is None else gains * ~frozen, noise)
            if column is None:
                return None
            if not self._advance(column, stage, gains):
                return self._ray(column)
        raise Breakdown("the pivots did not end")

    def point(self) -> tuple[Array, Array]:
        return self._basis.copy(), np.array(self._x) * self._unit

    def duals(self, costs: Array) -> Array:
        return self._multipliers((costs * self._unit)[:, self._basis])

    def _multipliers(self, basic_costs: Array) -> Array:
        inverse = self._body[:, self._form.first_slack :]
        return np.asarray(basic_costs @ inverse * self._row_scale)

    def _phase_one(self) -> Infeasible | None:
        """Minimise the total by which basic variables are out of bounds. No artificial is needed,
        and the slack of a redundant row simply stays basic.
        """
        noise = zeros(len(self._x), self._form.exact) + self._care.gain
        fresh = self._form.exact
        for _ in self._iterations():
            x, lower, upper = self._x, self._lower, self._upper
            pull = [(x[j] < lower[j]) - (x[j] > upper[j]) for j in self._basis.tolist()]
            if not any(pull):
                self._feasible = True
                return None
            gains = -(np.array(pull) @ self._body)
            column = self._choose(gains, noise)
            if column is not None:
                if not self._advance(column, "phase one", gains):
                    break
            elif not fresh:
                self._refresh()  # what is left may be rounding error
                fresh = True
            else:
                self._record("phase one", gains)
                return Infeasible(-self._multipliers(np.array(pull)))
        raise Breakdown("phase one did not end")

    def _iterations(self) -> Any:
        """Bland's rule ends any exact solve, but rounding can defeat it."""
        self._stalled = 0
        return iter(int, 1) if self._form.exact else range(1000 + 100 * len(self._x))

    def _choose(self, gains: Array, noise: Array) -> int | None:
        threshold = max(noise[self._basis].tolist(), default=0)
        return entering_column(gains * self._way - noise, threshold, self._stalled > PATIENCE)

    def _rates(self, column: int) -> list[tuple[int, int, Any]]:
        """How fast each basic variable moves as `column` leaves its bound; noise is left out."""
        rates = (self._body[:, column] * -self._way[column]).tolist()
        least = self._care.pivot * max([1, *map(abs, rates)])
        moving = enumerate(zip(self._basis.tolist(), rates, strict=True))
        return [(row, j, rate) for row, (j, rate) in moving if abs(rate) > least]

    def _advance(self, column: int, stage: Stage, gains: Array) -> bool:
        """Move `column` until something meets a bound. False if nothing ever does."""
        self._deadline.remaining()
        x, lower, upper, way = self._x, self._lower, self._upper, self._way
        rates = self._rates(column)
        block = ratio_test(rates, x, lower, upper, self._care, self._stalled > PATIENCE)
        span = upper[column] - lower[column]
        if block and block.step >= span:
            block = None
        self._record(stage, gains, column, block.row if block else None)
        step = block.step if block else span
        if step == math.inf:
            return False

        self._stalled = 0 if step else self._stalled + 1
        self._move(rates, step)
        if block:
            leaving = int(self._basis[block.row])
            x[column] += step if way[column] > 0 else -step
            x[leaving] = block.bound
            way[leaving] = (block.bound == lower[leaving]) - (block.bound == upper[leaving])
            way[column] = 0
            self._pivot(block.row, column)
        else:
            x[column] = upper[column] if way[column] > 0 else lower[column]
            way[column] *= -1
        return True

    def _move(self, rates: list[tuple[int, int, Any]], step: Any) -> None:
        """A value that rounding leaves a hair from its bound is put on it."""
        x, lower, upper, cancellation = self._x, self._lower, self._upper, self._care.cancellation
        for _, j, rate in rates:
            change = rate * step
            value = x[j] + change
            hair = 2 * cancellation * (abs(x[j]) + abs(change))
            if abs(value - lower[j]) <= hair:
                value = lower[j]
            elif abs(value - upper[j]) <= hair:
                value = upper[j]
            x[j] = value

    def _pivot(self, row: int, column: int) -> None:
        eliminate(self._body, row, column)
        self._basis[row] = column
        self.pivots += 1
        self._since_refresh += 1
        if self._since_refresh >= self._care.refresh_every:
            self._refresh()

    def _refresh(self) -> None:
        """Recompute the tableau from the data, shedding the rounding error of past pivots."""
        basis, matrix = self._basis, self._matrix
        try:
            self._body = np.linalg.solve(matrix[:, basis], matrix)
        except np.linalg.LinAlgError:
            raise Breakdown("the basis became singular") from None
        inverse = self._body[:, self._form.first_slack :]
        x = np.array(self._x)
        for _ in range(2):  # iterative refinement
            x[basis] += inverse @ (self._rhs - matrix @ x)
        hair = self._care.cancellation * (abs(inverse) @ (abs(matrix) @ abs(x)))
        for bound in self._bounds:
            near = basis[abs(x[basis] - bound[basis]) <= hair]
            x[near] = bound[near]
        self._x = (x.clip(*self._bounds) if self._feasible else x).tolist()
        self._since_refresh = 0

    def _ray(self, column: int) -> Unbounded:
        direction = zeros(len(self._x), self._form.exact)
        direction[column] += 1
        for _, j, rate in self._rates(column):
            direction[j] = rate
        return Unbounded(direction * self._unit)

    def _record(
        self, stage: Stage, gains: Array, column: int | None = None, row: int | None = None
    ) -> None:
        if self._steps is not None:
            self._steps.append(Step(stage, *self.point(), gains / self._unit, column, row))
