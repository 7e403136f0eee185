"""Each rule of feasibility, beside SciPy on constraints that are written out by hand."""

from collections import Counter
from fractions import Fraction
from pathlib import Path

import numpy as np
import pytest
from oracles import ENGINES
from scipy.optimize import linprog

import fuzzyrank as fr

RULES = ["jimenez", "possibility", "necessity", "credibility", "cuts"]
SHAPES = {  # the keys of a file, the count of corners, and the level at each up to the peak
    "triangles": ("notation: corners", 3, [0, 1]),
    "trapezoids": ("notation: corners", 4, [0, 1]),
    "pentagons": ("shape: pentagonal", 5, [0, 0.5, 1]),
    "hexagons": ("shape: hexagonal\nlevels: [0, 0.25, 1]", 6, [0, 0.25, 1]),
    "octagons": ("shape: octagonal\nlevels: [0, 0.45, 0.45, 1]", 8, [0, 0.45, 0.45, 1]),
}
GRID = (np.arange(20) + 0.5) / 20  # each straight piece holds whole steps, so a mean is exact


def label(rule, value):
    return f"{rule}({'degree' if rule == 'jimenez' else 'level'}={value})"


def cut(corners, levels, h):
    sides = corners[: len(levels)], corners[::-1][: len(levels)]
    return np.array([np.interp(h, levels, side) for side in sides])


def ends(side, levels, h, signs):
    """Both ends of the cut of a sum, each as its coefficients and then its constant."""
    result = np.zeros((2, len(signs) + 1))
    for j, corners in side:  # j is -1 for a constant
        result[:, j] += cut(corners, levels, h)[:: signs[j] if j >= 0 else 1]
    return result


def by_hand(left, right, rule, value, levels, signs, is_equality=False):
    """The rows g with  g @ (x, 1) <= 0  that stand for  left <= right."""

    def difference(h):
        return ends(left, levels, h, signs) - ends(right, levels, h, signs)[::-1]

    if rule == "cuts":
        higher = [level + gap for level in levels for gap in (-1e-12, 1e-12) if level >= value]
        tried = np.clip([value, *higher, *GRID], value, 1)
        return [
            g for h in tried for g in ends(left, levels, h, signs) - ends(right, levels, h, signs)
        ]
    if rule == "jimenez":
        d = value / 2 if is_equality else value
        return [[1 - d, d] @ np.mean([difference(h) for h in GRID], axis=0)]
    if rule == "credibility":
        rule, value = ("possibility", 2 * value) if value <= 0.5 else ("necessity", 2 * value - 1)
    return [difference(value)[0] if rule == "possibility" else difference(1 - value)[1]]


def number(random, middle, count, is_fuzzy=True):
    steps = random.integers(0, 3, count) * is_fuzzy
    return (middle + (steps.cumsum() - steps.cumsum()[count // 2]) / 4).tolist()


def text(corners):
    return str(corners[0]) if corners[0] == corners[-1] else str(tuple(corners))


def sum_text(side):
    return " + ".join(text(a) + (f" x{j}" if j >= 0 else "") for j, a in side).replace("+ -", "- ")


def written_problem(seed, shape, rule, value):
    """A file with fuzzy terms on both sides of each relation, and SciPy's arguments for it."""
    keys, count, levels = SHAPES[shape]
    random = np.random.default_rng(seed)
    signs = random.choice([1, 1, -1], 4)
    point = signs * random.integers(1, 6, 4)

    def side(variables, total=None):
        middles = random.integers(-2, 5, len(variables))
        middles[middles == 0] = 1
        constant = random.integers(-5, 6) if total is None else total - middles @ point[variables]
        pairs = zip([*variables, -1], [*middles, constant], strict=True)
        terms = [(j, number(random, a, count, random.random() < 0.6)) for j, a in pairs]
        return terms, middles @ point[variables] + constant

    lines = []
    rows = []
    for relation in random.choice(["<=", ">=", "=", "range"], 3, p=[0.35, 0.35, 0.15, 0.15]):
        left, total = side(sorted(random.choice(4, 3, replace=False)))
        others = sorted(random.choice(4, random.integers(3), replace=False))
        if relation == "range":
            low, high = (side([], total + gap)[0] for gap in (-6, 6))
            lines.append(f"{sum_text(low)} <= {sum_text(left)} <= {sum_text(high)}")
            pairs = [(low, left), (left, high)]
        else:
            right, _ = side(others, total + {"<=": 3, ">=": -3, "=": 0}[relation])
            flipped = {"<=": ">=", ">=": "<=", "=": "="}[relation]
            ways = (left, relation, right), (right, flipped, left)
            first, sign, second = ways[random.integers(2)]
            lines.append(f"{sum_text(first)} {sign} {sum_text(second)}")
            pairs = [(left, right)] * (relation != ">=") + [(right, left)] * (relation != "<=")
        for pair in pairs:
            rows += by_hand(*pair, rule, value, levels, signs, relation == "=")

    costs = random.integers(1, 9, 4) * random.choice([1, -1], 4)
    bounds = [(0, 9) if sign > 0 else (-9, 0) for sign in signs]
    file = f"{keys}\nmaximize: { {f'x{j}': int(c) for j, c in enumerate(costs)} }\n"
    file += f"bounds: { {f'x{j}': list(pair) for j, pair in enumerate(bounds)} }\n"
    file += f"feasibility: {label(rule, value)}\nsubject_to:\n"
    file += "".join(f"  - '{line}'\n" for line in lines)
    rows = np.array(rows)
    return file, {"c": -costs, "A_ub": rows[:, :-1], "b_ub": -rows[:, -1], "bounds": bounds}


def agrees(file, arguments, engine, seen, sign=-1):
    Path("p.yaml").write_text(file, encoding="utf-8")
    solution = fr.solve(fr.load_problem("p.yaml"), "yager", engine)
    truth = linprog(**arguments)
    assert solution.status == ("optimal" if truth.success else "infeasible"), file
    if truth.success:
        assert float(solution.rank) == pytest.approx(sign * truth.fun, abs=1e-5), file
    seen[solution.status] += 1
    return solution


@pytest.mark.slow
@pytest.mark.filterwarnings("ignore::fuzzyrank.FuzzyrankWarning")  # on rows that look mistyped
@pytest.mark.parametrize("rule", RULES)
@pytest.mark.parametrize("shape", SHAPES)
def test_written_constraints_agree_with_scipy(shape, rule):
    seen = Counter()
    for seed in range(12):
        value = [0, 0.25, 0.3, 0.5, 0.8, 1][seed % 6]
        agrees(*written_problem(seed, shape, rule, value), ENGINES[seed // 4], seen)
    assert seen["optimal"] >= 3


def table_problem(seed, shape, rule, value):
    """A 2 × 3 table with fuzzy margins, SciPy's arguments for it, and its two totals."""
    keys, count, levels = SHAPES[shape]
    random = np.random.default_rng(seed)
    costs = random.integers(1, 9, (2, 3))
    supply = [number(random, a, count) for a in random.integers(8, 13, 2)]
    demand = [number(random, a, count, random.random() < 0.7) for a in random.integers(5, 8, 3)]
    amount = [(0, [1] * count)]
    most = [
        -max(g[1] for g in by_hand(amount, [(-1, a)], rule, value, levels, [1])) for a in supply
    ]
    least = [
        max(g[1] for g in by_hand([(-1, a)], amount, rule, value, levels, [1])) for a in demand
    ]

    lines = [[f"S{i}", *map(str, costs[i]), text(supply[i])] for i in range(2)]
    lines = [["from", "A", "B", "C", "supply"], *lines, ["demand", *map(text, demand)]]
    table = "".join(f"  {'  '.join(line)}\n" for line in lines)
    file = f"{keys}\nfeasibility: {label(rule, value)}\ntransportation: |\n{table}"
    arguments = {
        "c": costs.ravel(),
        "A_ub": np.kron(np.eye(2), np.ones(3)),
        "b_ub": most,
        "A_eq": np.kron(np.ones(2), np.eye(3)),
        "b_eq": least,
    }
    return file, arguments, (sum(most), sum(least))


@pytest.mark.slow
@pytest.mark.parametrize("rule", RULES)
def test_tables_agree_with_scipy_and_a_shortage_gives_both_totals(rule):
    seen = Counter()
    for seed in range(30):
        shape = list(SHAPES)[seed % 5]
        file, arguments, totals = table_problem(seed, shape, rule, [0, 0.3, 0.5, 0.8, 1][seed // 6])
        solution = agrees(file, arguments, ENGINES[seed % 3], seen, sign=1)
        if solution.status == "infeasible":
            said = solution.message.split("add up to ")[1].split(". Choose")[0]
            assert list(map(float, said.split(", but the destinations must receive "))) == (
                pytest.approx(totals)
            )
    assert seen["optimal"] >= 5
    assert seen["infeasible"] >= 1


def test_a_table_with_crisp_margins_stays_balanced_by_a_dummy():
    short = fr.Problem.transportation([[1, 2]], [5], [4, 4])
    assert fr.solve(short, "yager", feasibility="necessity(level=1)").rank == 6


def test_whole_amounts_meet_the_next_whole_demand(write):
    file = """
        notation: corners
        transportation: |
          from    A             B  supply
          S1      1             2  40
          demand  (15, 20, 25)  3
        feasibility: possibility(level=0.5)
        integer: all
    """
    path = write("p.yaml", file)
    assert fr.solve(fr.load_problem(path), "yager").rank == 18 + 6
    assert fr.solve(fr.load_problem(path, relax=True), "yager").rank == 17.5 + 6


def test_a_network_takes_its_capacities_as_limits_from_above():
    arcs = [("A", "B", 1, (2, 4, 5)), ("A", "C", 2), ("C", "B", 2)]
    network = fr.Problem.network(arcs, {"A": (9, 10, 12)}, {"B": (5, 6, 8)}, notation="corners")
    # B receives 7, and the direct arc takes 3. The other 4 cost 4 each.
    assert fr.solve(network, "yager", feasibility="necessity(level=0.5)").rank == 3 + 4 * 4


def test_a_cut_at_a_flat_piece_is_the_wider_one():
    limit = [[1, 2, 4, 8, 9, 11, 14, 20]]
    shape = {"shape": "octagonal", "levels": [0, 0.5, 0.5, 1]}
    problem = fr.Problem.from_arrays([1], [[1]], limit, **shape)
    rules = ["possibility(level=0.5)", "necessity(level=0.5)", "cuts(level=0.5)"]
    assert [fr.solve(problem, "yager", feasibility=each).rank for each in rules] == [14, 2, 2]


def test_each_row_of_a_constraint_has_its_tolerance_and_a_name_of_its_own(write):
    file = """
        notation: corners
        max: x
        subject_to: {a: '(1, 2, 4) x <= 8', a.1: x <= 9}
        tolerances: {a: 8}
        level: 0.5
        feasibility: cuts(level=0)
    """
    solution = fr.solve(fr.load_problem(write("p.yaml", file)), "yager")
    assert solution.rank == Fraction(8 + 4, 4)
    assert solution.problem.rows == ("a.1'", "a.2", "a.3", "a.1")


def test_soft_supplies_count_in_the_total_and_do_not_excuse_a_shortage(write):
    file = """
        notation: corners
        transportation: |
          from    A  B  supply
          S1      1  2  (4, 6, 8)
          demand  4  4
        tolerances: {'supply[S1]': 4}
        feasibility: necessity(level=1)
    """
    problem = fr.load_problem(write("p.yaml", file))
    assert fr.solve(problem, "yager", level=0).rank == 12
    assert (
        "add up to 6, but the destinations must receive 8" in fr.solve(problem, level=0.5).message
    )


def test_a_rule_takes_arrays_of_floats_on_the_exact_engine():
    # Under jimenez at the degree 1/2, the coefficient (1, 3) is read as its midpoint, 2.
    problem = fr.Problem.from_arrays([1, 1], A_ub=[[(1, 3), 4], [1, 0]], b_ub=[10, 7])
    solution = fr.solve(problem, "yager", "exact", feasibility="jimenez(degree=0.5)")
    assert solution.x == {"x1": 5, "x2": 0}
