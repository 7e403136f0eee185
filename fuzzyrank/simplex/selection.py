"""Which engine solves a problem."""

import numpy as np

from fuzzyrank.errors import InputError, require_type, unknown
from fuzzyrank.problem import Problem
from fuzzyrank.simplex.engine import Deadline
from fuzzyrank.simplex.solver import Solver
from fuzzyrank.simplex.standard_form import StandardForm
from fuzzyrank.simplex.tableau import Step, Tableau

ENGINES = ("auto", "exact", "float", "highs")

# In tableau cells, rows × (rows + variables).
CAPACITY = {"exact": 250_000, "float": 10_000_000}
FLOAT_CROSSOVER = 20_000  # measured: see docs/performance.md
EXACT_BUDGET = 2_000  # shared among up to ten rankings
EXACT_RESCUE = 10_000


def require_engine(engine: str) -> None:
    if engine not in ENGINES:
        raise unknown("engine", str(engine), ENGINES)


def engines_for(problem: Problem, engine: str, rankings: int) -> list[str]:
    """The engine to use, then those to fall back on if its answers fail the certificate."""
    require_type(problem, Problem, "load_problem or Problem.from_arrays")
    require_engine(engine)
    rows, columns = len(problem.rows), len(problem.variables)
    cells = max(rows, 1) * (rows + columns)
    if engine != "auto":
        if cells > CAPACITY.get(engine, cells):
            raise InputError(
                f"'{problem.name}' ({rows} rows, {columns} variables) is too large for the dense "
                f"{engine} engine, which takes {CAPACITY[engine]:,} tableau cells; use highs"
            )
        return [engine]
    if cells * min(rankings, 10) <= EXACT_BUDGET and _looks_typed(problem):
        return ["exact"]
    if cells <= FLOAT_CROSSOVER:
        return ["float", "highs", "exact"] if cells <= EXACT_RESCUE else ["float", "highs"]
    return ["highs", "float"] if cells <= CAPACITY["float"] / 10 else ["highs"]


def _looks_typed(problem: Problem) -> bool:
    """Drawn costs have 17 digits: rationals would be slow on them and no truer."""
    return all(
        values.dtype == object or np.array_equal(values, values.round(6))
        for values in (problem.cost_values, problem.matrix.value)
    )


def form_for(problem: Problem, engine: str) -> StandardForm:
    return StandardForm.of(problem, exact=engine == "exact", sparse=engine == "highs")


def solver_for(form: StandardForm, deadline: Deadline, steps: list[Step] | None = None) -> Solver:
    if isinstance(form.matrix, np.ndarray):
        return Solver(form, Tableau(form, deadline, steps))
    from fuzzyrank.simplex.highs import Highs

    return Solver(form, Highs(form, deadline))
