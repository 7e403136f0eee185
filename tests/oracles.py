"""Independent truth for the tests: random problems, and SciPy's answers to them."""

import csv
import json
from fractions import Fraction
from pathlib import Path

import numpy as np
from scipy.optimize import linprog

import fuzzyrank as fr
from fuzzyrank.experiment.generated import Generated
from fuzzyrank.rankings.registry import installed

ROOT = Path(__file__).parent.parent
CASES = Path(__file__).parent / "cases"
CASE_NAMES = sorted(path.stem for path in CASES.glob("*.yaml"))
ENGINES = ["exact", "float", "highs"]
PAPER = CASES / "nasseri-2007.yaml"

# Written out here from the literature, not taken from the code under test.
WEIGHTS = {
    "nasseri": (0.5, 0.5, 0.5, 0.5),
    "yager": (0.25, 0.25, 0.25, 0.25),
    "core-midpoint": (0, 0.5, 0.5, 0),
    "support-midpoint": (0.5, 0, 0, 0.5),
    "graded-mean": (1 / 6, 2 / 6, 2 / 6, 1 / 6),
    "liou-wang(optimism=0)": (0.5, 0.5, 0, 0),
    "adamo(level=0.5)": (0, 0, 0.5, 0.5),
    "mean-value(optimism=0.2, spread=0.75)": (0.6, 0.2, 0.05, 0.15),
    "weights(a1=-1, a2=2, a3=0, a4=1)": (-1, 2, 0, 1),
}

BOUNDS = [(0, None)] * 4 + [
    (0, 3),
    (1, 4),
    (2, 2),
    (None, 0),
    (-4, -1),
    (-2, 3),
    (None, 2),
    (None, None),
]


def case(name):
    return fr.load_problem(CASES / f"{name}.yaml")


def truth(name):
    return json.loads((CASES / f"{name}.json").read_text(encoding="utf-8"))


def fractions(values):
    return [Fraction(value) for value in values]


def small_program(seed, largest=5, bounds=BOUNDS):
    """Arguments for from_arrays. Small integers make ties and degeneracy common."""
    random = np.random.default_rng(seed)
    n, inequalities, equalities = random.integers([1, 0, 0], [largest + 1, largest + 1, 3])
    corners = np.sort(random.integers(-3, 5, (n, 4)))
    crisp = random.random(n) < 0.3
    corners[crisp] = corners[crisp, 1:2]
    limits = [bounds[k] for k in random.integers(len(bounds), size=n)]
    point = np.array([next((b for b in pair if b is not None), 0) for pair in limits])
    a_ub = random.integers(-2, 4, (inequalities, n))
    a_eq = random.integers(-1, 3, (equalities, n))
    if equalities == 2 and random.random() < 0.3:
        a_eq[1] = 2 * a_eq[0]
    feasible = random.random() < 0.8
    return {
        "c": corners,
        "A_ub": a_ub,
        "b_ub": a_ub @ point * feasible + random.integers(feasible - 1, 6, inequalities),
        "A_eq": a_eq,
        "b_eq": a_eq @ point + (not feasible),
        "bounds": limits,
        "sense": ["max", "min"][random.integers(2)],
        "notation": "corners",
    }


def scipy_answer(program, weights):
    """Status, rank and least support width, by linprog on x = x⁺ − x⁻."""
    corners = np.array(program["c"], float)
    sense = 1 if program["sense"] == "max" else -1
    low, high = np.array(program["bounds"], float).T
    low = np.nan_to_num(low, nan=-np.inf, neginf=-np.inf)
    high = np.nan_to_num(high, nan=np.inf)
    up = corners @ weights
    down = -corners[:, ::-1] @ weights
    cost = sense * np.concatenate([up, down])
    bounds = [
        *zip(low.clip(0), high.clip(0), strict=True),
        *zip((-high).clip(0), (-low).clip(0), strict=True),
    ]
    a_ub, a_eq = (np.hstack([program[key], -program[key]]) for key in ("A_ub", "A_eq"))

    def best(objective, a_ub=a_ub, b_ub=program["b_ub"]):
        return linprog(
            -objective, a_ub, b_ub, a_eq, program["b_eq"], bounds, options={"presolve": False}
        )

    if best(0 * cost).status == 2:
        return "infeasible", None, None
    if ((low < 0) & (high > 0) & (sense * (up + down) > 1e-9)).any():
        return "unsupported", None, None
    result = best(cost)
    if result.status != 0:
        return "unbounded", None, None
    width = np.tile(corners[:, 3] - corners[:, 0], 2)
    narrowest = best(-width, np.vstack([a_ub, -cost]), [*program["b_ub"], result.fun + 1e-10])
    return "optimal", -sense * result.fun, narrowest.fun


def plugin_source(name, formula, preamble=""):
    return (
        f"import math, os, time\nfrom fuzzyrank import hookimpl\n{preamble}\n"
        f"def rank(a):\n    return {formula}\n\n"
        f"@hookimpl\ndef fuzzyrank_register_rankings(register):\n    register({name!r}, rank)\n"
    )


def rows_of(path):
    with Path(path).open(encoding="utf-8-sig", newline="") as file:
        return list(csv.DictReader(file))


def tables_in(folder):
    tables = {path.name: path.read_bytes() for path in Path(folder).glob("*.csv")}
    assert len(tables) >= 6
    return tables


def printed(row):
    """A Row as a person would type it."""

    def name_of(name):
        return name if name.isascii() and name.isalpha() else f"`{name.replace('`', '``')}`"

    body = " ".join(
        f"{'-' if value < 0 else '+'} {abs(value)} {name_of(name)}"
        for name, value in row.terms.items()
    )
    if row.lower == row.upper:
        return f"{body} = {row.upper}"
    if row.upper == np.inf:
        return f"{body} >= {row.lower}"
    start = "" if row.lower == -np.inf else f"{row.lower} <= "
    return f"{start}{body} <= {row.upper}"


def generated(family, rows, columns, seed, instance, fuzziness, name="p"):
    """One problem of a built-in generator, as a run makes it."""
    recipe = Generated(f"{family}(rows={rows}, columns={columns})", seed, instance, fuzziness)
    return recipe.make(name, installed().plugins)


def table_optimum(costs, supply, demand, sense="min"):
    """SciPy's optimum of a crisp table, or None if it has none. NaN forbids a route."""
    costs = np.array(costs, float)
    m, n = costs.shape
    sums = np.vstack([np.kron(np.eye(m), np.ones(n)), np.kron(np.ones(m), np.eye(n))])
    margins = np.array([*supply, *demand], float)
    shipped = min(margins[:m].sum(), margins[m:].sum())
    sign = 1 if sense == "min" else -1
    bounds = [(0, 0 if np.isnan(cost) else None) for cost in costs.flat]
    objective = sign * np.nan_to_num(costs).ravel()
    found = linprog(objective, sums, margins, np.ones((1, m * n)), [shipped], bounds)
    return sign * found.fun if found.success else None
