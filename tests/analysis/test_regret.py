"""The ranked total is the total of the ranked table, as a paper prints it."""

import json
from fractions import Fraction

import numpy as np
import pytest
from oracles import ENGINES, rows_of
from scipy.optimize import linprog

import fuzzyrank as fr

PROBLEM = """
notation: corners
minimize: (1, 2, 9) x + (2, 3, 4, 12) y + 10
subject_to: [x + y >= 6, x <= 4]
"""


def centroid(corners):
    """The centroid of a trapezoid, by numerical integration."""
    x = np.linspace(corners[0], corners[-1], 200_001)
    membership = np.interp(x, corners, [0, 1, 1, 0])
    return np.trapezoid(x * membership, x) / np.trapezoid(membership, x)


@pytest.mark.parametrize("engine", ENGINES)
def test_it_is_scipys_optimum_of_the_ranked_costs(write, engine):
    problem = fr.load_problem(write("p.yaml", PROBLEM))
    costs = [centroid([1, 2, 2, 9]), centroid([2, 3, 4, 12])]
    truth = linprog(costs, [[-1, -1], [1, 0]], [-6, 4]).fun + 10
    solution = fr.solve(problem, "centroid", engine)
    assert float(solution.ranked_total) == pytest.approx(truth)
    assert float(solution.rank) != pytest.approx(truth, rel=1e-5)


def test_a_constant_is_ranked_too(write):
    problem = fr.load_problem(write("p.yaml", PROBLEM))
    assert fr.solve(problem, "nasseri").ranked_total == 2 * (4 * 3.5 + 2 * 5.25 + 10)
    chu_tsao = fr.ranking("chu-tsao")
    x, y = (chu_tsao(cost) for cost in problem.costs.values())
    assert fr.solve(problem, chu_tsao).ranked_total == 4 * x + 2 * y + Fraction(10, 2)


def test_fuzzy_variables_have_none(write):
    problem = fr.load_problem(write("p.yaml", PROBLEM + "fuzzy_variables: all"))
    assert fr.solve(problem, "yager").ranked_total is None
    assert np.isnan(fr.compare(problem, "yager").solutions["ranked_total"]).all()


@pytest.mark.slow
def test_every_output_has_it_and_prints_it_only_where_it_differs(write, cli):
    path = write("p.yaml", PROBLEM)
    total = float(fr.solve(fr.load_problem(path), "centroid").ranked_total)
    plan = "--plan", "x = 0, y = 6"
    for command in (["solve"], ["compare"], ["check", *plan]):
        assert "ranked total" in cli(*command, path, "-r", "centroid").stdout
        assert "ranked total" not in cli(*command, path, "-r", "yager").stdout

    def answer(*command):
        return json.loads(cli(*command, path, "-r", "centroid", "--json").stdout)

    assert answer("solve")["ranked_total"] == total
    assert answer("compare")["solutions"][-1]["ranked_total"] == total
    (row,) = answer("check", *plan)["rankings"]
    assert row["optimal_ranked_total"] == total
    assert row["ranked_total"] - total == pytest.approx(row["regret"])
    cli("run", write("e.yaml", "rankings: centroid\nproblems: p.yaml"), "-o", "out", "--no-report")
    assert float(rows_of("out/solutions.csv")[-1]["ranked_total"]) == pytest.approx(total)
