import pytest

import fuzzyrank as fr
from fuzzyrank.testing import check_ranking

A = fr.Trapezoid(4, 8, 3, 9)  # value 7, ambiguity 4


@pytest.mark.parametrize(
    ("label", "rank"),
    [
        ("value-ambiguity", 5),
        ("value-ambiguity(penalty=1, goal=min)", 11),
        ("downside(penalty=1/3)", 6),
        ("downside(penalty=1/3, goal=min)", 10),
    ],
)
def test_ranks_match_the_formulas(label, rank):
    assert fr.ranking(label)(A) == rank


@pytest.mark.parametrize("name", ["value-ambiguity", "downside"])
def test_it_comes_through_the_entry_point_and_without_a_penalty_is_the_graded_mean(name):
    assert fr.ranking(name).origin.distribution == "fuzzyrank-risk"
    assert check_ranking(name).kind == "additive"
    assert "graded-mean" in check_ranking(f"{name}(penalty=0)").equivalents


@pytest.mark.parametrize("name", ["value-ambiguity", "downside"])
@pytest.mark.parametrize("sense", ["max", "min"])
def test_it_gives_up_a_little_value_to_avoid_much_risk(name, sense):
    risky = 10.5 if sense == "max" else 9.5
    problem = fr.Problem.from_arrays(
        [[risky, 8, 8], [10, 1, 1]], A_eq=[[1, 1]], b_eq=[1], sense=sense, notation="spreads"
    )
    assert fr.solve(problem, "graded-mean").x == {"x1": 1, "x2": 0}
    assert fr.solve(problem, fr.ranking(name, goal=sense)).x == {"x1": 0, "x2": 1}
