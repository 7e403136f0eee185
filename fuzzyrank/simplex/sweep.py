"""Many rankings for the price of one: each answer is offered to every ranking still waiting."""

from dataclasses import dataclass, field

import numpy as np

from fuzzyrank.arithmetic import Array
from fuzzyrank.errors import listing
from fuzzyrank.simplex.certificate import Ray, Vertex
from fuzzyrank.simplex.engine import Breakdown, Infeasible, OutOfTime
from fuzzyrank.simplex.solver import Solver
from fuzzyrank.status import STATUS_CODE, Status


@dataclass
class Sweep:
    """The outcome for each row of weights. `vertex` is a position in `vertices`, or -1."""

    status: Array
    vertex: Array
    vertices: list[Vertex] = field(default_factory=list)
    rays: dict[int, Ray] = field(default_factory=dict)
    messages: dict[int, str] = field(default_factory=dict)

    def mark(self, rows: Array, status: Status, message: str = "") -> None:
        self.status[rows] = STATUS_CODE[status]
        if message:
            self.messages.update(dict.fromkeys(rows.tolist(), message))

    @property
    def errors(self) -> int:
        return int(np.count_nonzero(self.status == STATUS_CODE[Status.ERROR]))


def sweep(solver: Solver, weights: Array) -> Sweep:
    """Optimise every row of `weights`, in the problem's own sense."""
    weights = weights * solver.form.sense
    result = Sweep(np.empty(len(weights), dtype=np.int8), np.full(len(weights), -1))
    waiting = np.arange(len(weights))
    if len(solver.form.split_variables):
        waiting = _set_aside_unsupported(solver, weights, result)
    if not len(waiting):
        # Infeasibility is the problem's, whatever the ranking, so it is still worth asking.
        probe = sweep(solver, weights[:1] * 0)
        return _infeasible(result) if probe.status[0] == STATUS_CODE[Status.INFEASIBLE] else result

    known: dict[bytes, int] = {}
    turn = 0  # the position, among the waiting, of the one to solve
    while len(waiting):
        try:
            answer = solver.solve(weights[waiting[turn]])
        except Breakdown as breakdown:
            message = f"{breakdown}; try another engine, or rescale"
            result.mark(waiting[turn : turn + 1], Status.ERROR, message)
            waiting, turn = np.delete(waiting, turn), 0
            continue
        except OutOfTime:
            result.mark(waiting, Status.TIMEOUT, "the time limit was reached")
            break
        if isinstance(answer, Infeasible):
            return _infeasible(result)

        if isinstance(answer, Ray):
            served, shortfall = answer.improves(weights[waiting]), waiting
        else:
            served, shortfall = answer.prices.survey(weights[waiting])
        served[turn] = True
        rows, waiting = waiting[served], waiting[left := ~served]
        # Next comes the ranking that this basis nearly suits: it needs the fewest pivots.
        turn = int(shortfall[left].argmin()) if len(waiting) else 0
        if isinstance(answer, Ray):
            result.mark(rows, Status.UNBOUNDED)
            result.rays.update(dict.fromkeys(rows.tolist(), answer))
        else:
            result.mark(rows, Status.OPTIMAL)
            result.vertex[rows] = known.setdefault(answer.vertex.identity, len(known))
            if len(known) > len(result.vertices):
                result.vertices.append(answer.vertex)
    return result


def _infeasible(result: Sweep) -> Sweep:
    status = np.full_like(result.status, STATUS_CODE[Status.INFEASIBLE])
    return Sweep(status, np.full_like(result.vertex, -1))


def _set_aside_unsupported(solver: Solver, weights: Array, result: Sweep) -> Array:
    form = solver.form
    faults = solver.unsupported(weights)
    for row in np.flatnonzero(faults.any(axis=1)):
        names = listing(form.names[j] for j in form.split_variables[faults[row]])
        result.mark(
            np.array([row]),
            Status.UNSUPPORTED,
            f"{names} may take both signs and has a fuzzy cost, so under this ranking the problem "
            "is not a linear program; bound it to one sign, or use a linear ranking",
        )
    return np.flatnonzero(~faults.any(axis=1))
