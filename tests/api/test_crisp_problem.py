from fractions import Fraction

import numpy as np
import pytest
from oracles import WEIGHTS, scipy_answer, small_program
from scipy.optimize import linprog

import fuzzyrank as fr


def by_scipy(crisp):
    sign = -1 if crisp.sense == "max" else 1
    arrays = crisp.A_ub, crisp.b_ub, crisp.A_eq, crisp.b_eq, crisp.bounds
    options = {"presolve": False}
    result = linprog(sign * crisp.c, *arrays, integrality=crisp.integrality, options=options)
    return sign * result.fun if result.success else None


@pytest.mark.slow
@pytest.mark.parametrize("label", ["nasseri", "graded-mean", "adamo(level=0.5)"])
def test_scipy_finds_the_optimum_of_the_fuzzy_problem_in_it(label):
    solved = 0
    for seed in range(120):
        program = small_program(seed)
        status, rank, _ = scipy_answer(program, WEIGHTS[label])
        try:
            crisp = fr.defuzzify(fr.Problem.from_arrays(**program), label)
        except fr.Unsupported as reason:
            assert label.startswith("adamo")
            assert "both signs" in str(reason)  # noqa: PT017
            continue
        assert by_scipy(crisp) == (pytest.approx(rank, abs=1e-9) if status == "optimal" else None)
        solved += status == "optimal"
    assert solved > 25


def test_constraints_are_ranked_relaxed_and_turned_round(write):
    text = """
        notation: corners
        maximize: (1, 2, 7) x + 3 y
        subject_to:
          a: (1, 2, 3) x + y <= (8, 10, 16)
          b: x - y >= -2
          c: 1 <= x + y <= 9
          d: x + 2 y = 6
        tolerances: {a: 4}
        integer: y
    """
    crisp = fr.defuzzify(fr.load_problem(write("p.yaml", text)), "nasseri", level=0.5)
    assert crisp.c.tolist() == [6, 6]
    assert crisp.A_ub.tolist() == [[2, 1], [-1, 1], [1, 1], [-1, -1]]
    assert crisp.b_ub.tolist() == [13, 2, 9, -1]
    assert (crisp.A_eq.tolist(), crisp.b_eq.tolist()) == ([[1, 2]], [6])
    assert crisp.integrality.tolist() == [0, 1]
    assert (crisp.sense, crisp.variables, crisp.table) == ("max", ("x", "y"), None)


def test_a_table_has_no_dummy_and_keeps_its_exact_numbers():
    costs = [[(1, 2, 4), None], [3, (0, 3, 4)]]
    problem = fr.Problem.transportation(costs, [10, (3, 5, 6)], [4, 8], notation="corners")
    table = fr.defuzzify(problem, "graded-mean").table
    np.testing.assert_array_equal(table.costs, [[13 / 6, np.nan], [3, 8 / 3]])
    assert table.exact_costs == ((Fraction(13, 6), None), (3, Fraction(8, 3)))
    assert (table.exact_supply, table.demand.tolist()) == ((10, Fraction(29, 6)), [4, 8])
    assert (table.sources, table.destinations) == (("S1", "S2"), ("D1", "D2"))
    assert not table.has_side_constraints


def test_a_nonlinear_ranking_ranks_each_cost():
    problem = fr.Problem.from_arrays([[1, 2, 9], [0, 3, 3]], [[1, 1]], [1], notation="corners")
    assert fr.defuzzify(problem, "centroid").c.tolist() == [4, 2]


def test_what_has_no_crisp_problem_is_unsupported():
    fuzzy = fr.Problem.from_arrays([1], [[1]], [[1, 2]], fuzzy_variables="all")
    with pytest.raises(fr.Unsupported, match="fuzzy variables"):
        fr.defuzzify(fuzzy, "yager")
    trapezoid = fr.Problem.from_arrays([[1, 2, 3, 4]], [[1]], [1], notation="corners")
    with pytest.raises(fr.Unsupported, match="for triangles"):
        fr.defuzzify(trapezoid, "(a + 4 b + c)/6")


@pytest.mark.parametrize("label", ["nasseri", "graded-mean", "adamo(level=0.3)", "centroid"])
def test_each_cost_of_a_table_is_the_rank_of_that_cost(label):
    problem = fr.load_suite("standard")[
        "standard(family=transportation, spread=0.6, skew=0.5, core=0.05)-001"
    ]
    crisp = fr.defuzzify(problem, label)
    ranks = [fr.ranking(label)(cost) for cost in problem.costs.values()]
    assert [cost for row in crisp.table.exact_costs for cost in row] == ranks
    assert crisp.table.costs.ravel().tolist() == crisp.c.tolist() == list(map(float, ranks))
